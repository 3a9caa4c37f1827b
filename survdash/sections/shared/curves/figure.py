"""The figure of survival curves."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import (
    Axis,
    Band,
    Chart,
    Dash,
    Layer,
    LegendEntry,
    Line,
    Marks,
    Numbers,
)
from survdash.sections.shared.cox.remark import ratio_remark
from survdash.sections.shared.curves.estimates import (
    ESTIMATOR_NAMES,
    HAZARD_VIEWS,
    ModelEstimate,
    StepEstimate,
    estimates,
    observed_spans,
)
from survdash.sections.shared.curves.risk import counting_rule, risk_blocks, table_at
from survdash.sections.shared.curves.tail import drawn_until, tail_caption, with_tails
from survdash.sections.shared.curves.wording import estimate_name, quantity_name
from survdash.sections.shared.tests.logrank import p_value_remark

MOST_BANDS_BY_DEFAULT = 3
# About one to a pixel: more merge into a ribbon that hides the curve.
MOST_MARKS_BY_DEFAULT = 500
MODEL_POINTS = 300
EXTRAPOLATED = ", extrapolated"
OVERLAY_DASHES: tuple[Dash, ...] = ("solid", "dash", "dashdot", "longdash", "longdashdot")
# Where each view crosses the median.
HALF: dict[View, float] = {
    "survival": 0.5,
    "incidence": 0.5,
    "cumulative-hazard": math.log(2),
    "log-minus-log": math.log(math.log(2)),
}


@dataclass(frozen=True, eq=False)
class _Drawn:
    line: Line
    band: Band
    censored: Marks | None = None
    extrapolated: Line | None = None


def _on_scale(values: pd.DataFrame, view: View) -> tuple[Numbers, Numbers, Numbers]:
    """The estimate and its limits as they are drawn, with NaN for what cannot be."""
    drawn = [values[name].to_numpy() for name in ("estimate", "conf_low", "conf_high")]
    if view == "log-minus-log":
        # A lower limit of 0 runs off the bottom of the frame.
        drawn[1] = np.maximum(drawn[1], drawn[0] * 1e-20)
        with np.errstate(divide="ignore"):
            drawn = [np.log(column) for column in drawn]
    estimate, low, high = (
        np.where(infinite, np.nan, column) if (infinite := np.isinf(column)).any() else column
        for column in drawn
    )
    return estimate, low, high


def _drawn_steps(
    estimate: StepEstimate, view: View, start: float, name: str, colour: int
) -> _Drawn:
    steps = estimate.steps(view)
    origin = {"survival": 1.0, "log-minus-log": math.nan}.get(view, 0.0)
    time, (y, low, high) = steps["time"].to_numpy(), _on_scale(steps, view)
    censored = np.flatnonzero(steps["n_censor"].to_numpy())
    corners = np.append(np.flatnonzero(steps["n_event"].to_numpy()[:-1]), len(time) - 1)

    def path(first: float, values: Numbers) -> Numbers:
        return np.concatenate([[first], values.take(corners)])

    x = path(start, time)
    return _Drawn(
        Line(x, path(origin, y), name, colour, step=True),
        Band(x, path(origin, low), path(origin, high), name, colour, step=True),
        Marks(time.take(censored), y.take(censored), name, colour, "tick"),
    )


@per_cohort
def _step_curves(cohort: Cohort, estimator: str, methods: Methods, view: View) -> list[_Drawn]:
    spans = observed_spans(cohort)
    return [
        _drawn_steps(estimate, view, spans[label][0], label, cohort.labels.index(label))
        for label, estimate in estimates(cohort, estimator, methods).by_group.items()
        if isinstance(estimate, StepEstimate)
    ]


@per_cohort
def _model_curves(
    cohort: Cohort, estimator: str, methods: Methods, view: View, axis: Axis
) -> list[_Drawn]:
    drawn = []
    grid = (np.geomspace if axis.log else np.linspace)(axis.low, axis.high, MODEL_POINTS)
    for label, estimate in estimates(cohort, estimator, methods).by_group.items():
        if not isinstance(estimate, ModelEstimate):
            continue
        last, colour = observed_spans(cohort)[label][1], cohort.labels.index(label)
        x = np.union1d(grid, [min(last, axis.high)])
        y, low, high = _on_scale(estimate.at(x, view), view)
        within, beyond = x <= last, x >= last
        drawn.append(
            _Drawn(
                Line(x[within], y[within], label, colour),
                Band(x, low, high, label, colour),
                extrapolated=Line(x[beyond], y[beyond], label + EXTRAPOLATED, colour, dash="dot")
                if last < axis.high
                else None,
            )
        )
    return drawn


def _curves(cohort: Cohort, estimator: str, plan: Plan, axis: Axis) -> list[_Drawn]:
    if estimator in {"kaplan-meier", "nelson-aalen"}:
        return _step_curves(cohort, estimator, plan.methods, plan.curves.view)
    return _model_curves(cohort, estimator, plan.methods, plan.curves.view, axis)


@per_cohort
def _first_positive_event(cohort: Cohort) -> float:
    times = cohort.data.time[cohort.data.event & (cohort.data.time > 0)]
    return float(times.min()) if times.size else cohort.last_time


def _log_time_axis(cohort: Cohort, plan: Plan, linear: Axis) -> Axis:
    first = linear.low or _first_positive_event(cohort)
    last = linear.high if plan.time_axis.end else cohort.last_time
    axis = axes.log_axis(f"{linear.title}, log scale", [[first, last]])
    return axes.thinned(axis, table_at(cohort, plan))


def _value_axis(cohort: Cohort, plan: Plan, layers: list[Layer], x: Axis) -> Axis:
    view = plan.curves.view
    if view not in HAZARD_VIEWS:
        return axes.probability_axis(quantity_name(cohort, view), percent=plan.style.percent)
    # Bands may leave the frame: their far ends would flatten the curves.
    shown = [
        layer.y[(layer.x >= x.low) & (layer.x <= x.high)]
        for layer in layers
        if isinstance(layer, Line)
    ]
    if view == "log-minus-log":
        return axes.value_axis("log(−log survival)", shown, include=None)
    return axes.value_axis(quantity_name(cohort, view), [1.1 * values for values in shown])


def _median_guides(cohort: Cohort, plan: Plan, x: Axis, y: Axis) -> list[Line]:
    fitted = estimates(cohort, plan.curves.estimator, plan.methods).by_group
    medians = [
        median
        for label, estimate in fitted.items()
        if x.low <= (median := estimate.quartiles[1].value) <= x.high
        and median <= drawn_until(cohort, plan, label)
    ]
    half = HALF[plan.curves.view]
    if not medians or not y.low < half < y.high:
        return []
    corners = [((x.low, max(medians)), (half, half))]
    corners += [((median, median), (y.low, half)) for median in medians]
    return [
        Line(np.array(xs), np.array(ys), "Median", dash="dot", guide=True) for xs, ys in corners
    ]


def shown_estimators(plan: Plan) -> tuple[str, ...]:
    chosen = dict.fromkeys((plan.curves.estimator, *plan.curves.overlays))
    return tuple(chosen)[: len(OVERLAY_DASHES)]


def shows_bands(cohort: Cohort, plan: Plan) -> bool:
    if plan.curves.bands is None:
        return len(cohort.labels) <= MOST_BANDS_BY_DEFAULT
    return plan.curves.bands


@per_cohort
def _most_marks(cohort: Cohort) -> int:
    return max(np.unique(data.time[~data.event]).size for data in cohort.groups.values())


def shows_marks(cohort: Cohort, plan: Plan) -> bool:
    if plan.curves.censor_marks is None:
        return _most_marks(cohort) <= MOST_MARKS_BY_DEFAULT
    return plan.curves.censor_marks


def _legend(cohort: Cohort, estimators: tuple[str, ...]) -> tuple[LegendEntry, ...]:
    entries = []
    if cohort.group_title:
        entries += [LegendEntry(label, colour) for colour, label in enumerate(cohort.labels)]
    if len(estimators) > 1:
        entries += [
            LegendEntry(words.capitalised(ESTIMATOR_NAMES[estimator]), dash=dash)
            for estimator, dash in zip(estimators, OVERLAY_DASHES, strict=False)
        ]
    return tuple(entries)


def _marks_caption(cohort: Cohort, plan: Plan, layers: list[Layer]) -> str:
    if any(isinstance(layer, Marks) and layer.x.size for layer in layers):
        competing = " and competing events" if cohort.has_competing_events else ""
        return f"Ticks on the curves mark censored patients{competing}."
    stepped = any(isinstance(layer, Line) and layer.step for layer in layers)
    if stepped and plan.curves.censor_marks is None and not shows_marks(cohort, plan):
        return "Censored times are too many to mark."
    return ""


def _caption(cohort: Cohort, plan: Plan, layers: list[Layer], x: Axis) -> str:
    """A figure legend: what is shown, for whom, and what each kind of mark means."""
    view, data = plan.curves.view, cohort.data
    names = words.listed(estimate_name(estimator, view) for estimator in shown_estimators(plan))
    by = f", by {cohort.group_title}" if cohort.group_title else ""
    events = words.counted(data.n_events, "death" if cohort.event_name == "died" else "event")
    size = f"{words.counted(data.n, 'patient')}, {events}"
    parts = [f"{quantity_name(cohort, view)}{by}: {names} ({size})."]
    if any(cohort.competing_counts.values()):
        parts.append("The curves treat competing events as censoring.")
    if any(isinstance(layer, Band) for layer in layers):
        parts.append(words.shading(plan.methods.conf_level))
    parts += [_marks_caption(cohort, plan, layers), tail_caption(cohort, plan, x)]
    lines = [layer for layer in layers if isinstance(layer, Line)]
    if any(line.guide for line in lines):
        parts.append("Thin dotted guides mark the median.")
    if any(line.name.endswith(EXTRAPOLATED) for line in lines):
        parts.append("Past follow-up, dotted curves are extrapolated.")
    if view == "log-minus-log" and len(cohort.labels) > 1:
        parts.append("Parallel curves suggest proportional hazards.")
    return " ".join(filter(None, [*parts, counting_rule(cohort, plan.curves.risk_rows)]))


def curves_chart(cohort: Cohort, plan: Plan, time: Axis) -> Chart:
    choices, estimators = plan.curves, shown_estimators(plan)
    x = _log_time_axis(cohort, plan, time) if choices.view == "log-minus-log" else time
    layers: list[Layer] = []
    marks: list[Layer] = []
    for estimator, dash in zip(estimators, OVERLAY_DASHES, strict=False):
        drawn, main = _curves(cohort, estimator, plan, x), estimator == choices.estimator
        if main and shows_bands(cohort, plan):
            layers += [curve.band for curve in drawn]
        suffix = "" if main else f", {ESTIMATOR_NAMES[estimator]}"
        layers += [replace(c.line, dash=dash, name=c.line.name + suffix) for c in drawn]
        layers += [curve.extrapolated for curve in drawn if curve.extrapolated]
        if shows_marks(cohort, plan) and not marks:
            marks = [curve.censored for curve in drawn if curve.censored]
    layers = with_tails(cohort, plan, layers + marks)
    y = _value_axis(cohort, plan, layers, x)
    if choices.median_guides:
        layers += _median_guides(cohort, plan, x, y)
    ratios = ratio_remark(cohort, plan)
    return Chart(
        "survival-curves",
        x,
        y,
        tuple(layers),
        legend=_legend(cohort, estimators),
        remarks=(*ratios.lines, *(p_value_remark(cohort, plan) if choices.p_value else ())),
        risk_table=risk_blocks(cohort, x.ticks, choices.risk_rows),
        caption=f"{_caption(cohort, plan, layers, x)} {ratios.caption}".strip(),
        shading=words.shading(plan.methods.conf_level),
    )
