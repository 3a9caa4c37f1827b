"""The partial likelihood (Cox 1972) with its score and information, and the residuals.

Notation and formulas are those of Therneau and Grambsch, Modeling Survival Data (2000).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survengine._base import FloatArray
from survengine._cox.efron import efron_steps
from survengine._cox.risk_sums import Spans
from survengine._data import SurvivalData
from survengine._risk_spans import build_risk_spans

_ROUNDING = 1e-14
_ROWS_IN_PRODUCT = 4096


@dataclass(frozen=True, eq=False)
class Point:
    """The likelihood at one value of the coefficients."""

    coef: FloatArray
    log_likelihood: float
    gradient: FloatArray
    information: FloatArray
    magnitude: FloatArray  # of the sums behind each term's information: the scale of its rounding


def relative_weights(data: SurvivalData) -> FloatArray:
    """The case weights over their mean, so that no tolerance depends on their unit."""
    return np.ones(len(data)) if data.case_weight is None else data.case_weight / _unit(data)


def _unit(data: SurvivalData) -> float:
    if data.case_weight is None:
        return 1.0
    return float(np.average(data.case_weight, weights=data.weight))


class PartialLikelihood:
    """The rows that are at risk at some event, and the event times of all strata end to end.

    The terms `x` are centred and lie within ±1: a coefficient over `scale` is in the user's units.
    A row is `count` patients, and weighs that times its case weight.
    """

    def __init__(
        self, data: SurvivalData, strata: NDArray[Any] | None, matrix: FloatArray, ties: str
    ) -> None:
        layout = build_risk_spans(data, strata)
        first = layout.first if layout.first is not None and layout.first.any() else None
        count = np.ones(len(data)) if layout.weight is None else layout.weight
        kept = (layout.stop > (0 if first is None else first)) & (count > 0)
        self.rows, self.count = layout.row_numbers[kept], count[kept]
        self.weight = self.count * relative_weights(data).take(self.rows)
        self._weight_unit = _unit(data)
        first = None if first is None else first[kept]
        self.spans = Spans(first, layout.stop[kept], self.weight, layout.n_times)

        self.event_rows = (np.cumsum(kept) - 1).take(layout.event_rows)
        self.event_index, self.event_count = layout.event_index, layout.event_count
        self.observed = np.zeros(len(self.rows))
        self.observed[self.event_rows] = self.weight.take(self.event_rows)
        self.events = self.by_event_time(self.observed.take(self.event_rows))
        self.total_events = float(self.events.sum())
        # Only tied times have steps that differ from Breslow's. Each has the events' mean weight.
        is_tied = (layout.n_event > 1) & (ties == "efron")
        self.tied = np.flatnonzero(is_tied)
        self.tied_events = np.flatnonzero(is_tied.take(self.event_index))
        self.tied_rows = self.event_rows.take(self.tied_events)
        self.tie = (np.cumsum(is_tied) - 1).take(self.event_index.take(self.tied_events))
        self.steps = efron_steps(layout.n_event[self.tied])
        self.step_weight = self.events[self.tied] / layout.n_event[self.tied]

        self.x = np.ascontiguousarray(matrix).take(self.rows, axis=0)
        # The median withstands wild values.
        self.centre = np.quantile(self.x[:: len(self.x) // 1000 + 1], 0.5, axis=0, method="lower")
        self.x -= self.centre
        used = np.zeros(len(matrix), np.bool_)
        used[self.rows] = True
        columns = zip(matrix.T, self.centre, strict=True)
        reach = np.array([np.abs(column[used] - centre).max() for column, centre in columns])
        varies = reach > _ROUNDING * np.abs(self.centre)
        self.scale: FloatArray = np.where(varies, reach, 1.0)
        self.x *= varies / self.scale

    def at(self, coef: FloatArray) -> Point:
        """The likelihood and its derivatives at `coef`."""
        risk = Risk(self, coef)
        expected = risk.expected(1.0)
        squares = _weighted_squares(self.x, expected)
        gradient = (self.observed - expected) @ self.x
        information = squares - risk.squared_means(1.0)
        return Point(coef, risk.log_likelihood, gradient, information, squares.diagonal())

    def by_event_time(self, values: FloatArray) -> FloatArray:
        """For each time, the sum of the values of its `event_rows`."""
        return np.bincount(self.event_index, values).astype(np.float64)

    def over_steps(self, values: FloatArray) -> FloatArray:
        """For each tied time, the weighted sum of the values of Efron's steps."""
        return self.step_weight * self.steps.add_up(values)

    def in_given_weights(self, log_likelihood: float) -> float:
        """From the log-likelihood under the `relative_weights`."""
        unit = self._weight_unit
        return unit * (log_likelihood - self.total_events * math.log(unit))


