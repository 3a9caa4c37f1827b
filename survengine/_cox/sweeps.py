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
from survengine._ordering import gather

_BLOCK = 16_384
_ROUNDING = 1e-14


class Model(NamedTuple):
    """The `rows` of `matrix` that count. `observed` is each one's events, `n_event` each time's."""

    matrix: FloatArray
    rows: IntArray
    observed: FloatArray
    spans: Spans
    n_event: FloatArray
    pairs: IntArray  # each time with tied events, and next the eventless time of its survivors

    def centre(self) -> FloatArray:
        """A typical value of each term. The median withstands wild values."""
        sample = self.matrix[self.rows[:: len(self.rows) // 1000 + 1]]
        median: FloatArray = np.quantile(sample, 0.5, axis=0, method="lower")
        return median


class TimeSums(NamedTuple):
    """With Breslow's handling of ties. The last three have an element for each of the `pairs`."""

    log_likelihood: float
    mean_squares: FloatArray
    total: FloatArray
    weighted: FloatArray
    shift: FloatArray


def scales(centre: FloatArray, reach: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each term's scale, and the factor that brings it within ±1, or to 0 if it is constant."""
    varies = reach > _ROUNDING * np.abs(centre)
    scale = np.where(varies, reach, 1.0)
    return scale, varies / scale


class Table:
    """The centred and scaled terms, row by row."""

    def __init__(self, model: Model) -> None:
        self.model, self.x, centre = model, gather(model.matrix, model.rows), model.centre()
        self.scale, factor = scales(centre, np.abs(extremes(self.x) - centre).max(axis=0))
        rescale(self.x, centre, factor)

    def largest_predictor(self, coef: FloatArray) -> float:
        predictor = multiply(self.x, coef)
        return float(max(predictor.max(), -predictor.min()))


class TableSweep:
    def __init__(self, table: Table, coef: FloatArray) -> None:
        self._table, model = table, table.model
        predictor = multiply(table.x, coef)
        self._sums = sums = model.spans.weigh(predictor)
        total = np.where(model.n_event > 0, sums.total, 1)
        self._hazard, weighted = model.n_event / total, sums.by_time(table.x)
        own = np.einsum("i,i", model.observed, predictor)
        self.by_time = TimeSums(
            own - (model.n_event * (np.log(total) + sums.shift)).sum(),
            cross_product(weighted, self._hazard / total),
            *(column[model.pairs] for column in (sums.total, weighted, sums.shift)),
        )

    def by_row(self, added_hazard: FloatArray) -> FloatArray:
        """The gradient, and under it the sums of squares of the terms by expected events."""
        x, model = self._table.x, self._table.model
        self._hazard[model.pairs] += added_hazard
        expected = self._sums.by_row(self._hazard)

        def add_up(at: slice) -> FloatArray:
            gradient = np.dot(model.observed[at] - expected[at], x[at])
            return np.vstack([gradient, cross_product(x[at], expected[at])])

        total: FloatArray = sum(in_blocks(add_up, len(x), _BLOCK), np.zeros(1))
        return total
