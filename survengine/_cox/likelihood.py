"""The log partial likelihood with its gradient and information, by matrix products."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survengine._base import FloatArray
from survengine._cox.columnwise import extremes, rescale
from survengine._cox.efron import efron_steps
from survengine._cox.risk_sums import Spans
from survengine._ordering import sort_with_order
from survengine._risk_spans import RiskSpans

_BLOCK = 4096  # rows that stay in the processor's cache
_TIMES_IN_CACHE = 20_000
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Point:
    """The likelihood at one value of the coefficients."""

    coef: FloatArray
    log_likelihood: float
    gradient: FloatArray
    information: FloatArray
    magnitude: FloatArray  # of the sums behind each term's information: the scale of its rounding


class PartialLikelihood:
    """Works on centred and scaled terms: a coefficient over `scale` is in the user's units.

    For Efron's method, each time with tied events is followed by a time without events, at which
    only the survivors are at risk. One pass over the rows then gives the sums of both.
    """

    def __init__(self, layout: RiskSpans, matrix: FloatArray, ties: str) -> None:
        is_tied = (layout.n_event > 1) & (ties == "efron")
        place = np.cumulative_sum(1 + is_tied, include_initial=True)
        self._tied_times = place[:-1][is_tied]
        self._steps = efron_steps(layout.n_event[is_tied])
        self._n_event = np.zeros(place[-1])
        self._n_event[place[:-1]] = layout.n_event
        self.n_events = float(self._n_event.sum())

        first, stop, weight = layout.first, place.take(layout.stop), layout.weight
        first = None if first is None else place.take(first)
        stop[layout.event_rows] = place.take(layout.event_index) + 1
        observed = np.zeros(len(stop))
        observed[layout.event_rows] = layout.event_count
        counted = stop > (0 if first is None else first)
        if weight is not None:
            counted &= weight > 0
        kept = np.flatnonzero(counted)
        if first is not None and layout.n_times > _TIMES_IN_CACHE:
            # In order of exit, the rows add to the sums of neighbouring times.
            kept = kept.take(sort_with_order(stop.take(kept).astype(np.float64)).rows)
        self._observed = observed.take(kept)
        self._spans = Spans(
            first.take(kept) if first is not None and first.take(kept).any() else None,
            stop.take(kept),
            None if weight is None else weight.take(kept),
            len(self._n_event),
            may_be_empty=self._tied_times + 1,
        )
        rows = kept if isinstance(layout.rows, slice) else layout.rows.take(kept)
        self.x = matrix.take(rows, axis=0)
        self.scale = _standardise(self.x)

    def at(self, coef: FloatArray) -> Point:
        """The likelihood and its derivatives at `coef`."""
        predictor = self.x @ coef
        sums = self._spans.weigh(predictor)
        total, n_event, times = sums.total.copy(), self._n_event, self._tied_times
        after = times + 1
        # From the sums of the survivors to shares of the whole risk set.
        to_share = np.exp(sums.shift[after] - sums.shift[times]) / total[times]
        surviving = (total[after] * to_share).clip(0, 1)
        total[after] = 1
        own = np.einsum("i,i", self._observed, predictor)
        log_likelihood = own - (n_event * (np.log(total) + sums.shift)).sum()
        weighted = sums.by_time(self.x)
        hazard = n_event / total
        mean_squares = _cross_product(weighted, hazard / total)

        if len(times):
            # At an Efron step the mean of the risk set is mean + pull·gap.
            steps, mean = self._steps, weighted[times] / total[times, None]
            gap = to_share[:, None] * weighted[after] - surviving[:, None] * mean
            removed = steps.fraction * (1 - surviving).take(steps.time)
            pull = steps.fraction / (1 - removed)
            pulls = steps.add_up(pull)
            log_likelihood -= steps.add_up(np.log1p(-removed)).sum()
            mixed = (mean.T * pulls) @ gap
            mean_squares += mixed + mixed.T + _cross_product(gap, steps.add_up(pull**2))
            hazard[times] -= surviving * pulls / total[times]
            hazard[after] = pulls * to_share

        expected = sums.by_row(hazard)
        squares = _cross_product(self.x, expected)
        gradient = np.subtract(self._observed, expected, out=expected) @ self.x
        return Point(
            coef, float(log_likelihood), gradient, squares - mean_squares, squares.diagonal()
        )


def _cross_product(x: FloatArray, weight: FloatArray) -> FloatArray:
    """Of a matrix with itself, with a weight for each row that is negative only by rounding."""
    if x.strides[0] < 0:  # Running sums come reversed; read in memory order, they need no copy.
        x, weight = x[::-1], weight[::-1]
    total = np.zeros((x.shape[1], x.shape[1]))
    for start in range(0, len(x), _BLOCK):
        rows = slice(start, start + _BLOCK)
        block = np.einsum("ij,i->ij", x[rows], np.sqrt(np.maximum(weight[rows], 0)))
        total += block.T @ block
    return total


def _standardise(x: FloatArray) -> FloatArray:
    """Centre and scale in place, and return the scales. The median withstands wild values."""
    sample = x[:: len(x) // 1000 + 1]
    centre = np.quantile(sample, 0.5, axis=0, method="lower")
    reach = np.abs(extremes(x) - centre).max(axis=0)
    varies = reach > _ROUNDING * np.abs(centre)
    scale = np.where(varies, reach, 1.0)
    rescale(x, centre, varies / scale)
    return scale
