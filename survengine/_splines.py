"""Restricted cubic splines: where the knots go, and the basis.

Both follow Harrell, Regression Modeling Strategies (2015), chapter 2.
"""

from __future__ import annotations

import numpy as np

from survengine._base import FloatArray


def counted_quantiles(x: FloatArray, count: FloatArray, levels: FloatArray) -> FloatArray:
    """As numpy's and R's default quantiles of `x`, with each value repeated `count` times."""
    order = np.argsort(x)
    position = levels * (count.sum() - 1)
    neighbours = [np.floor(position), np.ceil(position)]
    below, above = x[order[np.searchsorted(np.cumsum(count[order]), neighbours, side="right")]]
    return np.asarray(below + position % 1 * (above - below))


def harrell_knots(x: FloatArray, count: FloatArray, n_knots: int) -> FloatArray:
    """Evenly spaced quantiles, which begin further out the more there are."""
    outer = 0.1 if n_knots == 3 else 0.05 if n_knots < 7 else 0.025
    return counted_quantiles(x, count, np.linspace(outer, 1 - outer, n_knots))


def restricted_cubic_basis(x: FloatArray, knots: FloatArray) -> list[FloatArray]:
    """`x`, and for each knot but the last two a cubic that is straight beyond the last knot.

    The cubics are divided by the squared distance between the outer knots, so are in `x`'s unit.
    """
    width = knots[-1] - knots[0]
    t = (knots - knots[0]) / width
    u = (x - knots[0]) / width
    inside, beyond = np.minimum(u, 1), np.maximum(u - 1, 0)
    basis = [x]
    for knot in t[:-2]:
        share = (1 - knot) / (1 - t[-2])
        cubic = np.maximum(inside - knot, 0) ** 3 - share * np.maximum(inside - t[-2], 0) ** 3
        # The tail is written as its line, since far out the cubes would cancel and lose digits.
        basis.append(width * (cubic + 3 * (1 - knot) * (t[-2] - knot) * beyond))
    return basis
