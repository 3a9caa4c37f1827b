"""The fold that filters patients: one line for each condition."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.filters import COMPARISON_WORDS, read_filters
from survdash.cohort.suggest import suggest
from survdash.errors import InputError
from survdash.plan.selection import Comparison, Filter
from survdash.ui import controls, show, state
from survdash.ui.data import column_values

_BY_VALUE = ("=", "!=")


def _filters() -> list[Filter]:
    try:
        return read_filters(column_values.table(), state.plan())
    except InputError:
        return [rule for rule in state.plan().selection.filters if isinstance(rule, Filter)]


def _put(place: int, rule: Filter | None) -> None:
    filters = _filters()
    filters[place : place + 1] = [] if rule is None else [rule]
    state.choose("selection.filters", filters)
    # With fewer rows, a status that was in doubt may now be clear.
    current = state.loaded()
    current.plan = suggest(current.table, current.plan).plan


def _set_column(place: int, column: str | None) -> None:
    if column is None:
        _put(place, None)
    else:
        comparison: Comparison = ">=" if column_values.of(column).continuous else "="
        _put(place, Filter(column=column, comparison=comparison))


def _set_comparison(place: int, rule: Filter, comparison: Comparison) -> None:
    same_kind = (comparison in _BY_VALUE) == (rule.comparison in _BY_VALUE)
    values = rule.values if same_kind else ()
    _put(place, Filter(column=rule.column, comparison=comparison, values=values))


def _values(place: int, rule: Filter) -> None:
    labels = column_values.of(rule.column).labels
    label = f"Value of filter {place + 1}"

    def set_values(values: list[str]) -> None:
        _put(place, rule.changed("values", [value.strip() for value in values if value.strip()]))

    if rule.comparison in _BY_VALUE:
        st.multiselect(
            label,
            list(dict.fromkeys([*(labels or ()), *rule.values])),
            placeholder="Choose values" if labels else "Type a value",
            accept_new_options=labels is None,
            select_all=False,
            label_visibility="collapsed",
            **controls.bound(f"filter:{place}:values", list(rule.values), set_values),
        )
    else:
        st.text_input(
            label,
            placeholder="Type a number",
            label_visibility="collapsed",
            **controls.bound(
                f"filter:{place}:number", " ".join(rule.values), lambda new: set_values([new])
            ),
        )


def _line(place: int, rule: Filter) -> None:
    column, comparison, values, remove = st.columns([3, 2, 4, 1.4], vertical_alignment="center")
    with column:
        controls.select_value(
            f"Column of filter {place + 1}",
            f"filter:{place}:column",
            rule.column,
            column_values.options(),
            partial(_set_column, place),
            label_visibility="collapsed",
        )
    with comparison:
        numeric = column_values.of(rule.column).numeric or rule.comparison not in _BY_VALUE
        controls.select_value(
            f"Comparison of filter {place + 1}",
            f"filter:{place}:comparison",
            rule.comparison,
            {sign: name for sign, name in COMPARISON_WORDS.items() if numeric or sign in _BY_VALUE},
            partial(_set_comparison, place, rule),
            label_visibility="collapsed",
        )
    with values:
        _values(place, rule)
    remove.button(
        "Remove", key=f"filter:{place}:remove", on_click=_put, args=(place, None), type="tertiary"
    )


def filter_patients() -> None:
    filters = _filters()
    if filters:
        show.caption("Keep the patients who meet all of these conditions.")
    for place, rule in enumerate(filters):
        _line(place, rule)
    with st.columns([3, 7.4])[0]:
        controls.select_value(
            "Add a filter",
            f"filter:{len(filters)}:new",
            None,
            column_values.options(),
            partial(_set_column, len(filters)),
            placeholder="Choose a column",
        )
