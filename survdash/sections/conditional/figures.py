"""Figures of conditional survival and of residual life."""

from __future__ import annotations

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, Line
from survdash.sections.shared.curves.figure import shows_bands
from survdash.sections.shared.curves.risk import counting_rule, risk_blocks
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.means.figure import curves_from, group_legend, upright
from survdash.sections.shared.means.wording import among, state_name, time_spent


def _shading(cohort: Cohort, plan: Plan) -> str:
    shown = shows_bands(cohort, plan)
    return f" {words.shading(plan.methods.conf_level)}" if shown else ""


def survival_chart(cohort: Cohort, plan: Plan, x: Axis, start: float, horizon: float) -> Chart:
    curves = curves_from(cohort, start, plan.methods).values()
    layers: list[Layer] = [curve.band for curve in curves if shows_bands(cohort, plan)]
    layers += [curve.line for curve in curves]
    quantity, rows = quantity_name(cohort, "survival"), plan.curves.risk_rows
    by = f", by {cohort.group_title}" if cohort.group_title else ""
    caption = (
        f"{quantity}{among(cohort, start)}{by}: Kaplan-Meier estimate.{_shading(cohort, plan)} "
        f"Dashed lines mark that start and the horizon. {counting_rule(cohort, rows)}"
    )
    return Chart(
        "conditional-survival",
        x,
        axes.probability_axis(f"Conditional {quantity.lower()}", percent=plan.style.percent),
        (*layers, upright(start, "Start"), upright(horizon, "Horizon")),
        legend=group_legend(cohort),
        risk_table=risk_blocks(cohort, x.ticks, rows),
        caption=caption.strip(),
        shading=words.shading(plan.methods.conf_level),
    )


def residual_chart(
    cohort: Cohort, plan: Plan, x: Axis, lives: dict[str, se.ResidualLife], horizon: float
) -> Chart:
    layers: list[Layer] = []
    heights = []
    for colour, (label, life) in enumerate(lives.items()):
        rows = life.to_frame()
        time, mean, low, high = np.array(rows[["time", "estimate", "conf_low", "conf_high"]]).T
        layers.append(Line(time, mean, label, colour))
        heights.append(mean)
        if shows_bands(cohort, plan):
            layers.append(Band(time, low, high, label, colour))
            heights.append(high)
    state = state_name(cohort)
    return Chart(
        "residual-life",
        x,
        axes.value_axis(words.in_unit("Restricted mean residual life", cohort.unit), heights),
        tuple(layers),
        legend=group_legend(cohort),
        caption=f"Restricted mean residual life: the average further time {time_spent(cohort)} "
        f"before {words.time_text(horizon, cohort.unit)}, for patients still {state} at each "
        "time. It falls to 0 at the horizon because later time is not counted."
        f"{_shading(cohort, plan)}",
        shading=words.shading(plan.methods.conf_level),
    )
