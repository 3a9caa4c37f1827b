"""The Weibull fit of very many distinct times, straight from the rows.

Where nearly every time is distinct, tabulating them saves nothing and costs more than the fit:
the likelihood needs only three sums of t^shape, in any order. Times that differ by rounding
are therefore not merged here, which is harmless at the shapes that this route accepts.
"""

from __future__ import annotations

import math

import numpy as np

from survengine._base import BoolArray, FloatArray
from survengine._blocks import in_blocks
from survengine._data import SurvivalData
from survengine._parametric.optimiser import Objective, Point, maximise
from survengine._parametric.sample import Sample, Times

_FEWEST_ROWS = 100_000
_STARTING_ROWS = 16_000
_LARGEST_SHAPE = 20.0  # A relative change in a time is `shape` times as large in its hazard.
_RUNNING_OFF = math.log(10 * _LARGEST_SHAPE)  # Allows for a step that overshoots.
_HIGHEST_POWER = 8
_NEAR = 0.05  # The series then errs by under 1e-12 in the gradient, and 1e-10 in the information.


def fit_weibull_rows(data: SurvivalData) -> tuple[Point, Sample] | None:
    """The maximum and the totals behind it, or None to leave the data to the general search.

    Without delayed entry there is at most one maximum, so any that is found is the answer.
    """
    time, event = data._given_time, data.event
    is_plain = data.entry is None and data.weight is None
    if not is_plain or len(data) < _FEWEST_ROWS or not data.n_events:
        return None
    if data._is_whole or not time.min():
        return None
    log_time = np.empty(len(time))
    in_blocks(lambda rows: np.log(time[rows], out=log_time[rows]), len(time))
    log_unit = _sum_over_events(log_time, event) / data.n_events
    log_time -= log_unit
    theta = np.array([math.log(data.n_events / len(data)), 0.0])
    for rows in (slice(None, None, len(data) // _STARTING_ROWS), slice(None)):
        objective = _objective(np.ascontiguousarray(log_time[rows]), event[rows])
        best, is_maximum = maximise(objective, theta, lambda at: at[1] > _RUNNING_OFF)
        if not is_maximum or best.theta[1] > math.log(_LARGEST_SHAPE):
            return None
        theta = best.theta
    # A result reads only the unit and the counts of its sample.
    events, censored, entries = (
        Times(np.ones(1), np.array([float(count)]))
        for count in (data.n_events, len(data) - data.n_events, 0)
    )
    return best, Sample(events, censored, entries, math.exp(log_unit), 0.0, 0.0)


def _objective(log_time: FloatArray, event: BoolArray) -> Objective:
    """In the coordinates of `LocationScale`: the cumulative hazard is exp(a + b·log t)."""
    n_events, event_sum = np.count_nonzero(event), _sum_over_events(log_time, event)
    power_sums = _PowerSums(log_time)

    def evaluate(theta: FloatArray) -> Point:
        a, log_b = theta
        b = np.exp(log_b)
        expected, first, second = np.exp(a) * power_sums.at(b) * [1, b, b * b]
        slope = b * event_sum - first
        return Point(
            theta,
            value=float(n_events * (a + log_b) + (b - 1) * event_sum - expected),
            gradient=np.array([n_events - expected, n_events + slope]),
            information=np.array([[expected, first], [first, second - slope]]),
        )

    return evaluate


class _PowerSums:
    """Sums of x^k·exp(b·x) for k = 0, 1, 2. Near the last b, Taylor's series saves a pass."""

    def __init__(self, x: FloatArray) -> None:
        self._x, self._furthest = x, max(x.max(), -x.min())
        self._b, self._sums = math.nan, np.ones(_HIGHEST_POWER + 1)

    def at(self, b: float) -> FloatArray:
        typical = (self._sums[-1] / self._sums[0]) ** (1 / _HIGHEST_POWER)
        step = b - self._b
        if not (abs(step) * typical < _NEAR and abs(step) * self._furthest < 1):
            self._b, self._sums, step = b, self._add_up(b), 0.0
        terms = np.cumprod([1, *(step / np.arange(1, _HIGHEST_POWER + 1))])
        return np.array([self._sums[k:] @ terms[: len(terms) - k] for k in range(3)])

    def _add_up(self, b: float) -> FloatArray:
        def add_up(rows: slice) -> list[float]:
            x = self._x[rows]
            power, square = x * (b / math.log(2)), x * x
            sums = [np.exp2(power, out=power).sum()]  # quicker than exp
            for _ in range(_HIGHEST_POWER // 2):
                # Not `@`: waking the BLAS threads costs more than these sums.
                sums.append(np.einsum("i,i", power, x))
                power *= square
                sums.append(power.sum())
            return sums

        total: FloatArray = np.sum(in_blocks(add_up, len(self._x), 1 << 16), axis=0)
        return total


def _sum_over_events(values: FloatArray, event: BoolArray) -> float:
    return float(np.einsum("i,i", values, event))
