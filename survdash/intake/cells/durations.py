"""Columns of times and counts, with the rows that hold no usable number struck off."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.values import cell_measures, is_missing, to_numbers, without_marks
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit

Numbers = NDArray[np.float64]


def split_plus(cells: pd.Series, table: Table) -> tuple[Numbers, Mask]:
    """The numbers in a column, and which of them carry the censoring mark, as in `13+`."""
    bare, marked = without_marks(cells)
    numbers = to_numbers(bare, table)
    return numbers, marked & np.isfinite(numbers)


def rough_numbers(cells: pd.Series, table: Table) -> tuple[Numbers, Mask]:
    """As `split_plus`, to judge a column that may never be used, so it asks no question."""
    try:
        return split_plus(cells, table)
    except ChoiceNeededError:
        return split_plus(cells, replace(table, reading=table.reading.changed("decimal", ".")))


def has_marks(table: Table, column: str) -> bool:
    return bool(rough_numbers(table.frame[column], table)[1].any())


def cell_unit(table: Table, column: str) -> TimeUnit | None:
    """The unit of time that is typed in a column's cells."""
    found = cell_measures(table, column)
    return next((unit for unit in DAYS_PER_UNIT if found and unit == found.unit), None)


def in_unit(times: Numbers, table: Table, column: str, unit: TimeUnit | None) -> Numbers:
    """A cell that says "12 mo" is 12 months, whatever unit the analysis is in."""
    typed = cell_unit(table, column)
    if typed is None or unit is None or typed == unit:
        return times
    return times * DAYS_PER_UNIT[typed] / DAYS_PER_UNIT[unit]


def read_amounts(ledger: Ledger, column: str, role: str) -> Numbers:
    numbers = to_numbers(ledger.table.frame[column], ledger.table)
    exclude_unusable(ledger, numbers, column, role)
    return numbers


def exclude_unusable(
    ledger: Ledger, numbers: Numbers, column: str, role: str, among: Mask | bool = True
) -> None:
    unreadable = ~np.isfinite(numbers) & among
    if unreadable.any():
        missing = np.zeros_like(unreadable)
        missing[unreadable] = is_missing(ledger.table.frame[column][unreadable])
        ledger.exclude(missing, f"{role} is missing")
        ledger.exclude(unreadable, f"{role} is not a number", showing=column)
    ledger.exclude((numbers < 0) & among, f"{role} is negative", showing=column)
