"""Drops points that no screen could show. Only drawing uses this, never a table or a test."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from survdash.render.geometry import from_fraction, to_fraction
from survdash.sections.blocks.chart import Axis, Band, Layer, Line, Marks, Numbers

Indices = NDArray[np.intp]

# The largest plot that the half-pixel promise covers.
PLOT_WIDTH = 1600
PLOT_HEIGHT = 600
_TOO_FEW_TO_THIN = 50


def thin(layer: Layer, x_axis: Axis, y_axis: Axis, tolerance: float = 0.5) -> Layer:
    """A clipped layer with fewer points, moved by at most `tolerance` pixels along each axis.

    A line keeps a subset of its own points, so its read-out stays exact. Bands and marks have no
    read-out, and are rounded to a grid, which needs half as many points.
    """
    if len(layer.x) <= _TOO_FEW_TO_THIN:
        return layer
    columns, rows = PLOT_WIDTH / tolerance, PLOT_HEIGHT / tolerance
    if isinstance(layer, Marks):
        return _thin_marks(layer, x_axis, y_axis, columns / 2, rows / 2)
    if isinstance(layer, Line):
        levels = np.floor(to_fraction(layer.y, y_axis) * rows)
        keep = _needed(layer.x, [levels], x_axis, columns, layer.step)
        return replace(layer, x=layer.x[keep], y=layer.y[keep])
    return _thin_band(layer, x_axis, y_axis, columns, rows / 2)


def thin_to_fewest(layer: Layer, x_axis: Axis, y_axis: Axis, tolerance: float) -> Layer:
    """As `thin`, but slower: a curve that runs one way puts off each step as long as it may."""
    if not isinstance(layer, Line) or not layer.step or len(layer.x) <= _TOO_FEW_TO_THIN:
        return thin(layer, x_axis, y_axis, tolerance)
    x = to_fraction(layer.x, x_axis) * (PLOT_WIDTH / tolerance)
    y = to_fraction(layer.y, y_axis) * (PLOT_HEIGHT / tolerance)
    y *= np.sign(y[-1] - y[0])
    if not ((x[1:] >= x[:-1]) & (y[1:] >= y[:-1])).all() or y[0] == y[-1]:
        return thin(layer, x_axis, y_axis, tolerance)
    keep, last = [0], len(x) - 1
    while keep[-1] < last:
        too_far = min(y.searchsorted(y[keep[-1]] + 1, "right"), last)
        keep.append(int(x.searchsorted(x[too_far] + 1, "right")) - 1)
    return replace(layer, x=layer.x[keep], y=layer.y[keep])


def _thin_band(band: Band, x_axis: Axis, y_axis: Axis, columns: float, rows: float) -> Band:
    low, high = (np.rint(to_fraction(edge, y_axis) * rows) for edge in (band.low, band.high))
    keep = _needed(band.x, [low, high], x_axis, columns, band.step)
    low, high = (from_fraction(edge[keep] / rows, y_axis) for edge in (low, high))
    return replace(band, x=band.x[keep], low=low, high=high)


def _thin_marks(marks: Marks, x_axis: Axis, y_axis: Axis, columns: float, rows: float) -> Marks:
    taken = np.zeros((int(columns) + 2, int(rows) + 2), dtype=bool)
    taken[
        np.rint(to_fraction(marks.x, x_axis) * columns).astype(np.intp),
        np.rint(to_fraction(marks.y, y_axis) * rows).astype(np.intp),
    ] = True
    column, row = np.divmod(np.flatnonzero(taken), taken.shape[1])
    if len(column) == len(marks.x):
        return marks
    x, y = from_fraction(column / columns, x_axis), from_fraction(row / rows, y_axis)
    return replace(marks, x=x, y=y)


def _needed(x: Numbers, edges: list[Numbers], axis: Axis, columns: float, step: bool) -> Indices:
    """Points that change level; of those in one column, the first, last, lowest and highest."""
    moved = np.zeros(len(x), dtype=bool)
    for levels in edges:
        missing = np.isnan(levels)
        moved[1:] |= (levels[1:] != levels[:-1]) & ~(missing[1:] & missing[:-1])
    if not step:
        # A slope also needs the point that it leaves from.
        moved[:-1] |= moved[1:].copy()
    moved[[0, -1]] = True
    if not (x[1:] >= x[:-1]).all():
        moved[:] = True
    index = np.flatnonzero(moved)

    column = np.floor(to_fraction(x[index], axis) * columns)
    starts = np.flatnonzero(np.diff(column, prepend=np.nan) != 0)
    sizes = np.diff(starts, append=len(index))
    keep = np.zeros(len(index), dtype=bool)
    keep[starts] = keep[starts + sizes - 1] = True
    for levels in edges:
        values = levels[index]
        for extreme in (np.fmin, np.fmax):
            hits = np.flatnonzero(values == np.repeat(extreme.reduceat(values, starts), sizes))
            keep[hits[np.diff(column[hits], prepend=np.nan) != 0]] = True
    return index[keep]
