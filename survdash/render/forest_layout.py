"""Where a forest plot's text goes at a given width, for any plotting library.

Lengths are in the unit of the text size, and run right and down.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from itertools import accumulate, takewhile

from survdash.render.text import text_width, widest, wrap
from survdash.sections.blocks.chart import Axis
from survdash.sections.blocks.forest import NO_EFFECT, Forest, ForestRow

LINE = 1.3
# Bold is about a tenth wider.
BOLD = 1.1
# In ems.
INDENT = 0.9
GAP = 0.9
_ROW_GAP = 0.55
_HEADING_WORD = 6.5
# The widest label, widest cell and narrowest plot, from the best setting to the last resort.
_SETTINGS = (
    (13.0, 14.0, 14.0),
    (10.0, 14.0, 11.5),
    (9.0, 14.0, 9.5),
    (10.0, 9.5, 11.5),
    (7.5, 9.5, 6.0),
    (7.5, 6.5, 6.0),
    (6.0, 4.5, 3.0),
)


@dataclass(frozen=True)
class Text:
    lines: list[str]
    middle: float


@dataclass(frozen=True)
class PlacedRow:
    top: float
    bottom: float
    label: Text
    # For each column, its one text or a text for each series.
    cells: list[list[Text]]
    # The level of each series' mark.
    marks: list[float]


@dataclass(frozen=True)
class Widths:
    size: float
    label: float
    columns: list[float]

    @property
    def total(self) -> float:
        """With a gap before each column, and to both sides of the plot."""
        return self.label + sum(self.columns) + GAP * self.size * (len(self.columns) + 2)


def _label_lines(row: ForestRow, width: float, size: float) -> list[str]:
    if row.indented:
        return wrap(row.label, width - INDENT * size, size)
    return wrap(row.label, width, size * BOLD)


def cell_lines(text: str, width: float, size: float) -> list[str]:
    """An estimate that must be broken keeps its interval whole, if that fits."""
    value, bracket, interval = text.partition(" (")
    if not bracket or text_width(text, size) <= width:
        return wrap(text, width, size)
    return [*wrap(value, width, size), *wrap(f"({interval}", width, size)]


def _widths(forest: Forest, size: float, label_ems: float, cell_ems: float) -> Widths:
    labels = [
        text_width(row.label, size) + INDENT * size
        if row.indented
        else text_width(row.label, size * BOLD)
        for row in forest.rows
    ]
    label = min(max([*labels, text_width(forest.label_heading, size * BOLD)]), label_ems * size)
    columns = []
    for index, heading in enumerate(forest.columns):
        parts = {part for row in forest.rows for part in row.cell(index).split("\n")}
        lines = [line for part in parts for line in cell_lines(part, cell_ems * size, size)]
        # A long heading takes three or four lines before it breaks within a word.
        pieces = re.split(r" (?!/)", heading)
        word = max(widest(pieces, size * BOLD), text_width(heading, size * BOLD) / 4)
        columns.append(max(widest(lines, size), min(word, min(_HEADING_WORD, cell_ems) * size)))
    # The spare unit keeps rounding from wrapping the very text that was measured.
    return Widths(size, label + 1, [width + 1 for width in columns])


def fit_widths(forest: Forest, width: float, sizes: tuple[float, ...]) -> Widths:
    """The roomiest setting that leaves a readable plot. Numbers are the last to be wrapped."""
    for label_ems, cell_ems, plot_ems in _SETTINGS:
        for size in sizes:
            widths = _widths(forest, size, label_ems, cell_ems)
            if width - widths.total >= plot_ems * size:
                return widths
    return widths


def place_rows(forest: Forest, widths: Widths) -> list[PlacedRow]:
    placed: list[PlacedRow] = []
    for row in forest.rows:
        top = placed[-1].bottom if placed else 0.0
        placed.append(_place(row, top, widths, forest.columns_before))
    return placed


def _place(row: ForestRow, top: float, widths: Widths, columns_before: int) -> PlacedRow:
    size, line = widths.size, widths.size * LINE
    # A label runs on through the blank cells beside it.
    blank = takewhile(lambda column: not row.cell(column), range(columns_before))
    spare = sum(widths.columns[column] + GAP * size for column in blank)
    label = _label_lines(row, widths.label + spare, size)
    cells = [
        [cell_lines(part, width, size) for part in row.cell(index).split("\n")]
        for index, width in enumerate(widths.columns)
    ]
    split = [cell for cell in cells if len(cell) > 1]
    slots = max(1, len(row.estimates) if row.drawn else 1, *map(len, split))
    slot_lines = max((len(part) for cell in split for part in cell), default=1)
    lines = max(len(label), slots * slot_lines, *(len(cell[0]) for cell in cells))
    bottom = top + lines * line + _ROW_GAP * size
    middle = (top + bottom) / 2
    marks = [middle + (slot - (slots - 1) / 2) * slot_lines * line for slot in range(slots)]
    texts = [
        list(map(Text, cell, marks)) if len(cell) > 1 else [Text(cell[0], middle)] for cell in cells
    ]
    return PlacedRow(top, bottom, Text(label, middle), texts, marks)


def shaded_spans(forest: Forest, rows: list[PlacedRow]) -> list[tuple[float, float]]:
    """Top and bottom of every second variable, so that the eye can follow it across."""
    has_headings = any(not row.indented for row in forest.rows)
    blocks = accumulate(int(not (has_headings and row.indented)) for row in forest.rows)
    spans: dict[int, tuple[float, float]] = {}
    for block, row in zip(blocks, rows, strict=True):
        if block % 2 == 0:
            spans[block] = (spans.get(block, (row.top,))[0], row.bottom)
    return list(spans.values())


def fraction(value: float, axis: Axis) -> float:
    return math.log(value / axis.low) / math.log(axis.high / axis.low)


def fitting_ticks(axis: Axis, width: float, size: float) -> dict[float, str]:
    """Each tick's label, blank where it would touch one that matters more."""
    labels = dict(zip(axis.ticks, axis.tick_labels, strict=True))

    def rank(tick: float) -> tuple[bool, ...]:
        return tick != NO_EFFECT, axis.low < tick < axis.high, math.log10(tick) % 1 != 0

    def apart(tick: float, other: float) -> bool:
        room = abs(fraction(tick, axis) - fraction(other, axis)) * width
        return room >= text_width(labels[tick] + labels[other], size) / 2 + size / 2

    kept: list[float] = []
    for tick in sorted(labels, key=rank):
        if all(apart(tick, other) for other in kept):
            kept.append(tick)
    return {tick: label if tick in kept else "" for tick, label in labels.items()}
