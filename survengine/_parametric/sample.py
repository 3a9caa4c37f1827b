"""The data as a likelihood sees them: distinct positive times with counts, in a neutral unit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survengine._base import FloatArray
from survengine._blocks import blocks
from survengine._data import SurvivalData

_LARGEST_STARTING_Z = 4.0
_BLOCK = 1 << 14


@dataclass(frozen=True, eq=False)
class Times:
    """Increasing positive times, and how many subjects each one stands for."""

    time: FloatArray
    count: FloatArray

    @cached_property
    def log_time(self) -> FloatArray:
        return np.log(self.time)

    @cached_property
    def total(self) -> float:
        return float(self.count.sum())

    def sum(self, values: FloatArray) -> float:
        """The sum over subjects of a value given for each time."""
        # Not `@`: waking the BLAS threads costs more than this sum.
        return float(np.einsum("i,i", self.count, values))

    def sum_of(self, function: Callable[[FloatArray], FloatArray]) -> float:
        """The sum over subjects of a function of time, in blocks that stay in the cache."""
        parts = blocks(self.time.size, _BLOCK)
        return float(sum(np.einsum("i,i", self.count[b], function(self.time[b])) for b in parts))

    def divided_by(self, unit: float) -> Times:
        return Times(self.time / unit, self.count)


@dataclass(frozen=True, eq=False)
class Sample:
    """One `Times` for each kind of term in the likelihood, as multiples of `unit`.

    The unit is a mean of the event times (geometric unless a family prefers another), so
    the optimiser meets the same numbers whether the user counts in seconds or in years.
    """

    events: Times
    censored: Times
    entries: Times
    unit: float
    events_at_zero: float
    censored_at_zero: float

    @property
    def n_events(self) -> float:
        return self.events.total + self.events_at_zero

    @property
    def n_contributing(self) -> float:
        return self.n_events + self.censored.total

    @property
    def terms(self) -> tuple[tuple[Times, bool, float], ...]:
        """(times, is a density rather than a survival probability, sign) for each term."""
        return (self.events, True, 1.0), (self.censored, False, 1.0), (self.entries, False, -1.0)

    @property
    def person_time(self) -> float:
        return sum(sign * times.sum(times.time) for times, _, sign in self.terms)

    @property
    def latest(self) -> float:
        return float(max(times.time[-1] for times in (self.events, self.censored) if times.total))

    @property
    def all_enter_late(self) -> bool:
        return math.isclose(self.entries.total, self.n_contributing, rel_tol=1e-14)

    @property
    def log_spread(self) -> float:
        """A rough spread of log time for starting values, such that no time is far above 1."""
        events = self.events
        spread = math.sqrt(events.sum(events.log_time**2) / events.total)
        return max(spread, math.log(self.latest) / _LARGEST_STARTING_Z)

    def power_law_log_likelihood(self, onset: float) -> float:
        """The best fit of a hazard c/t that begins at `onset`, no later than the first event."""
        exposure = sum(
            sign * times.sum(np.log(np.maximum(times.time / onset, 1)))
            for times, _, sign in self.terms
        )
        events = self.events
        return events.total * (math.log(events.total / exposure) - 1) - events.sum(events.log_time)

    def map(self, change: Callable[[Times], Times]) -> Sample:
        events, censored, entries = (change(times) for times, _, _ in self.terms)
        return replace(self, events=events, censored=censored, entries=entries)

    def divided_by(self, unit: float) -> Sample:
        if unit == 1:
            return self
        return replace(self.map(lambda times: times.divided_by(unit)), unit=self.unit * unit)


def build_sample(data: SurvivalData) -> Sample:
    table = data._risk_sets
    events, events_at_zero = split_off_zero(table.time, table.n_event)
    censored, censored_at_zero = split_off_zero(table.time, table.n_censor)
    entry_time = np.empty(0) if table.entry_time is None else table.entry_time
    entries, _ = split_off_zero(entry_time, np.diff(table.entered))
    typical = events if events.total else censored
    unit = float(np.exp(typical.sum(typical.log_time) / typical.total)) if typical.total else 1.0
    return Sample(
        events=events.divided_by(unit),
        censored=censored.divided_by(unit),
        entries=entries.divided_by(unit),
        unit=unit,
        events_at_zero=events_at_zero,
        censored_at_zero=censored_at_zero,
    )


def split_off_zero(time: FloatArray, count: FloatArray) -> tuple[Times, float]:
    """The positive times that have subjects, and the number of subjects at time 0."""
    first = int(np.searchsorted(time, 0, side="right"))
    used = np.flatnonzero(count[first:] > 0)
    return Times(time[first:].take(used), count[first:].take(used)), float(count[:first].sum())
