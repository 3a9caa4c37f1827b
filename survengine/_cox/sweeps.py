"""The passes that one value of the partial likelihood needs, for risk sets of any kind.

A sweep sums over the risk set of each time, and then over the times of each row.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from survengine._base import FloatArray, IntArray
from survengine._blocks import in_blocks
from survengine._cox.columnwise import cross_product, extremes, multiply, rescale
from survengine._cox.risk_sums import Spans
from survengine._ordering import gather, sort_with_order
from survengine._risk_spans import RiskSpans

SOME_ROWS = 1000
_BLOCK = 32_768
_TIMES_IN_CACHE = 20_000
_ROUNDING = 1e-14


class TimeSums(NamedTuple):
    """With Breslow's handling of ties.

    For each time with tied events, `pairs` has two places in the last three arrays: that of all
    who are at risk, and that of the survivors.
    """

    log_likelihood: float
    mean_squares: FloatArray
    pairs: IntArray
    total: FloatArray
    weighted: FloatArray
    shift: FloatArray


def typical_values(matrix: FloatArray, rows: IntArray) -> FloatArray:
    """The centre of each term. The median withstands wild values."""
    sample = matrix[rows[:: len(rows) // 1000 + 1]]
    median: FloatArray = np.quantile(sample, 0.5, axis=0, method="lower")
    return median


def scales(centre: FloatArray, reach: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each term's scale, and the factor that brings it within ±1, or to 0 if it is constant."""
    varies = reach > _ROUNDING * np.abs(centre)
    scale = np.where(varies, reach, 1.0)
    return scale, varies / scale


class Table:
    """The centred and scaled terms, row by row.

    Each of the `tied` times is followed by a time without events, at which only the survivors are
    at risk. One pass over the rows then gives the sums of both.
    """

    def __init__(self, layout: RiskSpans, matrix: FloatArray, tied: IntArray) -> None:
        is_tied = np.zeros(layout.n_times, np.bool_)
        is_tied[tied] = True
        place = np.cumulative_sum(1 + is_tied, include_initial=True)
        self.pairs = np.column_stack([place[tied], place[tied] + 1]).ravel()
        self.n_event = np.zeros(place[-1])
        self.n_event[place[:-1]] = layout.n_event

        kept = _rows_that_count(layout)
        stop, observed = place.take(layout.stop), np.zeros(len(layout.stop))
        stop[layout.event_rows] = place.take(layout.event_index) + 1
        observed[layout.event_rows] = layout.event_count
        first = None if layout.first is None else place.take(layout.first.take(kept))
        self.observed = observed.take(kept)
        self.spans = Spans(
            first if first is not None and first.any() else None,
            stop.take(kept),
            None if layout.weight is None else layout.weight.take(kept),
            len(self.n_event),
            may_be_empty=self.pairs[1::2],
        )
        rows = layout.row_numbers.take(kept)
        self.x, centre = gather(matrix, rows), typical_values(matrix, rows)
        self.scale, factor = scales(centre, np.abs(extremes(self.x) - centre).max(axis=0))
        rescale(self.x, centre, factor)
        self.some_rows = self.x[:SOME_ROWS]

    def largest_predictor(self, coef: FloatArray) -> float:
        x = self.x
        return float(max(in_blocks(lambda at: np.abs(np.dot(x[at], coef)).max(), len(x), _BLOCK)))


class TableSweep:
    def __init__(self, table: Table, coef: FloatArray) -> None:
        self._table = table
        predictor = multiply(table.x, coef)
        self._sums = sums = table.spans.weigh(predictor)
        total = np.where(table.n_event > 0, sums.total, 1)
        self._hazard, weighted = table.n_event / total, sums.by_time(table.x)
        own = np.einsum("i,i", table.observed, predictor)
        self.by_time = TimeSums(
            own - (table.n_event * (np.log(total) + sums.shift)).sum(),
            cross_product(weighted, self._hazard / total),
            table.pairs,
            sums.total,
            weighted,
            sums.shift,
        )

    def by_row(self, added_hazard: FloatArray) -> FloatArray:
        """The gradient, and under it the sums of squares of the terms by expected events."""
        table, x = self._table, self._table.x
        self._hazard[table.pairs] += added_hazard
        expected = self._sums.by_row(self._hazard)

        def add_up(at: slice) -> FloatArray:
            gradient = np.dot(table.observed[at] - expected[at], x[at])
            return np.vstack([gradient, cross_product(x[at], expected[at])])

        total: FloatArray = sum(in_blocks(add_up, len(x), _BLOCK), np.zeros(1))
        return total


def _rows_that_count(layout: RiskSpans) -> IntArray:
    """Those with a patient who is at risk at some event."""
    counted = layout.stop > (0 if layout.first is None else layout.first)
    if layout.weight is not None:
        counted &= layout.weight > 0
    kept = np.flatnonzero(counted)
    if layout.first is not None and layout.n_times > _TIMES_IN_CACHE:
        # In order of exit, the rows add to the sums of neighbouring times.
        return kept.take(sort_with_order(layout.stop.take(kept).astype(np.float64)).rows)
    return kept
