"""The log partial likelihood with its gradient and information, by matrix products."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survengine._base import FloatArray
from survengine._blocks import blocks, side_by_side
from survengine._cox import tiles
from survengine._cox.columnwise import cross_product
from survengine._cox.efron import EfronSteps, efron_steps
from survengine._cox.sweeps import Table, TableSweep, TimeSums
from survengine._risk_spans import RiskSpans

_BLOCK = 8192  # tied times that stay in the processor's cache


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
        self._steps = [
            (at, efron_steps(layout.n_event[tied[at]])) for at in blocks(len(tied), _BLOCK)
        ]
        self.n_events = float(layout.n_event.sum())
        self._model = model = layout, matrix, tied
        is_plain = layout.in_time_order and layout.weight is None
        is_long = len(layout.stop) >= tiles.FEWEST_ROWS
        self._terms = tiles.Tiles(*model) if is_plain and is_long else Table(*model)
        self.scale, self.some_rows = self._terms.scale, self._terms.some_rows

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
        sums = sweep.by_time
        added = side_by_side(lambda part: _efron(sums, *part), self._steps, rows=len(sums.pairs))
        by_row = sweep.by_row(np.concatenate([[], *(part.hazard for part in added)]))
        gradient, squares = by_row[0], by_row[1:]
        information = squares - sums.mean_squares - sum(part.mean_squares for part in added)
        log_likelihood = sums.log_likelihood + sum(part.log_likelihood for part in added)
        return Point(coef, float(log_likelihood), gradient, information, squares.diagonal())


class _Added(NamedTuple):
    log_likelihood: float
    mean_squares: FloatArray
    hazard: FloatArray  # for each of the pairs


def _efron(sums: TimeSums, ties: slice, steps: EfronSteps) -> _Added:
    """What Efron's method adds to Breslow's at these tied times."""
    everyone, survivors = sums.pairs.reshape(-1, 2)[ties].T
    total = sums.total[everyone]
    # From the sums of the survivors to shares of the whole risk set.
    to_share = np.exp(sums.shift[survivors] - sums.shift[everyone]) / total
    surviving = (sums.total[survivors] * to_share).clip(0, 1)
    # At an Efron step the mean of the risk set is mean + pull·gap.
    mean = sums.weighted[everyone] / total[:, None]
    gap = to_share[:, None] * sums.weighted[survivors] - surviving[:, None] * mean
    removed = steps.fraction * (1 - surviving).take(steps.time)
    pull = steps.fraction / (1 - removed)
    pulls = steps.add_up(pull)
    mixed = (mean.T * pulls) @ gap
    return _Added(
        -steps.add_up(np.log1p(-removed)).sum(),
        mixed + mixed.T + cross_product(gap, steps.add_up(pull**2)),
        np.column_stack([-surviving * pulls / total, pulls * to_share]).ravel(),
    )
