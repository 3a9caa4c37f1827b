"""Kernel sums over the events, and the choice of bandwidth by least mean squared error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survengine._base import FloatArray
from survengine._hazard.kernels import boundary_kernel
from survengine._hazard.support import SLACK, Support, rule_of_thumb
from survengine._ordering import TIE_TOLERANCE
from survengine._risk_sets import RiskSets

STEPS_PER_BANDWIDTH = 3  # fewer, and the curve ripples with the rounding of the times
_NODES = (np.arange(200) + 0.5) / 200
_CANDIDATES = 25
_PAIRS_AT_ONCE = 8192  # of a time and an event, which stay in the processor's cache
_TRIAL_TIMES = 51
_PILOT_TIMES = 385
_NARROWEST_PILOT = 1 / 128  # of the range, so that the pilot's grid resolves it


@dataclass(frozen=True, eq=False)
class Smoother:
    table: RiskSets
    support: Support
    power: int

    def sums(self, times: FloatArray, bandwidths: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The hazard, with negative values raised to 0, and its variance."""
        events = self.support.binned(float(bandwidths.min(initial=self.support.length)))
        sides, rooms = self._nearer_end(times, bandwidths)
        reach = bandwidths * (1 + SLACK)
        firsts = np.searchsorted(events.time, times - reach)
        lasts = np.searchsorted(events.time, times + reach, side="right")
        hazard, variance = np.zeros((2, len(times)))
        reached = np.flatnonzero(lasts > firsts)
        most = int((lasts - firsts).max(initial=1))
        step = _PAIRS_AT_ONCE // most + 1
        for start in range(0, len(reached), step):
            # A row for each time and a column for each event near it. Spare columns weigh 0.
            i = reached[start : start + step, None]
            places = firsts[i] + np.arange((lasts[i] - firsts[i]).max())
            near = np.minimum(places, lasts[i] - 1)
            z = (times[i] - events.time[near]) * (sides[i] / bandwidths[i])
            weight = boundary_kernel(self.power, rooms[i], z) * ((places == near) / bandwidths[i])
            hazard[i[:, 0]] = np.einsum("te,te->t", weight, events.jump[near])
            variance[i[:, 0]] = np.einsum("te,te,te->t", weight, weight, events.variance[near])
        return np.maximum(hazard, 0), variance

    def variance_per_hazard(self, times: FloatArray, bandwidths: FloatArray) -> FloatArray:
        """The variance that the estimate would have under a constant hazard of 1."""
        nodes, _, noise = self._windows(times, bandwidths)
        return np.asarray((noise / self._at_risk(nodes)).sum(axis=1))

    def best_bandwidths(self, *, local: bool) -> tuple[FloatArray, FloatArray]:
        """Times across the range, and the bandwidth to use at each."""
        support = self.support
        widest = support.length / 2
        narrowest = min(STEPS_PER_BANDWIDTH * support.step, widest)
        pilot = rule_of_thumb(support.length, support.n_events)
        pilot = max(pilot, narrowest, _NARROWEST_PILOT * support.length)
        candidates = np.geomspace(max(pilot / 5, narrowest), min(20 * pilot, widest), _CANDIDATES)
        times = np.linspace(support.low, support.end, _TRIAL_TIMES)
        errors = self._squared_errors(times, candidates, pilot)
        grid = np.linspace(support.low, support.end, _PILOT_TIMES)
        if not local:
            return grid, np.full(len(grid), candidates[_last_least(errors.sum(axis=1))])
        # The best bandwidth at one time is erratic, so it is averaged over five pilot widths.
        weights = np.maximum(1 - ((grid[:, None] - times) / (5 * pilot)) ** 2, 0)
        return grid, weights @ candidates[_last_least(errors)] / weights.sum(axis=1)

    def _squared_errors(
        self, times: FloatArray, candidates: FloatArray, pilot: float
    ) -> FloatArray:
        """Variance plus squared bias, by candidate and time, if the pilot estimate were true."""
        grid = np.linspace(self.support.low, self.support.high, _PILOT_TIMES)
        truth, _ = self.sums(grid, np.full(len(grid), pilot))
        errors = []
        for bandwidth in candidates:
            nodes, weight, noise = self._windows(times, np.full(len(times), bandwidth))
            hazard = np.interp(nodes, grid, truth)
            bias = (weight * hazard).sum(axis=1) - np.interp(times, grid, truth)
            errors.append(bias**2 + (noise * hazard / self._at_risk(nodes)).sum(axis=1))
        return np.array(errors)

    def _nearer_end(
        self, times: FloatArray, bandwidths: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """1 for the start or -1 for the end, and its distance in bandwidths, at most 1."""
        after, before = times - self.support.low, self.support.high - times
        room = np.clip(np.minimum(after, before) / bandwidths, 0, 1)
        return np.where(after <= before, 1.0, -1.0), room

    def _windows(
        self, times: FloatArray, bandwidths: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Midpoint-rule nodes under each time's kernel, with weights for it and for its square."""
        side, room = (column[:, None] for column in self._nearer_end(times, bandwidths))
        # All times that are away from the ends share one kernel.
        rooms, kind = np.unique(room.ravel(), return_inverse=True)
        z = (1 + rooms[:, None]) * _NODES - 1
        kernel = boundary_kernel(self.power, rooms[:, None], z)
        weight = kernel / kernel.sum(axis=1, keepdims=True)
        width = bandwidths[:, None]
        nodes = times[:, None] - side * width * z[kind]
        return nodes, weight[kind], (weight * kernel)[kind] / width

    def _at_risk(self, nodes: FloatArray) -> FloatArray:
        within = np.clip(nodes.ravel(), self.support.start, self.table.time[-1])
        within *= 1 - TIE_TOLERANCE  # A node that is on a time but for rounding counts it.
        return np.maximum(self.table.at_risk_exactly(within), 1).reshape(nodes.shape)


def _last_least(errors: FloatArray) -> np.ndarray:
    """The widest candidate with the least error, so that rounding never settles a draw."""
    least = errors <= errors.min(axis=0) * (1 + SLACK) + errors.max() * SLACK**2
    return np.asarray(len(errors) - 1 - np.argmax(least[::-1], axis=0))
