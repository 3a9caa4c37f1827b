"""The hazard under case weights, and the robust variance of curves that are built from it.

The variance is the infinitesimal jackknife, as in R's survfit: the sum over subjects of the
square of each one's influence on the curve. Running sums give it at every time in one pass.
"""

from __future__ import annotations

import numpy as np

from survengine._base import FloatArray, IntArray
from survengine._data import SurvivalData


class WeightedHazard:
    """The weight at risk, and that of the events, at each time of the data's risk sets."""

    def __init__(self, data: SurvivalData) -> None:
        self._data, table = data, data._risk_sets
        self._n_times = len(table.time)
        # A row is at risk at times first to stop - 1.
        self._stop = np.searchsorted(table.time, data.time, side="right")
        self._first = np.zeros_like(self._stop)
        if data.entry is not None:
            self._first = np.searchsorted(table.time, data.entry, side="right")
        self._count = np.ones(len(data)) if data.weight is None else data.weight.astype(np.float64)
        # Neither a curve nor its variance depends on the weights' unit, but squares could overflow.
        given = data.case_weight
        self._case_weight = np.ones(len(data)) if given is None else given / given.max()
        weight = self._count * self._case_weight
        self.events = self._tally(self._stop, weight * data.event)[1:]
        survivors = self._while_event_free(weight)
        self.survivors = np.where(table.n_risk > table.n_event, survivors, 0.0)
        self.at_risk = self.survivors + self.events
        self.hazard = self.events / self.at_risk

    def variance(self, divisor: FloatArray) -> FloatArray:
        """Σᵢ Uᵢ(t)², where subject i's influence Uᵢ(t) = Σ wᵢ·(dNᵢ - Yᵢ·hazard)/divisor up to t.

        With the divisor `at_risk` this is the variance of the cumulative hazard, and with
        `survivors` that of log S. It is NaN from the first time at which the divisor is 0.
        """
        data, weight = self._data, self._case_weight
        inverse = np.divide(1, divisor, out=np.zeros_like(divisor), where=divisor > 0)
        expected = np.cumulative_sum(self.hazard * inverse, include_initial=True)
        observed = data.event * np.append(0.0, inverse)[self._stop]
        whole = weight * (observed - expected[self._stop] + expected[self._first])
        before = np.zeros(len(data))
        if data._histories is not None:
            before = data._histories.sum_before(whole)
        # While a row lasts, its subject's influence is start - weight·expected(t).
        start, so_far = before + weight * expected[self._first], expected[1:]
        lasting = (
            self._while_event_free(self._count * (start**2 - before**2))
            - 2 * so_far * self._while_event_free(self._count * start * weight)
            + so_far**2 * self._while_event_free(self._count * weight**2)
        )
        ended = self._tally(self._stop - data.event, self._count * whole * (whole + 2 * before))
        variance = np.maximum(lasting + np.cumsum(ended)[:-1], 0)
        variance[so_far == 0] = 0  # before any event, and not a remainder of rounding
        return np.where(np.logical_and.accumulate(divisor > 0), variance, np.nan)

    def _while_event_free(self, values: FloatArray) -> FloatArray:
        """At each time, the sum over the rows that are at risk and have no event then."""
        change = self._tally(self._stop - self._data.event, values)
        change -= self._tally(self._first, values)
        return np.cumsum(change[::-1])[-2::-1]

    def _tally(self, index: IntArray, values: FloatArray) -> FloatArray:
        # A row with a count of 0 has the value 0, and its event may precede every time.
        return np.bincount(index.clip(min=0), values, self._n_times + 1).astype(np.float64)
