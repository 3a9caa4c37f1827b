"""One account of every row: used, excluded with a reason, or filtered out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.intake.table import Table
from survdash.intake.wording import quoted, shortened
from survdash.notices import Notice

Mask = NDArray[np.bool_]


class Ledger:
    """Every step works on all rows of the table and strikes rows off here.

    A row is struck off once, for the first reason found, so the three counts always add up.
    """

    def __init__(self, table: Table, sources: pd.Categorical | None = None) -> None:
        self.table = table
        # Where a row of the file holds several patients: the column that each one came from.
        self._sources = sources
        self.kept: Mask = np.ones(len(table.frame), dtype=bool)
        self.n_filtered = 0
        # Excluded rows by their reason, without the cell that was at fault.
        self.faults: Counter[str] = Counter()
        self.notices: list[Notice] = []
        # Notices that count rows, and so wait until it is known which are left.
        self.last_notices: list[Callable[[], list[Notice]]] = []
        self._positions: list[NDArray[np.intp]] = [np.empty(0, dtype=np.intp)]
        # For each excluded row: its fault, and the same with the cell that was at fault.
        self._faults: list[NDArray[np.object_]] = [np.empty(0, dtype=object)]
        self._reasons: list[NDArray[np.object_]] = [np.empty(0, dtype=object)]

    def filter_out(self, rows: Mask) -> None:
        """Leave out rows that the user did not ask for. They are counted, not listed."""
        self.n_filtered += len(self._strike(rows))

    def exclude(self, rows: Mask, reason: str, *, showing: str | None = None) -> None:
        """List rows as unusable, each with its own cell from the column `showing`."""
        positions = self._strike(rows)
        if not len(positions):
            return
        self.faults[reason] += len(positions)
        codes = np.zeros(len(positions), dtype=np.intp)
        reasons = [reason]
        if showing is not None:
            cells = self.table.as_typed(showing, positions)
            codes, values = pd.factorize(cells, use_na_sentinel=False)
            reasons = [f"{reason} ({_as_typed(value)})" for value in values.tolist()]
        self._positions.append(positions)
        self._faults.append(np.array([reason], dtype=object).repeat(len(positions)))
        self._reasons.append(np.array(reasons, dtype=object)[codes])

    def exclude_listed(self, reasons: Mapping[int, str]) -> None:
        """List rows, given by their spreadsheet numbers, each with its own reason."""
        if reasons:
            numbers = self.table.frame.index
            positions = self._strike(numbers.isin(list(reasons)))
            self.faults += Counter({"cells may be in the wrong columns": len(positions)})
            self._positions.append(positions)
            self._faults.append(numbers[positions].map(dict(reasons)).to_numpy(dtype=object))
            self._reasons.append(self._faults[-1])

    def excluded_positions(self) -> NDArray[np.intp]:
        return np.concatenate(self._positions)

    def faults_of(self, rows: Mask) -> Counter[str]:
        """Why those of these rows that are excluded were, without the cell at fault."""
        return Counter(np.concatenate(self._faults)[rows[self.excluded_positions()]])

    def excluded(self) -> pd.DataFrame:
        positions = self.excluded_positions()
        order = np.argsort(positions)
        reasons = np.concatenate(self._reasons)
        if self._sources is not None:
            places = [f" under {quoted(name)}" for name in self._sources.categories]
            reasons += np.array([*places, ""], dtype=object)[self._sources.codes[positions]]
        return pd.DataFrame(
            {
                "row": self.table.frame.index.take(positions[order]).to_numpy(dtype=np.int64),
                "reason": pd.array(reasons[order], dtype="str"),
            }
        )

    def _strike(self, rows: Mask) -> NDArray[np.intp]:
        positions = np.flatnonzero(rows & self.kept)
        self.kept[positions] = False
        return positions


def _as_typed(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else shortened(str(value).strip())
