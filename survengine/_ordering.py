"""Ordering and tying of non-negative times, the step that dominates the cost of most methods.

A non-negative float orders as its bits do, and sorting values is several times faster than
argsort, so whatever must travel with a time is packed into the same 64 bits.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._blocks import BLOCK, blocks, in_blocks

TIE_TOLERANCE = 1.5e-8  # relative, so that it does not depend on the time unit

Rows = IntArray | slice


class Sorted(NamedTuple):
    """Values in increasing order, and the row that each came from."""

    values: FloatArray
    rows: IntArray


def pick(column: NDArray[Any], rows: Rows) -> NDArray[Any]:
    """`column[rows]`, by the quicker route."""
    return column[rows] if isinstance(rows, slice) else column.take(rows)


def gather(column: NDArray[Any], rows: IntArray) -> NDArray[Any]:
    """`column[rows]` for valid rows. Scattered reads mostly wait, so several cores share them."""
    picked = np.empty((len(rows), *column.shape[1:]), column.dtype)
    in_blocks(lambda at: column.take(rows[at], axis=0, out=picked[at], mode="clip"), len(rows))
    return picked


def are_small_integers(values: FloatArray) -> bool:
    """Whether the values are whole and small enough to count instead of sort."""
    limit = min(2 * len(values) + 1024, 0.5 / TIE_TOLERANCE)
    parts = (values[rows] for rows in blocks(len(values)))
    return all((part == np.floor(part)).all() and part.max() <= limit for part in parts)


def run_starts(ordered: FloatArray | IntArray) -> BoolArray:
    """Marks the first of each run of equal values."""
    starts = np.ones(len(ordered), dtype=np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def sort_with_order(values: FloatArray) -> Sorted:
    """The sorted values, and the row that each came from."""
    row_bits = (1 << len(values).bit_length()) - 1
    packed = values.view(np.int64) & ~row_bits
    for rows in blocks(len(values)):
        packed[rows] |= np.arange(rows.start, rows.stop)
    packed.sort()
    packed &= row_bits
    order = packed.astype(np.intp, copy=False)
    ordered = gather(values, order)
    # Values that differ only in the bits that the row numbers replaced may be out of order.
    bits = ordered.view(np.int64)
    shared = np.unique(bits[np.flatnonzero(bits[1:] < bits[:-1])] & ~row_bits)
    if len(shared):
        ends = np.searchsorted(bits, shared | row_bits, side="right")
        places = ranges(np.searchsorted(bits, shared), ends)
        repaired = places[np.argsort(ordered[places], kind="stable")]
        ordered[places], order[places] = ordered[repaired], order[repaired]
    return Sorted(ordered, order)


def sort_with_tags(
    values: FloatArray, tags: NDArray[Any], n_tags: int
) -> tuple[FloatArray, NDArray[Any]]:
    """The sorted values, and with each its tag, a whole number from 0 to n_tags - 1.

    Times span a small part of the range of floats, which leaves the top bits free for the tag.
    """
    bits, width = values.view(np.int64), (n_tags - 1).bit_length()
    least, most = int(bits.min()), int(bits.max())
    # Zero lies far from all other floats, so it travels as the one below the least of them.
    zero = least - 1 if least else int(bits.min(where=bits > 0, initial=most + 1)) - 1
    middle = (zero + most + 1) // 2
    if (most - zero + 1) >> (64 - width):
        ordered, rows = sort_with_order(values)
        return ordered, tags.take(rows)
    keys, sorted_tags = np.empty_like(bits), np.empty_like(tags)

    def pack(block: slice) -> None:
        key = keys[block]
        np.subtract(bits[block] if least else np.maximum(bits[block], zero), middle, out=key)
        key <<= width
        key |= tags[block]

    def unpack(block: slice) -> None:
        key = keys[block]
        np.bitwise_and(key, (1 << width) - 1, out=sorted_tags[block], casting="unsafe")
        key >>= width
        key += middle

    in_blocks(pack, len(keys), 4 * BLOCK)
    keys.sort()
    in_blocks(unpack, len(keys), 4 * BLOCK)
    keys[: np.searchsorted(keys, zero, side="right")] = 0
    return keys.view(np.float64), sorted_tags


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

    Returns the merged values in order, unless they are small integers and needed no sorting.
    """
    if are_small_integers(values):
        return None
    ordered, rows = result = sort_with_order(values)
    moved = merge_in_order(ordered)
    values[rows[moved]] = ordered[moved]
    return result


def merge_in_order(ordered: FloatArray) -> IntArray:
    """As `merge_near_ties` for sorted values. Returns the places that changed.

    A chain of close neighbours that spans more than the tolerance is dense data and not
    rounding, so it is left alone: no value ever moves by more than the tolerance.
    """
    lower, upper = ordered[:-1], ordered[1:]
    is_close = lower != upper
    for block in blocks(len(lower)):
        is_close[block] &= lower[block] >= upper[block] * (1 - TIE_TOLERANCE)
    close = np.flatnonzero(is_close)
    if not len(close):
        return close
    lower, upper = lower[close], upper[close]
    opens = np.append(True, lower[1:] != upper[:-1])
    smallest, largest = lower[opens], upper[np.append(opens[1:], True)]
    is_rounding = smallest >= largest * (1 - TIE_TOLERANCE)
    starts = close[opens][is_rounding] + 1
    ends = np.searchsorted(ordered, largest[is_rounding], side="right")
    places = ranges(starts, ends)
    ordered[places] = smallest[is_rounding].repeat(ends - starts)
    return places


def snap_to(times: FloatArray, grid: FloatArray) -> FloatArray:
    """Move each time on to the nearest grid point if the two differ only by rounding."""
    index = np.searchsorted(grid, times)
    below, above = grid.take(index - 1, mode="clip"), grid.take(index, mode="clip")
    nearest = np.where(times - below < above - times, below, above)
    return np.where(np.abs(nearest - times) <= TIE_TOLERANCE * nearest, nearest, times)


def ranges(starts: IntArray, ends: IntArray) -> IntArray:
    """The integers from each start up to its end, one range after another."""
    sizes = ends - starts
    return np.arange(sizes.sum()) + (ends - np.cumsum(sizes)).repeat(sizes)
