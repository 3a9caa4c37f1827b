"""One click to start the clock after a gap in follow-up, and one to go back."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Section
from survdash.sections.shared.later_start import is_spoiled_by_a_gap, later_start
from survdash.ui import show, state

_PATH = "timescale.landmark"
# The landmarks before and after the click.
_MOVE = "later-start"


def _move(before: float | None, after: float) -> None:
    state.choose(_PATH, after)
    st.session_state[_MOVE] = before, after


def draw(cohort: Cohort, section: Section) -> None:
    if cohort.intervals is not None or cohort.data.entry is None:
        return
    landmark = state.plan().timescale.landmark
    before, after = st.session_state.get(_MOVE, (None, None))
    if is_spoiled_by_a_gap(section) and (start := later_start(cohort)):
        moved = (landmark or 0) + start
        with st.container(horizontal=True, vertical_alignment="center"):
            label = f"Start at {words.time_text(moved, cohort.unit)}"
            st.button(label, type="primary", on_click=_move, args=(landmark, moved))
            show.caption(
                "A curve runs out of patients before others enter. A later start avoids that."
            )
    elif landmark and landmark == after:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Undo the later start", on_click=state.choose, args=(_PATH, before))
            when = words.time_text(landmark, cohort.unit)
            show.caption(f"On every page, time counts from {when} among those still followed.")
