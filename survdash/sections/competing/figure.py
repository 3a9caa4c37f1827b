"""The figure of cumulative incidence."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line, RiskBlock
from survdash.sections.competing import estimates
from survdash.sections.competing.estimates import Curve
from survdash.sections.shared.curves.estimates import observed_spans
from survdash.sections.shared.curves.risk import EventRow, counting_rule, event_rows, risk_blocks
from survdash.sections.shared.curves.tail import split_at_tail

MOST_BANDS_BY_DEFAULT = 3
NAIVE = "1 − Kaplan-Meier"
# Room above the highest curve, where the p-value goes.
HEADROOM = 1.1


def shows_bands(cohort: Cohort, plan: Plan) -> bool:
    if plan.competing.bands is None:
        few = len(estimates.shown_curves(cohort, plan)) <= MOST_BANDS_BY_DEFAULT
        return few and not plan.competing.kaplan_meier
    return plan.competing.bands


@per_cohort
def _steps(cohort: Cohort, methods: Methods, curves: tuple[Curve, ...]) -> list[tuple[Line, Band]]:
    spans, drawn = observed_spans(cohort), []
    for curve in curves:
        start = spans[curve.group][0] if curve.group else min(first for first, _ in spans.values())
        steps = estimates.incidence(cohort, methods, curve.group)[curve.cause].to_frame()
        corner = steps["n_event"].to_numpy() > 0
        corner[-1] = True
        x = np.r_[start, steps["time"].to_numpy()[corner]]
        y, low, high = (
            np.r_[0, steps[name].to_numpy()[corner]]
            for name in ("estimate", "conf_low", "conf_high")
        )
        line = Line(x, y, curve.label, curve.colour, step=True)
        drawn.append((line, Band(x, low, high, curve.label, curve.colour, step=True)))
    return drawn


@per_cohort
def _naive_steps(cohort: Cohort, methods: Methods, curves: tuple[Curve, ...]) -> list[Line]:
    lines = []
    for curve, (line, _) in zip(curves, _steps(cohort, methods, curves), strict=True):
        steps = estimates.kaplan_meier(cohort, curve).to_frame()
        corner = steps["n_event"].to_numpy() > 0
        corner[-1] = True
        y = np.r_[0, 1 - steps["estimate"].to_numpy()[corner]]
        lines.append(replace(line, y=y, name=f"{curve.label}, {NAIVE}", dash="dash"))
    return lines


def _layers(cohort: Cohort, plan: Plan, curves: tuple[Curve, ...]) -> list[Layer]:
    steps = _steps(cohort, plan.methods, curves)
    layers: list[Layer] = [band for _, band in steps] if shows_bands(cohort, plan) else []
    for place, (line, _) in enumerate(steps):
        layers.append(line)
        if plan.competing.kaplan_meier:
            layers.append(_naive_steps(cohort, plan.methods, curves)[place])
    return layers


def _with_tails(
    cohort: Cohort, plan: Plan, layers: list[Layer], time: Axis
) -> tuple[list[Layer], str]:
    """The layers with each thin tail kept, dashed or cut, and the caption's words for that."""
    starts: dict[int | None, float] = {
        curve.colour: start
        for curve in estimates.shown_curves(cohort, plan)
        if (start := estimates.tail_starts(cohort)[curve.group]) < time.high
    }
    if not starts or plan.curves.tail == "keep":
        return layers, ""
    # Dashes may already mark 1 − Kaplan-Meier, or tell the curves apart.
    dotted = plan.competing.kaplan_meier or plan.style.palette == "black-and-white"
    parts = (
        split_at_tail(layer, starts[layer.colour], plan, "dot" if dotted else "dash")
        if layer.colour in starts
        else [layer]
        for layer in layers
    )
    few = "fewer than 10% of their patients remain at risk"
    if cohort.data.entry is not None:
        few = "fewer than 10% of their peak number remain at risk"
    said = f" Curves are {'dotted' if dotted else 'dashed'} once {few}."
    if plan.curves.tail == "cut":
        said = f" Curves stop once {few}; the tests and tables use all follow-up."
    return [layer for part in parts for layer in part if layer is not None], said


def _highest(layers: list[Layer], time: Axis) -> float:
    tops = (
        (layer.high if isinstance(layer, Band) else layer.y)[layer.x <= time.high]
        for layer in layers
    )
    return max(float(np.nanmax(top, initial=0)) for top in tops)


def risk_table(cohort: Cohort, plan: Plan, ticks: tuple[float, ...]) -> tuple[RiskBlock, ...]:
    curves, rows = estimates.shown_curves(cohort, plan), plan.curves.risk_rows
    if estimates.by_group(cohort, plan):
        return risk_blocks(cohort, ticks, rows, events=event_rows(cohort, curves[0].cause))
    events = tuple(EventRow(curve.label, (curve.cause,), curve.colour) for curve in curves)
    return risk_blocks(cohort, ticks, rows, groups={curves[0].group: None}, events=events)


def _caption(cohort: Cohort, plan: Plan, curve: Curve) -> str:
    if estimates.by_group(cohort, plan):
        others = words.listed(c for c in estimates.cause_labels(cohort) if c != curve.cause)
        subject = f"{curve.cause}, by {cohort.group_title}, with {others} competing"
    else:
        subject = f"each event, for {curve.group or 'all patients'}"
    parts = [f"Cumulative incidence of {subject}: Aalen-Johansen estimate."]
    if shows_bands(cohort, plan):
        parts.append(words.shading(plan.methods.conf_level))
    if plan.competing.kaplan_meier:
        parts.append(f"Dashed curves are {NAIVE}, which treats competing events as censored.")
    return " ".join([*parts, counting_rule(cohort, plan.curves.risk_rows)]).strip()


def incidence_chart(cohort: Cohort, plan: Plan, time: Axis, remarks: tuple[str, ...]) -> Chart:
    curves = estimates.shown_curves(cohort, plan)
    layers, tails = _with_tails(cohort, plan, _layers(cohort, plan, tuple(curves)), time)
    legend = [LegendEntry(curve.label, curve.colour) for curve in curves]
    if plan.competing.kaplan_meier:
        legend.append(LegendEntry(NAIVE, dash="dash"))
    high = min(HEADROOM * _highest(layers, time), 1.0) or 1.0
    return Chart(
        "cumulative-incidence",
        time,
        axes.probability_axis("Cumulative incidence", percent=plan.style.percent, high=high),
        tuple(layers),
        legend=tuple(legend),
        remarks=remarks,
        risk_table=risk_table(cohort, plan, time.ticks),
        title=curves[0].cause if estimates.by_group(cohort, plan) else curves[0].group or "",
        caption=_caption(cohort, plan, curves[0]) + tails,
        shading=words.shading(plan.methods.conf_level),
    )
