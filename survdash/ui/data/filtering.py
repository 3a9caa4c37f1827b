"""The fold that filters patients: one line for each condition."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.filter_dates import HOW_TO_TYPE, typed_date
from survdash.cohort.filters import COMPARISON_WORDS, DATE_WORDS, compares_dates, read_filters
from survdash.errors import InputError
from survdash.intake.wording import quoted
from survdash.plan.selection import Comparison, Filter
from survdash.ui import controls, show, state
from survdash.ui.data import column_values, outcome_controls

_BY_VALUE: tuple[Comparison, ...] = ("=", "!=")


def _filters() -> list[Filter]:
    """The values that one column may have are alternatives, so they share one line."""
    try:
        rules = read_filters(column_values.table(), state.plan())
    except InputError:
        rules = [rule for rule in state.plan().selection.filters if isinstance(rule, Filter)]
    lines: dict[str | int, Filter] = {}
    for place, rule in enumerate(rules):
        key = rule.column if rule.comparison == "=" else place
        values = (*lines[key].values, *rule.values) if key in lines else rule.values
        lines[key] = rule.changed("values", list(dict.fromkeys(values)))
    return list(lines.values())


def _put(place: int, rule: Filter | None) -> None:
    filters = _filters()
    filters[place : place + 1] = [] if rule is None else [rule]
    if rule and sum((each.column, each.comparison) == (rule.column, "=") for each in filters) > 1:
        raise InputError(
            f"There is already a line for the values of {quoted(rule.column)}, and no patient can "
            "meet two of them. To keep patients with either value, choose both in that line."
        )
    state.choose("selection.filters", filters)
    if not any(map(compares_dates, filters)) and state.plan().columns.shape != "dates":
        state.choose("columns.dates.order", None)
    # With fewer rows, a status that was in doubt may now be clear.
    outcome_controls.suggest_the_rest()


def _set_column(place: int, column: str | None) -> None:
    if column is None:
        _put(place, None)
    else:
        values = column_values.of(column)
        comparison: Comparison = ">=" if values.continuous or values.dates else "="
        _put(place, Filter(column=column, comparison=comparison))


def _is_on_dates(rule: Filter) -> bool:
    """What was typed decides, so that a filter on numbers is never shown as one on dates."""
    if rule.values and rule.comparison not in _BY_VALUE:
        return compares_dates(rule)
    return column_values.of(rule.column).dates


def _comparisons(rule: Filter) -> dict[Comparison, str]:
    names = {sign: COMPARISON_WORDS[sign] for sign in _BY_VALUE}
    if len(rule.values) > 1:
        names = {"=": "is one of", "!=": "is none of"}
    if _is_on_dates(rule):
        return names | DATE_WORDS
    ordered = column_values.of(rule.column).numeric or rule.comparison not in _BY_VALUE
    return COMPARISON_WORDS | names if ordered else names


def _set_comparison(place: int, rule: Filter, comparison: Comparison) -> None:
    same_kind = (comparison in _BY_VALUE) == (rule.comparison in _BY_VALUE)
    values = rule.values if same_kind else ()
    _put(place, Filter(column=rule.column, comparison=comparison, values=values))


def _values(place: int, rule: Filter) -> None:
    labels, dates = column_values.of(rule.column).labels, _is_on_dates(rule)
    label = f"Value of filter {place + 1}"

    def set_values(values: list[str]) -> None:
        _put(place, rule.changed("values", [value.strip() for value in values if value.strip()]))

    def set_bound(typed: str) -> None:
        if dates and typed.strip() and typed_date(typed) is None:
            raise InputError(f"Write the date {HOW_TO_TYPE}.")
        set_values([typed])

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
            placeholder="YYYY-MM-DD" if dates else "Type a number",
            label_visibility="collapsed",
            **controls.bound(f"filter:{place}:number", " ".join(rule.values), set_bound),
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
        controls.select_value(
            f"Comparison of filter {place + 1}",
            f"filter:{place}:comparison",
            rule.comparison,
            _comparisons(rule),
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
    add, order, _ = st.columns([3, 3, 4.4])
    if any(map(compares_dates, filters)) and state.plan().columns.shape != "dates":
        with order:
            outcome_controls.date_order()
    with add:
        controls.select_value(
            "Add a filter",
            f"filter:{len(filters)}:new",
            None,
            column_values.options(),
            partial(_set_column, len(filters)),
            placeholder="Choose a column",
        )
