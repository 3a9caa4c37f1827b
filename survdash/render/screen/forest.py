"""A Forest as a Plotly figure.

The text columns stand in margins of fixed width, laid out for the narrowest figure, and the plot
between them takes whatever more the browser has.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from survdash.plan.display import Style
from survdash.render import palette
from survdash.render.forest_layout import (
    BOLD,
    GAP,
    INDENT,
    LINE,
    PlacedRow,
    Widths,
    cell_lines,
    fit_widths,
    fitting_ticks,
    fraction,
    place_rows,
    shaded_spans,
)
from survdash.render.screen.axis import fixed_axis
from survdash.render.screen.text import FONT, literal_lines
from survdash.render.screen.traces import Json
from survdash.render.text import wrap
from survdash.sections.blocks.forest import NO_EFFECT, Forest, whisker
from survdash.sections.blocks.tick_room import NARROWEST_FIGURE

_SIZES = (13.0, 12.0)
_TITLE_SIZE = 17
_EDGE = 6
_TICK_ROOM = 26
_SIDE_WIDTH = 220
_KEY_WIDTH = 16
# Room beyond the limits, as a share of the axis, so that a mark on a limit is drawn whole.
_PADDING = 0.02
_SHAPES = ("circle", "square")


def screen_forest(forest: Forest, style: Style, *, dark: bool = False) -> Json:
    """A figure for a container 520 px wide or more, with its height in `layout.height`."""
    ink = palette.ink(dark)
    widths = fit_widths(forest, NARROWEST_FIGURE - 2 * _EDGE, _SIZES)
    size, gap = widths.size, GAP * widths.size
    rows = place_rows(forest, widths)
    body = math.ceil(rows[-1].bottom if rows else 0) + _EDGE
    before, after = widths.columns[: forest.columns_before], widths.columns[forest.columns_before :]
    left = math.ceil(_EDGE + widths.label + sum(before) + gap * (len(before) + 1))
    right = math.ceil(_EDGE + sum(after) + gap * (len(after) + 1))
    plot_width = max(NARROWEST_FIGURE - left - right, 1)

    several = len(forest.series) > 1
    count = max(len(forest.series), 1, *(len(row.estimates) for row in forest.rows))
    colours = [palette.colour(series, style, dark) for series in range(count)]
    shapes = [_SHAPES[series % len(_SHAPES)] if count > 1 else "square" for series in range(count)]

    columns, top = _columns(forest, widths, rows, left)
    keys: list[Json] = []
    if several:
        names, keys, top = _legend(forest, colours, shapes, size, left, top)
        columns += names
    if forest.title:
        title = wrap(forest.title, NARROWEST_FIGURE - 2 * _EDGE, _TITLE_SIZE * BOLD)
        place = {"y": 1, "yanchor": "bottom", "yshift": top, "font": {"size": _TITLE_SIZE}}
        columns.append(_text(title, 0, _EDGE - left, "left", bold=True) | place)
        top += len(title) * _TITLE_SIZE * LINE + _EDGE
    footer, bottom = _footer(forest, size, left, plot_width)
    margin = {"l": left, "r": right, "t": math.ceil(top), "b": math.ceil(bottom)}
    layout = {
        # Without a template of its own, a figure gets Streamlit's or Plotly's default.
        "template": {"layout": {"font": {"family": FONT}}},
        "font": {"family": FONT, "size": size, "color": ink},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "dragmode": False,
        "hovermode": False,
        "showlegend": False,
        "height": margin["t"] + body + margin["b"],
        "margin": margin | {"pad": 0, "autoexpand": False},
        "xaxis": _x_axis(forest, plot_width, size, ink),
        "yaxis": {"range": [body, 0], "visible": False, "fixedrange": True},
        "annotations": [note for note in (*columns, *footer) if note["text"]],
        "shapes": [*_guides(forest, rows, ink), *keys],
    }
    traces = [
        trace
        for series in range(count)
        for trace in _series(forest, rows, series, colours[series], shapes[series])
    ]
    traces.append(_references(forest, rows, ink))
    # See `screen_figure`: the tests validate the figure instead.
    return {"data": traces, "layout": layout, "_validate": False}


def _text(lines: list[str], x: float, shift: float, side: str, *, bold: bool = False) -> Json:
    """Text `shift` pixels to the right of a share `x` of the plot's width."""
    text = literal_lines(lines)
    return {
        "text": f"<b>{text}</b>" if bold and text else text,
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "x": x,
        "xshift": round(shift, 1),
        "xanchor": side,
        "align": side,
        "borderpad": 0,
        "borderwidth": 0,
    }


