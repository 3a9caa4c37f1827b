"""The filter step: keep the rows that meet the user's conditions."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator
from typing import cast

import numpy as np
import pandas as pd

from survdash.cohort.filter_dates import HOW_TO_TYPE, column_days, typed_date
from survdash.errors import InputError
from survdash.intake.cells.dates.column import looks_like_dates
from survdash.intake.cells.dates.days import day_number, in_words
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.labels import (
    label_key,
    labels_of_code,
    spelling_key,
    typed_number,
    value_codes,
)
from survdash.intake.cells.values import is_missing, to_labels, to_numbers
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import joined, listed, near_matches, quoted, rows
from survdash.notices import Notice
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.plan.selection import Comparison, Filter

FLAG = "--where"
COMPARISON_WORDS: dict[Comparison, str] = {
    "=": "is",
    "!=": "is not",
    "<": "is less than",
    "<=": "is at most",
    ">": "is more than",
    ">=": "is at least",
}
DATE_WORDS: dict[Comparison, str] = {
    "<": "is before",
    "<=": "is on or before",
    ">": "is after",
    ">=": "is on or after",
}
ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGN = re.compile(r"!=|<=|>=|[=<>]")
_MOST_SEARCHED = 2000


def apply_filters(ledger: Ledger, plan: Plan) -> None:
    """Rows that fail a condition are filtered out. Those that cannot be judged are excluded."""
    filters = active_filters(ledger.table, plan)
    if not filters or not ledger.kept.any():
        return
    unjudged: list[tuple[Filter, Mask]] = []
    for rule in filters:
        met, unknown = _judged(ledger, rule, plan)
        ledger.filter_out(~met & ~unknown)
        unjudged.append((rule, unknown))
    # Only now: a row that plainly fails one condition is not wanted, whatever else it lacks.
    for rule, unknown in unjudged:
        column, kind = rule.column, "full, valid date" if compares_dates(rule) else "number"
        if count := np.count_nonzero(unknown & ledger.kept):
            exclude_unreadable(ledger, unknown, column, f"filter column {quoted(column)}", kind)
            ledger.notices.append(
                Notice(
                    "filter_cannot_judge",
                    f"The filter cannot judge {rows(int(count))} where {quoted(column)} is "
                    "missing or unreadable. Such rows are excluded.",
                    rows=rows(int(count)),
                )
            )
    if not ledger.kept.any():
        raise InputError(
            f"There is no row where {conditions_text(filters)}. Loosen or remove a filter.",
            flag=FLAG,
        )


def read_filters(table: Table, plan: Plan) -> list[Filter]:
    """The plan's filters, with those given as text split into column, comparison and value."""
    return [
        _parsed(rule, table, plan) if isinstance(rule, str) else rule
        for rule in plan.selection.filters
    ]


def active_filters(table: Table, plan: Plan) -> list[Filter]:
    """Conditions that must all hold. The values asked of one column are joined as alternatives."""
    values: dict[tuple[str, Comparison], tuple[str, ...]] = {}
    for rule in read_filters(table, plan):
        if rule.values:
            if rule.column not in table.frame.columns:
                raise _no_column(rule.column, table)
            key = rule.column, rule.comparison
            values[key] = tuple(dict.fromkeys((*values.get(key, ()), *rule.values)))
    return [
        Filter(column=column, comparison=comparison, values=wanted)
        for (column, comparison), wanted in values.items()
    ]


def compares_dates(rule: Filter) -> bool:
    return rule.comparison in ORDERINGS and any(map(typed_date, rule.values))


def conditions_text(filters: list[Filter]) -> str:
    """In full, since a Methods paragraph must not end in "and 3 more"."""

    def text(rule: Filter) -> str:
        if compares_dates(rule):
            days = " and ".join(map(in_words, _typed_days(rule)))
            return f"{rule.column} {DATE_WORDS[rule.comparison]} {days}"
        values = (
            " and ".join(rule.values)
            if rule.comparison in ORDERINGS
            else " or ".join(f"'{value}'" for value in rule.values)
        )
        return f"{rule.column} {COMPARISON_WORDS[rule.comparison]} {values}"

    return ", and ".join(map(text, filters))


def column_numbers(table: Table, column: str, flag: str) -> Numbers:
    """A column to compare or cut. A labelled value counts as its code."""
    cells = table.frame[column]
    numbers = to_numbers(cells, table)
    if codes := value_codes(table, column):
        labels = to_labels(cells)
        coded = np.array([*(codes.get(name, np.nan) for name in labels.categories), np.nan])
        numbers = np.where(np.isnan(coded[labels.codes]), numbers, coded[labels.codes])
    if np.isnan(numbers).all():
        raise InputError(
            advised(
                f"Column {quoted(column)} holds no numbers, so it cannot be compared with a number "
                "or cut.",
                "Use its values as they are, or choose another column.",
            ),
            flag=flag,
        )
    return numbers


def exclude_unreadable(
    ledger: Ledger, unreadable: Mask, column: str, role: str, kind: str = "number"
) -> None:
    missing = np.zeros_like(unreadable)
    missing[unreadable] = is_missing(ledger.table.frame[column][unreadable])
    ledger.exclude(missing, f"{role} is missing")
    ledger.exclude(unreadable, f"{role} is not a {kind}", showing=column)


def _judged(ledger: Ledger, rule: Filter, plan: Plan) -> tuple[Mask, Mask]:
    """The rows that meet a condition, and those whose cell does not say."""
    table = ledger.table
    if rule.comparison not in ORDERINGS:
        return _matched(table, rule, label_key(plan.grouping), ledger.notices)
    if compares_dates(rule):
        bounds, values = _typed_days(rule), column_days(ledger, rule.column, plan.columns, FLAG)
    else:
        bounds, values = _typed_numbers(rule, table), _numbers_to_compare(table, rule)
    met = np.logical_and.reduce([ORDERINGS[rule.comparison](values, bound) for bound in bounds])
    return met, np.isnan(values)


