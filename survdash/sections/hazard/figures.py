"""The figures of the hazard rate."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from survdash.cohort.cohort import Cohort
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.plan.curves import Curves
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line
from survdash.sections.hazard.wording import bandwidth_caption, by_group, rate_unit
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT, curves_chart
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.hazard.estimates import piecewise, smoothed
from survdash.sections.shared.rate_scale import rate_scale

# How far above the highest curve a band may stretch the axis, before it flattens the curves.
BAND_REACH = 2.5


def shows_bands(cohort: Cohort, plan: Plan) -> bool:
    if plan.hazard.bands is None:
        return len(cohort.labels) <= MOST_BANDS_BY_DEFAULT
    return plan.hazard.bands


def _legend(cohort: Cohort, lines: list[Line]) -> tuple[LegendEntry, ...]:
    if not cohort.group_title:
        return ()
    return tuple(LegendEntry(line.name, line.colour) for line in lines)


def _smooth_lines(cohort: Cohort, plan: Plan, column: str) -> list[Line]:
    scale, curves = rate_scale(cohort, plan), smoothed(cohort, plan).by_group
    lines = []
    for label, curve in curves.items():
        frame = curve.to_frame()
        y = frame[column].to_numpy() if column == "survival" else scale.of(frame[column])
        lines.append(Line(frame["time"].to_numpy(), y, label, cohort.labels.index(label)))
    return lines


def _highest(lines: list[Line], x: Axis) -> float:
    tops = [0.0]
    for line in lines:
        following = np.append(line.x[1:], line.x[-1])
        tops.append(np.nanmax(line.y[(following >= x.low) & (line.x <= x.high)], initial=0))
    return float(max(tops))


def smoothed_chart(cohort: Cohort, plan: Plan, time: Axis) -> Chart:
    lines = _smooth_lines(cohort, plan, "estimate")
    bands: list[Layer] = []
    top = band_top = _highest(lines, time)
    caption = (
        f"Smoothed hazard{by_group(cohort)}: the rate of the event among patients who have not "
        f"yet had it. {bandwidth_caption(cohort, plan)}"
    )
    if shows_bands(cohort, plan):
        limits = [_smooth_lines(cohort, plan, column) for column in ("conf_low", "conf_high")]
        band_top = _highest(limits[1], time)
        bands = [Band(a.x, a.y, b.y, a.name, a.colour) for a, b in zip(*limits, strict=True)]
        caption += f" {words.shading(plan.methods.conf_level)}"
    title = f"Hazard ({rate_unit(cohort, plan)})"
    y = axes.value_axis(title, [[1.05 * top, min(band_top, BAND_REACH * top)]])
    if band_top > y.high:
        caption += " The widest run off the top of the figure."
    if plan.hazard.end is None:
        caption += " A curve stops when few patients remain at risk."
    caption += " The ends of a curve are its least certain parts."
    layers = (*bands, *lines)
    return Chart(
        "smoothed-hazard",
        time,
        y,
        layers,
        _legend(cohort, lines),
        caption=caption,
        shading=words.shading(plan.methods.conf_level),
    )


def piecewise_chart(cohort: Cohort, plan: Plan, time: Axis) -> Chart:
    steps, scale = [], rate_scale(cohort, plan)
    for label, result in piecewise(cohort, plan).by_group.items():
        frame = result.to_frame()
        x = np.append(frame["start"], frame["end"].iloc[-1])
        rates = scale.of(frame["estimate"])
        y = np.append(rates, rates[-1])
        steps.append(Line(x, y, label, cohort.labels.index(label), step=True))
    smooth = [
        replace(line, dash="dot", name=f"{line.name}, smoothed")
        for line in _smooth_lines(cohort, plan, "estimate")
    ]
    unit = rate_unit(cohort, plan)
    caption = f"Piecewise-constant hazard{by_group(cohort)}: {unit} in each interval."
    if smooth:
        caption += " Dotted curves are the smoothed hazard."
    return Chart(
        "piecewise-hazard",
        time,
        axes.value_axis("Hazard", [1.05 * _highest(steps + smooth, time)]),
        (*steps, *smooth),
        _legend(cohort, steps),
        title="Hazard in each interval, without smoothing",
        caption=f"{caption} Late intervals rest on few patients.",
        small=True,
    )


def survival_chart(cohort: Cohort, plan: Plan, time: Axis) -> Chart:
    bare = Curves(
        bands=False, censor_marks=False, p_value=False, median_guides=False, risk_rows="none"
    )
    observed = curves_chart(cohort, plan.changed("curves", bare), time)
    smooth = [
        replace(line, dash="dot", name=f"{line.name}, smoothed")
        for line in _smooth_lines(cohort, plan, "survival")
    ]
    return replace(
        observed,
        name="smoothed-survival",
        y=replace(observed.y, title=observed.y.title.replace(" probability", "")),
        layers=(*observed.layers, *smooth),
        title="Survival implied by the smoothed hazard",
        caption=advised(
            f"{quantity_name(cohort, 'survival')}{by_group(cohort)}: Kaplan-Meier steps, and "
            "dotted curves from the smoothed hazard.",
            "If they part, try a smaller bandwidth.",
        ),
        small=True,
    )
