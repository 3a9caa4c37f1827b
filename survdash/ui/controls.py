"""Widgets bound to a choice in the plan, such as "curves.view".

The plan is the only memory: each widget shows the plan's value and writes back to it, so choices
survive a change of page. Labels and help are Markdown and must never hold users' text; the options
of `select` and `multiselect` are shown literally and may.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import streamlit as st
from pydantic import ValidationError

from survdash import private_log
from survdash.errors import InputError
from survdash.server.containers import DeltaGenerator
from survdash.ui import show, state

Options = Mapping[Any, str] | Iterable[str]
Setter = Callable[[Any], None]
# Streamlit treats an option of None as nothing chosen.
NONE_OPTION = "\0none"


def _attempt(setter: Setter, value: object) -> str | None:
    """Why the change was refused, if it was."""
    current = state.workspace()
    try:
        with current.one_change() if current else nullcontext():
            setter(value)
    except InputError as error:
        return str(error)
    except ValidationError as error:
        return f"{error.errors()[0]['msg']}. Nothing was changed."
    except Exception as error:  # noqa: BLE001 - else the page is blank, and a reload loses the data
        private_log.report(error)
        return show.FAULT
    return None


@dataclass
class _Widget:
    """What the browser was last told about one control."""

    name: str
    edition: int = 0
    value: object = None
    # The page, and the names of its options.
    drawn: object = None
    # Whether the user has changed it since it was last drawn, and why that was refused.
    touched: bool = False
    refusal: str | None = None

    @property
    def key(self) -> str:
        return f"{self.name}#{self.edition}" if self.edition else self.name


def bound(key: str, value: object, setter: Setter, names: Iterable[str] = ()) -> dict[str, Any]:
    """The arguments that make a widget show `value` and pass the user's changes to `setter`.

    `names` are a list's options as shown, if they can change while the value stays the same.
    """
    widget: _Widget = st.session_state.setdefault(f"widget:{key}", _Widget(key, value=value))
    if widget.value != value and not widget.touched:
        # Another choice has changed this one. Until the browser hears of it, each click sends the
        # old value, which would pass for the user's own change. So a new widget takes over.
        st.session_state.pop(widget.key, None)
        widget.edition += 1
    key = widget.key

    def changed() -> None:
        if key == widget.key:
            widget.touched = True
            widget.refusal = _attempt(setter, st.session_state[key])

    if widget.refusal:
        show.problem(widget.refusal)
    # Unless it is told its value again, a widget shows its default on another page, and the old
    # name of an option that has been renamed.
    drawn = (st.session_state.get("current-page"), hash(tuple(names)))
    if widget.drawn != drawn or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget.value, widget.drawn, widget.touched, widget.refusal = value, drawn, False, None
    # A persistent widget is told its value on every run until the browser has drawn it. Any other
    # is told once, and shows its first option if a click comes before it has appeared.
    return {"key": key, "on_change": changed, "persist_state": "page"}


def _setter(path: str, given: Setter | None = None) -> Setter:
    return given or (lambda value: state.choose(path, value))


def _named(options: Options) -> dict[Any, str]:
    return dict(options) if isinstance(options, Mapping) else {name: name for name in options}


def select_value(
    label: str, key: str, value: object, options: Options, setter: Setter, **look: Any
) -> None:
    """A drop-down list for a value that is not simply one choice of the plan."""
    named = {NONE_OPTION if k is None else k: name for k, name in _named(options).items()}
    shown = NONE_OPTION if value is None else value
    st.selectbox(
        label,
        list(named),
        index=None if shown not in named else 0,
        format_func=named.__getitem__,
        **bound(
            key,
            shown if shown in named else None,
            lambda new: setter(None if new == NONE_OPTION else new),
            named.values(),
        ),
        **look,
    )


def select(
    label: str, path: str, options: Options, *, setter: Setter | None = None, **look: Any
) -> None:
    select_value(label, path, state.plan().get(path), options, _setter(path, setter), **look)


def multiselect(
    label: str, path: str, options: Options, *, setter: Setter | None = None, **look: Any
) -> None:
    named = _named(options)
    value = [item for item in state.plan().get(path) if item in named]
    arguments = bound(path, value, _setter(path, setter), named.values())
    look = {"wrap": True, **look}
    st.multiselect(
        label, list(named), format_func=named.__getitem__, select_all=False, **arguments, **look
    )


def checkbox(label: str, path: str, *, default: bool = False, **look: Any) -> None:
    """`default` is what a choice of None amounts to."""
    value = state.plan().get(path)
    st.checkbox(label, **bound(path, default if value is None else value, _setter(path)), **look)


def text(label: str, path: str, **look: Any) -> None:
    st.text_input(label, **bound(path, state.plan().get(path), _setter(path)), **look)


def parse_numbers(typed: str) -> tuple[float, ...]:
    """Numbers between spaces, semicolons or commas. "1,5" alone could be one number or two."""
    if re.search(r"(?<![\d,.])\d+,\d+(?![\d,.])|\d,0\d", typed):
        raise InputError("Write decimals with a point and a space between numbers: 1.5 6 12.")
    try:
        return tuple(float(part) for part in re.split(r"[\s,;]+", typed) if part)
    except ValueError:
        raise InputError("Type numbers only, with a space between them: 6 12 24.") from None


def fold(label: str) -> DeltaGenerator | None:
    """A fold of less common choices, or None while it is shut: unseen widgets cost time."""
    folded = st.expander(label, key=f"fold:{label}", on_change="rerun")
    return folded if folded.open else None