def _columns(
    forest: Forest, widths: Widths, rows: list[PlacedRow], left: float
) -> tuple[list[Json], float]:
    """Every heading and cell, and the height of the headings."""
    size, gap = widths.size, GAP * widths.size
    above = {"y": 1, "yanchor": "bottom", "yshift": _EDGE}

    def level(middle: float) -> Json:
        return {"yref": "y", "y": round(middle, 1), "yanchor": "middle"}

    heading = wrap(forest.label_heading, widths.label, size * BOLD)
    notes, tallest = [_text(heading, 0, _EDGE - left, "left", bold=True) | above], len(heading)
    for row, placed in zip(forest.rows, rows, strict=True):
        start = _EDGE - left + row.indented * INDENT * size
        label = _text(placed.label.lines, 0, start, "left", bold=not row.indented)
        notes.append(label | level(placed.label.middle))
    x, end = 0, _EDGE - left + widths.label
    for index, width in enumerate(widths.columns):
        if index == forest.columns_before:
            x, end = 1, 0
        end += gap + width
        heading = cell_lines(forest.columns[index], width, size * BOLD)
        tallest = max(tallest, len(heading))
        notes.append(_text(heading, x, end, "right", bold=True) | above)
        notes += [
            _text(cell.lines, x, end, "right") | level(cell.middle)
            for placed in rows
            for cell in placed.cells[index]
        ]
    return notes, tallest * size * LINE + 2 * _EDGE


def _legend(
    forest: Forest, colours: list[str], shapes: list[str], size: float, left: float, top: float
) -> tuple[list[Json], list[Json], float]:
    """Names and keys above `top`, in the order of a row's marks, and the new top."""
    names, keys = [], []
    for series in reversed(range(len(forest.series))):
        lines = wrap(forest.series[series], NARROWEST_FIGURE - 60, size)
        height = len(lines) * size * LINE + 2
        middle = top + height / 2
        name = _text(lines, 0, _EDGE - left + _KEY_WIDTH, "left")
        names.append(name | {"y": 1, "yanchor": "middle", "yshift": middle})
        keys.append(
            {
                "type": "circle" if shapes[series] == "circle" else "rect",
                **dict.fromkeys(("xref", "yref"), "paper"),
                **dict.fromkeys(("xsizemode", "ysizemode"), "pixel"),
                "xanchor": 0,
                "yanchor": 1,
                "x0": _EDGE - left,
                "x1": _EDGE - left + 9,
                "y0": middle - 4.5,
                "y1": middle + 4.5,
                "fillcolor": colours[series],
                "line": {"width": 0},
            }
        )
        top += height
    return names, keys, top + _EDGE


