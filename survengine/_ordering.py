"""Ordering and tying of non-negative times, the step that dominates the cost of most methods.

A non-negative float orders as its bits do, and sorting values is several times faster than
argsort, so whatever must travel with a time is packed into the same 64 bits.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._sorting import sort_keys

TIE_TOLERANCE = 1.5e-8  # relative, so that it does not depend on the time unit

_BLOCK = 1 << 15  # values that stay in the processor's cache
_ROWS_PER_CELL = 4  # from here, counting the rows first saves time
_FEW_CODES = 8  # up to here, a pass for each code is quicker than a sort

Rows = IntArray | slice


class Sorted(NamedTuple):
    """Values in increasing order, and the row that each came from."""

    values: FloatArray
    rows: IntArray


def pick(column: NDArray[Any], rows: Rows) -> NDArray[Any]:
    """`column[rows]`, by the quicker route."""
    return column[rows] if isinstance(rows, slice) else column.take(rows)


def are_small_integers(values: FloatArray) -> bool:
    """Whether the values are whole and small enough to count instead of sort."""
    limit = min(2 * len(values) + 1024, 0.5 / TIE_TOLERANCE)
    blocks = (values[start : start + _BLOCK] for start in range(0, len(values), _BLOCK))
    return all(block.max() <= limit and (block == np.floor(block)).all() for block in blocks)


def rows_by_code(codes: NDArray[Any], n_codes: int) -> list[IntArray]:
    """The increasing rows that hold each of the codes 0 to n_codes - 1."""
    if n_codes <= _FEW_CODES:
        return [np.flatnonzero(codes == code) for code in range(n_codes)]
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.cumsum(np.bincount(codes, minlength=n_codes))[:-1])


def count_by_day(
    time: FloatArray,
    event: BoolArray,
    codes: NDArray[Any],
    n_codes: int,
    weight: NDArray[Any] | None = None,
) -> NDArray[Any] | None:
    """Patients by code, whole time and event flag, if that is far shorter than the rows."""
    n_days = int(time.max()) + 1
    n_cells = n_codes * n_days * 2
    if _ROWS_PER_CELL * n_cells > len(time):
        return None
    counts = np.zeros(n_cells, np.intp if weight is None else np.float64)
    step = max(_BLOCK, n_cells)
    for rows in (slice(start, start + step) for start in range(0, len(time), step)):
        day = time[rows].astype(np.intp)
        if (day != time[rows]).any():
            return None
        cell = np.multiply(codes[rows], n_days, dtype=np.intp)
        cell += day
        cell *= 2
        cell += event[rows]
        counts += np.bincount(cell, None if weight is None else weight[rows], n_cells)
    return counts.reshape(n_codes, n_days, 2)


def count_by_code(codes: NDArray[Any], n_codes: int, weight: NDArray[Any] | None) -> NDArray[Any]:
    """How many rows, or how much weight, each of the codes 0 to n_codes - 1 has."""
    if weight is None and n_codes <= _FEW_CODES:
        return np.array([np.count_nonzero(codes == code) for code in range(n_codes)])
    return np.bincount(codes, weight, n_codes)


def run_starts(ordered: FloatArray) -> BoolArray:
    """Marks the first of each run of equal values."""
    starts = np.ones(len(ordered), dtype=np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def sort_with_order(values: FloatArray) -> Sorted:
    """The sorted values, and the row that each came from."""
    row_bits = (1 << len(values).bit_length()) - 1
    packed = values.view(np.int64) & ~row_bits
    packed |= np.arange(len(values))
    packed = sort_keys(packed)
    packed &= row_bits
    order = packed.astype(np.intp, copy=False)
    ordered = values.take(order)
    # Values that differ only in the bits that the row numbers replaced may be out of order.
    bits = ordered.view(np.int64)
    shared = np.unique(bits[np.flatnonzero(bits[1:] < bits[:-1])] & ~row_bits)
    if len(shared):
        ends = np.searchsorted(bits, shared | row_bits, side="right")
        places = _ranges(np.searchsorted(bits, shared), ends)
        repaired = places[np.argsort(ordered[places], kind="stable")]
        ordered[places], order[places] = ordered[repaired], order[repaired]
    return Sorted(ordered, order)


def place_on_grid(
    values: FloatArray, known: Sorted | None = None
) -> tuple[FloatArray, IntArray, Rows]:
    """An increasing grid, positions and rows such that `grid[position] == values[rows]`.

    The grid may hold points that no value takes. `known` saves sorting the values again.
    """
    if known is None and are_small_integers(values):
        return np.arange(values.max() + 1), values.astype(np.intp), slice(None)
    ordered, order = known or sort_with_order(values)
    starts = run_starts(ordered)
    position = starts.astype(np.intp)
    position[0] = 0
    return ordered[starts], np.cumsum(position, out=position), order


def grid_positions(values: FloatArray) -> tuple[FloatArray, IntArray]:
    """As `place_on_grid`, with the positions in the order of the values."""
    grid, position, rows = place_on_grid(values)
    in_input_order = np.empty_like(position)
    in_input_order[rows] = position
    return grid, in_input_order


def merge_near_ties(values: FloatArray) -> Sorted | None:
    """Give values that differ only by rounding the smallest among them, in place.

    A chain of close neighbours that spans more than the tolerance is dense data and not
    rounding, so it is left alone: no value ever moves by more than the tolerance.
    Returns the merged values in order, unless they are small integers and needed no sorting.
    """
    if are_small_integers(values):
        return None
    ordered, rows = result = sort_with_order(values)
    lower, upper = ordered[:-1], ordered[1:]
    is_close = lower != upper
    for block in (slice(start, start + _BLOCK) for start in range(0, len(lower), _BLOCK)):
        is_close[block] &= lower[block] >= upper[block] * (1 - TIE_TOLERANCE)
    close = np.flatnonzero(is_close)
    if not len(close):
        return result
    lower, upper = lower[close], upper[close]
    opens = np.append(True, lower[1:] != upper[:-1])
    smallest, largest = lower[opens], upper[np.append(opens[1:], True)]
    is_rounding = smallest >= largest * (1 - TIE_TOLERANCE)
    starts = close[opens][is_rounding] + 1
    ends = np.searchsorted(ordered, largest[is_rounding], side="right")
    places = _ranges(starts, ends)
    values[rows[places]] = ordered[places] = smallest[is_rounding].repeat(ends - starts)
    return result


def snap_to(times: FloatArray, grid: FloatArray) -> FloatArray:
    """Move each time on to the nearest grid point if the two differ only by rounding."""
    index = np.searchsorted(grid, times)
    below, above = grid.take(index - 1, mode="clip"), grid.take(index, mode="clip")
    nearest = np.where(times - below < above - times, below, above)
    return np.where(np.abs(nearest - times) <= TIE_TOLERANCE * nearest, nearest, times)


def _ranges(starts: IntArray, ends: IntArray) -> IntArray:
    """The integers from each start up to its end, one range after another."""
    sizes = ends - starts
    return np.arange(sizes.sum()) + (ends - np.cumsum(sizes)).repeat(sizes)
