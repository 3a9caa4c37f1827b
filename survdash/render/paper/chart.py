"""A Chart on a canvas. From the top: title, legend, plot, x axis and risk table."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from survdash.plan.display import Style
from survdash.render.geometry import Corner, clip, free_corner, to_fraction
from survdash.render.paper.canvas import EDGE, Box, Canvas
from survdash.render.paper.layers import PADDING, Plot, band_opacity, draw_layers
from survdash.render.paper.legend import Legend, fit_legend
from survdash.render.paper.sizes import POINTS_PER_MM, check_content
from survdash.render.paper.table import Table, fit_columns
from survdash.render.paper.text import LINE, TITLE_SIZE, body_size, text_height, widest, wrap
from survdash.render.thinning import thin
from survdash.sections.blocks.chart import Axis, Chart, Layer

_TICK = 2.5
_GAP = 3.0
# From a limit of the plot to its tick labels.
_TICK_ROOM = PADDING + _TICK + 1.5
# Between remarks and the curves or the plot's limits.
_CLEARANCE = 4.0
_GRID = "#ECECEC"
_LOWEST_PLOT = 15 * POINTS_PER_MM
_CRAMPED_PLOT = 25 * POINTS_PER_MM
_MOST_Y_TITLE_LINES = 3


@dataclass(frozen=True)
class _Layout:
    plot: Plot
    title: list[str]
    legend: Legend
    remarks: list[str]
    # With None, the remarks stand above the plot.
    corner: Corner | None
    y_title: list[str]
    x_title: list[str]
    table: Table
    table_top: float

    @property
    def height(self) -> float:
        return self.table_top + self.table.height + EDGE


def draw_chart(chart: Chart, style: Style, width: float, height: float | None, dpi: int) -> Canvas:
    """Sizes are in points. A height too small for the text is exceeded."""
    size = body_size(width)
    layers = [clip(layer, chart.x, chart.y) for layer in chart.layers]
    # Rough shapes are enough to find a free corner, and take far less memory.
    rough = [thin(layer, chart.x, chart.y) for layer in layers] if chart.remarks else []
    layout = _fit(chart, rough, width, height)
    plot, every = layout.plot, layout.table.columns.every
    canvas = Canvas(width, max(layout.height, height or 0))
    check_content(canvas.height / POINTS_PER_MM)

    canvas.text(layout.title, EDGE, EDGE, TITLE_SIZE, bold=True, role="title")
    legend_left = min(plot.frame.left, width - EDGE - layout.legend.width)
    legend_top = EDGE + _with_gap(text_height(layout.title, TITLE_SIZE))
    layout.legend.draw(canvas, legend_left, legend_top, style, band_opacity(layers))
    _draw_y_axis(canvas, plot, layout.y_title, size)
    _draw_x_axis(canvas, plot, layout.x_title, size, every)
    draw_layers(canvas, plot, layers, style, dpi)
    _draw_remarks(canvas, layout, size)
    layout.table.draw(canvas, layout.table_top, plot.across(chart.x.ticks[::every]), style)

    if every > 1 and chart.risk_table:
        shown = len(chart.x.ticks[::every])
        canvas.warnings.append(
            f"The risk table fits under only {shown} of the {len(chart.x.ticks)} ticks at this "
            "width, so the others are left out. Make the figure wider or the ticks further apart."
        )
    if min(plot.box.width, plot.box.height * (2 if chart.small else 1)) < _CRAMPED_PLOT:
        sides = (f"{side / POINTS_PER_MM:.0f}" for side in (plot.box.width, plot.box.height))
        canvas.warnings.append(
            f"This size is too small: it leaves only {' × '.join(sides)} mm for the plot. "
            "Make the figure larger, or shorten its labels."
        )
    return canvas


def _with_gap(height: float) -> float:
    return height + _GAP if height else 0


def _fit(chart: Chart, layers: list[Layer], width: float, height: float | None) -> _Layout:
    lowest = _lowest_plot(chart.y.title, body_size(width) + 1)
    if height is None:
        # About 4:3 in one column, and 2:1 across the page.
        usual = (55 + width / 3) * (0.6 if chart.small else 1)
        return _lay_out(chart, layers, width, max(usual, lowest))
    # A lower plot may wrap its title or lose its free corner, which takes more height again.
    plot_height = max(height, lowest)
    while True:
        layout = _lay_out(chart, layers, width, plot_height)
        excess = layout.height - height
        if excess < 1e-6 or plot_height == lowest:
            return layout
        plot_height = max(plot_height - excess, lowest)


def _lowest_plot(y_title: str, size: float) -> float:
    """The least height beside which the title of the y axis fits with no word broken."""
    longest_word = min(widest(y_title.split(), size), 2 * _LOWEST_PLOT)
    height = max(_LOWEST_PLOT, longest_word, widest([y_title], size) / _MOST_Y_TITLE_LINES)
    while len(wrap(y_title, height, size)) > _MOST_Y_TITLE_LINES:
        height *= 1.1
    return height


def _lay_out(chart: Chart, layers: list[Layer], width: float, plot_height: float) -> _Layout:
    size = body_size(width)
    y_title = wrap(chart.y.title, plot_height, size + 1)
    y_room = _with_gap(text_height(y_title, size + 1)) + widest(chart.y.tick_labels, size)
    columns = fit_columns(chart, width, EDGE + y_room + _TICK_ROOM, size)
    plot_width = columns.right - columns.left

    title = wrap(chart.title, width - 2 * EDGE, TITLE_SIZE, bold=True)
    legend = fit_legend(chart.legend, width - 2 * EDGE, size)
    remarks, corner = _place_remarks(chart, layers, plot_width, plot_height, size)
    above = [text_height(title, TITLE_SIZE), legend.height]
    if corner is None:
        above.append(text_height(remarks, size))
    top = EDGE + sum(map(_with_gap, above)) + size * LINE / 2
    box = Box(columns.left, top, columns.right, top + plot_height)

    x_title = wrap(chart.x.title, plot_width, size + 1)
    table_top = box.bottom + _TICK_ROOM + size * LINE + text_height(x_title, size + 1) + _GAP / 2
    table = Table(chart, columns, width, size)
    plot = Plot(box, chart.x, chart.y)
    return _Layout(plot, title, legend, remarks, corner, y_title, x_title, table, table_top)


def _place_remarks(
    chart: Chart, layers: list[Layer], width: float, height: float, size: float
) -> tuple[list[str], Corner | None]:
    def wrapped(room: float) -> list[str]:
        return [line for remark in chart.remarks for line in wrap(remark, room, size)]

    lines = wrapped(width - 2 * _CLEARANCE)
    if not lines:
        return [], None
    box = widest(lines, size) + 2 * _CLEARANCE, text_height(lines, size) + 2 * _CLEARANCE
    corner = free_corner(layers, chart.x, chart.y, box[0] / width, box[1] / height)
    return (lines, corner) if corner else (wrapped(width), None)


def _draw_remarks(canvas: Canvas, layout: _Layout, size: float) -> None:
    box, lines = layout.plot.box, layout.remarks
    if layout.corner is None:
        bottom = box.top - size * LINE / 2 - _GAP
        canvas.text(lines, box.left, bottom, size, anchor="bottom", role="remark")
        return
    side, level = layout.corner
    x = box.left + _CLEARANCE if side == "left" else box.right - _CLEARANCE
    y = box.top + _CLEARANCE if level == "top" else box.bottom - _CLEARANCE
    # The corner is free of data, but a grid line may cross it.
    width, height = widest(lines, size), text_height(lines, size)
    left, top = x - width * (side == "right"), y - height * (level == "bottom")
    canvas.rectangle(Box(left - 1, top, left + width + 1, top + height), "white", role="backing")
    canvas.text(lines, x, y, size, align=side, anchor=level, role="remark")


def _draw_x_axis(canvas: Canvas, plot: Plot, title: list[str], size: float, every: int) -> None:
    frame, top = plot.frame, plot.box.bottom + _TICK_ROOM - 1
    edges = [frame.left, frame.left, frame.right], [frame.top, frame.bottom, frame.bottom]
    canvas.line(*edges, role="axis")
    labels = plot.x.tick_labels[::every]
    for x, label in zip(plot.across(plot.x.ticks[::every]), labels, strict=True):
        canvas.line([x, x], [frame.bottom, frame.bottom + _TICK], role="x-tick")
        canvas.text(label, x, top, size, align="center", role="x-label")
    middle = (frame.left + frame.right) / 2
    canvas.text(title, middle, top + size * LINE + _GAP, size + 1, align="center", role="x-title")


def _draw_y_axis(canvas: Canvas, plot: Plot, title: list[str], size: float) -> None:
    frame, right = plot.frame, plot.box.left - _TICK_ROOM
    every = _y_step(plot.y, plot.box.height, size)
    labels = plot.y.tick_labels[::every]
    for y, label in zip(plot.down(plot.y.ticks[::every]), labels, strict=True):
        canvas.line([frame.left, frame.right], [y, y], _GRID, role="grid")
        canvas.line([frame.left - _TICK, frame.left], [y, y], role="y-tick")
        canvas.text(label, right, y, size, align="right", anchor="middle", role="y-label")
    x, y = right - widest(labels, size) - _GAP, (frame.top + frame.bottom) / 2
    canvas.text(
        title, x, y, size + 1, align="center", anchor="bottom", upright=True, role="y-title"
    )


def _y_step(axis: Axis, height: float, size: float) -> int:
    """Every how many ticks a label has a line's room."""
    places = to_fraction(np.array(axis.ticks, dtype=float), axis) * height
    for every in range(1, len(places)):
        if np.abs(np.diff(places[::every])).min(initial=math.inf) >= size * LINE:
            return every
    return max(len(places), 1)
