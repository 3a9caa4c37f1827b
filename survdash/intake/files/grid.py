"""A file's cells as a spreadsheet would show them, before the table among them is found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.spelling import Texts, flags, trim
from survdash.once import once

Positions = NDArray[np.intp]
ROWS_NAMED = 5


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of text of equal length. Position 0 is the spreadsheet's row 1."""

    columns: Sequence[Texts]
    # The cells that each row really has: a line of text can stop early. The rest are "".
    widths: NDArray[np.intp]
    # For the first cell of each merged range, by row and column: the column after its last.
    merged: Mapping[tuple[int, int], int] = field(default_factory=dict)

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[str]]) -> Self:
        widths = np.array([len(row) for row in rows], dtype=np.intp)
        columns = [
            pa.array([row[at] if at < len(row) else "" for row in rows], pa.string())
            for at in range(widths.max(initial=0))
        ]
        return cls(columns, widths)

    def cells(self, positions: Positions) -> Texts:
        """The cells of a few rows, column after column."""
        return pa.concat_arrays(self._batch.take(positions).columns)

    @once
    def _batch(self) -> pa.RecordBatch:
        return pa.record_batch(list(self.columns), names=[""] * len(self.columns))

    def row(self, position: int) -> list[str]:
        return list(trim(self.cells(np.array([position]))).to_pylist())

    def blank(self, positions: Positions, first: int = 0, stop: int | None = None) -> Positions:
        """Those of `positions` that have nothing in the columns from `first` up to `stop`."""
        for column in self.columns[first:stop]:
            if not len(positions):
                break
            positions = holding(column, positions, "")
        return positions


def holding(column: Texts, positions: Positions, text: str) -> Positions:
    """Those of `positions` whose cell is this text, but for spaces around it."""
    if 2 * len(positions) > len(column):  # Then picking them out first costs more than it saves.
        return positions[flags(pc.equal(trim(column), text))[positions]]
    return positions[flags(pc.equal(trim(column.take(positions)), text))]


def without(positions: Positions, unwanted: Positions) -> Positions:
    return positions[~np.isin(positions, unwanted, kind="table")] if len(unwanted) else positions


def name_rows(positions: Positions) -> str:
    """ "row 3", "rows 1, 2 and 9" or "rows 1, 2, 3, 4, 5 and 20 more"."""
    names = [str(position + 1) for position in positions[:ROWS_NAMED]]
    if len(positions) > ROWS_NAMED:
        names.append(f"{len(positions) - ROWS_NAMED:,} more")
    return f"row {names[0]}" if len(names) == 1 else f"rows {', '.join(names[:-1])} and {names[-1]}"
