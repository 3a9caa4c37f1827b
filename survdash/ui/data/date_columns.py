"""Controls for follow-up that is recorded as dates."""

from __future__ import annotations

import datetime
from functools import partial

import streamlit as st

from survdash.errors import InputError
from survdash.ui import controls, state
from survdash.ui.data import outcome_controls
from survdash.ui.data.selection import group_column

_WITHOUT_STATUS = {
    None: "None: the dates say",
    outcome_controls.ALL_EVENTS: "None: all had the event",
}


def _set_date_column(role: str, column: str | None) -> None:
    # An inferred layout would otherwise go with its last column.
    state.choose("columns.layout", "dates")
    was_open = state.plan().columns.dates.get(role) is None
    state.choose(f"columns.dates.{role}", column)
    if was_open and isinstance(state.loaded().cohort(), InputError):
        outcome_controls.suggest_the_rest()


def _date_column(label: str, role: str, explanation: str, *, optional: bool = True) -> None:
    options: dict[str | None, str] = {None: "None"} if optional else {}
    controls.select(
        label,
        f"columns.dates.{role}",
        {**options, **state.column_options()},
        setter=partial(_set_date_column, role),
        placeholder="Choose a column",
        help=explanation,
    )


def _set_cut_off(typed: str) -> None:
    try:
        day = datetime.date.fromisoformat(typed.strip()) if typed.strip() else None
    except ValueError:
        raise InputError("Write the cut-off with the year first, as in 2024-06-30.") from None
    state.choose("columns.dates.cut_off", day)


def date_columns() -> None:
    plan = state.plan()
    start, end, last_seen, group = st.columns(4)
    with start:
        _date_column("Start date", "start", "Such as diagnosis or randomisation.", optional=False)
    with end:
        _date_column(
            "Event date",
            "end",
            "Blank if there was no event. With a status column, it may instead hold the date of "
            "the event or the last contact.",
        )
    with last_seen:
        _date_column("Last seen", "last_seen", "Patients without the event are censored here.")
    with group:
        group_column()
    status, cut_off, order, _ = st.columns(4)
    with status:
        outcome_controls.status_column("Status (optional)", _WITHOUT_STATUS)
        outcome_controls.event_values()
    with cut_off:
        day = plan.columns.dates.cut_off
        st.text_input(
            "Cut-off date (optional)",
            placeholder="YYYY-MM-DD",
            help="The last day that counts. Whatever comes after it is censored.",
            **controls.bound("columns.dates.cut_off", str(day or ""), _set_cut_off),
        )
    with order:
        outcome_controls.date_order()
