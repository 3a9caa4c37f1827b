"""A Forest on a canvas. From the top: title, legend, headings, rows, axis and its words."""

from __future__ import annotations

from dataclasses import dataclass

from survdash.plan.display import Style
from survdash.render import palette
from survdash.render.forest_layout import INDENT, PlacedRow, fitting_ticks, fraction, shaded_spans
from survdash.render.paper.canvas import EDGE, Align, Box, Canvas
from survdash.render.paper.forest_table import (
    Columns,
    cell_lines,
    fit_columns,
    has_marks,
    place_rows,
)
from survdash.render.paper.sizes import POINTS_PER_MM, check_content
from survdash.render.paper.text import (
    LINE,
    TITLE_SIZE,
    body_size,
    text_height,
    widest,
    wrap,
)
from survdash.sections.blocks.forest import NO_EFFECT, Forest, whisker

_GAP = 3.0
_TICK = 2.5
_KEY_WIDTH = 16.0
_INTERVAL_WIDTH = 0.9
_SHADE = "#F2F2F2"
_GUIDE = "#707070"
_MARK_SIZES = {"o": 3.8, "s": 3.4, "D": 4.4, "<": 3.0, ">": 3.0}
_CRAMPED_PLOT = 17 * POINTS_PER_MM
# In ems.
_USUAL_SPACING = 0.45
_LEAST_SPACING = 0.1
_SIDE_WIDTH = 18.0


@dataclass(frozen=True)
class _Pen:
    colour: str
    marker: str


@dataclass(frozen=True)
class _Words:
    lines: list[str]
    x: float
    # From the axis down.
    depth: float
    size: float
    align: Align
    role: str

    @property
    def bottom(self) -> float:
        return self.depth + text_height(self.lines, self.size)


def draw_forest(forest: Forest, style: Style, width: float, height: float | None) -> Canvas:
    """Sizes are in points. A given height spaces the rows; one too small for them is exceeded."""
    size = body_size(width)
    columns = fit_columns(forest, width, size)
    canvas, pens = Canvas(width), _pens(forest, style)
    title = wrap(forest.title, width - 2 * EDGE, TITLE_SIZE, bold=True)
    canvas.text(title, EDGE, EDGE, TITLE_SIZE, bold=True, role="title")
    top = EDGE + text_height(title, TITLE_SIZE) + _GAP * bool(title)
    if len(forest.series) > 1:
        top = _draw_legend(canvas, forest, pens, top, size)
    top = _draw_headings(canvas, forest, columns, top)

    footer = _footer(forest, columns, width)
    below = max(words.bottom for words in footer) + EDGE
    spacing = _USUAL_SPACING * size
    if height is not None and forest.rows:
        spare = height - below - place_rows(forest, columns, top, 0)[-1].bottom
        spacing = max(spare / len(forest.rows), _LEAST_SPACING * size)
    rows = place_rows(forest, columns, top, spacing)
    bottom = rows[-1].bottom if rows else top
    canvas.height = max(bottom + below, height or 0)
    check_content(canvas.height / POINTS_PER_MM)

    for upper, lower in shaded_spans(forest, rows):
        canvas.rectangle(Box(EDGE / 2, upper, width - EDGE / 2, lower), _SHADE, role="shade")
    canvas.line([EDGE / 2, width - EDGE / 2], [top, top])
    _draw_no_effect(canvas, forest, columns, rows)
    _draw_cells(canvas, forest, columns, rows)
    _draw_marks(canvas, forest, columns, rows, pens)
    _draw_axis(canvas, forest, columns, bottom)
    for words in footer:
        y = bottom + words.depth
        canvas.text(words.lines, words.x, y, words.size, align=words.align, role=words.role)

    plot_width = columns.plot[1] - columns.plot[0]
    if plot_width < _CRAMPED_PLOT:
        canvas.warnings.append(
            f"The columns leave only {plot_width / POINTS_PER_MM:.0f} mm for the plot. "
            "Make the figure wider."
        )
    return canvas


def _pens(forest: Forest, style: Style) -> list[_Pen]:
    count = max(len(forest.series), 1, *(len(row.estimates) for row in forest.rows))
    colours = [palette.colour(series, style) for series in range(count)]
    if count == 1:
        return [_Pen(colours[0], "s")]
    # Marks this small need more than their shape to tell them apart in black and white.
    if colours[0] == colours[1]:
        colours[0] = "#858585"
    return [_Pen(colour, "os"[series % 2]) for series, colour in enumerate(colours)]


def _across(value: float, forest: Forest, columns: Columns) -> float:
    left, right = columns.plot
    return left + (right - left) * fraction(value, forest.x)


def _mark(canvas: Canvas, x: float, y: float, marker: str, colour: str, role: str) -> None:
    canvas.marks(x, y, marker, _MARK_SIZES[marker], colour, role=role)


def _draw_legend(
    canvas: Canvas, forest: Forest, pens: list[_Pen], top: float, size: float
) -> float:
    """In the order of a row's marks. Returns the new top."""
    left = EDGE + _KEY_WIDTH + _GAP
    for name, pen in zip(forest.series, pens, strict=False):
        y = top + size * LINE / 2
        ends = [EDGE, EDGE + _KEY_WIDTH]
        canvas.line(ends, [y, y], pen.colour, width=_INTERVAL_WIDTH, role="key")
        _mark(canvas, EDGE + _KEY_WIDTH / 2, y, pen.marker, pen.colour, "key")
        lines = wrap(name, canvas.width - EDGE - left, size) or [""]
        canvas.text(lines, left, top, size, role="legend")
        top += text_height(lines, size)
    return top + _GAP


