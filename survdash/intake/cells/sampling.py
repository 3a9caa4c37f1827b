"""Judge a long column by a sample of its cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.intake.cells.dates.column import looks_like_dates
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.ledger import Mask
from survdash.intake.table import Table, per_table

_ROWS_SAMPLED = 2000
_FEW_WORDS = 5


def sample_of(table: Table, column: str) -> pd.Series:
    """Cells from all through a column: enough to judge its shape in constant time."""
    cells = table.frame[column]
    if len(cells) <= _ROWS_SAMPLED:
        return cells
    # Not evenly spaced, which would see only one arm of a file whose arms alternate.
    return cells.iloc[np.random.default_rng(0).integers(len(cells), size=_ROWS_SAMPLED)]


def sampled_numbers(table: Table, column: str) -> Numbers:
    numbers = rough_numbers(sample_of(table, column), table)[0]
    return numbers[np.isfinite(numbers)]


def holds_dates(cells: pd.Series) -> bool:
    """Words such as "Alive" do not count against a column, unless it is free text."""
    if pd.api.types.is_numeric_dtype(cells) or pd.api.types.is_datetime64_any_dtype(cells):
        return looks_like_dates(cells)
    cells = cells.dropna().iloc[:: max(1, cells.count() // _ROWS_SAMPLED)]
    # 0 and 999 are fillers too.
    numbered = cells.astype("str").str.contains(r"\d.{3}|.{3}\d").to_numpy(dtype=bool)
    if cells[~numbered].nunique() > max(_FEW_WORDS, numbered.sum()):
        return False
    return looks_like_dates(cells[numbered])


def evidence_rows(table: Table, kept: Mask) -> Table:
    """A sample of the kept rows. It is the same table each time, so results kept on it last."""
    if kept.all():
        return sampled_rows(table)
    sample: Table
    earlier, sample = table.results.get(evidence_rows, (None, table))
    if not np.array_equal(earlier, kept):
        sample = _sample(table, np.flatnonzero(kept))
        table.results[evidence_rows] = kept.copy(), sample
    return sample


def sampled_rows(table: Table) -> Table:
    return table if len(table.frame) <= _ROWS_SAMPLED else _sample_of_all(table)


@per_table
def _sample_of_all(table: Table) -> Table:
    return _sample(table, np.arange(len(table.frame)))


def _sample(table: Table, positions: NDArray[np.intp]) -> Table:
    size = min(len(positions), _ROWS_SAMPLED)
    chosen = np.sort(np.random.default_rng(0).choice(positions, size, replace=False))
    return replace(table, frame=table.frame.iloc[chosen])
