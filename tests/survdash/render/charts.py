"""Charts to draw, from ordinary to awkward."""

import base64
from dataclasses import replace

import numpy as np

from survdash.sections.blocks.chart import (
    Axis,
    Band,
    Chart,
    LegendEntry,
    Line,
    Marks,
    RiskBlock,
    RiskRow,
)

AWKWARD = [">65", "+", "<b>", "<br>", "![x](y)", "$5 and $6", "%{x}", "=1+1", "&amp;"]
LONG = [f"Neoadjuvant chemoradiotherapy followed by surgery, protocol {n}" for n in "ABCD"]
NON_LATIN = [
    "化学療法と放射線療法の併用群（高用量）",
    "Химиотерапия и облучение",
    "علاج كيميائي",
    "대조군",
]


def axis(title, low, high, ticks=6, **options):
    places = (np.geomspace if options.get("log") else np.linspace)(low, high, ticks)
    spec = ".0%" if options.get("percent") else "g"
    labels = tuple(format(place, spec) for place in places)
    return Axis(title, low, high, tuple(places.tolist()), labels, **options)


TIME = axis("Time (months)", 0, 60)
SURVIVAL = axis("Overall survival", 0, 1, percent=True)


def curves(labels, *, points=40, count=120, cell="{0}", ticks=6, per_group=False, **changes):
    rng = np.random.default_rng(1)
    time = axis("Time (months)", 0, 60, ticks)
    layers, rows, blocks = [], [], []
    for index, label in enumerate(labels):
        rate = 0.06 / (1 + index * 2 / len(labels))
        x = np.cumsum(rng.exponential(size=points))
        x = (x - x[0]) * 60 / (x[-1] - x[0])
        y = np.exp(-rate * x)
        layers += [
            Line(x, y, label, index, step=True),
            Band(x, y**1.25, y**0.8, label, index, step=True),
            Marks((x[1:] + x[:-1]) / 2, y[:-1], label, index, "tick"),
        ]
        left = [int(count * np.exp(-rate * tick / 2)) for tick in time.ticks]
        cells = tuple(cell.format(n, (count - n) // 2) for n in left)
        rows.append(RiskRow(label, cells, index))
        names = ("At risk", "Censored", "Events")
        blocks.append(RiskBlock(label, tuple(RiskRow(name, cells, index) for name in names)))
    chart = Chart(
        "curves",
        time,
        SURVIVAL,
        tuple(layers),
        legend=tuple(LegendEntry(label, index) for index, label in enumerate(labels)),
        remarks=("Log-rank p = 0.012",),
        risk_table=tuple(blocks) if per_group else (RiskBlock("Number at risk", tuple(rows)),),
    )
    return replace(chart, **changes)


def groups(number):
    return [f"Group {n + 1}" for n in range(number)]


def titled(chart, text):
    return replace(
        chart,
        x=replace(chart.x, title=text),
        y=replace(chart.y, title=text),
        title=text,
        remarks=(text,),
        risk_table=tuple(replace(block, heading=text) for block in chart.risk_table),
    )


GALLERY = {
    "one": curves(["All patients"], legend=(), remarks=()),
    "two": curves(["Placebo", "6-MP"]),
    "eight": curves(groups(8), title="Overall survival by group"),
    "long": curves(LONG, title=" and ".join(LONG[:2]), remarks=(LONG[0], LONG[1])),
    "non-latin": curves(NON_LATIN),
    "six-digit": curves(LONG[:2], count=987654, ticks=11),
    "brackets": curves(groups(3), count=987654, cell="{0} ({1})", ticks=7),
    "blocks": curves(["Placebo", LONG[0]], per_group=True),
    "awkward": titled(curves(AWKWARD), "<b>&amp; %{x} $5 and $6"),
    "crowded": curves(groups(2), count=5000, ticks=61),
    "fifty": curves(groups(50), points=8),
    "log": curves(
        groups(2),
        x=axis("Time", 0.1, 100, 4, log=True),
        y=axis("A long title for a small figure's axis", 0.01, 1, 3, log=True),
        risk_table=(),
        small=True,
    ),
}


def traces(figure, meta):
    return [trace for trace in figure["data"] if trace.get("meta") == meta]


def numbers(values):
    """A trace's coordinates, whether listed or packed."""
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"]).astype(float)
    return np.array(values, dtype=float)
