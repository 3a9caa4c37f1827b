"""Whether ticks leave room for their labels and for the columns of a risk table.

Lengths are pixels of the narrowest figure on screen.
"""

from __future__ import annotations

import numpy as np

from survdash.sections.blocks.chart import Axis, RiskBlock
from survdash.sections.blocks.text_width import text_width

# What a window 820 px wide leaves beside the menu.
NARROWEST_FIGURE = 520
_VALUE_AXIS = 85
_LONGEST_LABEL = 140
_KEY = 41
_GAP = 6
_LONGEST_CELL = 11


def always_broken(table: tuple[RiskBlock, ...]) -> bool:
    """Whether cells such as "1,234 (5,678)" take two lines, however much room there is."""
    cells = (cell for block in table for row in block.rows for cell in row.cells)
    return any(len(cell) > _LONGEST_CELL for cell in cells)


def has_room(axis: Axis, table: tuple[RiskBlock, ...], *, squeezed: bool = False) -> bool:
    """A cell may break at its space. `squeezed` also allows small type on alternate lines."""
    if len(axis.ticks) < 2:
        return True
    rows = [row for block in table for row in block.rows]
    labels = np.array([text_width(label, 14) for label in axis.tick_labels])
    whole, broken = np.zeros((2, len(labels)))
    for row in rows:
        whole = np.maximum(whole, [text_width(cell, 13) for cell in row.cells])
        broken = np.maximum(broken, [max(text_width(w, 1) for w in c.split()) for c in row.cells])
    if always_broken(table):
        whole = 13 * broken
    names = max((text_width(row.label, 13) for row in rows), default=0)
    left = max(_VALUE_AXIS, min(names, _LONGEST_LABEL) + _KEY + whole[0] / 2)
    plot = 0.97 * (NARROWEST_FIGURE - left - max(labels[-1], whole[-1]) / 2 - 8)
    places = np.array([axis.low, *axis.ticks, axis.high], dtype=float)
    places = np.log(places) if axis.log else places
    gaps = np.diff(places[1:-1]) / (places[-1] - places[0]) * plot

    def apart(widths: np.ndarray) -> bool:
        return bool((gaps >= (widths[1:] + widths[:-1]) / 2 + _GAP).all())

    staggered = squeezed and 2 * gaps.min() >= 11 * broken.max() + _GAP
    return apart(labels) and (apart(12 * broken) or bool(staggered))
