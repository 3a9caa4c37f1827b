"""The cells that are read as missing although they say something, such as "?" or "NA"."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray


class Gaps(NamedTuple):
    """Those of one column."""

    positions: NDArray[np.intp]
    texts: NDArray[np.object_]


class GapsByRow(Mapping[str, pd.Series]):
    """Each column's gaps, by row number. Few of a wide table's columns are ever asked for."""

    def __init__(self, gaps: Mapping[str, Gaps], rows: pd.Index) -> None:
        self._gaps, self._rows, self._made = gaps, rows, dict[str, pd.Series]()

    def __getitem__(self, column: str) -> pd.Series:
        if column not in self._made:
            positions, texts = self._gaps[column]
            self._made[column] = pd.Series(texts, index=self._rows[positions], dtype="str")
        return self._made[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self._gaps)

    def __len__(self) -> int:
        return len(self._gaps)
