"""Keeps groups apart where line types must stand for them: in grey, or past eight colours.

A broken line that a section asked for keeps its type, because captions name it. Groups then take
the other types, and the caption says what still looks alike.
"""

from __future__ import annotations

from dataclasses import replace

from survdash.plan.display import Palette
from survdash.sections.blocks.chart import Band, Chart, Colour, Dash, Line, Marks
from survdash.sections.blocks.pens import DASHES, PENS, Pen

MOST_GREY_BANDS = 2
_NO_BANDS = "Confidence bands are left out: in grey they could not be told apart."
_OWN_TYPES = "Some groups have a line type of their own in place of a solid line: see the legend."
_SHADES = "The shade of grey shows the group."
_ALIKE = "Some {} of different groups look alike; {}."


def told_apart(chart: Chart, palette: Palette) -> Chart:
    grey = palette == "black-and-white"
    if grey:
        chart = _readable_bands(chart)
    asked = {line.dash for line in _curves(chart)} - {"solid"}
    # Points without a line can differ only in hue.
    if asked or _lone_marks(chart):
        chart = _repenned(chart, _places(palette, asked))
    return replace(chart, caption=" ".join([chart.caption, *_remarks(chart, palette)]).strip())


def _curves(chart: Chart) -> list[Line]:
    return [layer for layer in chart.layers if isinstance(layer, Line) and not layer.guide]


def _lone_marks(chart: Chart) -> list[Marks]:
    lined = {line.colour for line in _curves(chart)}
    return [m for m in chart.layers if isinstance(m, Marks) and m.colour not in lined]


def _readable_bands(chart: Chart) -> Chart:
    """Only confidence bands may go. Other shading is the result itself."""
    colours = {layer.colour for layer in chart.layers if isinstance(layer, Band)}
    if len(colours) <= MOST_GREY_BANDS or not chart.shading:
        return chart
    layers = tuple(layer for layer in chart.layers if not isinstance(layer, Band))
    return replace(chart, layers=layers, caption=chart.caption.replace(chart.shading, _NO_BANDS))


def _places(palette: Palette, asked: set[Dash]) -> list[int]:
    """The palette's places in a new order: every hue first, and the asked types last."""
    pens = PENS[palette]

    def rank(place: int) -> tuple[bool, int, int]:
        hue, dash = pens[place]
        return dash in asked, DASHES.index(dash), hue

    return sorted(range(len(pens)), key=rank)


def _repenned(chart: Chart, places: list[int]) -> Chart:
    def moved(colour: Colour) -> Colour:
        return colour if colour is None or colour >= len(places) else places[colour]

    return replace(
        chart,
        layers=tuple(replace(layer, colour=moved(layer.colour)) for layer in chart.layers),
        legend=tuple(replace(entry, colour=moved(entry.colour)) for entry in chart.legend),
        risk_table=tuple(
            replace(block, rows=tuple(replace(r, colour=moved(r.colour)) for r in block.rows))
            for block in chart.risk_table
        ),
    )


def _remarks(chart: Chart, palette: Palette) -> list[str]:
    pens, grey = PENS[palette], palette == "black-and-white"

    def pen(colour: Colour) -> Pen:
        if colour is None:
            # The neutral ink is the first grey, but none of the colours.
            return Pen(0 if grey else -1, "solid")
        return pens[colour % len(pens)]

    lines = {(line.colour, line.dash) for line in _curves(chart)}
    looks = {
        (pen(colour).hue, pen(colour).dash if dash == "solid" else dash) for colour, dash in lines
    }
    marks = {(mark.colour, mark.symbol) for mark in _lone_marks(chart)}
    remarks = []
    if any(dash != "solid" for _, dash in lines):
        solid = [pen(colour) for colour, dash in lines if dash == "solid"]
        if any(own.dash != "solid" for own in solid):
            remarks.append(_OWN_TYPES)
        elif grey and len(solid) > 1:
            remarks.append(_SHADES)
    remedy = "colour tells more apart" if grey else "there are more groups than colours"
    if len(looks) < len(lines):
        remarks.append(_ALIKE.format("lines", remedy))
    if len({(pen(colour).hue, symbol) for colour, symbol in marks}) < len(marks):
        remarks.append(_ALIKE.format("points", remedy))
    return remarks
