"""Controls for files in which each group has a column of its own."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.plan.selection import Grouping
from survdash.sections.data.read_back import status_columns
from survdash.ui import controls, show, state
from survdash.ui.data import outcome_controls
from survdash.ui.data.selection import group_column


def _own_statuses() -> dict[str, str | None]:
    columns = state.plan().columns
    own = dict(zip(columns.group_columns, columns.group_events, strict=False))
    return {name: own.get(name) for name in columns.group_columns}


def _set_statuses(statuses: list[str | None], before: list[str]) -> None:
    state.choose("columns.group_events", statuses if any(statuses) else ())
    now = status_columns(state.plan().columns)
    # A further column may bring new values, which must not be censored without a look.
    if not now or not set(now) <= set(before):
        outcome_controls.forget_status_coding()


def _set_group_columns(names: list[str]) -> None:
    own, before = _own_statuses(), status_columns(state.plan().columns)
    state.choose("columns.group_columns", names)
    # Names, order and reference belong to the old groups.
    state.choose("grouping", Grouping(merge_spellings=state.plan().grouping.merge_spellings))
    _set_statuses([own.get(name) for name in names], before)
    # Beside the first group's times, any status column would seem to be theirs.
    if len(names) > 1:
        outcome_controls.suggest_the_rest()


def _set_own_status(group: str, status: str | None) -> None:
    statuses, before = _own_statuses() | {group: status}, status_columns(state.plan().columns)
    state.choose("columns.event", None)
    state.choose("columns.all_events", False)
    _set_statuses(list(statuses.values()), before)
    if status is not None:
        outcome_controls.suggest_the_rest()


def _group_columns(label: str, explanation: str) -> None:
    controls.multiselect(
        label,
        "columns.group_columns",
        state.column_options(),
        setter=_set_group_columns,
        placeholder="Choose a column for each group",
        help=explanation,
    )
    if state.plan().grouping.columns:
        group_column()  # crossed with the columns above


def status_per_group() -> None:
    time, groups, value = st.columns([1, 2, 1])
    with time:
        outcome_controls.time_column()
    with groups:
        _group_columns("Status columns", "A patient's status is in the column of their group.")
    with value:
        outcome_controls.event_values()


def time_per_group() -> None:
    groups, every_row, value = st.columns([2, 1, 1])
    with groups:
        _group_columns("Time columns", "Each filled cell is one patient of that group.")
        for place, (name, status) in enumerate(_own_statuses().items(), 1):
            _own_status(place, name, status)
    with every_row:
        columns = state.plan().columns
        if columns.all_events or (columns.group_columns and not any(columns.group_events)):
            controls.checkbox("Every row is an event", "columns.all_events")
    with value:
        outcome_controls.event_values()


def _own_status(place: int, group: str, status: str | None) -> None:
    name, choice = st.columns([1, 2], vertical_alignment="center")
    with name:
        show.caption(f"Status for {group}")
    with choice:
        controls.select_value(
            f"Status of time column {place}",
            f"columns.group_events:{place}",
            status,
            {None: "None: events, unless marked as in 13+", **state.column_options()},
            partial(_set_own_status, group),
            label_visibility="collapsed",
        )
