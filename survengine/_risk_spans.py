"""Which rows are in which risk sets, for methods that compare rows: group tests and regression.

The event times of all strata are laid end to end. A row is then at risk over one unbroken
span of them, so sums over risk sets are cumulative sums and no method loops over strata.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._blocks import blocks
from survengine._counting import count_by_code
from survengine._data import SurvivalData
from survengine._ordering import (
    Rows,
    grid_positions,
    pick,
    place_on_grid,
    run_starts,
)

_CELLS_AT_ONCE = 4_000_000  # bounds the memory of a groups-by-times table
_TIMES_IN_CACHE = 32_768


@dataclass(frozen=True, eq=False)
class RiskSpans:
    """Row i of `column[rows]` is at risk at event times first[i] to stop[i] - 1."""

    rows: Rows
    first: IntArray | None  # None when every row is at risk from the start
    stop: IntArray
    weight: FloatArray | None
    event_rows: IntArray  # the rows that hold at least one event
    n_event: FloatArray  # the number of events at each event time
    stratum_start: IntArray  # for each event time, the index of the first in its stratum
    in_time_order: bool  # and all at risk from the start

    @property
    def n_times(self) -> int:
        """The number of event times, counted once in each stratum."""
        return len(self.stratum_start)

    @property
    def row_numbers(self) -> IntArray:
        """`rows`, written out."""
        return np.arange(len(self.stop)) if isinstance(self.rows, slice) else self.rows

    @cached_property
    def event_index(self) -> IntArray:
        """The event time of each of `event_rows`."""
        index = self.stop.take(self.event_rows)
        index -= 1
        return index

    @cached_property
    def event_count(self) -> FloatArray:
        """The number of events in each of `event_rows`."""
        if self.weight is None:
            return np.ones(len(self.event_rows))
        return self.weight.take(self.event_rows)

    @cached_property
    def n_risk(self) -> FloatArray:
        """The number at risk at each event time."""
        at_risk: FloatArray = self.at_risk_by_group(np.zeros(1, np.intp), 1, 0, self.n_times)[0]
        return at_risk

    def at_risk_by_group(
        self, codes: NDArray[Any], n_groups: int, start: int, end: int
    ) -> FloatArray:
        """A groups-by-times table of the numbers at risk at event times start to end - 1."""
        width = end - start + 1

        def tally(index: IntArray) -> NDArray[Any]:
            if width <= self.n_times:
                index = index.clip(start, end) - start
            cell = np.multiply(np.broadcast_to(codes, index.shape), width, dtype=np.intp)
            cell += index
            return np.bincount(cell, self.weight, n_groups * width)

        change = tally(self.stop)
        if self.first is not None:
            change -= tally(self.first)
        change = change.reshape(n_groups, width)
        at_risk = np.cumsum(change, axis=1, out=change)
        result: FloatArray = np.subtract(at_risk[:, -1:], at_risk[:, :-1], dtype=np.float64)
        return result

    def at_risk_in_blocks(
        self, codes: NDArray[Any], n_groups: int, share: slice
    ) -> Iterator[tuple[slice, FloatArray]]:
        """Successive blocks of a share of the event times, each with its `at_risk_by_group`."""
        width = _CELLS_AT_ONCE // n_groups
        if self.in_time_order:
            yield from self._blocks_in_time_order(
                codes, n_groups, share, min(width, _TIMES_IN_CACHE)
            )
            return
        for times in blocks(share.stop, width, share.start):
            yield times, self.at_risk_by_group(codes, n_groups, times.start, times.stop)

    def _blocks_in_time_order(
        self, codes: NDArray[Any], n_groups: int, share: slice, most_times: int
    ) -> Iterator[tuple[slice, FloatArray]]:
        """The rows that leave during a block are neighbours, so each row is read only once."""
        later = slice(np.searchsorted(self.stop, share.start), None)
        weight = None if self.weight is None else self.weight[later]
        remaining = count_by_code(codes[later], n_groups, weight)[:, None]
        for times in blocks(share.stop, most_times, share.start):
            width = times.stop - times.start
            leaving = slice(*np.searchsorted(self.stop, [times.start, times.stop]))
            cell = np.multiply(codes[leaving], width, dtype=np.intp)
            cell += self.stop[leaving]
            cell -= times.start
            weight = None if self.weight is None else self.weight[leaving]
            gone = np.bincount(cell, weight, n_groups * width).reshape(n_groups, width)
            at_risk = np.subtract(remaining, np.cumsum(gone, axis=1, out=gone), out=gone)
            remaining = at_risk[:, -1:]
            yield times, at_risk.astype(np.float64)


def build_risk_spans(data: SurvivalData, strata: NDArray[Any] | None = None) -> RiskSpans:
    """Lay out the risk sets of `data`, within strata if their codes are given."""
    if strata is None and data.entry is None and data.weight is None and data._sorted:
        time, order = data._sorted
        return spans_in_time_order(time, data.event.take(order), order)
    rows: Rows = slice(None)
    entry = None
    if data.entry is not None:
        grid, both = grid_positions(np.concatenate([data.time, data.entry]))
        position, entry = both[: len(data)], both[len(data) :]
    else:
        grid, position, rows = place_on_grid(data.time, data._sorted)
    stratum_of_point = None
    if strata is not None:
        strata = strata[rows].astype(np.intp)
        stratum_of_point, position, entry = _stack_strata(strata, len(grid), position, entry)
    weight = None if data.weight is None else data.weight[rows].astype(np.float64)
    event = pick(data.event, rows)
    event_rows = np.flatnonzero(event if weight is None else event & (weight > 0))

    has_event = np.zeros(len(grid if stratum_of_point is None else stratum_of_point), np.intp)
    has_event[position.take(event_rows)] = 1
    stratum_of_time = None if stratum_of_point is None else stratum_of_point[has_event > 0]
    passed = np.cumsum(has_event, out=has_event)
    first = None if entry is None else passed.take(entry)
    stratum_start = np.zeros(passed[-1], np.intp)
    if strata is not None and stratum_of_time is not None:
        sizes = np.bincount(stratum_of_time, minlength=strata.max() + 1)
        starts = np.cumsum(sizes) - sizes
        stratum_start = starts[stratum_of_time]
        if first is None:
            first = starts[strata]
    in_time_order = first is None and not isinstance(rows, slice)
    stop = passed.take(position)
    counts = None if weight is None else weight.take(event_rows)
    n_event = np.bincount(stop.take(event_rows), counts)[1:].astype(np.float64)
    return RiskSpans(rows, first, stop, weight, event_rows, n_event, stratum_start, in_time_order)


def spans_in_time_order(time: FloatArray, event: BoolArray, rows: Rows) -> RiskSpans:
    """Single patients who enter at 0 need no grid: each event time opens at its first row."""
    opens = event & run_starts(time)
    later_events = np.flatnonzero(event & ~opens)
    runs, n_later = np.unique(np.searchsorted(time, time[later_events]), return_counts=True)
    opens[runs] = True
    stop = opens.astype(np.intp)
    np.cumsum(stop, out=stop)
    n_event = np.ones(stop[-1])
    n_event[stop[runs] - 1] = n_later + event[runs]
    stratum_start = np.zeros(stop[-1], np.intp)
    return RiskSpans(rows, None, stop, None, np.flatnonzero(event), n_event, stratum_start, True)


def _stack_strata(
    strata: IntArray, n_points: int, position: IntArray, entry: IntArray | None
) -> tuple[IntArray, IntArray, IntArray | None]:
    """Positions on a grid ordered by stratum and then time, and each point's stratum."""
    offset = strata * float(n_points)
    keys = offset + np.stack([position] if entry is None else [position, entry])
    grid, stacked = grid_positions(keys.ravel())
    position, entry = stacked[: len(strata)], None if entry is None else stacked[len(strata) :]
    return grid.astype(np.intp) // n_points, position, entry
