"""A chart's layers and legend as Plotly traces. Each trace's `meta` says what it is."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from survdash.plan.display import Style
from survdash.render import palette
from survdash.render.geometry import band_outline, clip, line_points
from survdash.render.screen.marks import BYTES_PER_MARK, crowds
from survdash.render.screen.numbers import BYTES_PER_ROUNDED_POINT, listed, packed, rounded
from survdash.render.screen.text import literal, literal_lines
from survdash.render.text import wrap
from survdash.render.thinning import thin, thin_to_fewest
from survdash.sections.blocks.chart import (
    Axis,
    Band,
    Chart,
    Colour,
    Dash,
    Layer,
    LegendEntry,
    Line,
    Marks,
    Numbers,
)

Json = dict[str, Any]

# Up to this many points in all, a figure carries every point as it is.
_EXACT_POINTS = 3000
# The rest of 500 kB is for the layout and the caption.
_TRACE_BYTES = 485_000
# Still half a pixel in a plot of 1000 by 375, the most that an analysis page gives. It fits fifty
# curves.
_HALF_A_PAGE_PIXEL = 0.8

_SYMBOLS = {
    "tick": ("line-ns-open", 9),
    "dot": ("circle", 6),
    "ring": ("circle-open", 8),
    "cross": ("x-thin-open", 7),
}
# Plotly's named dashes grow with the line's width until a legend key cannot tell them apart.
_DASHES = {
    "solid": "solid",
    "dash": "7px,4px",
    "dot": "2px,3px",
    "dashdot": "7px,3px,2px,3px",
    "longdash": "14px,4px",
    "longdashdot": "14px,3px,2px,3px",
}


@dataclass(frozen=True)
class Pens:
    """Turns places in the palette into Plotly's styles."""

    style: Style
    dark: bool

    def colour(self, index: Colour) -> str:
        return palette.colour(index, self.style, self.dark)

    def line(self, index: Colour, dash: Dash = "solid", width: float = 2.4) -> Json:
        pattern = _DASHES[palette.dash(index, dash, self.style)]
        return {"color": self.colour(index), "width": width, "dash": pattern}

    def fill(self, index: Colour, bands: int = 1) -> str:
        opacity = (0.22 if self.dark else 0.17) * (1 if bands <= 3 else 0.6)
        return palette.translucent(self.colour(index), round(opacity, 2))

    def marker(self, index: Colour, symbol: str) -> Json:
        name, size = _SYMBOLS[symbol]
        width = 0 if symbol == "dot" else 1.4
        return {"color": self.colour(index), "symbol": name, "size": size, "line": {"width": width}}


def visible_layers(chart: Chart) -> tuple[list[Layer], bool]:
    """The layers as drawn, and whether they still hold every point within the limits."""
    layers = [clip(layer, chart.x, chart.y) for layer in chart.layers]
    if sum(len(layer.x) for layer in layers) <= _EXACT_POINTS:
        return layers, True
    allowed = _TRACE_BYTES - _bytes_besides_points(chart)
    for thinned in _ever_thinner(layers, chart):
        in_paths = crowds(thinned)
        size = sum(_point_bytes(layer, chart) for layer in thinned if layer not in in_paths)
        if size + BYTES_PER_MARK * sum(len(layer.x) for layer in in_paths) <= allowed:
            break
    return thinned, False


def _point_bytes(layer: Layer, chart: Chart) -> int:
    x, y = _points(layer)
    text: str = packed(x, chart.x)["bdata"] + packed(y, chart.y)["bdata"]
    # Plotly writes each slash as an escape of six characters.
    return len(text) + 5 * text.count("/")


