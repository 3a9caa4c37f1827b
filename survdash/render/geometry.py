"""Shapes on a chart's axes, for any plotting library: clipping, outlines and free space."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from survdash.sections.blocks.chart import Axis, Band, Layer, Line, Marks, Numbers

Corner = tuple[Literal["left", "right"], Literal["bottom", "top"]]
_CORNERS: tuple[Corner, ...] = (
    ("left", "bottom"),
    ("right", "top"),
    ("left", "top"),
    ("right", "bottom"),
)


def scaled_limits(axis: Axis) -> tuple[float, float]:
    """The limits on the scale on which the axis is even: powers of ten for a log axis."""
    low, high = np.log10([axis.low, axis.high]) if axis.log else (axis.low, axis.high)
    return float(low), float(high if high != low else low + 1)


def to_fraction(values: Numbers, axis: Axis) -> Numbers:
    """Positions along the axis, 0 at its low limit and 1 at its high one."""
    low, high = scaled_limits(axis)
    if axis.log:
        values = np.log10(np.maximum(values, np.finfo(float).tiny))
    return (values - low) / (high - low)


def from_fraction(fractions: Numbers, axis: Axis) -> Numbers:
    low, high = scaled_limits(axis)
    values = low + fractions * (high - low)
    return 10.0**values if axis.log else values


def clip(layer: Layer, x_axis: Axis, y_axis: Axis) -> Layer:
    """The part of a layer within the x limits, with NaN wherever a line cannot be drawn."""
    if isinstance(layer, Marks):
        inside = _within(layer.x, x_axis) & _within(layer.y, y_axis)
        return layer if inside.all() else replace(layer, x=layer.x[inside], y=layer.y[inside])
    if isinstance(layer, Band):
        # A limit of infinity, or of 0 on a log axis, runs to the edge of the plot.
        floor, ceiling = from_fraction(np.array([-1.0, 2.0]), y_axis)
        x, low = _cut(layer.x, np.clip(layer.low, floor, ceiling), x_axis, layer.step)
        _, high = _cut(layer.x, np.clip(layer.high, floor, ceiling), x_axis, layer.step)
        return replace(layer, x=x, low=low, high=high)
    drawable = np.isfinite(layer.y) & (layer.y > 0 if y_axis.log else True)
    y = layer.y if drawable.all() else np.where(drawable, layer.y, np.nan)
    x, y = _cut(layer.x, y, x_axis, layer.step)
    return replace(layer, x=x, y=y)


def _within(values: Numbers, axis: Axis) -> NDArray[np.bool_]:
    # A mark that misses a limit only by rounding is on it.
    low, high = from_fraction(np.array([-1e-9, 1 + 1e-9]), axis)
    inside: NDArray[np.bool_] = (values >= low) & (values <= high)
    return inside


def _cut(x: Numbers, y: Numbers, axis: Axis, step: bool) -> tuple[Numbers, Numbers]:
    """Ends a path on the limits. One that doubles back is left for the plot's edge to hide."""
    if len(x) == 0 or not (x[1:] >= x[:-1]).all():
        return x, y
    start = int(np.searchsorted(x, axis.low, side="left"))
    stop = int(np.searchsorted(x, axis.high, side="right"))

    def crossing(limit: float, after: int) -> float:
        pair = slice(after - 1, after + 1)
        return float(y[after - 1] if step else np.interp(limit, x[pair], y[pair]))

    xs, ys = [x[start:stop]], [y[start:stop]]
    if 0 < start < len(x) and x[start] > axis.low:
        xs.insert(0, np.array([axis.low]))
        ys.insert(0, np.array([crossing(axis.low, start)]))
    if 0 < stop < len(x) and x[stop - 1] < axis.high:
        xs.append(np.array([axis.high]))
        ys.append(np.array([crossing(axis.high, stop)]))
    return (xs[0], ys[0]) if len(xs) == 1 else (np.concatenate(xs), np.concatenate(ys))


