"""Where a printed forest plot's text goes, measured in its real fonts. In points."""

from __future__ import annotations

import re
from dataclasses import dataclass

from survdash.errors import InputError
from survdash.render.forest_layout import GAP, INDENT, PlacedRow, Text
from survdash.render.paper.canvas import EDGE
from survdash.render.paper.sizes import POINTS_PER_MM
from survdash.render.paper.text import LINE, text_width, widest, wrap
from survdash.sections.blocks.forest import Forest, ForestRow

# In ems. Half a tick label hangs over each end of the plot.
_PLOT_MARGIN = 1.2
_LONGEST_WORD = 11.0
_NARROW_HEADING = 7.0
# The widest label, widest cell and narrowest plot, from the best setting to the last resort.
# Without a width, each label has a line of its own above its numbers.
_SETTINGS = (
    (24.0, 16.0, 20.0),
    (16.0, 16.0, 16.0),
    (11.0, 16.0, 12.0),
    (8.0, 16.0, 7.0),
    (11.0, 9.5, 12.0),
    (8.0, 7.5, 9.0),
    (None, 16.0, 7.0),
    (None, 9.5, 9.0),
    (None, 7.0, 5.0),
    (None, 3.0, 4.0),
)
# A cell may be broken at a space or after a slash, and so never within a number.
_PIECES = re.compile(r"[<>] \S+|[^\s/]+ ?/|\S+")


@dataclass(frozen=True)
class Columns:
    size: float
    # Whether labels stand above their rows' numbers, and not beside them.
    stacked: bool
    label_width: float
    # Left and right of each text column, and of the plot between its limits.
    spans: list[tuple[float, float]]
    plot: tuple[float, float]


def cell_lines(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """An estimate that must be broken keeps its interval whole, if that fits."""
    if text_width(text, size, bold) <= width + 1e-6:
        return [text]
    value, bracket, interval = text.partition(" (")
    if bracket:
        return [
            *cell_lines(value, width, size, bold),
            *cell_lines(f"({interval}", width, size, bold),
        ]
    lines, start, end = [], 0, 0
    for piece in _PIECES.finditer(text):
        if end and text_width(text[start : piece.end()], size, bold) > width + 1e-6:
            lines.append(text[start:end])
            start = piece.start()
        end = piece.end()
    return [part for line in (*lines, text[start:]) for part in wrap(line, width, size, bold)]


def _column_width(forest: Forest, index: int, size: float, most: float) -> float:
    parts = {part for row in forest.rows for part in row.cell(index).split("\n")}
    piece = widest((piece for part in parts for piece in _PIECES.findall(part)), size)
    room = max(most, min(piece, _LONGEST_WORD * size))
    cells = widest((line for part in parts for line in cell_lines(part, room, size)), size)
    heading = forest.columns[index]
    # A long heading takes three or four lines before it widens its column.
    word = widest(_PIECES.findall(heading), size, bold=True)
    spread = min(text_width(heading, size, bold=True) / 3, most)
    limit = min(max(most, _NARROW_HEADING * size), _LONGEST_WORD * size)
    return max(cells, min(max(word, spread), limit))


def _label_width(forest: Forest, size: float, most: float) -> float:
    labels = [(forest.label_heading, False), *((row.label, row.indented) for row in forest.rows)]
    whole = word = 0.0
    for label, indented in labels:
        indent = indented * INDENT * size
        whole = max(whole, indent + text_width(label, size, bold=not indented))
        word = max(word, indent + widest(label.split(), size, bold=not indented))
    return min(whole, max(most, min(word, _LONGEST_WORD * size)))


def _columns(
    forest: Forest, width: float, size: float, label_ems: float | None, cell_ems: float
) -> Columns:
    gap, before = GAP * size, forest.columns_before
    widths = [_column_width(forest, n, size, cell_ems * size) for n in range(len(forest.columns))]
    label = 0.0 if label_ems is None else _label_width(forest, size, label_ems * size)
    left, right = EDGE + label, width - EDGE
    first, last = [], []
    for column in widths[:before]:
        first.append((left + gap, left + gap + column))
        left += gap + column
    for column in reversed(widths[before:]):
        last.append((right - column, right))
        right -= gap + column
    plot = left + _PLOT_MARGIN * size, right + gap * bool(last) - _PLOT_MARGIN * size
    stacked = label_ems is None
    return Columns(size, stacked, width - 2 * EDGE if stacked else label, first + last[::-1], plot)


def fit_columns(forest: Forest, width: float, size: float) -> Columns:
    """The roomiest setting that leaves a readable plot."""
    for label_ems, cell_ems, plot_ems in _SETTINGS:
        columns = _columns(forest, width, size, label_ems, cell_ems)
        lacking = plot_ems * size - (columns.plot[1] - columns.plot[0])
        if lacking <= 0:
            return columns
    needed = int((width + lacking) / POINTS_PER_MM) + 1
    raise InputError(
        f"This figure's columns do not fit in {width / POINTS_PER_MM:.0f} mm. "
        f"Make it at least {needed} mm wide."
    )


def _label_limit(row: ForestRow, columns: Columns) -> float:
    """A label runs on through the blank cells beside it."""
    gap = GAP * columns.size
    filled = [left - gap for n, (left, _) in enumerate(columns.spans) if row.cell(n)]
    plot = columns.plot[0] - _PLOT_MARGIN * columns.size
    if columns.stacked and not has_marks(row):
        return min(filled, default=EDGE + columns.label_width)
    return min([plot, *filled])


def has_marks(row: ForestRow) -> bool:
    return bool(row.drawn) or row.kind == "reference"


def place_rows(forest: Forest, columns: Columns, top: float, spacing: float) -> list[PlacedRow]:
    """Rows from `top` down, each with `spacing` more than its text needs."""
    placed: list[PlacedRow] = []
    for row in forest.rows:
        placed.append(_place(row, columns, placed[-1].bottom if placed else top, spacing))
    return placed


def _place(row: ForestRow, columns: Columns, top: float, spacing: float) -> PlacedRow:
    size, line = columns.size, columns.size * LINE
    start = EDGE + row.indented * INDENT * size
    room = _label_limit(row, columns) - start
    above = columns.stacked and (has_marks(row) or room < _LONGEST_WORD * size)
    if above:
        room = EDGE + columns.label_width - start
    label = wrap(row.label, room, size, bold=not row.indented)
    cells = [
        [cell_lines(part, right - left, size) for part in row.cell(index).split("\n")]
        for index, (left, right) in enumerate(columns.spans)
    ]
    split = [cell for cell in cells if len(cell) > 1]
    slots = max(1, len(row.estimates) if row.drawn else 1, *map(len, split))
    slot_lines = max((len(part) for cell in split for part in cell), default=1)
    lines = max([slots * slot_lines, *(len(cell[0]) for cell in cells)])
    label_height = len(label) * line if above else 0.0
    height = (lines if above else max(lines, len(label))) * line
    middle = top + spacing / 2 + label_height + height / 2
    marks = [middle + (slot - (slots - 1) / 2) * slot_lines * line for slot in range(slots)]
    texts = [
        list(map(Text, cell, marks)) if len(cell) > 1 else [Text(cell[0], middle)] for cell in cells
    ]
    label_middle = top + (spacing + label_height) / 2 if above else middle
    bottom = top + spacing + label_height + height
    return PlacedRow(top, bottom, Text(label, label_middle), texts, marks)
