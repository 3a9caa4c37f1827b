"""A Chart as a Plotly figure.

The server does not know the browser's width, so everything is laid out to fit the narrowest
figure and only gains room on a wider one.
"""

from __future__ import annotations

import math
from typing import Any

from survdash.plan.display import Style
from survdash.render import palette
from survdash.render.geometry import Corner, free_corner, scaled_limits
from survdash.render.screen.axis import fixed_axis
from survdash.render.screen.marks import X_PADDING, Y_PADDING, crowd_shape, crowds
from survdash.render.screen.table import fit_columns, label_room, overhang, risk_table
from survdash.render.screen.text import FONT, LINE_SPACING, literal_lines
from survdash.render.screen.traces import Json, Pens, layer_traces, legend_trace, visible_layers
from survdash.render.text import widest, wrap
from survdash.sections.blocks.chart import Axis, Chart, Layer
from survdash.sections.blocks.tick_room import NARROWEST_FIGURE

SCREEN_CONFIG: dict[str, Any] = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "scrollZoom": False,
    "doubleClick": False,
    "showTips": False,
}

_TEXT_SIZE = 14
_AXIS_TITLE_SIZE = 15
_TITLE_SIZE = 17
_TICK_ROOM = 10
_EDGE = 8
_LEGEND_KEY = 45
_PANEL_PLOT_HEIGHT = 122


def screen_figure(chart: Chart, style: Style, *, dark: bool = False) -> dict[str, Any]:
    """A figure for a container 520 px wide or more, with its height in `layout.height`."""
    pens = Pens(style, dark)
    if chart.panel:
        return _panel(chart, pens)
    layers, exact = visible_layers(chart)
    plot_height = chart.plot_height or (200 if chart.small else 380)

    y_title = wrap(chart.y.title, plot_height, _AXIS_TITLE_SIZE)
    y_labels = widest(list(chart.y.tick_labels), _TEXT_SIZE) + _TICK_ROOM + _EDGE
    left = math.ceil(max(y_labels + _height(y_title, _AXIS_TITLE_SIZE) + _EDGE, label_room(chart)))
    last_label = widest(list(chart.x.tick_labels[-1:]), _TEXT_SIZE) / 2
    right = math.ceil(max(last_label, overhang(chart, -1)) + _EDGE)
    plot_width = NARROWEST_FIGURE - left - right

    columns = fit_columns(chart, plot_width / (1 + 2 * X_PADDING))
    table = risk_table(chart, columns, left, NARROWEST_FIGURE, pens)
    x_title = wrap(chart.x.title, plot_width, _AXIS_TITLE_SIZE)
    x_room = _TICK_ROOM + _TEXT_SIZE + _height(x_title, _AXIS_TITLE_SIZE) + 2 * _EDGE

    remarks = [line for text in chart.remarks for line in wrap(text, plot_width - 30, _TEXT_SIZE)]
    remarks_height = _height(remarks, _TEXT_SIZE) + _EDGE if remarks else 0
    box = (widest(remarks, _TEXT_SIZE) + 24) / plot_width, (remarks_height + 12) / plot_height
    corner = free_corner(layers, chart.x, chart.y, *box) if remarks else None

    # From the bottom up: table, x axis, plot, and remarks that found no corner.
    below = table.height + x_room
    inner = below + plot_height + (0 if corner else remarks_height) + _EDGE
    y_domain = [below / inner, (below + plot_height) / inner]

    names = [wrap(entry.label, plot_width - _LEGEND_KEY - 15, _TEXT_SIZE) for entry in chart.legend]
    title = (
        wrap(chart.title, NARROWEST_FIGURE - 2 * _EDGE, _TITLE_SIZE * 1.1) if chart.title else []
    )
    top = math.ceil(_legend_height(names, plot_width) + _height(title, _TITLE_SIZE) + 2 * _EDGE)
    height = math.ceil(inner + top)

    annotations = [
        _note(x_title, _AXIS_TITLE_SIZE, x=0.5, xanchor="center", y=y_domain[0], yanchor="top")
        | {"yshift": -(_TICK_ROOM + _TEXT_SIZE + _EDGE)},
        _note(y_title, _AXIS_TITLE_SIZE, x=0, xanchor="right", y=sum(y_domain) / 2)
        | {"yanchor": "middle", "xshift": -y_labels, "textangle": -90},
        *table.annotations,
    ]
    if remarks:
        annotations.append(_remarks(remarks, corner, y_domain))
    layout = _base_layout(dark) | {
        "height": height,
        # Without a title above it, the legend claims only the rows it needs at the real width.
        "margin": {"l": left, "r": right, "t": top if title else 2 * _EDGE, "b": 0, "pad": 0},
        "xaxis": _axis(chart.x, X_PADDING, dark, columns.every) | {"anchor": "y"},
        "yaxis": _axis(chart.y, Y_PADDING, dark) | {"domain": y_domain, "showgrid": True},
        "showlegend": bool(names),
        "legend": _legend(height),
        "annotations": [note for note in annotations if note["text"]],
    }
    if shapes := [*table.shapes, *_crowd_shapes(chart, layers, pens, plot_height)]:
        layout["shapes"] = shapes
    if table.traces:
        layout["yaxis2"] = table.axis | {"domain": [0, table.height / inner], "anchor": "x"}
    if title:
        layout["title"] = _title(title, height)
    traces = [
        *layer_traces(chart, layers, exact, pens),
        *(legend_trace(e, name, pens) for e, name in zip(chart.legend, names, strict=True)),
        *table.traces,
    ]
    return {
        # Plotly's Python side refuses a figure with no trace.
        "data": traces or [{"type": "scatter", "x": [], "y": []}],
        "layout": layout,
        # Streamlit calls `Figure(**figure)`, which would check every value on every click.
        # The tests make that check instead.
        "_validate": False,
    }


