"""Work on each column of a tall matrix. numpy is slow along short rows, so many go abreast."""

from __future__ import annotations

import numpy as np

from survengine._base import FloatArray

_ABREAST = 64


def extremes(x: FloatArray) -> FloatArray:
    """The least value of each column, and under it the greatest."""
    ends = [
        extreme(part, axis=0).reshape(-1, x.shape[1])
        for part in _parts(x)
        for extreme in (np.min, np.max)
    ]
    candidates = np.vstack(ends)
    return np.array([candidates.min(axis=0), candidates.max(axis=0)])


def rescale(x: FloatArray, centre: FloatArray, factor: FloatArray) -> None:
    """(x - centre)·factor, in place. `x` is stored row by row."""
    for part in _parts(x):
        abreast = part.shape[1] // x.shape[1]
        np.subtract(part, np.tile(centre, abreast), out=part)
        np.multiply(part, np.tile(factor, abreast), out=part)


def _parts(x: FloatArray) -> list[FloatArray]:
    whole = len(x) - len(x) % _ABREAST
    wide = x[:whole].reshape(-1, _ABREAST * x.shape[1], copy=False)
    return [part for part in (wide, x[whole:]) if len(part)]
