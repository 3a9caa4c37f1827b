"""A natural cubic spline with four knots, fitted by least squares: the line through residuals."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from survengine._base import FloatArray
from survengine._splines import counted_quantiles

_KNOTS = 4
_POINTS = 118  # every third is one of the 40 at which R draws its line


def knots_at_thirds(x: FloatArray, count: FloatArray) -> FloatArray:
    """The ends and tertiles of `x`, each value repeated `count` times, without duplicates."""
    return np.unique(counted_quantiles(x, count, np.linspace(0, 1, _KNOTS)))


def smooth(
    x: FloatArray,
    y: FloatArray,
    count: FloatArray,
    knots: FloatArray,
    z: float,
    variance: float | None = None,
) -> pd.DataFrame:
    """The line and its pointwise band, or no rows if `x` is constant.

    `variance` is that of one point. If it is None, the scatter about the line estimates it.
    """
    grid = estimate = error = np.empty(0)
    if len(distinct := pd.unique(x)) > 1:
        if len(distinct) <= len(knots):
            knots = np.sort(distinct)
        start, width = knots[0], knots[-1] - knots[0]
        basis = CubicSpline((knots - start) / width, np.eye(len(knots)), bc_type="natural")
        grid = np.linspace(start, knots[-1], _POINTS).clip(x.min(), x.max())
        at_grid = basis((grid - start) / width)
        weighted = np.column_stack([basis((x - start) / width), y]) * np.sqrt(count[:, None])
        # A few rows with the same sums of squares and products as all of them.
        reduced = np.asarray(np.linalg.qr(weighted, mode="r"))
        at_data, response = reduced[:, :-1], reduced[:, -1]
        inverse = np.linalg.pinv(at_data)
        coef = inverse @ response
        if variance is None:
            free = count.sum() - len(knots)
            variance = np.sum((response - at_data @ coef) ** 2) / free if free > 0 else np.nan
        estimate = at_grid @ coef
        error = np.sqrt(variance * (at_grid @ (inverse @ inverse.T) * at_grid).sum(axis=1))
    return pd.DataFrame(
        {
            "x": grid,
            "estimate": estimate,
            "std_error": error,
            "conf_low": estimate - z * error,
            "conf_high": estimate + z * error,
        }
    )
