"""The topic "Subgroups" of Cox regression."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.cohort.cuts import point_text
from survdash.cohort.variables import free_columns
from survdash.errors import InputError
from survdash.plan.subgroups import SubgroupVariable
from survdash.sections.subgroups import compared_group
from survdash.sections.subgroups.levels import is_number
from survdash.ui import common_controls, controls, show, state

_PATH = "subgroups.variables"
_KINDS = {"number": "Cut into bands", "category": "One subgroup per value"}


def _set_columns(columns: list[str]) -> None:
    kept = {variable.column: variable for variable in state.plan().subgroups.variables}
    state.choose(_PATH, tuple(kept.get(name, SubgroupVariable(column=name)) for name in columns))


def _change(column: str, choice: str, value: object) -> None:
    chosen = state.plan().subgroups.variables
    state.choose(
        _PATH, tuple(v.changed(choice, value) if v.column == column else v for v in chosen)
    )


def _set_points(column: str, typed: str) -> None:
    _change(column, "at", controls.parse_numbers(typed))


def _cut_choices(cohort: Cohort, variable: SubgroupVariable) -> None:
    column = variable.column
    try:
        number = is_number(cohort, variable)
    except InputError:
        return  # The section says what is wrong with the column.
    show.caption(column)
    controls.select_value(
        "Subgroups from",
        f"subgroups.kind:{column}",
        "number" if number else "category",
        _KINDS,
        partial(_change, column, "kind"),
        label_visibility="collapsed",
    )
    if number:
        typed = " ".join(map(point_text, variable.at))
        bound = controls.bound(f"subgroups.at:{column}", typed, partial(_set_points, column))
        st.text_input("Cut at", placeholder="the median", **bound)
        common_controls.cut_sides(
            "Bands",
            f"subgroups.closed:{column}",
            variable.closed,
            variable.at,
            partial(_change, column, "closed"),
        )


def draw_choices(cohort: Cohort) -> None:
    plan = state.plan()
    columns = list(dict.fromkeys(variable.column for variable in plan.subgroups.variables))
    # A chosen column stays on offer even if it can no longer be used, so that it can be removed.
    options = list(dict.fromkeys([*free_columns(cohort), *columns]))
    st.multiselect(
        "Subgroups by",
        options,
        select_all=False,
        wrap=True,
        placeholder="Choose variables",
        **controls.bound(_PATH, columns, _set_columns),
    )
    if len(cohort.labels) > 2:
        controls.select_value(
            "Compare",
            "subgroups.compared",
            compared_group(cohort, plan),
            [label for label in cohort.labels if label != cohort.reference],
            partial(state.choose, "subgroups.compared"),
        )
    common_controls.reference_group(cohort)
    if columns and (fold := controls.fold("Cut points")):
        with fold:
            for variable in {v.column: v for v in plan.subgroups.variables}.values():
                _cut_choices(cohort, variable)
    common_controls.methods()