def _bytes_besides_points(chart: Chart) -> int:
    def label(text: str) -> int:
        """It is sent twice, escaped for Plotly and then for JSON."""
        return 2 * len(json.dumps(literal(text)).replace("&", "\\u0026"))

    total = sum(200 + label(entry.label) for entry in chart.legend)
    for layer in chart.layers:
        read_out = isinstance(layer, Line) and not layer.guide
        total += label(layer.name) + 260
        total += read_out * (170 + label(chart.x.title + chart.y.title) // 2)
    for block in chart.risk_table:
        total += 220 + label(block.heading)
        total += sum(400 + label(row.label) + 25 * len(row.cells) for row in block.rows)
    return total


def _ever_thinner(layers: list[Layer], chart: Chart) -> Iterator[list[Layer]]:
    def within(tolerance: float, source: list[Layer]) -> list[Layer]:
        return [thin(layer, chart.x, chart.y, tolerance) for layer in source]

    # This fits eight groups with bands and marks.
    yield (rough := within(0.5, layers))
    yield [thin_to_fewest(layer, chart.x, chart.y, _HALF_A_PAGE_PIXEL) for layer in layers]
    # Beyond that, size comes first.
    for tolerance in 2.0 ** np.arange(6):
        yield (rough := within(tolerance, rough))


def layer_traces(chart: Chart, layers: list[Layer], exact: bool, pens: Pens) -> list[Json]:
    bands = [layer for layer in layers if isinstance(layer, Band)]
    traces, in_paths = [], crowds(layers)
    points = {layer: _points(layer) for layer in layers}
    size = BYTES_PER_ROUNDED_POINT * sum(len(x) for x, _ in points.values())
    shortened = rounded if size <= _TRACE_BYTES - _bytes_besides_points(chart) else packed
    # Bands go underneath, so that none tints another group's curve.
    for layer in sorted(layers, key=lambda layer: not isinstance(layer, Band)):
        is_read_out = exact and isinstance(layer, Marks) and layer.symbol != "tick"
        if layer in in_paths and not is_read_out:
            continue
        x, y = points[layer]
        # Nothing is read from a band, so it needs no more digits than a screen can show.
        in_full = exact and not isinstance(layer, Band)
        trace: Json = {
            "type": "scatter",
            "name": layer.name,
            "x": listed(x) if in_full else shortened(x, chart.x),
            "y": listed(y) if in_full else shortened(y, chart.y),
            "mode": "lines",
            "showlegend": False,
            "hoverinfo": "skip",
        }
        if isinstance(layer, Band):
            trace |= {"meta": "band", "fill": "toself", "line": {"width": 0} | _shape(layer)}
            trace["fillcolor"] = pens.fill(layer.colour, len(bands))
        elif isinstance(layer, Line) and layer.guide:
            line = pens.line(layer.colour, layer.dash, width=1) | _shape(layer)
            trace |= {"meta": "guide", "line": line, "opacity": 0.75}
        elif isinstance(layer, Line):
            trace |= {"meta": "line", "line": pens.line(layer.colour, layer.dash) | _shape(layer)}
            trace |= _read_out(chart, layer, _intervals(layer, bands, chart.y) if exact else [])
        else:
            trace |= {"meta": "marks", "mode": "none" if layer in in_paths else "markers"}
            trace["marker"] = pens.marker(layer.colour, layer.symbol)
            if is_read_out:
                trace |= _read_out(chart, layer, [])
        traces.append(trace)
    return traces


def legend_trace(entry: LegendEntry, lines: list[str], pens: Pens) -> Json:
    trace: Json = {
        "type": "scatter",
        "meta": "legend",
        "name": literal_lines(lines) or " ",
        "x": [None],
        "y": [None],
        "showlegend": True,
        "hoverinfo": "skip",
    }
    if entry.symbol == "line":
        return trace | {"mode": "lines", "line": pens.line(entry.colour, entry.dash)}
    if entry.symbol == "band":
        marker = {"symbol": "square", "size": 16, "color": pens.fill(entry.colour)}
        return trace | {"mode": "markers", "marker": marker}
    return trace | {"mode": "markers", "marker": pens.marker(entry.colour, entry.symbol)}


def _points(layer: Layer) -> tuple[Numbers, Numbers]:
    if isinstance(layer, Band):
        return band_outline(layer)
    return line_points(layer) if isinstance(layer, Line) else (layer.x, layer.y)


def _shape(layer: Line | Band) -> Json:
    # Plotly's own simplifying would cut the corners of small steps.
    return {"shape": "hv" if layer.step else "linear", "simplify": False}


def _read_out(chart: Chart, layer: Layer, intervals: list[str]) -> Json:
    def label(text: str) -> str:
        return literal_lines(wrap(text, 260, 13))

    def row(axis: Axis, value: str) -> str:
        return f"{label(axis.title)}: {value}" if axis.title else value

    rows = [f"<b>{label(layer.name)}</b>"] if layer.name else []
    rows.append(row(chart.x, "%{x:.1%}" if chart.x.percent else "%{x:.6~g}"))
    # On an axis of named rows, the height means nothing.
    if not any(name[:1].isalpha() for name in chart.y.tick_labels):
        rows.append(row(chart.y, "%{y:.1%}" if chart.y.percent else "%{y:.3g}"))
    template = "<br>".join(rows) + ("%{text}" if intervals else "") + "<extra></extra>"
    return {"hoverinfo": "all", "hovertemplate": template} | (
        {"text": intervals} if intervals else {}
    )


def _intervals(line: Line, bands: list[Band], axis: Axis) -> list[str]:
    """The limits at each point of a line, if a band of the same name and colour goes with it."""
    x, _ = line_points(line)
    own = (line.name, line.colour)
    matches = [b for b in bands if (b.name, b.colour) == own and np.array_equal(b.x, x)]
    if len(matches) != 1:
        return []
    form, factor = (" (%.1f%% to %.1f%%)", 100) if axis.percent else (" (%#.3g to %#.3g)", 1)
    # A limit outside the plot may have been clipped, so it is not read out.
    return [
        form % (factor * low, factor * high) if axis.low <= low <= high <= axis.high else " "
        for low, high in zip(matches[0].low.tolist(), matches[0].high.tolist(), strict=True)
    ]
