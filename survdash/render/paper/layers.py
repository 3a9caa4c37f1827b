"""A chart's lines, bands and marks, and the keys that stand for them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survdash.plan.display import Style
from survdash.render import palette
from survdash.render.geometry import band_outline, line_points, step_outline, to_fraction
from survdash.render.paper.canvas import HAIRLINE, Box, Canvas
from survdash.render.thinning import PLOT_HEIGHT, PLOT_WIDTH, thin
from survdash.sections.blocks.chart import (
    Axis,
    Band,
    Colour,
    Layer,
    LegendEntry,
    Line,
    Marks,
    Numbers,
)

# Room between the limits and the axis lines, so that a curve or mark on a limit is drawn whole.
PADDING = 3.5
KEY_WIDTH = 16.0
_CURVE_WIDTH = 1.0
_MARKERS = {"tick": ("|", 4.0), "dot": ("o", 1.8), "ring": ("o", 3.2), "cross": ("x", 3.0)}
# Up to this many points in all, a figure carries every number as it is.
_EXACT_POINTS = 3000
# Thinning marks takes memory that grows with the square of the resolution.
_FINEST = 0.05
# Plot heights beyond which a place is brought nearer, for viewers that overflow.
_FAR = 50


@dataclass(frozen=True)
class Plot:
    """The box between a chart's limits, and the places of values in it."""

    box: Box
    x: Axis
    y: Axis

    @property
    def frame(self) -> Box:
        box = self.box
        return Box(box.left - PADDING, box.top - PADDING, box.right + PADDING, box.bottom + PADDING)

    def across(self, values: Numbers | tuple[float, ...]) -> Numbers:
        return self.box.left + self.box.width * _share(values, self.x)

    def down(self, values: Numbers | tuple[float, ...]) -> Numbers:
        return self.box.bottom - self.box.height * _share(values, self.y)


def _share(values: Numbers | tuple[float, ...], axis: Axis) -> Numbers:
    return np.clip(to_fraction(np.asarray(values, dtype=float), axis), -_FAR, _FAR)


def band_opacity(layers: list[Layer]) -> float:
    groups = {layer.colour for layer in layers if isinstance(layer, Band)}
    return 0.17 if len(groups) <= 3 else 0.1


def draw_layers(canvas: Canvas, plot: Plot, layers: list[Layer], style: Style, dpi: int) -> None:
    """Clipped layers, each within half a pixel of its true place at `dpi`."""
    if sum(len(layer.x) for layer in layers) > _EXACT_POINTS:
        pixel = min(PLOT_WIDTH / plot.box.width, PLOT_HEIGHT / plot.box.height) * 72 / dpi
        layers = [thin(layer, plot.x, plot.y, max(pixel / 2, _FINEST)) for layer in layers]
    opacity = band_opacity(layers)
    # Bands go underneath, so that none tints another group's curve.
    for layer in sorted(layers, key=lambda layer: not isinstance(layer, Band)):
        if isinstance(layer, Marks):
            x, y = plot.across(layer.x), plot.down(layer.y)
            _marks(canvas, x, y, layer.symbol, layer.colour, style, "marks")
            continue
        x, y = band_outline(layer) if isinstance(layer, Band) else line_points(layer)
        if layer.step:
            x, y = step_outline(x, y)
        x, y = plot.across(x), plot.down(y)
        colour = palette.colour(layer.colour, style)
        if isinstance(layer, Line):
            canvas.line(
                x,
                y,
                colour,
                width=HAIRLINE if layer.guide else _CURVE_WIDTH,
                dash=palette.dash(layer.colour, layer.dash, style),
                clip=plot.frame,
                role="guide" if layer.guide else "curve",
            )
        else:
            canvas.fill(x, y, colour, opacity=opacity, clip=plot.frame, role="band")


def draw_key(
    canvas: Canvas, entry: LegendEntry, left: float, middle: float, style: Style, opacity: float = 1
) -> None:
    """A sample of a layer, `KEY_WIDTH` wide. `opacity` is that of the chart's bands."""
    colour, right = palette.colour(entry.colour, style), left + KEY_WIDTH
    if entry.symbol == "line":
        dash = palette.dash(entry.colour, entry.dash, style)
        canvas.line([left, right], [middle] * 2, colour, width=_CURVE_WIDTH, dash=dash, role="key")
    elif entry.symbol == "band":
        box = Box(left, middle - 3, right, middle + 3)
        canvas.rectangle(box, colour, opacity=opacity, role="key")
    else:
        x, y = np.array([(left + right) / 2]), np.array([middle])
        _marks(canvas, x, y, entry.symbol, entry.colour, style, "key")


def _marks(
    canvas: Canvas, x: Numbers, y: Numbers, symbol: str, colour: Colour, style: Style, role: str
) -> None:
    marker, size = _MARKERS[symbol]
    face = "none" if symbol == "ring" else None
    canvas.marks(x, y, marker, size, palette.colour(colour, style), face=face, role=role)
