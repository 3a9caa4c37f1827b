"""Judge a long column by a sample of its cells."""

from __future__ import annotations

import numpy as np
import pandas as pd

from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.table import Table

_ROWS_SAMPLED = 2000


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
