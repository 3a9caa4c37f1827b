"""The figure of a life table: survival at the boundaries, or hazard or density in between."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.plan.life_table import View
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line, Marks
from survdash.sections.shared.curves.estimates import observed_spans
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT
from survdash.sections.shared.curves.wording import quantity_name

MOST_DOTS = 40


def per_unit(view: View, cohort: Cohort) -> str:
    return f"{view.title()} per {(cohort.unit or 'unit of time').removesuffix('s')}"


def _survival_layers(rows: pd.DataFrame, last: float, name: str, colour: int) -> list[Layer]:
    x = np.r_[rows["start"].iloc[0], rows["end"]]
    y, low, high = (
        np.r_[1, rows[f"survival{end}"].to_numpy()] for end in ("", "_conf_low", "_conf_high")
    )
    layers: list[Layer] = [Band(x, low, high, name, colour)]
    if x[-1] > last and y[-1] > 0:
        layers += [
            Line(x[:-1], y[:-1], name, colour),
            Line(x[-2:], y[-2:], name, colour, dash="dot"),
        ]
    else:
        layers.append(Line(x, y, name, colour))
    return [*layers, Marks(x, y, name, colour)] if len(x) <= MOST_DOTS else layers


def _step_layers(rows: pd.DataFrame, view: View, name: str, colour: int) -> list[Layer]:
    x = np.r_[rows["start"], rows["end"].iloc[-1]]
    y, low, high = (
        np.r_[rows[view + end], rows[view + end].iloc[-1]]
        for end in ("", "_conf_low", "_conf_high")
    )
    return [Band(x, low, high, name, colour, step=True), Line(x, y, name, colour, step=True)]


def life_table_chart(
    cohort: Cohort, plan: Plan, tables: dict[str, se.ActuarialTable], x: Axis
) -> Chart:
    view = plan.life_table.view
    layers: list[Layer] = []
    for colour, (label, table) in enumerate(tables.items()):
        rows = table.to_frame()
        rows = rows.iloc[: np.isfinite(rows["end"].to_numpy()).sum()]
        if rows.empty:
            continue
        if view == "survival":
            layers += _survival_layers(rows, observed_spans(cohort)[label][1], label, colour)
        else:
            layers += _step_layers(rows, view, label, colour)
    lines = [layer for layer in layers if isinstance(layer, Line)]
    if view == "survival":
        quantity = quantity_name(cohort, view)
        y = axes.probability_axis(quantity, percent=plan.style.percent)
        drawn = "at the boundaries of the intervals, joined by straight lines"
    else:
        quantity, drawn = per_unit(view, cohort), "for each interval"
        y = axes.value_axis(quantity, [1.2 * line.y[line.x <= x.high] for line in lines])
    by = f", by {cohort.group_title}" if cohort.group_title else ""
    caption = f"{quantity}{by}: actuarial estimates {drawn}."
    if len(tables) <= MOST_BANDS_BY_DEFAULT:
        caption += f" {words.shading(plan.methods.conf_level)}"
    else:
        layers = [layer for layer in layers if not isinstance(layer, Band)]
    if any(line.dash == "dot" for line in lines):
        caption += " A line is dotted in the interval in which follow-up ends."
    legend = tuple(LegendEntry(label, colour) for colour, label in enumerate(tables))
    return Chart(
        "life-table",
        x,
        y,
        tuple(layers),
        legend if cohort.group_title else (),
        caption=caption,
        shading=words.shading(plan.methods.conf_level),
    )