def _footer(forest: Forest, size: float, left: float, width: float) -> tuple[list[Json], float]:
    """The words for each side and the axis title, which may run on under the columns."""
    one = (fraction(NO_EFFECT, forest.x) + _PADDING) / (1 + 2 * _PADDING)
    rooms = left + one * width, NARROWEST_FIGURE - left - one * width
    notes, depth = [], float(_TICK_ROOM)
    if any(forest.sides):
        texts = [
            arrows.format(side) if side else ""
            for arrows, side in zip(("← {}", "{} →"), forest.sides, strict=True)
        ]
        lower, higher = (
            wrap(text, min(room - 3 * _EDGE, _SIDE_WIDTH), size)
            for text, room in zip(texts, rooms, strict=True)
        )
        under = {"y": 0, "yanchor": "top", "yshift": -depth}
        notes += [
            _text(lower, one, -_EDGE, "right") | under,
            _text(higher, one, _EDGE, "left") | under,
        ]
        depth += max(len(lower), len(higher)) * size * LINE + _EDGE / 2
    # The words for the sides meet at 1, and the title looks astray anywhere else.
    share = one if any(forest.sides) else 0.5
    centre = left + share * width
    title = wrap(forest.x.title, 2 * (min(centre, NARROWEST_FIGURE - centre) - _EDGE), size)
    notes.append(_text(title, share, 0, "center") | {"y": 0, "yanchor": "top", "yshift": -depth})
    return notes, depth + len(title) * size * LINE + _EDGE


def _x_axis(forest: Forest, width: float, size: float, ink: str) -> Json:
    limits = math.log10(forest.x.low), math.log10(forest.x.high)
    ticks = fitting_ticks(forest.x, width / (1 + 2 * _PADDING), size)
    return fixed_axis(limits, _PADDING, ticks, ticks.values(), log=True, ink=ink)


def _guides(forest: Forest, rows: list[PlacedRow], ink: str) -> Iterator[Json]:
    # Far past both sides of the plot, to be cut off by the figure's edges at any width.
    across = {"xref": "paper", "x0": -20, "x1": 20, "layer": "below"}
    shade = {"fillcolor": palette.translucent(ink, 0.05), "line": {"width": 0}}
    for top, bottom in shaded_spans(forest, rows):
        yield across | shade | {"type": "rect", "yref": "y", "y0": top, "y1": bottom}
    line = {"color": palette.translucent(ink, 0.6), "width": 1}
    rule = {"type": "line", "yref": "paper", "y1": 1, "line": line, "layer": "below"}
    yield across | rule | {"y0": 1}
    yield rule | {"xref": "x", "x0": NO_EFFECT, "x1": NO_EFFECT, "y0": 0}


def _marks(meta: str, marks: list[tuple[float, float, str]], colour: str) -> Json:
    sizes = {"diamond": 13, "square": 8}
    return {
        "type": "scatter",
        "meta": meta,
        "mode": "markers",
        "x": [x for x, _, _ in marks],
        "y": [y for _, y, _ in marks],
        "cliponaxis": False,
        "marker": {
            "color": colour,
            "opacity": 1,
            "line": {"width": 0},
            "symbol": [symbol for _, _, symbol in marks],
            "size": [sizes.get(symbol, 9) for _, _, symbol in marks],
        },
    }


def _series(
    forest: Forest, rows: list[PlacedRow], series: int, colour: str, shape: str
) -> list[Json]:
    x: list[float | None] = []
    y: list[float | None] = []
    points, arrows = [], []
    for row, placed in zip(forest.rows, rows, strict=True):
        if series not in row.drawn or row.kind == "reference":
            continue
        fitted, level = whisker(row.drawn[series], forest.x), placed.marks[series]
        x += [fitted.low, fitted.high, None]
        y += [level, level, None]
        if fitted.value is not None:
            points.append((fitted.value, level, "diamond" if row.kind == "total" else shape))
        if fitted.cut_low:
            arrows.append((forest.x.low, level, "triangle-left"))
        if fitted.cut_high:
            arrows.append((forest.x.high, level, "triangle-right"))
    lines = {"type": "scatter", "meta": "interval", "mode": "lines", "x": x, "y": y}
    return [
        lines | {"line": {"color": colour, "width": 1.8}},
        _marks("arrow", arrows, colour),
        _marks("estimate", points, colour),
    ]


def _references(forest: Forest, rows: list[PlacedRow], ink: str) -> Json:
    marks = [
        (NO_EFFECT, placed.label.middle, "circle-open")
        for row, placed in zip(forest.rows, rows, strict=True)
        if row.kind == "reference"
    ]
    trace = _marks("reference", marks, ink)
    trace["marker"]["line"] = {"width": 1.2}
    return trace