def line_points(line: Line) -> tuple[Numbers, Numbers]:
    """A line's points, plus the end of each step that is held up to a gap."""
    missing = np.isnan(line.y)
    gaps = np.flatnonzero(missing[1:] & ~missing[:-1]) + 1
    if not line.step or len(gaps) == 0:
        return line.x, line.y
    return np.insert(line.x, gaps, line.x[gaps]), np.insert(line.y, gaps, line.y[gaps - 1])


def step_outline(x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
    """Every corner of the path that goes across, then up or down, from point to point."""
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def band_outline(band: Band) -> tuple[Numbers, Numbers]:
    """One ring for each stretch where both limits are known, with NaN between rings.

    A stepped band's ring is itself a step path; `step_outline` gives all its corners.
    """
    known = ~(np.isnan(band.low) | np.isnan(band.high))
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    xs: list[Numbers] = []
    ys: list[Numbers] = []
    gap = np.array([np.nan])
    for start, stop in edges:
        x, low, high = band.x[start:stop], band.low[start:stop], band.high[start:stop]
        if band.step:
            end = band.x[[min(stop, len(band.x) - 1)]]
            out = np.diff(high, prepend=np.nan) != 0
            back = np.diff(low, prepend=np.nan) != 0
            # Going back, each level starts where the next one did going out.
            xs += [x[out], end, x[back][::-1], gap]
            ys += [high[out], low[back][::-1], low[:1], gap]
        else:
            xs += [x, x[::-1], gap]
            ys += [high, low[::-1], gap]
    if not xs:
        return np.empty(0), np.empty(0)
    return np.concatenate(xs[:-1]), np.concatenate(ys[:-1])


def free_corner(
    layers: Iterable[Layer], x_axis: Axis, y_axis: Axis, width: float, height: float
) -> Corner | None:
    """A corner where a box, sized in fractions of the plot, touches none of the clipped layers."""
    if width > 1 or height > 1:
        return None
    boxes = [box for layer in layers for box in _covering_boxes(layer, x_axis, y_axis)]
    if not boxes:
        return _CORNERS[0]
    left, right, bottom, top = np.concatenate(boxes, axis=1)
    across = {"left": left <= width, "right": right >= 1 - width}
    up = {
        "bottom": (bottom <= height) & (top >= -0.05),
        "top": (top >= 1 - height) & (bottom <= 1.05),
    }
    return next((c for c in _CORNERS if not (across[c[0]] & up[c[1]]).any()), None)


def _covering_boxes(layer: Layer, x_axis: Axis, y_axis: Axis) -> list[Numbers]:
    """Rows of left, right, bottom and top, for small boxes that together cover a layer."""
    if isinstance(layer, Marks):
        x, y = to_fraction(layer.x, x_axis), to_fraction(layer.y, y_axis)
        return [np.array([x, x, y, y])]
    if isinstance(layer, Band):
        x, low, high = layer.x, layer.low, layer.high
    else:
        x, low = line_points(layer)
        high = low
    if len(x) < 2:
        return []
    path = np.array([to_fraction(x, x_axis), to_fraction(low, y_axis), to_fraction(high, y_axis)])
    if layer.step:
        before, after = path[:, :-1], path[:, 1:]
        corners = np.vstack([after[:1], before[1:]])
        return [_box_around(before, corners), _box_around(corners, after)]
    # One box round a long slope would claim the corners on both sides of it.
    start, move = path[:, :-1], np.diff(path)
    pieces = 32 if len(x) < 100 else 1
    return [
        _box_around(start + move * (piece / pieces), start + move * ((piece + 1) / pieces))
        for piece in range(pieces)
    ]


def _box_around(start: Numbers, end: Numbers) -> Numbers:
    least, most = np.minimum(start, end), np.maximum(start, end)
    return np.array([least[0], most[0], least[1], most[2]])
