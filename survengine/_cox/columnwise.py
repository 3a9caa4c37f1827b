"""Work on each column of a tall matrix. numpy is slow along short rows, so many go abreast."""

from __future__ import annotations

import numpy as np

from survengine._base import FloatArray
from survengine._blocks import blocks, in_blocks

_ABREAST = 64
_BLOCK = 16_384  # rows
_ROWS_IN_PRODUCT = 4096  # few enough to stay in the cache, and not to wake the BLAS threads


def extremes(x: FloatArray) -> FloatArray:
    """The least value of each column, and under it the greatest."""

    def of_block(rows: slice) -> FloatArray:
        ends = [
            extreme(part, axis=0).reshape(-1, x.shape[1])
            for part in _parts(x[rows])
            for extreme in (np.min, np.max)
        ]
        return np.vstack(ends)

    candidates = np.vstack(in_blocks(of_block, len(x), _BLOCK))
    return np.array([candidates.min(axis=0), candidates.max(axis=0)])


def rescale(x: FloatArray, centre: FloatArray, factor: FloatArray) -> None:
    """(x - centre)·factor, in place. `x` is stored row by row."""
    centres, factors = np.tile(centre, _ABREAST), np.tile(factor, _ABREAST)

    def of_block(rows: slice) -> None:
        for part in _parts(x[rows]):
            np.subtract(part, centres[: part.shape[1]], out=part)
            np.multiply(part, factors[: part.shape[1]], out=part)

    in_blocks(of_block, len(x), _BLOCK)


def multiply(x: FloatArray, vector: FloatArray) -> FloatArray:
    """`x @ vector`. BLAS's own threads would go on spinning after it, in the way of ours."""
    product = np.zeros(len(x))
    if vector.any():
        in_blocks(lambda rows: np.dot(x[rows], vector, out=product[rows]), len(x), _BLOCK)
    return product


def cross_product(x: FloatArray, weight: FloatArray) -> FloatArray:
    """Of a matrix with itself, with a weight for each row that is negative only by rounding."""
    if x.strides[0] < 0:  # Running sums come reversed; read in memory order, they need no copy.
        x, weight = x[::-1], weight[::-1]
    root = np.sqrt(np.maximum(weight, 0))[:, None]
    total = np.zeros((x.shape[1], x.shape[1]))
    for rows in blocks(len(x), _ROWS_IN_PRODUCT):
        block = x[rows] * root[rows]
        total += np.dot(block.T, block)
    return total


def _parts(x: FloatArray) -> list[FloatArray]:
    whole = len(x) - len(x) % _ABREAST
    wide = x[:whole].reshape(-1, _ABREAST * x.shape[1], copy=False)
    return [part for part in (wide, x[whole:]) if len(part)]
