"""The sweeps of many single patients who enter at 0, laid out for speed on several cores.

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

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._blocks import Result, blocks, side_by_side
from survengine._cox.sweeps import SOME_ROWS, TimeSums, scales, typical_values
from survengine._ordering import ranges, run_starts
from survengine._risk_spans import RiskSpans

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
    fillers: IntArray
    n_event: FloatArray  # at the first row of each time's risk set
    pairs: slice  # among the tied times, each followed by its survivors
    places: IntArray  # of the first rows of those pairs' risk sets


class Tiles:
    """The centred and scaled terms. Rows that count for nothing fill the last lane."""

    def __init__(self, layout: RiskSpans, matrix: FloatArray, tied: IntArray) -> None:
        rows, event, opens = _events_first(layout, tied)
        n_event, centre = layout.n_event, typical_values(matrix, rows)
        pair_opens = np.column_stack([opens[tied], opens[tied] + n_event[tied].astype(int)]).ravel()
        self._length = (len(rows) // _LANE + 1) * _LANE
        # One large block is given large pages, which are far cheaper to touch than many small ones.
        store = np.zeros((self._length, len(centre) + 2))

        def lay_out(at: slice) -> tuple[Tile, FloatArray]:
            position = _in_lanes(np.arange(at.start, at.stop))
            source, counts = rows.take(position, mode="clip"), position < len(rows)
            lines = store[at].reshape(-1, len(position))
            x, (observed, opening) = lines[2:], lines[:2]
            for part in blocks(len(source), _TURNED_AT_ONCE):
                x[:, part] = matrix.take(source[part], axis=0).T
            x -= centre[:, None]
            observed[:] = event.take(position, mode="clip") & counts
            place = np.arange(len(position)).reshape(_LANE, -1).T.ravel()
            times, pairs = (
                slice(*o.searchsorted([at.start, at.stop])) for o in (opens, pair_opens)
            )
            opening[place.take(opens[times] - at.start)] = n_event[times]
            places = place.take(pair_opens[pairs] - at.start)
            tile = Tile(x, observed, np.flatnonzero(~counts), opening, pairs, places)
            return tile, np.maximum(x.max(axis=1), -x.min(axis=1))

        size = _LANE * max(_CELLS_IN_A_STEP // max(len(centre), 4), _FEWEST_LANES)
        laid_out = side_by_side(lay_out, blocks(self._length, size), rows=len(rows))
        self._tiles = [tile for tile, _ in laid_out]
        self.scale, factor = scales(centre, np.max([reach for _, reach in laid_out], axis=0))
        self.each(lambda tile, _: np.multiply(tile.x, factor[:, None], out=tile.x))
        self.some_rows = self._tiles[0].x[:, :SOME_ROWS].T.copy()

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
            np.arange(of_pairs.shape[1]),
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


def _events_first(layout: RiskSpans, tied: IntArray) -> tuple[IntArray, BoolArray, IntArray]:
    """The rows in order, their event flags, and the position at which each risk set opens.

    With tied events before the censored, the survivors too are a row and all that follow it.
    """
    start = np.searchsorted(layout.stop, 1)
    stop, event = layout.stop[start:], np.zeros(len(layout.stop) - start, np.bool_)
    event[layout.event_rows - start] = True
    rows = layout.row_numbers[start:].copy()
    opens = np.flatnonzero(run_starts(stop))
    mixed = ranges(opens[tied], np.searchsorted(stop, tied + 2))
    parted = mixed[np.argsort(2 * stop[mixed] - event[mixed], kind="stable")]
    rows[mixed], event[mixed] = rows[parted], event[parted]
    return rows, event, opens


def _weigh(tile: Tile, coef: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    """The sum of the events' predictors, each row's risk, and the sums of risks and of terms."""
    own, risk = 0.0, np.ones(len(tile.observed))
    if coef.any():
        predictor = np.dot(coef / math.log(2), tile.x)  # Powers of 2 take half the time.
        own = np.einsum("i,i", tile.observed, predictor) * math.log(2)
        np.exp2(predictor, out=risk)
    risk[tile.fillers] = 0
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
    before = np.column_stack([start, passed[:, :-1]])
    # Along an axis or in place, numpy would hold Python's lock and keep the other threads waiting.
    for line, running in zip(before, passed, strict=True):
        np.add.accumulate(line, out=running)
    steps[:, 0] += passed[:, ::direction]
    for step in range(1, _LANE):
        np.add(steps[:, step], steps[:, step - 1], out=steps[:, step])