def _panel(chart: Chart, pens: Pens) -> dict[str, Any]:
    """A figure for a container 220 px wide or more. Fixed margins keep a grid's plots in line."""
    left, remark = 44, ["; ".join(chart.remarks)]
    heading = {"x": 0, "xanchor": "left", "xshift": -left, "y": 1, "yanchor": "bottom"}
    layout = _base_layout(pens.dark) | {
        "height": 48 + _PANEL_PLOT_HEIGHT + 44,
        "margin": {"l": left, "r": 14, "t": 48, "b": 44, "pad": 0, "autoexpand": False},
        "xaxis": _axis(chart.x, X_PADDING, pens.dark),
        "yaxis": _axis(chart.y, Y_PADDING, pens.dark) | {"showgrid": True},
        "showlegend": False,
        "annotations": [
            _note([chart.y.title], 0, yshift=25)
            | heading
            | {"font": {"size": _AXIS_TITLE_SIZE, "weight": 700}},
            _note(remark, _TEXT_SIZE, yshift=6) | heading,
            _note([chart.x.title], _TEXT_SIZE, x=0.5, y=0, yanchor="top", yshift=-25),
        ],
    }
    layers, exact = visible_layers(chart)
    if shapes := _crowd_shapes(chart, layers, pens, _PANEL_PLOT_HEIGHT):
        layout["shapes"] = shapes
    return {"data": layer_traces(chart, layers, exact, pens), "layout": layout, "_validate": False}


def _crowd_shapes(chart: Chart, layers: list[Layer], pens: Pens, height: float) -> list[Json]:
    return [crowd_shape(each, chart, pens.colour(each.colour), height) for each in crowds(layers)]


def _height(lines: list[str], size: float) -> float:
    return len(lines) * size * LINE_SPACING


def _base_layout(dark: bool) -> Json:
    ink = palette.ink(dark)
    return {
        # Without a template of its own, a figure gets Streamlit's or Plotly's default.
        "template": {"layout": {"font": {"family": FONT}}},
        "font": {"family": FONT, "size": _TEXT_SIZE, "color": ink},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "dragmode": False,
        "hovermode": "closest",
        "hoverdistance": 40,
        "hoverlabel": {
            "bgcolor": "#262730" if dark else "#FFFFFF",
            "bordercolor": palette.translucent(ink, 0.4),
            "font": {"family": FONT, "size": 13, "color": ink},
            "align": "left",
        },
    }


def _axis(axis: Axis, padding: float, dark: bool, every: int = 1) -> Json:
    ink, ticks, labels = palette.ink(dark), axis.ticks[::every], axis.tick_labels[::every]
    return fixed_axis(scaled_limits(axis), padding, ticks, labels, log=axis.log, ink=ink) | {
        "tickfont": {"size": _TEXT_SIZE},
        "gridcolor": palette.translucent(ink, 0.08),
    }


def _legend(figure_height: int) -> Json:
    return {
        "orientation": "h",
        "x": 0,
        "xanchor": "left",
        "y": 1.001,
        "yanchor": "bottom",
        # Never a scroll bar.
        "maxheight": figure_height,
        "font": {"size": _TEXT_SIZE},
        "itemclick": False,
        "itemdoubleclick": False,
    }


def _legend_height(names: list[list[str]], width: float) -> float:
    """Plotly sets a legend in one row if it fits, and otherwise in columns of equal width."""
    if not names:
        return 0
    widths = [widest(lines, _TEXT_SIZE) + _LEGEND_KEY + 5 for lines in names]
    across = len(names) if sum(widths) <= width else max(int(width // max(widths)), 1)
    rows = [max(names[n : n + across], key=len) for n in range(0, len(names), across)]
    return sum(_height(lines, _TEXT_SIZE) + 3 for lines in rows) + _EDGE


def _title(lines: list[str], figure_height: int) -> Json:
    return {
        "text": literal_lines(lines),
        "font": {"size": _TITLE_SIZE, "weight": 700},
        "x": 0.004,
        "xanchor": "left",
        # With no y anchor to correct for, this is the first line's baseline.
        "y": 1 - (_TITLE_SIZE + 4) / figure_height,
        "yanchor": "bottom",
    }


def _note(lines: list[str], size: int, **place: float | str) -> Json:
    return {
        "text": literal_lines(lines),
        "font": {"size": size},
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        **place,
    }


def _remarks(lines: list[str], corner: Corner | None, y_domain: list[float]) -> Json:
    side, level = corner or ("left", "bottom")
    y = y_domain[0] if corner and level == "bottom" else y_domain[1]
    lift = (12 if level == "bottom" else -12) if corner else 2
    return _note(lines, _TEXT_SIZE, x=int(side == "right"), xanchor=side, y=y, yanchor=level) | {
        "name": "remarks",
        "align": side,
        "xshift": 12 if side == "left" else -12,
        "yshift": lift,
    }
