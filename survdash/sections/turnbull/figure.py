"""Turnbull's curves, with a box wherever the data leave their course open."""

from __future__ import annotations

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line, Numbers
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.sections.shared.curves.figure import MODEL_POINTS, OVERLAY_DASHES
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.turnbull.estimates import (
    curves,
    families,
    last_seen,
    models,
    shown_view,
)


def _in_view(survival: Numbers, view: View) -> Numbers:
    return survival if view == "survival" else 1 - survival


def _layers(curve: se.TurnbullCurve, view: View, name: str, colour: int) -> list[Layer]:
    stretches = curve.to_frame()
    end = stretches["lower"][np.isinf(stretches["upper"])].to_numpy()
    falls = stretches[np.isfinite(stretches["upper"])]
    lower, upper = falls["lower"].to_numpy(), falls["upper"].to_numpy()
    levels = _in_view(np.r_[1.0, falls["estimate"]], view)
    before, after, is_box = levels[:-1], levels[1:], lower < upper
    needed = np.column_stack([is_box, np.ones_like(is_box)])

    def path(first: float, at_lower: Numbers, at_upper: Numbers, last: Numbers) -> Numbers:
        return np.concatenate([[first], np.column_stack([at_lower, at_upper])[needed], last])

    def course(within: Numbers) -> Numbers:
        return path(levels[0], within, after, np.full(len(end), levels[-1]))

    x = path(0.0, lower, upper, end)
    line = Line(x, course(np.full(len(lower), np.nan)), name, colour, step=True)
    if not is_box.any():
        return [line]
    # The latest and the earliest that the curve can move. They part only round a box.
    late, early = course(before), course(after)
    boxes = f"{name}, undetermined"
    return [
        Band(x, np.minimum(early, late), np.maximum(early, late), boxes, colour, step=True),
        *(Line(x, edge, boxes, colour, step=True, guide=True) for edge in (early, late)),
        line,
    ]


@per_cohort
def _curve_layers(cohort: Cohort, view: View) -> list[Layer]:
    return [
        layer
        for label, curve in curves(cohort).items()
        for layer in _layers(curve, view, label, cohort.labels.index(label))
    ]


@per_cohort
def _model_survival(
    cohort: Cohort, family: str, conf_level: float, axis: Axis
) -> dict[str, tuple[Numbers, Numbers]]:
    grid, drawn = np.linspace(axis.low, axis.high, MODEL_POINTS), {}
    for label, fit in models(cohort, family, conf_level)[0].items():
        x = np.union1d(grid, [min(last_seen(cohort)[label], axis.high)])
        drawn[label] = x, fit.at(x)["estimate"].to_numpy()
    return drawn


def _model_lines(cohort: Cohort, plan: Plan, axis: Axis) -> list[Line]:
    lines = []
    for family, dash in zip(families(plan), OVERLAY_DASHES[1:], strict=False):
        drawn = _model_survival(cohort, family, plan.methods.conf_level, axis)
        for label, (x, survival) in drawn.items():
            y, last = _in_view(survival, shown_view(plan)), last_seen(cohort)[label]
            name, colour = f"{label}, {FAMILY_NAMES[family]}", cohort.labels.index(label)
            lines.append(Line(x[x <= last], y[x <= last], name, colour, dash=dash))
            # The axis always runs a little past the data, which is no extrapolation to speak of.
            if axis.high - last > 0.02 * (axis.high - axis.low):
                name += ", extrapolated"
                lines.append(Line(x[x >= last], y[x >= last], name, colour, dash="dot"))
    return lines


def _legend(cohort: Cohort, plan: Plan, has_boxes: bool) -> tuple[LegendEntry, ...]:
    entries = []
    if cohort.group_title:
        entries += [LegendEntry(label, colour) for colour, label in enumerate(cohort.labels)]
    if has_boxes:
        entries.append(LegendEntry("Undetermined", symbol="band"))
    entries += [
        LegendEntry(f"{words.capitalised(FAMILY_NAMES[family])} model", dash=dash)
        for family, dash in zip(families(plan), OVERLAY_DASHES[1:], strict=False)
    ]
    return tuple(entries)


def turnbull_chart(cohort: Cohort, plan: Plan, time: Axis) -> Chart:
    view = shown_view(plan)
    layers, model_lines = _curve_layers(cohort, view), _model_lines(cohort, plan, time)
    has_boxes = any(isinstance(layer, Band) for layer in layers)
    quantity = quantity_name(cohort, view)
    by = f", by {cohort.group_title}" if cohort.group_title else ""
    change, moves = ("", "falls") if view == "survival" else ("1 minus ", "rises")
    caption = f"{quantity}{by}: {change}Turnbull's estimate for interval-censored data."
    if has_boxes:
        caption += (
            f" The curve {moves} somewhere within each shaded box, and the data cannot say "
            "where. The boxes are not confidence intervals."
        )
    if model_lines:
        caption += " Dashed curves are fitted models."
    if any(line.dash == "dot" for line in model_lines):
        caption += " Dotted curves are extrapolated past follow-up."
    return Chart(
        "survival-curves",
        time,
        axes.probability_axis(quantity, percent=plan.style.percent),
        (*layers, *model_lines),
        legend=_legend(cohort, plan, has_boxes),
        caption=caption,
    )