def _typed_days(rule: Filter) -> list[float]:
    dates = [typed_date(value) for value in rule.values]
    if None in dates:
        raise _needs(rule, rule.values[dates.index(None)], f"a date {HOW_TO_TYPE}")
    return [day_number(date) for date in dates if date]


def _typed_numbers(rule: Filter, table: Table) -> list[float]:
    numbers = [typed_number(value, table) for value in rule.values]
    if None in numbers:
        wanted = f"a plain number, such as 65 or 2.5, or a date {HOW_TO_TYPE}"
        raise _needs(rule, rule.values[numbers.index(None)], wanted)
    return [number for number in numbers if number is not None]


def _numbers_to_compare(table: Table, rule: Filter) -> Numbers:
    try:
        return column_numbers(table, rule.column, FLAG)
    except InputError:
        if looks_like_dates(table.frame[rule.column]):
            raise _needs(rule, rule.values[0], f"a date {HOW_TO_TYPE}") from None
        raise


def _needs(rule: Filter, value: str, wanted: str) -> InputError:
    return InputError(
        f"The filter '{rule.column} {rule.comparison} {value}' needs {wanted}.", flag=FLAG
    )


def _matched(
    table: Table, rule: Filter, key: Callable[[str], str], notices: list[Notice]
) -> tuple[Mask, Mask]:
    cells = table.frame[rule.column]
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        met = np.zeros(len(cells), dtype=bool)
        numbers = to_numbers(cells, table)
        for value in rule.values:
            number = typed_number(value, table)
            if number is None or not (found := numbers == number).any():
                raise _no_value(value, rule.column, table)
            met |= found
        return met == (rule.comparison == "="), np.isnan(numbers)
    labels = to_labels(cells)
    # The last entry serves the code -1.
    chosen = np.zeros(len(labels.categories) + 1, dtype=bool)
    for value, found in _spellings(table, rule, labels.categories, key):
        if not found.any():
            raise _no_value(value, rule.column, table)
        if np.count_nonzero(found) > 1:
            notices.append(
                Notice(
                    "filter_spellings",
                    f"The filter on {quoted(rule.column)} takes {listed(labels.categories[found])} "
                    "as the same value.",
                )
            )
        chosen[:-1] |= found
    return chosen[labels.codes] == (rule.comparison == "="), labels.codes < 0


def _spellings(
    table: Table, rule: Filter, names: pd.Index, key: Callable[[str], str]
) -> Iterator[tuple[str, Mask]]:
    """For each wanted value, which of the column's distinct texts it means."""
    keys = np.array([key(name) for name in names.tolist()], dtype=object)
    for value in rule.values:
        found = keys == key(value)
        number = typed_number(value, table)
        # Identifiers of 16 digits or more can differ and yet be the same float.
        if number is not None and abs(number) < 1e15:
            numbers, marked = rough_numbers(pd.Series(names, name=rule.column), table)
            found |= (numbers == number) & ~marked
        if not found.any():
            found = names.isin(labels_of_code(table, rule.column, value))
        yield value, found


def _parsed(text: str, table: Table, plan: Plan) -> Filter:
    """Names and values may hold = < or >, so the file decides where the text divides."""
    splits = [
        (text[:place], cast("Comparison", sign[0]), text[sign.end() :].strip())
        for place in range(len(text))
        if (sign := _SIGN.match(text, place))
    ]
    if not splits:
        raise InputError(
            f"The filter {quoted(text)} has no comparison. Write a column, then one of "
            "= != < <= > >=, then a value, as in sex=Female or age>=65.",
            flag=FLAG,
        )
    readings = [
        Filter(column=column, comparison=sign, values=(value,))
        for name, sign, value in splits
        if (column := _column_named(name, table)) is not None
    ]
    if not readings:
        raise _no_column(splits[0][0].strip(), table)
    if len(readings) == 1:
        return readings[0]
    workable = [rule for rule in readings if _works(rule, table, plan)]
    if len(workable) > 1:
        raise InputError(
            f"The filter {quoted(text)} could be about column "
            f"{listed((rule.column for rule in workable), 'or')}. Rename one of them in the file.",
            flag=FLAG,
        )
    return (workable or readings)[0]


def _column_named(name: str, table: Table) -> str | None:
    if name.strip() in table.frame.columns:
        return name.strip()
    alike = [column for column in table.frame.columns if spelling_key(column) == spelling_key(name)]
    return alike[0] if len(alike) == 1 else None


def _works(rule: Filter, table: Table, plan: Plan) -> bool:
    try:
        _judged(Ledger(table), rule, plan)
    except InputError:
        return False
    return True


def choice_hint(wanted: str, names: list[str]) -> str:
    if near := near_matches(wanted, names[:_MOST_SEARCHED]):
        return f"Did you mean {listed(near, 'or')}?"
    return f"Choose from {joined(map(quoted, names), 'or')}." if names else "It is empty."


def _no_column(name: str, table: Table) -> InputError:
    hint = choice_hint(name, list(table.frame.columns))
    return InputError(f"The file has no column {quoted(name)} to filter on. {hint}", flag=FLAG)


def _no_value(value: str, column: str, table: Table) -> InputError:
    hint = choice_hint(value, to_labels(table.frame[column]).categories.tolist())
    return InputError(f"Column {quoted(column)} has no value {quoted(value)}. {hint}", flag=FLAG)
