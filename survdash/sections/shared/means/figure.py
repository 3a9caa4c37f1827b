"""Kaplan-Meier curves from a shared start, and the figure that shades the areas under them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line
from survdash.sections.shared.curves.estimates import observed_spans
from survdash.sections.shared.curves.risk import counting_rule, risk_blocks
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.means.wording import among


@dataclass(frozen=True, eq=False)
class GroupCurve:
    curve: se.SurvivalCurve
    line: Line
    band: Band


@per_cohort
def curves_from(cohort: Cohort, start: float | None, methods: Methods) -> dict[str, GroupCurve]:
    """None starts at the origin. A group with no follow-up after `start` is missing."""
    kind, level, curves = methods.conf_type, methods.conf_level, {}
    for colour, (label, data) in enumerate(cohort.groups.items()):
        try:
            curve = (
                se.kaplan_meier(data, conf_type=kind, conf_level=level)
                if start is None
                else se.conditional_survival(data, start, conf_type=kind, conf_level=level)
            )
        except se.SurvivalError:  # the tables' notices say why
            continue
        steps = curve.to_frame()
        steps = steps[(steps["n_event"] > 0) | (steps.index == len(steps) - 1)]
        x = np.r_[max(start or 0, observed_spans(cohort)[label][0]), steps["time"]]
        y, low, high = (np.r_[1.0, steps[name]] for name in ("estimate", "conf_low", "conf_high"))
        line = Line(x, y, label, colour, step=True)
        curves[label] = GroupCurve(curve, line, Band(x, low, high, label, colour, step=True))
    return curves


def group_legend(cohort: Cohort) -> tuple[LegendEntry, ...]:
    labels = cohort.labels if cohort.group_title else ()
    return tuple(LegendEntry(label, colour) for colour, label in enumerate(labels))


def upright(time: float, name: str) -> Line:
    """A guide from the bottom to the top of a probability axis."""
    return Line(np.array([time, time]), np.array([0.0, 1.0]), name, dash="dash", guide=True)


def _area(line: Line, horizon: float) -> Band:
    inside = line.x < horizon
    x, y = np.r_[line.x[inside], horizon], line.y[inside]
    return Band(x, np.zeros(len(x)), np.r_[y, y[-1]], f"{line.name}, area", line.colour, step=True)


def areas_chart(
    cohort: Cohort, plan: Plan, x: Axis, means: se.GroupEffects, start: float | None
) -> Chart:
    curves = curves_from(cohort, start, plan.methods)
    known = means.to_frame().dropna(subset="estimate")["group"]
    layers: list[Layer] = [_area(curves[label].line, means.time) for label in known]
    layers += [curve.line for curve in curves.values()]
    quantity = quantity_name(cohort, "survival")
    by = f", by {cohort.group_title}" if cohort.group_title else ""
    caption = f"{quantity}{among(cohort, start)}{by}: Kaplan-Meier estimate."
    if cohort.has_competing_events:
        caption += " The curves treat competing events as censoring."
    if len(known):
        horizon = words.time_text(means.time, cohort.unit)
        caption += f" The shaded area under a curve, up to {horizon}, is its restricted mean."
    if len(known) > 1:
        caption += " The areas overlap: a difference is the net area between two curves."
    return Chart(
        "restricted-mean-areas",
        x,
        axes.probability_axis(quantity, percent=plan.style.percent),
        (*layers, upright(means.time, "Horizon")),
        legend=group_legend(cohort),
        risk_table=risk_blocks(cohort, x.ticks, plan.curves.risk_rows),
        caption=f"{caption} {counting_rule(cohort, plan.curves.risk_rows)}".strip(),
    )
