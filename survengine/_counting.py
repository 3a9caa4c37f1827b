"""Counting rows by small whole numbers, which needs no sorting."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._blocks import BLOCK, blocks

_ROWS_PER_CELL = 4  # from here, counting the rows first saves time
_FEW_CODES = 8  # up to here, a pass for each code is quicker than a sort


def rows_by_code(codes: NDArray[Any], n_codes: int) -> list[IntArray]:
    """The increasing rows that hold each of the codes 0 to n_codes - 1."""
    if n_codes <= _FEW_CODES:
        return [np.flatnonzero(codes == code) for code in range(n_codes)]
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.cumsum(np.bincount(codes, minlength=n_codes))[:-1])


def count_by_code(codes: NDArray[Any], n_codes: int, weight: NDArray[Any] | None) -> NDArray[Any]:
    """How many rows, or how much weight, each of the codes 0 to n_codes - 1 has."""
    if weight is None and n_codes <= _FEW_CODES:
        return np.array([np.count_nonzero(codes == code) for code in range(n_codes)])
    return np.bincount(codes, weight, n_codes)


def tag_rows(codes: NDArray[Any], n_codes: int, event: BoolArray) -> NDArray[Any]:
    """Twice the code plus the event flag, in the narrowest type."""
    tags = codes.astype(np.min_scalar_type(-2 * n_codes))
    tags *= 2
    tags += event
    return tags


def count_by_day(
    days: FloatArray,
    event: BoolArray,
    codes: NDArray[Any],
    n_codes: int,
    weight: NDArray[Any] | None = None,
) -> NDArray[Any] | None:
    """Patients by code, whole time and event flag, if that is far shorter than the rows."""
    n_days = int(days.max()) + 1
    n_cells = n_days * n_codes * 2
    if _ROWS_PER_CELL * n_cells > len(days):
        return None
    tags = tag_rows(codes, n_codes, event)
    counts = np.zeros(n_cells, np.intp if weight is None else np.float64)
    for rows in blocks(len(days), max(2 * BLOCK, n_cells)):
        cell = days[rows].astype(np.intp)
        cell *= 2 * n_codes
        cell += tags[rows]
        counts += np.bincount(cell, None if weight is None else weight[rows], n_cells)
    return counts.reshape(n_days, n_codes, 2).swapaxes(0, 1)
