"""The risk sets of a fitted model at its coefficients: what checks and predictions start from."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from survengine._base import FloatArray, SurvivalError
from survengine._blocks import blocks, in_blocks
from survengine._cox.columnwise import rescale
from survengine._cox.efron import efron_steps
from survengine._cox.fit import CoxFit
from survengine._cox.newton import Solution
from survengine._cox.risk_sums import Spans
from survengine._ordering import gather
from survengine._risk_spans import build_risk_spans

_BLOCK = 4096  # rows that stay in the processor's cache


class FittedRisk:
    """Holds the rows that are ever at risk, with terms centred and on the likelihood's scale.

    At Efron's step k of an event time, the total risk is total/growth[k] and the mean of the
    terms is mean + pull[k]·gap. Breslow's steps all have growth 1 and pull 0.
    """

    def __init__(self, fit: CoxFit) -> None:
        layout = build_risk_spans(fit._data, fit._strata)
        first, weight = layout.first, layout.weight
        counted = layout.stop > (0 if first is None else first)
        if weight is not None:
            counted &= weight > 0
        self.rows = layout.row_numbers[counted]
        self.count = np.ones(len(self.rows)) if weight is None else weight[counted]
        self.event_rows = (np.cumsum(counted) - 1).take(layout.event_rows)
        self.event_index, self.event_count = layout.event_index, layout.event_count
        self.n_event = layout.n_event
        example = np.empty(layout.n_times, np.intp)
        example[self.event_index] = self.rows.take(self.event_rows)
        self.time = fit._data.time.take(example)
        self.stratum = np.zeros_like(example) if fit._strata is None else fit._strata.take(example)

        self.x = gather(fit._design.matrix, self.rows)
        self.centre = np.median(self.x[:: len(self.x) // 1000 + 1], axis=0)
        rescale(self.x, self.centre, 1 / fit._scale)
        predictor = self.x @ fit._solution.coef
        first = None if first is None else first[counted]
        self._sums = Spans(first, layout.stop[counted], self.count, layout.n_times).weigh(predictor)
        self.shift, total = self._sums.shift, self._sums.total
        self.mean = self._sums.by_time(self.x)
        self.mean /= total[:, None]

        own = predictor.take(self.event_rows) - self.shift.take(self.event_index)
        self._share = self.event_count * np.exp(own) / total.take(self.event_index)
        tied_share = np.bincount(self.event_index, self._share).clip(max=1)
        # Only tied times have steps that differ from Breslow's.
        is_tied = (self.n_event > 1) & (fit._ties == "efron")
        self._tied = tied = np.flatnonzero(is_tied)
        events = np.flatnonzero(is_tied.take(self.event_index))
        tie = np.searchsorted(tied, self.event_index[events])
        shares = sparse.coo_array(
            (self._share[events], (tie, self.event_rows[events])), shape=(len(tied), len(self.x))
        )
        self._gap = tied_share[tied, None] * self.mean[tied] - shares @ self.x
        steps = efron_steps(self.n_event[tied])
        growth = 1 / (1 - steps.fraction * tied_share[tied].take(steps.time))
        pull = steps.fraction * growth
        self._pulls = np.zeros(len(total))
        self._pulls[tied], self._squared_pulls = steps.add_up(pull), steps.add_up(pull**2)
        growths, squares = self.n_event.copy(), self.n_event.copy()
        growths[tied], squares[tied] = steps.add_up(growth), steps.add_up(growth**2)
        # The jump in the cumulative hazard of a patient whose predictor is `shift`.
        self.hazard = growths / total
        self.hazard_error = np.sqrt(squares) / total
        self._hazard_pull = steps.add_up(pull * growth) / growths[tied]

    def hazard_mean(self, times: slice) -> FloatArray:
        """The mean of the terms at each of these times, with steps weighted by their hazard."""
        mean = self.mean[times].copy()
        ties = slice(*np.searchsorted(self._tied, [times.start, times.stop]))
        mean[self._tied[ties] - times.start] += self._hazard_pull[ties, None] * self._gap[ties]
        return mean

    def expected(self, by_time: FloatArray) -> FloatArray:
        """Each row's expected number of events, with a weight for each event time."""
        expected = self._sums.by_row(by_time * self.hazard)
        expected[self.event_rows] -= self._share * (by_time * self._pulls).take(self.event_index)
        return expected

    def information(self, by_time: FloatArray) -> FloatArray:
        """The information matrix, with a weight for each event time."""
        tied = self._tied
        mixed = (self.mean[tied].T * (by_time * self._pulls)[tied]) @ self._gap
        result: FloatArray = (
            _weighted_squares(self.x, self.expected(by_time))
            - _weighted_squares(self.mean, by_time * self.n_event)
            - _weighted_squares(self._gap, by_time[tied] * self._squared_pulls)
            - (mixed + mixed.T)
        )
        return result

    def schoenfeld(self, events: slice = slice(None)) -> FloatArray:
        """For these of `event_rows`, their terms less the mean over the risk set."""
        times = self.event_index[events]
        residuals = self.x.take(self.event_rows[events], axis=0)
        residuals -= self.mean[times]
        pulled = np.flatnonzero(self._pulls.take(times))
        tied = times[pulled]
        gap = self._gap[np.searchsorted(self._tied, tied)]
        residuals[pulled] -= (self._pulls[tied] / self.n_event[tied])[:, None] * gap
        return residuals

    def score(self, by_time: FloatArray) -> FloatArray:
        """The sum of the Schoenfeld residuals, with a weight for each event time."""

        def add_up(at: slice) -> FloatArray:
            weight = self.event_count[at] * by_time.take(self.event_index[at])
            return np.asarray(np.dot(weight, self.schoenfeld(at)))

        total: FloatArray = np.sum(in_blocks(add_up, len(self.event_rows), _BLOCK), axis=0)
        return total


def _weighted_squares(x: FloatArray, weight: FloatArray) -> FloatArray:
    """As `cross_product`, for weights of either sign."""
    total = np.zeros((x.shape[1], x.shape[1]))
    for rows in blocks(len(x), _BLOCK):
        total += np.dot((x[rows] * weight[rows, None]).T, np.ascontiguousarray(x[rows]))
    return total


# The curves and checks of one fit, at any confidence level, share the work. It goes with the fit.
_KNOWN: WeakKeyDictionary[Solution, FittedRisk] = WeakKeyDictionary()


def fitted_risk(fit: CoxFit) -> FittedRisk:
    """The risk sets of `fit`, which is checked to be a Cox model."""
    given: object = fit
    if not isinstance(given, CoxFit):
        raise SurvivalError(f"fit is a {type(given).__name__}. Give the result of fit_cox.")
    if fit._solution not in _KNOWN:
        _KNOWN[fit._solution] = FittedRisk(fit)
    return _KNOWN[fit._solution]
