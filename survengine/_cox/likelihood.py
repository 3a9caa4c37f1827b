"""The log partial likelihood with its gradient and information, by matrix products."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survengine._base import FloatArray
from survengine._cox import tiles
from survengine._cox.columnwise import cross_product
from survengine._cox.efron import efron_steps
from survengine._cox.sweeps import Table, TableSweep, TimeSums
from survengine._risk_spans import RiskSpans


@dataclass(frozen=True, eq=False)
class Point:
    """The likelihood at one value of the coefficients."""

    coef: FloatArray
    log_likelihood: float
    gradient: FloatArray
    information: FloatArray
    magnitude: FloatArray  # of the sums behind each term's information: the scale of its rounding


class PartialLikelihood:
    """Works on terms scaled to lie within ±1: a coefficient over `scale` is in the user's units."""

    def __init__(self, layout: RiskSpans, matrix: FloatArray, ties: str) -> None:
        tied = np.flatnonzero((layout.n_event > 1) & (ties == "efron"))
        self._steps = efron_steps(layout.n_event[tied])
        self.n_events = float(layout.n_event.sum())
        self._model = model = layout, matrix, tied
        is_plain = layout.in_time_order and layout.weight is None
        is_long = len(layout.stop) >= tiles.FEWEST_ROWS
        self._terms = tiles.Tiles(*model) if is_plain and is_long else Table(*model)
        self.scale = self._terms.scale

    def largest_predictor(self, coef: FloatArray) -> float:
        """The greatest size of any row's linear predictor."""
        return self._terms.largest_predictor(coef)

    def at(self, coef: FloatArray) -> Point:
        """The likelihood and its derivatives at `coef`."""
        if isinstance(self._terms, tiles.Tiles) and np.abs(coef).sum() > tiles.LARGEST_PREDICTOR:
            self._terms = Table(*self._model)
        terms = self._terms
        sweep = (
            TableSweep(terms, coef) if isinstance(terms, Table) else tiles.TileSweep(terms, coef)
        )
        sums, added_hazard = sweep.by_time, np.empty(0)
        if len(sums.total):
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
