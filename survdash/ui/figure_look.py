"""The choices under "Edit figure": titles, colours, percentages and the groups' names."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.cohort.groups import new_names, original_groups
from survdash.errors import InputError
from survdash.plan.display import Palette, TextPart
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import automatic_titles, subjects
from survdash.sections.blocks.forest import Forest
from survdash.ui import controls, show, state
from survdash.ui.data import grouping

PALETTE_NAMES: dict[Palette, str] = {
    "standard": "Standard",
    "bright": "Bright",
    "muted": "Muted",
    "black-and-white": "Black and white",
}


def _retitle(name: str, part: TextPart, subject: str, text: str) -> None:
    state.choose("style", state.plan().style.retitled(name, part, subject, text))


def _titles(figure: Chart | Forest) -> None:
    style = state.plan().style
    y_label = "Y-axis title" if isinstance(figure, Chart) else "Heading of the first column"
    labels = {"title": "Title", "x": "X-axis title", "y": y_label}
    for part, automatic in automatic_titles(figure).items():
        subject = subjects(figure)[part]
        typed = style.typed(figure.name, part, subject)
        setter = partial(_retitle, figure.name, part, subject)
        st.text_input(
            labels[part],
            placeholder=automatic or "None",
            **controls.bound(f"look:{figure.name}:{part}", typed, setter),
        )
        earlier = [t for t in style.texts if (t.figure, t.part) == (figure.name, part)]
        if earlier and not typed:
            show.caption(f"“{earlier[-1].text}” is not used: it was for “{earlier[-1].subject}”.")


def _colours_and_scale(figure: Chart | Forest) -> None:
    style = state.plan().style
    colours, scale = st.columns(2)
    with colours:
        controls.select_value(
            "Colours",
            f"look:{figure.name}:palette",
            style.palette,
            PALETTE_NAMES,
            partial(state.choose, "style.palette"),
            help="For every figure. All suit colour-blind readers.",
        )
    if isinstance(figure, Forest) or not figure.y.probability:
        return
    with scale:
        controls.select_value(
            "Scale",
            f"look:{figure.name}:percent",
            style.percent,
            {True: "Percent", False: "Proportion"},
            partial(state.choose, "style.percent"),
            help="For every figure and table.",
        )


def _partition(names: list[str]) -> list[int]:
    return [names.index(name) for name in names]


def rename_group(cohort: Cohort, name: str, typed: str) -> None:
    """A change of look must not change a number, so it may neither merge groups nor part them."""
    groups = dict(original_groups(cohort))
    before = _partition(list(groups.values()))
    for label in [label for label in groups if groups[label] == name]:
        grouping.rename(groups, label, typed)
        names = new_names(list(groups), cohort.table, state.plan().grouping)
        groups = dict(zip(groups, names, strict=True))
    if _partition(list(groups.values())) != before:
        cause = "Another group has that name" if typed.strip() else "A merged group needs a name"
        raise InputError(
            f"{cause}, so nothing was changed. To merge or part groups, use the Data page."
        )


def _group_names(figure: Chart | Forest) -> None:
    cohort = state.loaded().cohort()
    if not isinstance(cohort, Cohort) or not cohort.group_title:
        return
    show.caption("Group names, for every figure, table and sentence")
    for place, name in enumerate(cohort.labels):
        key, setter = f"look:{figure.name}:group:{place}", partial(rename_group, cohort, name)
        st.text_input(
            f"Name of group {place + 1}",
            label_visibility="collapsed",
            **controls.bound(key, name, setter),
        )


def draw(figure: Chart | Forest) -> None:
    """`figure` is as its section built it, before `edited`."""
    _titles(figure)
    _colours_and_scale(figure)
    _group_names(figure)