class Risk:
    """The risk sets at one value of the coefficients.

    Step k of Efron's (1977) method removes the fraction k/d of the d tied events. The total risk
    is then total/growth[k], and the mean of the terms is mean + pull[k]·gap. Where a method takes
    `by_time`, that is a factor for each event time, or one for all.
    """

    def __init__(self, model: PartialLikelihood, coef: FloatArray) -> None:
        self.model = model
        tied, steps = model.tied, model.steps
        predictor = model.x @ coef
        self._sums = model.spans.weigh(predictor)
        self.shift, total = self._sums.shift, self._sums.total
        self.mean = self._sums.by_time(model.x)
        self.mean /= total[:, None]

        # Each tied event's share of the risk at its time.
        rows, times = model.tied_rows, tied.take(model.tie)
        self._share = (
            model.weight[rows] * np.exp(predictor[rows] - self.shift[times]) / total[times]
        )
        shares = sparse.coo_array((self._share, (model.tie, rows)), (len(tied), len(predictor)))
        tied_share = np.bincount(model.tie, self._share).clip(max=1)
        self._gap = tied_share[:, None] * self.mean[tied] - shares @ model.x
        removed = steps.fraction * tied_share.take(steps.time)
        growth = 1 / (1 - removed)
        pull = steps.fraction * growth
        self._pulls, self._squared_pulls = model.over_steps(pull), model.over_steps(pull**2)

        self.log_likelihood = float(
            model.observed @ predictor
            - model.events @ (np.log(total) + self.shift)
            - model.over_steps(np.log1p(-removed)).sum()
        )
        growths, squares = model.events.copy(), model.events.copy()
        growths[tied], squares[tied] = model.over_steps(growth), model.over_steps(growth**2)
        # The jump in the cumulative hazard of a patient whose predictor is `shift`.
        self.hazard = growths / total
        self.hazard_error = np.sqrt(squares) / total
        self._hazard_pull = model.over_steps(pull * growth) / growths[tied]

    def hazard_mean(self) -> FloatArray:
        """The mean of the terms at each time, with its steps weighted by their hazard."""
        mean: FloatArray = self.mean.copy()
        mean[self.model.tied] += self._hazard_pull[:, None] * self._gap
        return mean

    def expected(self, by_time: FloatArray | float) -> FloatArray:
        """Each row's weight times its expected number of events."""
        expected = self._sums.by_row(by_time * self.hazard)
        # A tied event is at risk for only part of the steps of its own time.
        missed = self._at_ties(by_time) * self._pulls
        expected[self.model.tied_rows] -= self._share * missed.take(self.model.tie)
        return expected

    def squared_means(self, by_time: FloatArray | float) -> FloatArray:
        """The sum over all steps of the mean of the terms times its transpose."""
        at_ties = self._at_ties(by_time)
        mixed = (self.mean[self.model.tied].T * (at_ties * self._pulls)) @ self._gap
        result: FloatArray = (
            _weighted_squares(self.mean, by_time * self.model.events)
            + _weighted_squares(self._gap, at_ties * self._squared_pulls)
            + (mixed + mixed.T)
        )
        return result

    def information(self, by_time: FloatArray | float) -> FloatArray:
        """The sum over the events of the covariance of the terms in the risk set."""
        return _weighted_squares(self.model.x, self.expected(by_time)) - self.squared_means(by_time)

    def schoenfeld(self) -> FloatArray:
        """For each of `event_rows`, its terms less their mean in the risk set (Schoenfeld 1982)."""
        model = self.model
        residuals: FloatArray = model.x[model.event_rows] - self.mean[model.event_index]
        shifts = (self._pulls / model.events[model.tied])[:, None] * self._gap
        residuals[model.tied_events] -= shifts[model.tie]
        return residuals

    def score(self, by_time: FloatArray) -> FloatArray:
        """The weighted sum of the Schoenfeld residuals."""
        model = self.model
        weight: FloatArray = model.observed[model.event_rows] * by_time[model.event_index]
        return weight @ self.schoenfeld()

    def score_residuals(self) -> FloatArray:
        """Each row's part of the score: its weight times ∫(x - mean)·dM, by terms."""
        model = self.model
        residuals = model.x * -self.expected(1.0)[:, None]
        for column, mean in enumerate(self.hazard_mean().T):
            residuals[:, column] += self._sums.by_row(self.hazard * mean)
        missed = (
            self._pulls[:, None] * self.mean[model.tied] + self._squared_pulls[:, None] * self._gap
        )
        residuals[model.tied_rows] -= self._share[:, None] * missed[model.tie]
        residuals[model.event_rows] += model.observed[model.event_rows, None] * self.schoenfeld()
        return residuals

    def _at_ties(self, by_time: FloatArray | float) -> FloatArray:
        return np.broadcast_to(by_time, self.hazard.shape)[self.model.tied]


def _weighted_squares(x: FloatArray, weight: FloatArray) -> FloatArray:
    """Xᵀ·diag(weight)·X, without a weighted copy of the whole matrix."""
    total = np.zeros((x.shape[1], x.shape[1]))
    for start in range(0, len(x), _ROWS_IN_PRODUCT):
        rows = slice(start, start + _ROWS_IN_PRODUCT)
        total += (x[rows] * weight[rows, None]).T @ x[rows]
    return total
