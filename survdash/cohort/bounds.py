"""A lower and an upper bound for each event time: left, interval and right censoring."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from survdash.cohort.status import says_unknown
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.durations import Numbers, in_unit
from survdash.intake.cells.headers import Header
from survdash.intake.cells.values import is_missing, to_numbers
from survdash.intake.infer.bound_pairs import bound_pairs
from survdash.intake.infer.candidates import Fit, candidates
from survdash.intake.infer.status_coding import clear_event_values, known_values, status_labels
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.wording import quoted, rows
from survdash.notices import Notice
from survdash.plan.data import Columns

_INFINITY = r"(?:inf|infinity|infinite|∞)"
# Relative, and the same as the engine's rule for tied times.
_ROUNDING = 1.5e-8


def read_bounds(ledger: Ledger, columns: Columns) -> tuple[Numbers, Numbers]:
    """An open lower bound is 0 and an open upper bound is infinity."""
    low, high = columns.lower, columns.upper
    if low is None:
        raise ChoiceNeededError(
            "Choose the column of lower bounds: when each patient was last seen without the event.",
            flag="--lower",
        )
    if high is None:
        raise ChoiceNeededError(
            "Choose the column of upper bounds: when the event was first seen.", flag="--upper"
        )
    if columns.entry is not None:
        raise InputError(
            "Delayed entry cannot be combined with a lower and an upper bound: the estimates for "
            "such data assume that everyone is observed from time 0. Remove the entry column.",
            flag="only one of --entry and --lower",
        )
    units = Header.of(low).unit, Header.of(high).unit
    if all(units) and units[0] != units[1]:
        ledger.notices.append(
            Notice(
                "bounds_in_two_units",
                f"Column {quoted(low)} is named for {units[0]} and {quoted(high)} for {units[1]}, "
                "but both bounds are read in one unit. Check that they are.",
            )
        )
    lower, no_lower = _bound(ledger, low, "lower", rf"[-−]{_INFINITY}")
    upper, no_upper = _bound(ledger, high, "upper", rf"\+?{_INFINITY}")
    lower = in_unit(lower, ledger.table, low, columns.unit)
    upper = in_unit(upper, ledger.table, high, columns.unit)
    if np.isnan(lower).all() and np.isnan(upper).all():
        raise InputError(
            f"Columns {quoted(low)} and {quoted(high)} hold no numbers. Each bound must be a "
            "number of days, weeks, months or years since the start, not a date.",
            flag="--lower and --upper",
        )
    ledger.exclude(no_lower & no_upper, "both bounds are missing")
    backwards = ledger.kept & (upper < lower * (1 - _ROUNDING))
    if backwards.any() and not (ledger.kept & (upper > lower)).any():
        raise InputError(
            f"Column {quoted(high)} is below {quoted(low)} wherever the two differ, so the "
            "bounds seem to be the wrong way round. Swap the two columns.",
            flag="--lower and --upper",
        )
    if backwards.any():
        ledger.exclude(backwards, "upper bound is below the lower bound", showing=high)
        ledger.notices.append(
            Notice(
                "bounds_backwards",
                "Rows whose upper bound is below the lower bound were excluded. If such a value "
                "stands for no event, empty those cells, because without these patients survival "
                "looks worse than it is.",
            )
        )
    lower = np.where(no_lower, 0.0, lower)
    return lower, np.where(no_upper, np.inf, np.maximum(lower, upper))


def _bound(ledger: Ledger, column: str, side: str, infinity: str) -> tuple[Numbers, Mask]:
    """The numbers, and the rows where this side is left open."""
    cells = ledger.table.frame[column]
    numbers = to_numbers(cells, ledger.table)
    gaps = np.isnan(numbers)
    left_open, unknown = np.zeros_like(gaps), says_unknown(ledger.table, column, gaps)
    if gaps.any():
        left_open[gaps] = is_missing(cells[gaps]) | _spelled(cells[gaps], infinity)
    ledger.exclude(unknown, f"{side} bound is unknown", showing=column)
    ledger.exclude(gaps & ~left_open, f"{side} bound is not a number", showing=column)
    ledger.exclude(numbers < 0, f"{side} bound is negative", showing=column)
    return numbers, left_open


def _spelled(cells: pd.Series, pattern: str) -> Mask:
    codes, distinct = pd.factorize(cells)
    texts = pd.Series([str(value).strip() for value in distinct], dtype="str")
    found: Mask = np.append(texts.str.fullmatch(pattern, case=False).to_numpy(bool), False)[codes]
    return found


def bound_notices(ledger: Ledger, columns: Columns, event: Mask) -> Iterator[Notice]:
    if columns.shape == "bounds":
        yield from _contradicting_statuses(ledger, columns, event)
        return
    for low, high in bound_pairs(ledger.table)[:1]:
        yield (
            Notice(
                "unused_bounds",
                f"Columns {quoted(low)} and {quoted(high)} look like the bounds of an event time, "
                "but each time is taken as exact. If the event is only known to lie between the "
                "two, choose them as the lower and the upper bound.",
            )
        )


def _contradicting_statuses(ledger: Ledger, columns: Columns, event: Mask) -> Iterator[Notice]:
    """Some files give a censored patient an upper bound, and leave it to a status to say so."""
    for column in candidates(ledger.table):
        if column.event is not Fit.CLEAR or column.name in columns.in_use:
            continue
        try:
            labels = status_labels(ledger.table, column.name)
        except InputError:
            continue
        values = known_values(labels, column.name)
        events = clear_event_values(values, column.name)
        if not events and (event | ~ledger.kept).all():
            yield (
                Notice(
                    "status_beside_bounds",
                    f"Column {quoted(column.name)} looks like a status but is not used, and every "
                    "row has an upper bound, so every patient counts as having had the event. "
                    "Empty the upper bound of those who did not.",
                )
            )
        elif events:
            differs = labels.where(events.__contains__) != event
            differs &= labels.where(values.__contains__) & ledger.kept
            if differs.any():
                yield (
                    Notice(
                        "status_against_bounds",
                        f"Column {quoted(column.name)} is not used, and disagrees with the bounds "
                        f"in {rows(int(differs.sum()))} (see row "
                        f"{ledger.table.frame.index[differs][0]}). A patient counts as having had "
                        "the event exactly when there is an upper bound.",
                    )
                )
