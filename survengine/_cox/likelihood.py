"""The log partial likelihood with its gradient and information, by matrix products."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survengine._base import FloatArray, IntArray
from survengine._cox import tiles
from survengine._cox.columnwise import cross_product
from survengine._cox.efron import efron_steps
from survengine._cox.risk_sums import Spans
from survengine._cox.sweeps import Model, Table, TableSweep, TimeSums
from survengine._ordering import pick, sort_with_order
from survengine._risk_spans import RiskSpans

_TIMES_IN_CACHE = 20_000


@dataclass(frozen=True, eq=False)
class Point:
    """The likelihood at one value of the coefficients."""

    coef: FloatArray
    log_likelihood: float
    gradient: FloatArray
    information: FloatArray
    magnitude: FloatArray  # of the sums behind each term's information: the scale of its rounding


class PartialLikelihood:
    """Works on terms scaled to lie within ±1: a coefficient over `scale` is in the user's units.

    For Efron's method, each time with tied events is followed by a time without events, at which
    only the survivors are at risk. One pass over the rows then gives the sums of both.
    """

    def __init__(self, layout: RiskSpans, matrix: FloatArray, ties: str) -> None:
        is_tied = (layout.n_event > 1) & (ties == "efron")
        place = np.cumulative_sum(1 + is_tied, include_initial=True)
        tied_times = place[:-1][is_tied]
        self._steps = efron_steps(layout.n_event[is_tied])
        n_event = np.zeros(place[-1])
        n_event[place[:-1]] = layout.n_event
        self.n_events = float(n_event.sum())

        first, stop, weight = layout.first, place.take(layout.stop), layout.weight
        first = None if first is None else place.take(first)
        stop[layout.event_rows.compress(is_tied.take(layout.event_index))] -= 1
        observed = np.zeros(len(stop))
        observed[layout.event_rows] = 1 if weight is None else layout.event_count
        kept = _rows_that_count(layout)
        spans = Spans(
            pick(first, kept) if first is not None and pick(first, kept).any() else None,
            pick(stop, kept),
            None if weight is None else pick(weight, kept),
            len(n_event),
            may_be_empty=tied_times + 1,
        )
        rows = np.arange(len(stop)) if isinstance(layout.rows, slice) else layout.rows
        pairs = np.column_stack([tied_times, tied_times + 1]).ravel()
        self._model = Model(matrix, pick(rows, kept), pick(observed, kept), spans, n_event, pairs)
        is_long = layout.in_time_order and len(stop) >= tiles.FEWEST_ROWS
        self._terms = tiles.Tiles(self._model) if is_long else Table(self._model)
        self.scale = self._terms.scale

    def largest_predictor(self, coef: FloatArray) -> float:
        """The greatest size of any row's linear predictor."""
        return self._terms.largest_predictor(coef)

    def at(self, coef: FloatArray) -> Point:
        """The likelihood and its derivatives at `coef`."""
        if isinstance(self._terms, tiles.Tiles) and np.abs(coef).sum() > tiles.LARGEST_PREDICTOR:
            self._terms = Table(self._model)
        terms = self._terms
        sweep = (
            TableSweep(terms, coef) if isinstance(terms, Table) else tiles.TileSweep(terms, coef)
        )
        sums, added_hazard = sweep.by_time, np.empty(0)
        if len(self._model.pairs):
            sums, added_hazard = self._with_efron_steps(sums)
        by_row = sweep.by_row(added_hazard)
        gradient, squares = by_row[0], by_row[1:]
        information = squares - sums.mean_squares
        return Point(coef, float(sums.log_likelihood), gradient, information, squares.diagonal())

    def _with_efron_steps(self, sums: TimeSums) -> tuple[TimeSums, FloatArray]:
        """The corrected sums, and what to add to the hazard at each time of the pairs."""
        steps, total = self._steps, sums.total[::2]
        # From the sums of the survivors to shares of the whole risk set.
        to_share = np.exp(sums.shift[1::2] - sums.shift[::2]) / total
        surviving = (sums.total[1::2] * to_share).clip(0, 1)
        # At an Efron step the mean of the risk set is mean + pull·gap.
        mean = sums.weighted[::2] / total[:, None]
        gap = to_share[:, None] * sums.weighted[1::2] - surviving[:, None] * mean
        removed = steps.fraction * (1 - surviving).take(steps.time)
        pull = steps.fraction / (1 - removed)
        pulls = steps.add_up(pull)
        mixed = (mean.T * pulls) @ gap
        added = mixed + mixed.T + cross_product(gap, steps.add_up(pull**2))
        corrected = sums._replace(
            log_likelihood=sums.log_likelihood - steps.add_up(np.log1p(-removed)).sum(),
            mean_squares=sums.mean_squares + added,
        )
        return corrected, np.column_stack([-surviving * pulls / total, pulls * to_share]).ravel()


def _rows_that_count(layout: RiskSpans) -> IntArray | slice:
    """Those with a patient who is at risk at some event."""
    if layout.in_time_order and layout.weight is None:
        return slice(np.searchsorted(layout.stop, 1), None)
    counted = layout.stop > (0 if layout.first is None else layout.first)
    if layout.weight is not None:
        counted &= layout.weight > 0
    kept = np.flatnonzero(counted)
    if layout.first is not None and layout.n_times > _TIMES_IN_CACHE:
        # In order of exit, the rows add to the sums of neighbouring times.
        return kept.take(sort_with_order(layout.stop.take(kept).astype(np.float64)).rows)
    return kept
