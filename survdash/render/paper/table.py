"""The risk table, and the side margins and ticks that let its columns stand apart."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from survdash.once import once
from survdash.plan.display import Style
from survdash.render.geometry import to_fraction
from survdash.render.paper.canvas import EDGE, Canvas
from survdash.render.paper.layers import KEY_WIDTH, PADDING, draw_key
from survdash.render.paper.text import LINE, SMALLEST, text_height, text_width, widest, wrap
from survdash.sections.blocks.chart import Chart, LegendEntry, Numbers, RiskRow

_GAP = 3.0
_COLUMN_GAP = 4.5
# Wide enough that "Group 1" and "120" do not read as one.
_LABEL_GAP = 7.0
_ROW_GAP = 1.2
_BLOCK_GAP = 3.5
# The share of the figure's width that labels beside their rows may take.
_LABEL_SHARE = 0.22
# Steps from tick to tick that keep round times round.
_STRIDES = (1, 2, 3, 4, 5, 6, 10, 12, 20, 24, 30, 50, 60, 100)


@dataclass(frozen=True)
class Columns:
    """Where the x axis starts and ends, and how cells are set under its ticks."""

    left: float
    right: float
    size: float
    # "123 (45)" goes on two lines.
    split: bool
    # Only every nth tick has a label and a column.
    every: int
    # The width of the labels beside the rows. With None, each has a line above its row.
    label_width: float | None


def _rows(chart: Chart) -> list[RiskRow]:
    return [row for block in chart.risk_table for row in block.rows]


def _cell_lines(cell: str, split: bool) -> list[str]:
    return cell.split(" ", 1) if split else [cell]


def _block_per_group(chart: Chart) -> bool:
    """Whether each block counts one curve's patients, so that its heading takes the key."""
    return all(
        len(block.rows) > 2
        and block.rows[0].colour is not None
        and {row.colour for row in block.rows} <= {block.rows[0].colour, None}
        for block in chart.risk_table
    )


def _key_room(chart: Chart) -> float:
    """The room for keys before the labels of rows."""
    keyed = any(row.colour is not None for row in _rows(chart)) and not _block_per_group(chart)
    return KEY_WIDTH + _GAP if keyed else 0


def _label_width(chart: Chart, width: float, size: float) -> float | None:
    """Labels stand beside their rows if each takes two lines at most, with no word broken."""
    lines: list[str] = []
    for label in {row.label for row in _rows(chart)}:
        wrapped = wrap(label, _LABEL_SHARE * width, size)
        if len(wrapped) > 2 or " ".join(wrapped).split() != label.split():
            return None
        lines += wrapped
    return widest(lines, size)


def _settings(
    chart: Chart, width: float, size: float
) -> Iterator[tuple[int, float | None, bool, float]]:
    """From the plainest setting to the one that gives up most. Ticks are the last to go."""
    count = max(len(chart.x.ticks), 1)
    beside = _label_width(chart, width, size) if _rows(chart) else None
    # Labels above their rows widen the plot, but would make several blocks far too high.
    short = len(chart.risk_table) == 1 and not _block_per_group(chart)
    return product(
        [*(every for every in _STRIDES if every < count), count],
        [beside, None] if short else [beside],
        [False, True],
        [size, SMALLEST],
    )


def fit_columns(chart: Chart, width: float, least_left: float, size: float) -> Columns:
    """The plainest setting in which cells and tick labels stay apart and on the sheet."""
    shares = to_fraction(np.array(chart.x.ticks, dtype=float), chart.x)
    rows = _rows(chart)
    labels = np.array([text_width(label, size) for label in chart.x.tick_labels])
    ems = {
        split: np.array(
            [
                widest((line for row in rows for line in _cell_lines(row.cells[n], split)), 1)
                for n in range(len(shares))
            ]
        )
        for split in (False, True)
    }
    keys = _key_room(chart)
    for every, label_width, split, cell_size in _settings(chart, width, size):
        beside = 0 if label_width is None else keys + label_width + _LABEL_GAP
        at = shares[::every]
        cells = ems[split][::every] * cell_size / 2
        halves = np.maximum(cells, labels[::every] / 2)
        # Reckoned for the narrowest plot, a tick that is not on a limit needs less margin.
        inset, outset = at * width / 4, (1 - at) * width / 4
        left = max([least_left, *(EDGE + halves - inset), *(EDGE + beside + cells - inset)])
        right = width - EDGE - max([PADDING, *(halves - outset)])
        if (np.abs(np.diff(at)) * (right - left) >= halves[1:] + halves[:-1] + _COLUMN_GAP).all():
            break
    return Columns(left, max(right, left + 1), cell_size, split, every, label_width)


@dataclass(frozen=True)
class Table:
    chart: Chart
    columns: Columns
    width: float
    size: float

    @once
    def _row_keys(self) -> float:
        return _key_room(self.chart)

    @once
    def _heading_keys(self) -> float:
        return KEY_WIDTH + _GAP if _block_per_group(self.chart) else 0

    def _heading(self, text: str) -> list[str]:
        lines = wrap(text, self.width - 2 * EDGE - self._heading_keys, self.size, bold=True)
        return lines or ([""] if self._heading_keys else [])

    def _label(self, row: RiskRow) -> list[str]:
        room = self.columns.label_width
        if room is None:
            room = self.width - 2 * EDGE - self._row_keys
        return wrap(row.label, room, self.size)

    def _cells(self, row: RiskRow) -> list[list[str]]:
        return [_cell_lines(cell, self.columns.split) for cell in row.cells[:: self.columns.every]]

    def _row_height(self, row: RiskRow) -> float:
        label = text_height(self._label(row), self.size)
        cells = text_height(max(self._cells(row), key=len, default=[]), self.columns.size)
        if self.columns.label_width is None:
            return label + cells + 2 * _ROW_GAP
        return max(label, cells) + _ROW_GAP * (2 if self.columns.split else 1)

    @property
    def height(self) -> float:
        headings = (self._heading(block.heading) for block in self.chart.risk_table)
        tops = sum(_BLOCK_GAP + text_height(lines, self.size) + _ROW_GAP for lines in headings)
        return tops + sum(map(self._row_height, _rows(self.chart)))

    def draw(self, canvas: Canvas, top: float, places: Numbers, style: Style) -> None:
        """`places` are those of the ticks that are drawn."""
        for block in self.chart.risk_table:
            heading = self._heading(block.heading)
            top += _BLOCK_GAP
            if self._heading_keys:
                entry = LegendEntry(block.heading, block.rows[0].colour)
                draw_key(canvas, entry, EDGE, top + self.size * LINE / 2, style)
            left = EDGE + self._heading_keys
            canvas.text(heading, left, top, self.size, bold=True, role="heading")
            top += text_height(heading, self.size) + _ROW_GAP
            for row in block.rows:
                self._draw_row(canvas, row, top, places, style)
                top += self._row_height(row)

    def _draw_row(
        self, canvas: Canvas, row: RiskRow, top: float, places: Numbers, style: Style
    ) -> None:
        label = self._label(row)
        middle = top + self.size * LINE / 2
        if self._row_keys and row.colour is not None:
            draw_key(canvas, LegendEntry(row.label, row.colour), EDGE, middle, style)
        canvas.text(label, EDGE + self._row_keys, top, self.size, role="row")
        if self.columns.label_width is None:
            middle += text_height(label, self.size)
        size = self.columns.size
        for x, lines in zip(places, self._cells(row), strict=True):
            canvas.text(lines, x, middle - size * LINE / 2, size, align="center", role="cell")