def _draw_headings(canvas: Canvas, forest: Forest, columns: Columns, top: float) -> float:
    """Returns the top of the rows."""
    size = columns.size
    first = wrap(forest.label_heading, columns.label_width, size, bold=True)
    if columns.stacked:
        canvas.text(first, EDGE, top, size, bold=True, role="heading")
        top, first = top + text_height(first, size), []
    others = [
        cell_lines(heading, right - left, size, bold=True)
        for heading, (left, right) in zip(forest.columns, columns.spans, strict=True)
    ]
    y = top + max(text_height(lines, size) for lines in (first, *others))
    canvas.text(first, EDGE, y, size, anchor="bottom", bold=True, role="heading")
    for lines, (_, x) in zip(others, columns.spans, strict=True):
        canvas.text(lines, x, y, size, align="right", anchor="bottom", bold=True, role="heading")
    return y + _GAP / 2


def _draw_no_effect(
    canvas: Canvas, forest: Forest, columns: Columns, rows: list[PlacedRow]
) -> None:
    x, line = _across(NO_EFFECT, forest, columns), columns.size * LINE
    spans: list[list[float]] = []
    for row, placed in zip(forest.rows, rows, strict=True):
        label, start = placed.label, placed.top
        end = EDGE + row.indented * INDENT * columns.size
        end += widest(label.lines, columns.size, bold=not row.indented)
        # The line gives way to a label that runs across the plot.
        if end > x - _GAP:
            start = label.middle + len(label.lines) * line / 2 if has_marks(row) else placed.bottom
        if spans and spans[-1][1] == start:
            spans[-1][1] = placed.bottom
        else:
            spans.append([start, placed.bottom])
    for span in spans:
        canvas.line([x, x], span, _GUIDE, role="no-effect")


def _draw_cells(canvas: Canvas, forest: Forest, columns: Columns, rows: list[PlacedRow]) -> None:
    size = columns.size
    for row, placed in zip(forest.rows, rows, strict=True):
        x, y, bold = EDGE + row.indented * INDENT * size, placed.label.middle, not row.indented
        canvas.text(placed.label.lines, x, y, size, anchor="middle", bold=bold, role="label")
        for cell, (_, x) in zip(placed.cells, columns.spans, strict=True):
            for part in cell:
                y = part.middle
                canvas.text(part.lines, x, y, size, align="right", anchor="middle", role="cell")


def _draw_marks(
    canvas: Canvas, forest: Forest, columns: Columns, rows: list[PlacedRow], pens: list[_Pen]
) -> None:
    for row, placed in zip(forest.rows, rows, strict=True):
        if row.kind == "reference":
            x, y = _across(NO_EFFECT, forest, columns), (placed.marks[0] + placed.marks[-1]) / 2
            canvas.marks(x, y, "o", _MARK_SIZES["o"], face="white", role="reference")
            continue
        for series, estimate in row.drawn.items():
            fitted, y, pen = whisker(estimate, forest.x), placed.marks[series], pens[series]
            low, high = (_across(end, forest, columns) for end in (fitted.low, fitted.high))
            canvas.line([low, high], [y, y], pen.colour, width=_INTERVAL_WIDTH, role="interval")
            if fitted.cut_low:
                _mark(canvas, columns.plot[0], y, "<", pen.colour, "arrow")
            if fitted.cut_high:
                _mark(canvas, columns.plot[1], y, ">", pen.colour, "arrow")
            if fitted.value is not None:
                marker = "D" if row.kind == "total" else pen.marker
                x = _across(fitted.value, forest, columns)
                _mark(canvas, x, y, marker, pen.colour, "estimate")


def _draw_axis(canvas: Canvas, forest: Forest, columns: Columns, y: float) -> None:
    left, right = columns.plot
    canvas.line([left, right], [y, y], role="axis")
    for tick, label in fitting_ticks(forest.x, right - left, columns.size).items():
        x = _across(tick, forest, columns)
        canvas.line([x, x], [y, y + _TICK], role="x-tick")
        canvas.text(label, x, y + _TICK + 1, columns.size, align="center", role="x-label")


def _footer(forest: Forest, columns: Columns, width: float) -> list[_Words]:
    """The words for each side and the axis title, which may run on under the columns."""
    size, one = columns.size, _across(NO_EFFECT, forest, columns)
    depth = _TICK + 1 + size * LINE + _GAP / 2
    sides = []
    places: tuple[tuple[str, float, float, Align], ...] = (
        ("←\u00a0{}", one - size, one - size - EDGE, "right"),
        ("{}\u00a0→", one + size, width - EDGE - one - size, "left"),
    )
    for side, (arrows, x, room, align) in zip(forest.sides, places, strict=True):
        if side:
            lines = wrap(arrows.format(side), min(room, _SIDE_WIDTH * size), size)
            sides.append(_Words(lines, x, depth, size, align, "side"))
    depth = max((side.bottom + _GAP / 2 for side in sides), default=depth)
    title = wrap(forest.x.title, width - 2 * EDGE, size + 1)
    half = widest(title, size + 1) / 2
    centre = one if sides else sum(columns.plot) / 2
    middle = min(max(centre, EDGE + half), width - EDGE - half)
    return [*sides, _Words(title, middle, depth, size + 1, "center", "x-title")]
