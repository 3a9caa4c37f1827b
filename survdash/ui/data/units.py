"""The unit that the file's times are in, and the unit that the results are in."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.suggest import suggest
from survdash.intake.cells.durations import cell_unit
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit
from survdash.sections.blocks.section import Note
from survdash.ui import common_controls, controls, show, state


def file_unit() -> None:
    units: dict[str | None, str] = {None: "Not stated", **{name: name for name in DAYS_PER_UNIT}}
    controls.select(
        "The file's times are in",
        "columns.unit",
        units,
        help="What the numbers in the file mean. This converts nothing.",
    )


def report_unit() -> None:
    if state.plan().reported_unit:
        common_controls.report_unit()


def _unit_in_file() -> TimeUnit | None:
    """What the file itself says, as in a column named `days`."""
    current = state.loaded()
    unstated = current.plan.changed("columns.unit", None)
    key = current.table.digest, unstated.reading, unstated.columns
    if st.session_state.get("unit_in_file", (None,))[0] != key:
        st.session_state["unit_in_file"] = key, suggest(current.table, unstated).plan.columns.unit
    unit: TimeUnit | None = st.session_state["unit_in_file"][1]
    return unit


def _convert(stated: TimeUnit, wanted: TimeUnit) -> None:
    state.choose("columns.unit", stated)
    state.choose("timescale.unit", wanted)


def contradiction() -> None:
    """Whoever calls a column of days "months" most likely wants it converted."""
    current = state.loaded()
    chosen = current.plan.columns.unit
    if chosen is None or (
        current.inferred and current.inferred.plan.columns == current.plan.columns
    ):
        return
    # Cells such as "12 mo" are converted whatever is chosen.
    time = current.plan.columns.time
    typed = time in current.table.frame.columns and cell_unit(current.table, time or "")
    if typed or (stated := _unit_in_file()) is None or stated == chosen:
        return
    warning, remedy = st.columns([3, 1], vertical_alignment="center")
    with warning:
        show.note(
            Note(
                f"The file says that its times are in {stated}, but they are now read as {chosen}: "
                f"10 {stated} count as 10 {chosen}. Keep this only if the file is wrong."
            )
        )
    remedy.button(
        f"Convert {stated} to {chosen}", on_click=_convert, args=(stated, chosen), width="stretch"
    )
