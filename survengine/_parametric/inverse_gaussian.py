"""The inverse Gaussian distribution.

The working coordinates are (m, log shape), with mean = exp(m/√(1 + shape)), so that m stays of
order 1 when the times are tightly bunched. With z = √(shape/t)·(t/mean - 1), gap = 2·√(shape/t)
and the normal Mills ratio R, survival is φ(z)·(R(z) - R(z + gap)).
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import special

from survengine._base import FloatArray
from survengine._parametric.family import Family
from survengine._parametric.optimiser import Point
from survengine._parametric.roots import solve_increasing
from survengine._parametric.sample import Sample

_NODES, _WEIGHTS = legendre.leggauss(4)
_SLOPE_SERIES = np.cumprod([1.0, *-np.arange(3.0, 24, 2)])
_EARLY = -1.0  # Below this z, the probability of the event is the smaller tail.
_NO_EFFECT = 1e-6
_SMALLEST_SHAPE = 1e-3  # As a share of the first entry time.
# Beyond these bounds on shape, z and gap, the exact derivatives lose digits.
_MODERATE_LOG, _MODERATE_Z, _MODERATE_GAP = 5.0, 15.0, 0.01


class InverseGaussian(Family):
    def log_density(self, time: FloatArray, theta: FloatArray) -> FloatArray:
        z, gap = _standardise(time, theta)
        return _log_normal_density(z) + np.log(gap / 2) - np.log(time)

    def log_survival(self, time: FloatArray, theta: FloatArray) -> FloatArray:
        z, gap = _standardise(time, theta)
        early = z < _EARLY
        value = np.zeros_like(z)
        value[early] = np.log1p(-np.exp(_log_below(z[early], gap[early])))
        value[~early] = _log_normal_density(z[~early]) + _log_mills_drop(z[~early], gap[~early])
        return value

    def log_hazard(self, time: FloatArray, theta: FloatArray) -> FloatArray:
        z, gap = _standardise(time, theta)
        late = np.log(gap / 2) - np.log(time) - _log_mills_drop(z, gap)
        value = np.where(z < _EARLY, super().log_hazard(time, theta), late)
        return np.where(time > 0, value, -np.inf)

    def log_cumulative_hazard(self, time: FloatArray, theta: FloatArray) -> FloatArray:
        z, gap = _standardise(time, theta)
        return np.where(z < -9, _log_below(z, gap), super().log_cumulative_hazard(time, theta))

    def log_quantile(self, p: float, theta: FloatArray) -> float:
        return solve_increasing(
            lambda log_time: self.log_cumulative_hazard(np.exp(log_time), theta),
            math.log(-math.log1p(-p)),
        )

    def log_mean(self, theta: FloatArray) -> float:
        return _log_mean(theta)

    def to_linked(self, theta: FloatArray) -> FloatArray:
        return np.array([_log_mean(theta), theta[1]])

    def from_linked(self, linked: FloatArray) -> FloatArray:
        return np.array([linked[0] * np.sqrt(1 + np.exp(linked[1])), linked[1]])

    def starts(self, sample: Sample) -> list[FloatArray]:
        """The closed-form fit that takes every time for an event, bar early censoring."""
        time = np.concatenate([sample.events.time, np.maximum(sample.censored.time, 1)])
        count = np.concatenate([sample.events.count, sample.censored.count])
        mean = np.average(time, weights=count)
        dispersion = np.average((time / mean - 1) ** 2 / time, weights=count)
        return [self.from_linked(np.log([mean, 1 / dispersion]))]

    def runs_off(self, sample: Sample, theta: FloatArray) -> str | None:
        mean, shape = np.exp(self.to_linked(theta))
        if max(shape, math.sqrt(shape * sample.latest)) < _NO_EFFECT * mean:
            return "an infinite mean (the Lévy distribution)"
        if sample.all_enter_late and shape < _SMALLEST_SHAPE * sample.entries.time[0]:
            return "a shape of 0, as no one is observed from time 0"
        return None

    def evaluate(self, sample: Sample, theta: FloatArray) -> Point:
        """Exact derivatives, unless they would be small differences of large terms."""
        linked = self.to_linked(theta)
        latest, gap = _standardise(np.array([sample.latest]), theta)
        is_extreme = max(abs(linked[1] - linked[0]), abs(linked[1])) > _MODERATE_LOG
        if is_extreme or not latest[0] < _MODERATE_Z or gap[0] < _MODERATE_GAP:
            return super().evaluate(sample, theta)
        sums = []
        for times, is_density, sign in sample.terms:
            z, gap = _standardise(times.time, theta)
            value = (self.log_density if is_density else self.log_survival)(times.time, theta)
            parts = _density_slopes(z, gap) if is_density else _survival_slopes(z, gap, value)
            sums.append([sign * times.sum(part) for part in (value, *parts)])
        total, d_mean, d_shape, *bends = np.sum(sums, axis=0)
        # From (log mean, log shape) to the working coordinates.
        share = special.expit(theta[1])
        per_m, per_shape = math.sqrt(1 - share), -linked[0] * share / 2
        turn = np.array([[per_m, per_shape], [0, 1]])
        mixed = -per_m * share / 2
        curl = np.array([[0, mixed], [mixed, per_shape * (1 - 1.5 * share)]])
        hessian = turn.T @ np.array([bends[:2], bends[1:]]) @ turn + d_mean * curl
        return Point(theta, float(total), np.array([d_mean, d_shape]) @ turn, -hessian, sums[-1][0])


def _density_slopes(z: FloatArray, gap: FloatArray) -> tuple[FloatArray, ...]:
    """Of the log density in p = log mean and s = log shape: d/dp, d/ds, then pp, ps and ss."""
    middle = z + gap / 2
    slope, half_square = z * middle, z * z / 2
    return slope, 0.5 - half_square, -middle * middle - slope, slope, -half_square


def _survival_slopes(z: FloatArray, gap: FloatArray, value: FloatArray) -> tuple[FloatArray, ...]:
    """As `_density_slopes`, for log survival with this `value`."""
    middle = z + gap / 2
    ratio = middle * gap  # 2·shape/mean
    density = np.exp(_log_normal_density(z) - value)
    d_mean = ratio * density * _mills(z + gap)
    d_shape = density * gap / 2 - d_mean
    mixed = (1 + ratio) * d_mean - ratio * density * (z + gap) / 2
    return (
        d_mean,
        d_shape,
        ratio * density * middle - (1 + ratio + d_mean) * d_mean,
        mixed - d_mean * d_shape,
        density * gap * (1 - z * z) / 4 - mixed - d_shape * d_shape,
    )


def _log_mean(theta: FloatArray) -> float:
    return float(theta[0] / np.sqrt(1 + np.exp(theta[1])))


def _standardise(time: FloatArray, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
    root = np.exp(theta[1] / 2) / np.sqrt(time)
    return root * np.expm1(np.log(time) - _log_mean(theta)), 2 * root


def _log_normal_density(z: FloatArray) -> FloatArray:
    return -(z * z + math.log(2 * math.pi)) / 2


def _mills(z: FloatArray) -> FloatArray:
    return np.asarray(math.sqrt(math.pi / 2) * special.erfcx(z / math.sqrt(2)))


def _log_below(z: FloatArray, gap: FloatArray) -> FloatArray:
    value = _log_normal_density(z) + np.log(_mills(-z) + _mills(z + gap))
    return np.where(np.isinf(z), -np.inf, value)


def _log_mills_drop(z: FloatArray, gap: FloatArray) -> FloatArray:
    """log(R(z) - R(z + gap)). Over a narrow gap the two cancel, so the slope is integrated."""
    value: FloatArray = np.log(_mills(z) - _mills(z + gap))
    narrow = gap < 0.03 * np.maximum(1, z)
    if narrow.any():
        x = z[narrow, None] + gap[narrow, None] * (1 + _NODES) / 2
        far_slope = polynomial.polyval(1 / (x * x), _SLOPE_SERIES) / (x * x)
        slope = np.where(x > 15, far_slope, 1 - x * _mills(x))
        value[narrow] = np.log(gap[narrow] / 2) + np.log(slope @ _WEIGHTS)
    return value
