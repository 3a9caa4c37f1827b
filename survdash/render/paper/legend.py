"""A legend in rows above the plot, where it can hide no curve."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate

from survdash.plan.display import Style
from survdash.render.paper.canvas import Canvas
from survdash.render.paper.layers import KEY_WIDTH, draw_key
from survdash.render.paper.text import LINE, text_height, widest, wrap
from survdash.sections.blocks.chart import LegendEntry

_KEY_GAP = 3.0
_COLUMN_GAP = 9.0
_ROW_GAP = 1.0


@dataclass(frozen=True)
class Legend:
    size: float
    # Each entry with its lines, and its left and top from the legend's own corner.
    places: list[tuple[LegendEntry, list[str], float, float]]
    width: float
    height: float

    def draw(self, canvas: Canvas, left: float, top: float, style: Style, opacity: float) -> None:
        for entry, lines, x, y in self.places:
            draw_key(canvas, entry, left + x, top + y + self.size * LINE / 2, style, opacity)
            canvas.text(lines, left + x + KEY_WIDTH + _KEY_GAP, top + y, self.size, role="legend")


def fit_legend(entries: tuple[LegendEntry, ...], width: float, size: float) -> Legend:
    """The fewest rows that fit `width`, filled evenly and read across."""
    if not entries:
        return Legend(size, [], 0, 0)
    names = [wrap(entry.label, width - KEY_WIDTH - _KEY_GAP, size) or [""] for entry in entries]
    widths = [KEY_WIDTH + _KEY_GAP + widest(lines, size) + _COLUMN_GAP for lines in names]
    for rows in range(1, len(entries) + 1):
        across = -(-len(entries) // rows)
        lefts = [0, *accumulate(max(widths[column::across]) for column in range(across))]
        if lefts[-1] - _COLUMN_GAP <= width:
            break
    tallest = (max(names[n : n + across], key=len) for n in range(0, len(names), across))
    tops = [0, *accumulate(text_height(lines, size) + _ROW_GAP for lines in tallest)]
    places = [
        (entry, lines, lefts[n % across], tops[n // across])
        for n, (entry, lines) in enumerate(zip(entries, names, strict=True))
    ]
    return Legend(size, places, lefts[-1] - _COLUMN_GAP, tops[-1])
