"""The infinitesimal jackknife variance of a cumulative incidence, in linear time.

A patient's influence on F(t) is A(t) - F(t) B(t), where A and B are sums over the event times
at which the patient was at risk. They are constant once the patient has left, and until then
they are a curve common to everyone less its value at entry. The sum of squared influences is
therefore a quadratic in F(t) whose coefficients are running totals.
"""

from __future__ import annotations

import numpy as np

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._blocks import blocks
from survengine._data import SurvivalData
from survengine._ordering import run_starts, sort_with_order
from survengine._risk_sets import running_total

_BLOCK = 1 << 13  # times whose temporary arrays stay in the processor's cache


def _per_survivor(n_risk: FloatArray, n_event: FloatArray) -> FloatArray:
    # When no one survives, survival is 0 whatever the patients' weights.
    survivors = n_risk - n_event
    return np.divide(1, survivors, out=np.zeros(len(survivors)), where=survivors > 0)


class Jackknife:
    """What all causes share. `mass` is S(t-) / n(t) at each row of the risk sets."""

    def __init__(self, data: SurvivalData, mass: FloatArray) -> None:
        table = data._risk_sets
        self._mass, self._table = mass, table
        ordered, order = data._sorted or sort_with_order(data.time)
        counted = slice(None) if data.weight is None else data.weight[order] > 0
        self._rows = order[counted]
        self._weight = np.ones(len(order)) if data.weight is None else data.weight[self._rows] * 1.0
        self._exit = np.cumsum(run_starts(ordered[counted]), dtype=np.intp)
        self._exit -= 1
        self._event = data.event[self._rows]
        self._entry: IntArray | None = None
        if data.entry is not None:
            self._entry = np.searchsorted(table.time, data.entry[self._rows], side="right")

    def tally(self, marked: BoolArray) -> FloatArray:
        """The number of marked patients who leave at each time."""
        return self._sum_at(self._exit, marked[self._rows])

    def std_error(
        self, of_cause: BoolArray, n_cause: FloatArray, incidence: FloatArray
    ) -> FloatArray:
        """The standard error of `incidence` at each time."""
        if self._entry is None:
            variance = self._variance_from_counts(n_cause, incidence)
        else:
            variance = self._variance_from_rows(self._entry, of_cause, n_cause, incidence)
        # The error moves only with the risk of an event, so a censoring repeats the last value.
        n_event = self._table.n_event
        last_move = np.arange(len(variance))
        last_move *= ((n_event > 0) & (n_event < self._table.n_risk)) | (n_cause > 0)
        variance = variance.take(np.maximum.accumulate(last_move, out=last_move))
        return np.sqrt(np.maximum(variance, 0, out=variance), out=variance)

    def _variance_from_counts(self, n_cause: FloatArray, incidence: FloatArray) -> FloatArray:
        """Without late entry, all who leave at one time in one way have the same influence."""
        table, variance = self._table, np.empty(len(incidence))
        totals = [0.0] * 5

        def so_far(which: int, steps: FloatArray) -> FloatArray:
            steps[0] += totals[which]
            totals[which] = np.cumsum(steps, out=steps)[-1]
            return steps

        for at in blocks(len(variance), _BLOCK):
            n_risk, n_event, censored = table.n_risk[at], table.n_event[at], table.n_censor[at]
            mass, own, level = self._mass[at], n_cause[at], incidence[at]
            jump = _per_survivor(n_risk, n_event)
            b_step = jump * n_event / n_risk
            a, b = so_far(0, mass * own / n_risk + level * b_step), so_far(1, b_step)
            other, a_other, b_event = n_event - own, level * jump - a, jump - b
            a_own = a_other + mass
            aa = so_far(2, censored * a**2 + other * a_other**2 + own * a_own**2)
            ab = so_far(3, censored * a * b + (other * a_other + own * a_own) * b_event)
            bb = so_far(4, censored * b**2 + n_event * b_event**2)
            staying = n_risk - n_event - censored
            variance[at] = aa + level * (level * bb - 2 * ab) + staying * (a - level * b) ** 2
        return variance

    def _variance_from_rows(
        self, entry: IntArray, of_cause: BoolArray, n_cause: FloatArray, incidence: FloatArray
    ) -> FloatArray:
        n_risk, n_event = self._table.n_risk, self._table.n_event
        per_survivor = _per_survivor(n_risk, n_event)
        b_step, b_jump = per_survivor * n_event / n_risk, per_survivor[self._exit] * self._event
        a = running_total(self._mass * n_cause / n_risk + incidence * b_step)
        b = running_total(b_step)
        a_entry, b_entry = a[entry], b[entry]
        a_jump = self._mass[self._exit] * of_cause[self._rows] + incidence[self._exit] * b_jump
        a_final = a_jump - (a[self._exit + 1] - a_entry)
        b_final = b_jump - (b[self._exit + 1] - b_entry)

        def gone(values: FloatArray) -> FloatArray:
            return np.cumsum(self._sum_at(self._exit, values))

        def staying(values: FloatArray) -> FloatArray:
            return np.cumsum(self._sum_at(entry, values) - self._sum_at(self._exit, values))

        common = a[1:] - incidence * b[1:]
        variance = gone(a_final**2) + incidence * (
            incidence * gone(b_final**2) - 2 * gone(a_final * b_final)
        )
        variance += staying(np.ones(len(a_entry))) * common**2
        if entry.any():
            variance += staying(a_entry**2) + incidence * (
                incidence * staying(b_entry**2) - 2 * staying(a_entry * b_entry)
            )
            variance -= 2 * common * (staying(a_entry) - incidence * staying(b_entry))
        return variance

    def _sum_at(self, index: IntArray, values: FloatArray | BoolArray) -> FloatArray:
        return np.asarray(np.bincount(index, self._weight * values, len(self._mass)), np.float64)
