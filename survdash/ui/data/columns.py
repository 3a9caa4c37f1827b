"""How follow-up is recorded, and which columns hold it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from survdash.errors import InputError
from survdash.plan import Plan
from survdash.plan.data import Columns, Layout
from survdash.plan.selection import Grouping
from survdash.ui import controls, state
from survdash.ui.data import column_values, outcome_controls, units
from survdash.ui.data.date_columns import date_columns
from survdash.ui.data.group_columns import status_per_group, time_per_group
from survdash.ui.data.selection import group_column

# The parts of a plan that mean something in one layout only.
_LAYOUT_PARTS = ("columns", "grouping")


def _needs_second_time() -> bool:
    cohort = state.loaded().cohort()
    asked = isinstance(cohort, InputError) and cohort.flag == "--last-seen"
    return asked or state.plan().columns.last_seen_time is not None


def _duration() -> None:
    time, event, value, group = st.columns(4)
    with time:
        outcome_controls.time_column()
        if _needs_second_time():
            outcome_controls.last_seen_time()
    with event:
        if state.plan().columns.last_seen_time is None:
            outcome_controls.status_column()
        else:
            outcome_controls.status_column("Event", {None: "No column: the two times say"})
    with value:
        outcome_controls.event_values()
    with group:
        group_column()


def _bounds() -> None:
    lower, upper, group = st.columns(3)
    with lower:
        outcome_controls.bound_column(
            "Lower bound",
            "lower",
            "The last time that the patient was seen without the event. Blank or 0 if it had "
            "already happened at the first visit.",
        )
    with upper:
        outcome_controls.bound_column(
            "Upper bound",
            "upper",
            "The first time that the patient was seen with the event. Blank or Inf if it was "
            "never seen, and equal to the lower bound if its time is known exactly.",
        )
    with group:
        group_column()


@dataclass(frozen=True)
class _Form:
    name: str
    draw: Callable[[], None]
    has_group_column: bool = True
    # Dates have no unit of their own, so only the unit of the results is offered.
    has_unit: bool = True


FORMS: dict[Layout, _Form] = {
    "duration": _Form("As a duration", _duration),
    "dates": _Form("As dates", date_columns, has_unit=False),
    "status_per_group": _Form("A status column for each group", status_per_group, False),
    "time_per_group": _Form("A time column for each group", time_per_group, False),
    "bounds": _Form("Between two visits: a lower and an upper bound", _bounds),
}


def _set_aside() -> dict[Layout, Plan]:
    """The choices made under other layouts. They wait outside the plan, where they cannot act."""
    table = state.loaded().table
    file = table.digest, table.reading
    if st.session_state.get("other_layouts", (None,))[0] != file:
        st.session_state["other_layouts"] = file, {}
    plans: dict[Layout, Plan] = st.session_state["other_layouts"][1]
    return plans


def switch_layout(layout: Layout) -> None:
    plan, earlier = state.plan(), _set_aside()
    earlier[plan.columns.shape] = plan
    if layout in earlier:
        for part in _LAYOUT_PARTS:
            state.choose(part, earlier[layout].get(part))
        state.choose("columns.layout", layout)
        return
    state.choose("columns", Columns(layout=layout))
    if not (FORMS[layout].has_group_column and FORMS[plan.columns.shape].has_group_column):
        state.choose("grouping", Grouping())
    outcome_controls.suggest_the_rest()


def _dates_await_columns() -> bool:
    """The file holds dates, but their names do not say which is which."""
    columns = state.plan().columns
    if columns.layout or columns.time or columns.shape != "duration":
        return False
    question = column_values.open_question()
    return question is not None and question.flag in {"--start", "--end"}


def choose_columns() -> None:
    if _dates_await_columns():
        state.choose("columns.layout", "dates")
    layout = state.plan().columns.shape
    with st.container(key="sd-columns"):
        recorded, unit, results = st.columns([2, 1, 1])
        with recorded:
            controls.select_value(
                "How is follow-up recorded?",
                "columns.layout",
                layout,
                {key: form.name for key, form in FORMS.items()},
                switch_layout,
            )
        if FORMS[layout].has_unit:
            with unit:
                units.file_unit()
        with results if FORMS[layout].has_unit else unit:
            units.report_unit()
        FORMS[layout].draw()
    if FORMS[layout].has_unit:
        units.contradiction()


def set_count(column: str | None) -> None:
    state.choose("columns.count", column)
    # Otherwise the next suggestion would put a clear count back.
    state.choose("columns.no_count", column is None)


def more_columns() -> None:
    if fold := controls.fold("Delayed entry, counts and wording"):
        entry, count, wording = fold.columns(3)
        optional = partial(controls.select, options={None: "None", **state.column_options()})
        with entry:
            optional(
                "Entry time", "columns.entry", help="When each patient came under observation."
            )
        with count:
            explanation = "How many patients each row stands for."
            optional("Count", "columns.count", setter=set_count, help=explanation)
        with wording:
            controls.text("Patients with the event …", "columns.event_name", placeholder="died")
