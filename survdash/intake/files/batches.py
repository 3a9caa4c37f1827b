"""A call to Arrow costs as much as thousands of cells, so short columns are read together."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from survdash.intake.cells.spelling import Texts

Result = TypeVar("Result")

# A longer column is read alone, and first judged by this many cells.
SAMPLE = 1000
BATCH_CELLS = 2**18


def in_batches(
    read: Callable[[Sequence[Texts]], list[Result]], columns: Mapping[str, Texts]
) -> dict[str, Result]:
    """`read` is given one long column, or several short ones, and has a result for each."""
    cells = list(columns.values())
    if not cells or not 0 < len(cells[0]) <= SAMPLE:
        results = [read([column])[0] for column in cells]
    else:
        size = BATCH_CELLS // len(cells[0])
        batches = (cells[start : start + size] for start in range(0, len(cells), size))
        results = [result for batch in batches for result in read(batch)]
    return dict(zip(columns, results, strict=True))
