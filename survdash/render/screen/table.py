"""The risk table under a Plotly figure. It shares the plot's x axis, so it cannot drift."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survdash.render.geometry import to_fraction
from survdash.render.screen.text import LINE_SPACING, literal, literal_lines
from survdash.render.screen.traces import Json, Pens
from survdash.render.text import text_width, widest, wrap
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.tick_room import always_broken

_LABEL_SIZE = 13
_LABEL_WIDTH = 140
_KEY_WIDTH = 20
_GAP = 7
_ROW_GAP = 4
_BLOCK_GAP = 8


@dataclass(frozen=True)
class Columns:
    """How cells are set so that neighbours do not touch."""

    size: int = 13
    # "123 (45)" goes on two lines.
    split: bool = False
    # Every second cell goes a line lower.
    stagger: bool = False
    # Only every nth tick has a label and a column.
    every: int = 1

    def lines(self, cell: str) -> list[str]:
        return cell.split(" ", 1) if self.split else [cell]


@dataclass(frozen=True)
class Table:
    """Vertical places are pixels down from the table's top, on the second y axis."""

    height: float
    traces: list[Json]
    axis: Json
    annotations: list[Json]
    shapes: list[Json]


def overhang(chart: Chart, column: int) -> float:
    """How far the first (0) or last (-1) column reaches to either side of its tick."""
    cells = [row.cells[column] for block in chart.risk_table for row in block.rows if row.cells]
    columns = Columns(split=always_broken(chart.risk_table))
    return widest([line for cell in cells for line in columns.lines(cell)], columns.size) / 2


def label_room(chart: Chart) -> float:
    """The left margin that labels, keys and the first column need."""
    rows = [row for block in chart.risk_table for row in block.rows]
    if not rows:
        return 0
    labels = [line for row in rows for line in wrap(row.label, _LABEL_WIDTH, _LABEL_SIZE)]
    return widest(labels, _LABEL_SIZE) + _KEY_WIDTH + 3 * _GAP + overhang(chart, 0)


def fit_columns(chart: Chart, plot_width: float) -> Columns:
    """The plainest setting in which the cells, and the tick labels, stay apart."""
    places = to_fraction(np.array(chart.x.ticks, dtype=float), chart.x) * plot_width
    rows = [row.cells for block in chart.risk_table for row in block.rows]

    def apart(widths: list[float], every: int) -> bool:
        halves = np.array(widths[::every]) / 2
        return bool((np.abs(np.diff(places[::every])) >= halves[1:] + halves[:-1] + 6).all())

    tick_widths = [text_width(label, 14) for label in chart.x.tick_labels]
    ems = {
        split: [
            widest([line for row in rows for line in Columns(split=split).lines(row[tick])], 1)
            for tick in range(len(places))
        ]
        for split in (False, True)
    }
    broken = always_broken(chart.risk_table)
    settings = [(size, split, False) for split in (False, True) for size in (13, 12, 11)]
    settings += [(11, False, True), (11, True, True)]
    settings = [setting for setting in settings if setting[1] or not broken]
    for every in range(1, len(places)):
        if not apart(tick_widths, every):
            continue
        for size, split, stagger in settings:
            widths = [size * width for width in ems[split]]
            if stagger:
                widths = [max(widths)] * len(widths)
            if apart(widths, every * (2 if stagger else 1)):
                return Columns(size, split, stagger, every)
    return Columns(split=broken, every=max(len(places), 1))


def risk_table(chart: Chart, columns: Columns, left: float, width: float, pens: Pens) -> Table:
    """Lays the table out beside a left margin of `left` in a figure at least `width` wide."""
    ticks = list(chart.x.ticks[:: columns.every])
    key_end = overhang(chart, 0) + _GAP
    line_height = _LABEL_SIZE * LINE_SPACING
    traces, annotations, shapes, middles, labels = [], [], [], [], []
    top = 0.0
    for block in chart.risk_table:
        if block.heading:
            # Bold is about a tenth wider.
            heading = wrap(block.heading, width - 2 * _GAP, _LABEL_SIZE * 1.1)
            height = len(heading) * line_height + _ROW_GAP
            annotations.append(_heading(heading, top + height / 2, left))
            top += height
        for row in block.rows:
            label = wrap(row.label, _LABEL_WIDTH, _LABEL_SIZE)
            cells = [columns.lines(cell) for cell in row.cells[:: columns.every]]
            cell_height = max(map(len, cells), default=1) * columns.size * LINE_SPACING
            drop = cell_height / 2 if columns.stagger else 0
            height = max(len(label) * line_height, cell_height + 2 * drop) + _ROW_GAP
            middle = round(top + height / 2, 1)
            top += height
            middles.append(middle)
            labels.append(literal_lines(label))
            # Plotly sets a trace's text a tenth of its size higher than a tick label.
            level = middle + columns.size / 10
            places = [round(level + (drop if n % 2 else -drop), 1) for n in range(len(ticks))]
            traces.append(_row(row.label, ticks, places, cells, columns.size))
            if row.colour is not None:
                shapes.append(_key(middle, key_end, pens.line(row.colour, width=3)))
        top += _BLOCK_GAP
    axis = {
        "range": [top, 0],
        "fixedrange": True,
        "showgrid": False,
        "zeroline": False,
        "tickvals": middles,
        "ticktext": labels,
        "tickfont": {"size": _LABEL_SIZE},
        "ticklabelstandoff": round(key_end + (_KEY_WIDTH + _GAP if shapes else _GAP)),
        "ticklabeloverflow": "allow",
    }
    return Table(top, traces, axis, annotations, shapes)


def _row(label: str, x: list[float], y: list[float], cells: list[list[str]], size: int) -> Json:
    return {
        "type": "scatter",
        "meta": "risk",
        "name": label,
        "mode": "text",
        "x": x,
        "y": y,
        "yaxis": "y2",
        "text": [literal_lines(cell) for cell in cells],
        "textfont": {"size": size},
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }


def _heading(lines: list[str], middle: float, left: float) -> Json:
    return {
        "text": "<br>".join(f"<b>{literal(line)}</b>" for line in lines),
        "font": {"size": _LABEL_SIZE},
        "showarrow": False,
        "align": "left",
        "xref": "paper",
        "x": 0,
        "xanchor": "left",
        "xshift": 2 - left,
        "yref": "y2",
        "y": middle,
        "yanchor": "middle",
    }


def _key(middle: float, end: float, line: Json) -> Json:
    return {
        "type": "line",
        "line": line,
        "xref": "paper",
        "xsizemode": "pixel",
        "xanchor": 0,
        "x0": -end - _KEY_WIDTH,
        "x1": -end,
        "yref": "y2",
        "y0": middle,
        "y1": middle,
    }
