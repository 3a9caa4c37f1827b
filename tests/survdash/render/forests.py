"""Forest plots from plain to awkward, for the renderers' tests."""

import math

from survdash.sections.blocks.forest import Forest, ForestRow, ratio_axis, ratio_cell
from survengine import Estimate

UNKNOWN = Estimate(math.nan, math.nan, math.nan)
HOSTILE = ">65 <b>x</b> $5 and $6 &amp; %{x}"
LONG = "Eastern Cooperative Oncology Group performance status at randomisation"


def ratio(value, spread=1.5):
    return Estimate(value, value / spread, value * spread)


def row(label, *estimates, kind="level"):
    cells = ("12,345", "1,234", "\n".join(map(ratio_cell, estimates)))
    return ForestRow(label, (*cells, "\n".join("< 0.001" for _ in estimates)), estimates, kind)


def forest(rows, columns=("Patients", "Events", "Hazard ratio (95% CI)", "p"), **options):
    axis = ratio_axis("Hazard ratio (log scale)", rows)
    return Forest("forest", axis, columns, tuple(rows), **{"columns_before": 2, **options})


PAIRED = [
    row("Age, per 10 years", ratio(1.2, 1.1), ratio(1.1, 1.2), kind="single"),
    ForestRow(LONG, kind="heading"),
    ForestRow("0", ("63", "37", "reference"), kind="reference"),
    row(HOSTILE, ratio(0.6), ratio(0.7, 40)),
    row("非小細胞肺癌の組織型による分類と病期", ratio(3), UNKNOWN),
    row("Плоскоклеточныйракнеуточнённый", ratio(250), ratio(0.004)),
]
FORESTS = {
    "one row": forest([row("All", ratio(0.9, 1.05), kind="total")]),
    "paired": forest(PAIRED, series=("Unadjusted", f"Adjusted for {LONG}"), title=LONG),
    "wide": forest(
        [ForestRow(r.label, r.cells[:2] + r.cells[2:] * 2, r.estimates, r.kind) for r in PAIRED],
        ("Patients", "Events", "Unadjusted (95% CI)", "p", "Adjusted (95% CI)", "p"),
        columns_before=0,
    ),
    "forty rows": forest(
        [row(f"Centre {n}", ratio(0.3 + n / 10)) for n in range(40)],
        (LONG, HOSTILE, "Hazard ratio (95% CI)", "p for interaction"),
        sides=(f"Lower with {LONG}", "Higher with 化学療法"),
        label_heading="Subgroup",
    ),
}
