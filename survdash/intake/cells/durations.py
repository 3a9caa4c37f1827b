"""Columns of times and counts, with the rows that hold no usable number struck off."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.values import is_missing, to_numbers
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table

Numbers = NDArray[np.float64]


def split_plus(cells: pd.Series, table: Table) -> tuple[Numbers, Mask]:
    """The numbers in a column, and which of them carry the censoring mark, as in `13+`."""
    marked = np.zeros(len(cells), dtype=bool)
    if not pd.api.types.is_numeric_dtype(cells):
        text = cells.astype("str").str.rstrip()
        marked = text.str.endswith("+").to_numpy(dtype=bool, na_value=False)
        if marked.any():
            bare = text.str.removesuffix("+").str.rstrip()
            # A sheet's true numbers stay numbers: as text, 1.125 could be taken for 1125.
            cells = cells.mask(marked, bare) if cells.dtype == object else bare
    numbers = to_numbers(cells, table)
    return numbers, marked & np.isfinite(numbers)


def rough_numbers(cells: pd.Series, table: Table) -> tuple[Numbers, Mask]:
    """As `split_plus`, to judge a column that may never be used, so it asks no question."""
    try:
        return split_plus(cells, table)
    except ChoiceNeededError:
        return split_plus(cells, replace(table, reading=table.reading.changed("decimal", ".")))


def has_marks(table: Table, column: str) -> bool:
    return bool(rough_numbers(table.frame[column], table)[1].any())


def read_amounts(ledger: Ledger, column: str, role: str) -> Numbers:
    numbers = to_numbers(ledger.table.frame[column], ledger.table)
    exclude_unusable(ledger, numbers, column, role)
    return numbers


def exclude_unusable(ledger: Ledger, numbers: Numbers, column: str, role: str) -> None:
    unreadable = ~np.isfinite(numbers)
    if unreadable.any():
        missing = np.zeros_like(unreadable)
        missing[unreadable] = is_missing(ledger.table.frame[column][unreadable])
        ledger.exclude(missing, f"{role} is missing")
        ledger.exclude(unreadable, f"{role} is not a number", showing=column)
    ledger.exclude(numbers < 0, f"{role} is negative", showing=column)
