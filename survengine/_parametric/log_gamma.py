"""Prentice's law of standardised log time z, in which exp(q·z)/q² is gamma with shape 1/q².

It is the extreme-value law at q = 1 and the normal at q = 0, and -z has the law with -q.
Every formula is arranged to pass smoothly through q = 0 and to keep its digits in both tails.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import laguerre, polynomial
from scipy import special

from survengine._base import FloatArray
from survengine._parametric.roots import solve_increasing
from survengine._parametric.standard_laws import ROUNDING, Expansion, StandardLaw

_NEARLY_NORMAL = 0.01  # Below this |q|, two terms of Temme's expansion err by under 1e-12.
_FAR_TAIL = -200.0  # The log of a density, relative to the mode's.
_NEGLIGIBLE_LOG = -40.0
_NODES, _WEIGHTS = laguerre.laggauss(8)
_EXP_SERIES = [1 / math.factorial(power + 2) for power in range(9)]
_STIRLING_SERIES = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360]
_TEMME_FIRST = [-1 / 3, 1 / 12, -2 / 135, 1 / 864, 1 / 2835, -139 / 777600, 1 / 25515]
_TEMME_SECOND = [-1 / 540, -1 / 288, 1 / 378, -77 / 77760, 1 / 4860]


@dataclass(frozen=True)
class LogGamma(StandardLaw):
    q: float

    def log_density(self, z: FloatArray) -> Expansion:
        u = self.q * z
        return self._log_peak() - self._fall(z), -z * special.exprel(u), -np.exp(u)

    def log_survival(self, z: FloatArray) -> Expansion:
        fall = self._fall(z)
        value = self._log_tail(z, fall)
        hazard = np.exp(self._log_hazard_given(z, fall, value))
        bend = np.where(hazard > 0, hazard * (z * special.exprel(self.q * z) - hazard), 0.0)
        return value, -hazard, bend

    def log_tail(self, z: FloatArray) -> FloatArray:
        """Log survival alone."""
        return self._log_tail(z, self._fall(z))

    def _log_tail(self, z: FloatArray, fall: FloatArray) -> FloatArray:
        value = self._log_small_tail(z, fall)
        nearly_all = value > -0.01
        if nearly_all.any():
            below = LogGamma(-self.q)._log_small_tail(-z[nearly_all], fall[nearly_all])
            value[nearly_all] = np.log1p(-np.exp(below))
        return value

    def log_hazard(self, z: FloatArray) -> FloatArray:
        fall = self._fall(z)
        return self._log_hazard_given(z, fall, self._log_tail(z, fall))

    def log_cumulative_hazard(self, z: FloatArray) -> FloatArray:
        below = LogGamma(-self.q).log_tail(-z)
        return np.where(below < _NEGLIGIBLE_LOG, below, np.log(-self.log_tail(z)))

    def quantile(self, p: float) -> float:
        return solve_increasing(self.log_cumulative_hazard, math.log(-math.log1p(-p)))

    def log_moment(self, sigma: float) -> float:
        v = sigma * self.q
        if v < ROUNDING - 1:
            return math.inf
        log = math.log1p(v)
        spread = sigma * (log / v if v else 1.0)
        main = (1 + v) * spread * spread * float(_exp_remainder(np.array([-log]))[0])
        return main - log / 2 + _stirling_error(self.q**2 / (1 + v)) - _stirling_error(self.q**2)

    def left_tail_slope(self) -> float:
        return 1 / self.q if self.q > 0 else math.inf

    def _log_peak(self) -> float:
        return -math.log(2 * math.pi) / 2 - _stirling_error(self.q * self.q)

    def _fall(self, z: FloatArray) -> FloatArray:
        """How far the log density is below its peak, which is at z = 0."""
        return np.where(np.isinf(z), np.inf, z * z * _exp_remainder(self.q * z))

    def _log_hazard_given(
        self, z: FloatArray, fall: FloatArray, log_survival: FloatArray
    ) -> FloatArray:
        value = self._log_peak() - fall - log_survival
        far = (z > 0) & (-fall < _FAR_TAIL)
        if far.any():
            value[far] = self._far_log_hazard(z[far])
        return value

    def _far_log_hazard(self, z: FloatArray) -> FloatArray:
        """Far out the density is nearly exponential, so a Laguerre rule integrates the rest."""
        u = self.q * z
        log_slope = np.log(z) + np.maximum(u, 0) + np.log(special.exprel(-np.abs(u)))
        steps = np.multiply.outer(self.q * np.exp(-log_slope), _NODES)
        bends = np.multiply.outer(np.exp(u - 2 * log_slope), _NODES**2) * _exp_remainder(steps)
        return np.asarray(log_slope - np.log(np.exp(-bends) @ _WEIGHTS))

    def _log_small_tail(self, z: FloatArray, fall: FloatArray) -> FloatArray:
        """Log survival, with full relative accuracy unless survival is nearly 1."""
        if abs(self.q) < _NEARLY_NORMAL:
            value = self._log_tail_near_normal(np.sign(z) * np.sqrt(2 * fall))
        else:
            value = self._log_incomplete_gamma(z)
        far = -fall < _FAR_TAIL
        if far.any():
            value[far & (z < 0)] = 0.0
            far &= z > 0
            value[far] = self._log_peak() - fall[far] - self._far_log_hazard(z[far])
            value[far & np.isinf(fall)] = -np.inf
        return value

    def _log_tail_near_normal(self, root: FloatArray) -> FloatArray:
        eta = self.q * root
        series = polynomial.polyval(eta, _TEMME_FIRST)
        series += self.q**2 * polynomial.polyval(eta, _TEMME_SECOND)
        density = np.exp(-root * root / 2) / math.sqrt(2 * math.pi)
        return np.asarray(np.log(special.ndtr(-root) + self.q * density * series))

    def _log_incomplete_gamma(self, z: FloatArray) -> FloatArray:
        shape = 1 / (self.q * self.q)
        log_x = self.q * z + np.log(shape)
        x = shape * np.exp(self.q * z)
        tail = special.gammaincc if self.q > 0 else special.gammainc
        value: FloatArray = np.log(tail(shape, x))
        if not (tiny := log_x < _NEGLIGIBLE_LOG).any():
            return value
        # With a small shape, x underflows while the probability below it is still large.
        log_below = shape * log_x[tiny] - special.gammaln(1 + shape)
        value[tiny] = np.log(-np.expm1(log_below)) if self.q > 0 else log_below
        return value


def _exp_remainder(u: FloatArray) -> FloatArray:
    """(exp(u) - 1 - u)/u², which is 1/2 at 0."""
    value: FloatArray = (np.expm1(u) - u) / (u * u)
    small = np.abs(u) < 0.1
    if small.any():
        value[small] = polynomial.polyval(u[small], _EXP_SERIES)
    return value


def _stirling_error(inverse: float) -> float:
    """The error of Stirling's formula for log Γ(k), given 1/k."""
    if inverse < 0.1:
        return inverse * float(polynomial.polyval(inverse * inverse, _STIRLING_SERIES))
    k = 1 / inverse
    return float(special.gammaln(k) - (k - 0.5) * np.log(k) + k - math.log(2 * math.pi) / 2)
