"""A Learn page's choices, kept in the session and in the page's address, and their widgets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar
from urllib.parse import urlencode, urlsplit

import streamlit as st

import survengine as se
from survdash.errors import InputError
from survdash.plan.lessons import LessonChoices
from survdash.sections.blocks.section import Note, Section
from survdash.ui import controls, show
from survdash.ui.learn import layout

Model = TypeVar("Model", bound=LessonChoices)

PARTLY_RESTORED = (
    "Part of this address could not be used, so those settings have their usual values. "
    "Check that the whole address was copied."
)
_THIS_COMPUTER = {"localhost", "127.0.0.1", "::1"}


def _key(model: type[LessonChoices]) -> str:
    return f"lesson:{model.__name__}"


def kept(model: type[Model]) -> Model:
    """The choices that a lesson was left with, or its defaults."""
    choices: Model = st.session_state.get(_key(model)) or model()
    return choices


class Lesson(Generic[Model]):
    """Make one at the top of the page, on every run."""

    def __init__(self, model: type[Model]) -> None:
        self._key = _key(model)
        address = st.query_params.to_dict()
        # A quick click arrives with an address from before the last one, and must not be undone.
        clicked = st.session_state.pop(f"{self._key}:clicked", False)
        self._whole = True
        if address and not clicked and address != st.session_state.get(f"{self._key}:address"):
            st.session_state[self._key], self._whole = model.from_address(address)
        st.session_state.setdefault(self._key, model())
        self._write_address()

    @property
    def choices(self) -> Model:
        current: Model = st.session_state[self._key]
        return current

    def choose(self, name: str, value: object) -> None:
        self.update(**{name: value})

    def update(self, **values: object) -> None:
        """For callbacks: the address follows at the start of the next run."""
        st.session_state[self._key] = self.choices.model_validate(dict(self.choices) | values)
        st.session_state[f"{self._key}:clicked"] = True

    def _write_address(self) -> None:
        address = self.choices.address()
        st.session_state[f"{self._key}:address"] = address
        if address != st.query_params.to_dict():
            st.query_params.from_dict(address)

    def bound(self, name: str) -> dict[str, Any]:
        """The arguments that tie any Streamlit widget to a choice."""
        value = self.choices.get(name)
        shown = list(value) if isinstance(value, tuple) else value
        return controls.bound(f"{self._key}:{name}", shown, partial(self.choose, name))

    def select(self, label: str, name: str, options: controls.Options, **look: Any) -> None:
        value, setter = self.choices.get(name), partial(self.choose, name)
        controls.select_value(label, f"{self._key}:{name}", value, options, setter, **look)

    def topic(self, name: str, titles: Mapping[Any, str]) -> None:
        st.segmented_control(
            "Topic",
            list(titles),
            format_func=titles.__getitem__,
            required=True,
            label_visibility="collapsed",
            **self.bound(name),
        )

    def introduce(self, aim: str) -> None:
        """The line under the title: what the lesson teaches, and its address."""
        with st.container(horizontal=True, vertical_alignment="center", key="sd-aim"):
            show.caption(aim)
            share = st.popover("Share this lesson", type="tertiary", icon=":material/link:")
        with share.container(key="sd-share"):
            self._show_address()
        # Always claimed, so that the widgets below keep their place when the note goes.
        place = st.empty()
        if not self._whole:
            with place:
                show.note(Note(PARTLY_RESTORED))

    def _show_address(self) -> None:
        if not self.choices.shareable:
            show.caption("Your own data never go into an address. Choose built-in data to share.")
            return
        page = st.context.url or ""
        query = urlencode(self.choices.address(), safe=",")
        st.code(f"{page}?{query}", language=None, wrap_lines=True)
        if urlsplit(page).hostname in _THIS_COMPUTER:
            show.caption("It restores the lesson here, or for students who run their own copy.")
        else:
            show.caption("It restores the lesson for anyone who can reach this dashboard.")

    @contextmanager
    def choices_beside(self, build: Callable[[Model], Section]) -> Iterator[None]:
        """Draws the enclosed controls in a narrow column, and their section beside them."""
        answer, choices = layout.answer_and_choices()
        with choices:
            yield
        with answer:
            try:
                section = build(self.choices)
            except (InputError, se.SurvivalError) as error:
                show.problem(error)
            else:
                layout.blocks(section.blocks, keyed=True)
