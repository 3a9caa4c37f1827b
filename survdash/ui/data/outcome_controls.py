"""Controls that several layouts share: the time, its unit and the status."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from survdash.cohort.suggest import suggest
from survdash.errors import InputError
from survdash.intake.cells.dates.messages import ORDER_NAMES
from survdash.intake.cells.headers import different_endpoints
from survdash.intake.infer.status_coding import status_key
from survdash.sections.data.read_back import status_columns
from survdash.ui import controls, state
from survdash.ui.data import column_values
from survdash.ui.data.competing import choose_competing

# Not possible column names.
ALL_EVENTS = "\0all"
_UNANSWERED = "\0open"
_OPEN_FLAGS = {"--event", "--time"}
WITHOUT_STATUS = {ALL_EVENTS: "No column: all had the event", None: "No column: 13+ is censored"}


def suggest_the_rest() -> None:
    current = state.loaded()
    current.plan = suggest(current.table, current.plan).plan


def _set_time(column: str | None) -> None:
    state.choose("columns.time", column)
    state.choose("columns.unit", None)
    state.choose("columns.last_seen_time", None)
    if different_endpoints(column, state.plan().columns.event):
        state.choose("columns.event", None)
        forget_status_coding()
    suggest_the_rest()


def _set_event(column: str | None) -> None:
    state.choose("columns.all_events", column == ALL_EVENTS)
    state.choose("columns.event", None if column == ALL_EVENTS else column)
    state.choose("columns.group_events", ())
    forget_status_coding()
    if column is not None:
        suggest_the_rest()


def forget_status_coding() -> None:
    """What one column's values and blanks mean says nothing about another's."""
    _set_event_values(())
    state.choose("columns.competing_values", ())
    state.choose("columns.blank_censored", False)


def _set_event_values(values: tuple[str, ...]) -> None:
    state.choose("columns.event_values", values)
    events, competing = set(map(status_key, values)), state.plan().columns.competing_values
    state.choose("columns.competing_values", [v for v in competing if status_key(v) not in events])
    # "165 died" must not outlive the choice that made it true.
    state.choose("columns.event_name", "")


def _set_blank_censored(censored: bool) -> None:
    state.choose("columns.blank_censored", censored)
    suggest_the_rest()


def time_column() -> None:
    controls.select("Time", "columns.time", state.column_options(), setter=_set_time)


def last_seen_time() -> None:
    controls.select(
        "Time to last contact",
        "columns.last_seen_time",
        {None: "None", **state.column_options()},
        help="For a file whose Time is filled only for events, such as days to death. The other "
        "patients are censored at this time.",
    )


def bound_column(label: str, side: str, explanation: str) -> None:
    def choose(column: str) -> None:
        state.choose(f"columns.{side}", column)
        suggest_the_rest()

    controls.select(
        label, f"columns.{side}", state.column_options(), setter=choose, help=explanation
    )


def date_order() -> None:
    current = state.loaded()
    problem = current.cohort()
    asked = isinstance(problem, InputError) and problem.flag == "--date-order"
    if asked or current.plan.columns.dates.order:
        options: dict[str | None, str] = {None: "Choose…" if asked else "Automatic"}
        options |= {order: f"{name} ({order})" for order, name in ORDER_NAMES.items()}
        controls.select("Order of day and month", "columns.dates.order", options)


def status_column(label: str = "Event", without: Mapping[str | None, str] = WITHOUT_STATUS) -> None:
    columns, problem = state.plan().columns, state.loaded().cohort()
    chosen = ALL_EVENTS if columns.all_events else columns.event
    # While the question is open, "No column" would look like its answer.
    if chosen is None and isinstance(problem, InputError) and problem.flag in _OPEN_FLAGS:
        chosen = _UNANSWERED
    controls.select_value(
        label,
        "columns.event",
        chosen,
        {**state.column_options(), **without},
        _set_event,
        placeholder="Choose a column",
        help="The column that says whether the event happened. A column that flags censoring "
        "serves too: choose its 0 or No as the value that means the event.",
    )


def event_values() -> None:
    """Drawn only beside a status column, since they mean nothing without one."""
    current = state.loaded()
    columns = current.plan.columns
    names = status_columns(columns)
    if not names:
        return
    controls.multiselect(
        "Value that means the event",
        "columns.event_values",
        column_values.status_options(columns.event_values),
        setter=_set_event_values,
        placeholder="Choose one or more",
        help="Patients with any other value are censored, which means free of the event when last "
        "seen, unless you name that value as a competing event.",
    )
    choose_competing(explain=False)
    # Where each group has a column of statuses, a blank means another group.
    if columns.blank_censored or (columns.shape != "status_per_group" and _has_blanks(names)):
        st.checkbox(
            "Blank means censored",
            help="Otherwise rows with a blank status are excluded.",
            **controls.bound("columns.blank_censored", columns.blank_censored, _set_blank_censored),
        )


def _has_blanks(names: list[str]) -> bool:
    return any(column_values.has_blanks(name) for name in names)
