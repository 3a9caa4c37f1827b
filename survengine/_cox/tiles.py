"""The sweeps of many rows that enter at 0, at twice the speed and on several cores.

In order of time, a risk set is a row and all that follow it. A running sum makes each addition wait
for the last, so the rows are cut into tiles, and a tile into lanes of a few successive rows. The
lanes lie side by side in memory, and one addition advances them all.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survengine._base import FloatArray, IntArray
from survengine._blocks import Result, blocks, side_by_side
from survengine._cox.sweeps import Model, TimeSums, scales

FEWEST_ROWS = 30_000  # With fewer, laying them out costs more than it saves.
LARGEST_PREDICTOR = 100.0  # Within it, no sum of risks or its square overflows or vanishes.
_LANE = 8
_CELLS_IN_A_STEP = 40_000
_FEWEST_LANES = 256
_TURNED_AT_ONCE = 4096  # rows that stay in the processor's cache
_LEAST_TOTAL = 1e-100


class Tile(NamedTuple):
    """Each array has a place for each row, in the order of `_in_lanes`."""

    x: FloatArray  # terms by places
    observed: FloatArray
    weight: FloatArray | None
    n_event: FloatArray  # at the first row of each time's risk set
    pairs: slice
    places: IntArray  # of the first rows of those pairs' risk sets


class Tiles:
    """The centred and scaled terms. Rows that count for nothing fill the last lane."""

    def __init__(self, model: Model) -> None:
        stop, centre = model.spans.stop, model.centre()
        # Already in order, but for tied events, which leave before the censored.
        order = np.argsort(stop, kind="stable")
        opens = np.cumsum(np.bincount(stop, minlength=len(model.n_event)))[: len(model.n_event)]
        self._length = (len(stop) // _LANE + 1) * _LANE
        n_event, pair_opens = np.bincount(opens, model.n_event, self._length), opens[model.pairs]
        # One large block is given large pages, which are far cheaper to touch than many small ones.
        store = np.empty((self._length, len(centre)))

        def lay_out(at: slice) -> tuple[Tile, FloatArray]:
            position = _in_lanes(np.arange(at.start, at.stop))
            rows, counts = order.take(position, mode="clip"), position < len(stop)
            x, source = store[at].reshape(len(centre), -1), model.rows.take(rows)
            for part in blocks(len(rows), _TURNED_AT_ONCE):
                x[:, part] = model.matrix.take(source[part], axis=0).T
            x -= centre[:, None]
            weight = None if counts.all() else counts.astype(np.float64)
            if model.spans.weight is not None:
                weight = model.spans.weight.take(rows) * counts
            pairs = slice(*np.searchsorted(pair_opens, [at.start, at.stop]))
            lane, step = np.divmod(pair_opens[pairs] - at.start, _LANE)
            places = step * (len(rows) // _LANE) + lane
            observed = model.observed.take(rows) * counts
            tile = Tile(x, observed, weight, _in_lanes(n_event[at]), pairs, places)
            return tile, np.maximum(x.max(axis=1), -x.min(axis=1))

        size = _LANE * max(_CELLS_IN_A_STEP // max(len(centre), 4), _FEWEST_LANES)
        laid_out = side_by_side(lay_out, blocks(self._length, size), rows=len(stop))
        self._tiles = [tile for tile, _ in laid_out]
        self.scale, factor = scales(centre, np.max([reach for _, reach in laid_out], axis=0))
        self.each(lambda tile, _: np.multiply(tile.x, factor[:, None], out=tile.x))

    def each(self, work: Callable[[Tile, int], Result]) -> list[Result]:
        """The result of `work` for each tile and its number."""
        tiles = self._tiles
        return side_by_side(lambda k: work(tiles[k], k), range(len(tiles)), rows=self._length)

    def largest_predictor(self, coef: FloatArray) -> float:
        return float(max(self.each(lambda tile, _: np.abs(np.dot(coef, tile.x)).max())))


class TileSweep:
    """As `TableSweep`, for coefficients that keep every predictor within LARGEST_PREDICTOR."""

    def __init__(self, tiles: Tiles, coef: FloatArray) -> None:
        self._tiles = tiles
        own, self._risks, sums = zip(*tiles.each(lambda tile, _: _weigh(tile, coef)), strict=True)
        later = np.cumsum([np.zeros(len(coef) + 1), *sums[:0:-1]], axis=0)[::-1]
        parts = tiles.each(lambda tile, k: _sum_times(tile, self._risks[k], later[k]))
        logs, self._hazards, squares, pairs = zip(*parts, strict=True)
        of_pairs = np.hstack(pairs)
        self.by_time = TimeSums(
            sum(own) - sum(logs),
            np.sum(squares, axis=0),
            of_pairs[0],
            of_pairs[1:].T,
            np.zeros_like(of_pairs[0]),
        )

    def by_row(self, added_hazard: FloatArray) -> FloatArray:
        def add_hazard(tile: Tile, k: int) -> float:
            np.add.at(self._hazards[k], tile.places, added_hazard[tile.pairs])
            return float(self._hazards[k].sum())

        earlier = np.cumsum([0, *self._tiles.each(add_hazard)])

        def add_up(tile: Tile, k: int) -> FloatArray:
            expected = self._hazards[k]
            _run(expected[None], earlier[k : k + 1], direction=1)
            expected *= self._risks[k]
            gradient = np.dot(tile.x, tile.observed - expected)
            scaled = tile.x * np.sqrt(np.maximum(expected, 0))
            return np.vstack([gradient, np.dot(scaled, scaled.T)])

        total: FloatArray = sum(self._tiles.each(add_up), np.zeros(1))
        return total


def _weigh(tile: Tile, coef: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    """The sum of the events' predictors, each row's risk, and the sums of risks and of terms."""
    predictor = np.dot(coef / math.log(2), tile.x)  # Powers of 2 take half the time.
    own = np.einsum("i,i", tile.observed, predictor) * math.log(2)
    risk = np.exp2(predictor, out=predictor)
    if tile.weight is not None:
        risk *= tile.weight
    return own, risk, np.append(risk.sum(), np.dot(tile.x, risk))


def _sum_times(
    tile: Tile, risk: FloatArray, later: FloatArray
) -> tuple[float, FloatArray, FloatArray, FloatArray]:
    """The sum of log totals, the hazards, the sums of squares of the means, and the pairs' sums."""
    sums = np.empty((len(later), len(risk)))
    total, weighted = sums[0], sums[1:]
    total[:] = risk
    np.multiply(tile.x, risk, out=weighted)
    _run(sums, later, direction=-1)
    of_pairs = sums[:, tile.places]
    np.maximum(total, _LEAST_TOTAL, out=total)  # for the rows that fill the last lane
    hazard = tile.n_event / total
    weighted *= np.sqrt(hazard / total)
    logs = np.einsum("i,i", tile.n_event, np.log(total))
    return logs, hazard, np.dot(weighted, weighted.T), of_pairs


def _in_lanes(values: NDArray[Any]) -> NDArray[Any]:
    """The first row of every lane, then the second of every lane, and so on."""
    return values.reshape(-1, _LANE).T.ravel()


def _run(values: FloatArray, start: FloatArray, direction: int) -> None:
    """Running sums over the places of each line of `values`, in place, with time or against it."""
    steps = values.reshape(len(values), _LANE, -1)[:, ::direction]
    passed = steps.sum(axis=1)[:, ::direction]
    steps[:, 0, ::direction] += np.cumsum(np.column_stack([start, passed[:, :-1]]), axis=1)
    for step in range(1, _LANE):
        np.add(steps[:, step], steps[:, step - 1], out=steps[:, step])
