"""A crowd of marks as one path. As markers, each costs the browser a third of a millisecond."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from survdash.render.geometry import to_fraction
from survdash.sections.blocks.chart import Chart, Layer, Marks

# Room beyond the limits, as a share of each axis, so that a curve on a limit is drawn whole.
X_PADDING = 0.012
Y_PADDING = 0.025
BYTES_PER_MARK = 20

_FEW = 40
# Beyond this a figure needs the room, and a packed marker takes half as much.
_MOST = 5000
# Each mark is an upright stroke of this width and length, in pixels.
_STROKES = {"tick": (1.4, 12.6), "dot": (5.8, 0.5)}


def crowds(layers: Sequence[Layer]) -> list[Marks]:
    """The layers that are drawn as paths."""
    marks = [
        layer
        for layer in layers
        if isinstance(layer, Marks) and layer.symbol in _STROKES and len(layer.x) > _FEW
    ]
    return marks if sum(len(layer.x) for layer in marks) <= _MOST else []


def crowd_shape(marks: Marks, chart: Chart, colour: str, plot_height: float) -> dict[str, Any]:
    width, length = _STROKES[marks.symbol]
    x = (to_fraction(marks.x, chart.x) + X_PADDING) / (1 + 2 * X_PADDING)
    y = (to_fraction(marks.y, chart.y) + Y_PADDING) / (1 + 2 * Y_PADDING)
    reach = length / 2 / plot_height
    numbers = np.column_stack([x, y - reach, y + reach]).ravel().tolist()
    is_dot = marks.symbol == "dot"
    return {
        "type": "path",
        "name": marks.name,
        "xref": "x domain",
        "yref": "y domain",
        "path": ("M%.5f,%.4fV%.4f" * len(x) % tuple(numbers)).replace("0.", "."),
        "line": {"color": colour, "width": width},
        "layer": "below" if is_dot else "above",
        # Plotly has no setting for round ends, so the stylesheet gives them to this fill rule.
        "fillrule": "nonzero" if is_dot else "evenodd",
    }
