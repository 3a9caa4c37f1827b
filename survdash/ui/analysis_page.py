"""A page of analyses, as the catalogue lists them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.samples import sample
from survdash.sections.analysis import EXACT, Analysis, Need
from survdash.sections.blocks.section import Note
from survdash.sections.catalogue import analyses_on
from survdash.sections.pages import Page
from survdash.ui import frame, loading, menu, show, state


def controls_of(analysis: Analysis) -> ModuleType:
    return import_module(f"survdash.ui.topics.{analysis.key.replace('-', '_')}")


def show_page(page: Page) -> None:
    analyses = {analysis.name_on_page: analysis for analysis in analyses_on(page)}

    def draw(cohort: Cohort) -> None:
        unmet = [one.unmet(cohort, state.plan()) for one in analyses.values()]
        # A row of topics is no use if the data rule out all of them alike.
        alike = all(need is EXACT for need in unmet)
        topics = list(analyses)
        _draw(analyses[topics[0] if alike or len(topics) == 1 else pick(page, topics)], cohort)

    frame.analysis_page(page, draw)


def pick(page: Page, titles: Sequence[str]) -> str:
    """A row of buttons, of which the first is chosen until the user says otherwise."""
    chosen = st.segmented_control(
        "Topic",
        titles,
        default=titles[0],
        required=True,
        key=f"topic:{page.title}",
        label_visibility="collapsed",
        persist_state="session",
    )
    return str(chosen)


def _draw(analysis: Analysis, cohort: Cohort) -> None:
    controls, need = controls_of(analysis), analysis.unmet(cohort, state.plan())
    if need is not None and need.sample is not None:
        _say_what_it_needs(need, need.sample, controls)
        return
    with frame.choices_beside(cohort, getattr(controls, "on_screen", analysis.build)):
        controls.draw_choices(cohort)


def _say_what_it_needs(need: Need, sample_name: str, controls: ModuleType) -> None:
    show.note(Note(need.advice, "hint"))
    if need is EXACT:
        frame.link(menu.CURVES)
        frame.link(menu.PARAMETRIC)
    elif hasattr(controls, "invite"):
        controls.invite()
    else:
        frame.link(menu.DATA, "Go to the Data page")
    example = sample(sample_name)
    show.caption("Or see an example. It replaces the data that are loaded now.")
    st.button(example.title, on_click=loading.open_sample, args=(example,), icon=show.SAMPLE_ICON)
