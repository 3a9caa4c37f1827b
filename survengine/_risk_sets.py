"""The table of risk sets that every one-sample method reads. At risk at t: entry < t <= exit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._ordering import (
    Sorted,
    are_small_integers,
    place_on_grid,
    run_starts,
    snap_to,
    sort_with_tags,
)


@dataclass(frozen=True, eq=False)
class RiskSets:
    """One row for each distinct exit time. Counts are floats, so products cannot overflow."""

    time: FloatArray
    n_risk: FloatArray
    n_event: FloatArray
    n_censor: FloatArray
    entry_time: FloatArray | None  # distinct entry times; None without delayed entry
    entered: FloatArray  # [i] have entered before entry_time[i]; the last is everyone

    @cached_property
    def total_events(self) -> FloatArray:
        """Element i is the number of events in the first i rows."""
        return running_total(self.n_event)

    @cached_property
    def total_censored(self) -> FloatArray:
        """Element i is the number censored in the first i rows."""
        return running_total(self.n_censor)

    @cached_property
    def _total_gone(self) -> FloatArray:
        return running_total(self.n_event + self.n_censor)

    def locate(self, times: FloatArray) -> tuple[IntArray, IntArray]:
        """How many rows lie strictly before each time, and how many at or before it."""
        times = snap_to(times, self.time)
        return np.searchsorted(self.time, times), np.searchsorted(self.time, times, side="right")

    def at_risk(self, times: FloatArray) -> FloatArray:
        """The number at risk at any times."""
        before, _ = self.locate(times)
        gone = self.total_events[before] + self.total_censored[before]
        if self.entry_time is None:
            return float(self.entered[-1]) - gone
        entries = np.searchsorted(self.entry_time, snap_to(times, self.entry_time))
        return self.entered[entries] - gone

    def at_risk_exactly(self, times: FloatArray) -> FloatArray:
        """As `at_risk`, and several times quicker, as it makes no allowance for rounding."""
        gone = self._total_gone.take(self.time.searchsorted(times))
        if self.entry_time is None:
            return float(self.entered[-1]) - gone
        return self.entered.take(self.entry_time.searchsorted(times)) - gone

    def reversed(self) -> RiskSets:
        """The same table with events and censorings exchanged."""
        return replace(self, n_event=self.n_censor, n_censor=self.n_event)


def running_total(counts: FloatArray) -> FloatArray:
    """Cumulative sums that start with 0, so one longer than `counts`."""
    total = np.zeros(len(counts) + 1)
    np.cumsum(counts, out=total[1:])
    return total


def build_risk_sets(
    time: FloatArray,
    event: BoolArray,
    entry: FloatArray | None,
    weight: NDArray[np.int64] | None,
    known: Sorted | None = None,
) -> RiskSets:
    """Tabulate validated columns. Rows with a count of 0 leave no trace."""
    table = _tabulate(time, event, weight, known)
    if entry is None:
        return table
    entries = _tabulate(entry, event, weight, None)
    yet_to_enter = np.append(entries.n_risk, 0.0)
    n_risk = table.n_risk
    n_risk -= yet_to_enter[np.searchsorted(entries.time, table.time)]
    return replace(table, entry_time=entries.time, entered=table.entered - yet_to_enter)


def tabulate_sorted(time: FloatArray, event: BoolArray) -> RiskSets:
    """The risk sets of single patients who enter at 0, given in order of time."""
    starts = run_starts(time)
    first = np.flatnonzero(starts)
    # One large block is given large pages, which are far cheaper to touch than many small ones.
    distinct, n_risk, n_event, n_censor = np.empty((4, len(first)))
    time.take(first, out=distinct, mode="clip")
    np.subtract(len(time), first, out=n_risk)
    n_event[:] = event.take(first)
    np.subtract(1, n_event, out=n_censor)
    # Continuous times have few ties: each run's first row is in, so add its repeats.
    repeats = np.flatnonzero(~starts)
    run, is_event = repeats - np.arange(1, len(repeats) + 1), event[repeats].astype(np.float64)
    np.add.at(n_event, run, is_event)
    np.add.at(n_censor, run, 1 - is_event)
    return RiskSets(distinct, n_risk, n_event, n_censor, None, n_risk[:1].copy())


def _tabulate(
    time: FloatArray, event: BoolArray, weight: NDArray[np.int64] | None, known: Sorted | None
) -> RiskSets:
    """The risk sets if everyone entered at 0."""
    if weight is None and known is not None:
        return tabulate_sorted(known.values, event.take(known.rows))
    if weight is None and not are_small_integers(time):
        return tabulate_sorted(*sort_with_tags(time, event, 2))
    grid, position, rows = place_on_grid(time, known)
    position *= 2
    position += event[rows]
    counts = np.bincount(position, None if weight is None else weight[rows], 2 * len(grid))
    return tabulate_counts(grid, counts)


def tabulate_counts(grid: FloatArray, counts: NDArray[Any]) -> RiskSets:
    """From the number censored and the number of events, in turn for each point of the grid."""
    used = np.flatnonzero(counts[::2] + counts[1::2])
    n_censor, n_event = (counts[flag::2][used].astype(np.float64) for flag in (0, 1))
    gone = running_total(n_event + n_censor)
    return RiskSets(grid[used], gone[-1] - gone[:-1], n_event, n_censor, None, gone[-1:].copy())
