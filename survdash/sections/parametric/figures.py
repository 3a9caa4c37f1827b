"""Fitted curves over what the data show, and probability plots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.parametric import ModelView
from survdash.sections.blocks import axes, words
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
from survdash.sections.blocks.section import Note
from survdash.sections.parametric.fits import FamilyFits
from survdash.sections.parametric.observed import group_data, observed, spans
from survdash.sections.shared.curves.figure import MODEL_POINTS
from survdash.sections.shared.curves.wording import quantity_name

# Solid lines are the data, and dotted ones are extrapolated.
FAMILY_DASHES: tuple[Dash, ...] = ("dash", "dashdot", "longdash", "longdashdot")
# Many hazards are infinite at time 0, so this first share of the axis does not set its height.
HAZARD_START = 0.03
# The axis overshoots follow-up by up to this share, which is no call to extrapolate.
AXIS_MARGIN = 0.011


@dataclass(frozen=True, eq=False)
class Drawing:
    """Which fits a figure shows, in which groups, and over what times."""

    cohort: Cohort
    plan: Plan
    families: Sequence[FamilyFits]
    labels: Sequence[str]
    time: Axis

    def colour(self, label: str, place: int | None) -> Colour:
        """Of a group's data (no place) or of a family. With one group, colours tell families."""
        if len(self.labels) > 1:
            return self.cohort.labels.index(label)
        if place is None:
            return None
        return place + (len(self.cohort.labels) if self.cohort.group_title else 0)

    @property
    def group_legend(self) -> tuple[LegendEntry, ...]:
        several = self.labels if len(self.labels) > 1 else ()
        return tuple(LegendEntry(label, self.colour(label, None)) for label in several)

    @property
    def scope(self) -> str:
        if not self.cohort.group_title:
            return ", all patients" if self.plan.parametric.pooled else ""
        return f", by {self.cohort.group_title}" if self.labels[1:] else f", {self.labels[0]}"


def time_axis(cohort: Cohort, plan: Plan) -> tuple[Axis, tuple[Note, ...]]:
    end = plan.parametric.extrapolate_to
    return axes.time_axis(cohort, plan.changed("time_axis.end", end) if end else plan)


def view_name(cohort: Cohort, view: ModelView) -> str:
    if view == "hazard":
        return f"Hazard per {(cohort.unit or 'unit of time').removesuffix('s')}"
    return quantity_name(cohort, view)


def _fitted(fit: se.ParametricFit, view: ModelView, x: Numbers, start: float) -> list[Numbers]:
    """The estimate and its limits. Like the data's curve, they start from the first entry."""
    if view == "hazard":
        values = fit.hazard(x)
    elif start > 0:
        values = fit.conditional_survival(x, given=start)
    else:
        values = fit.at(x) if view == "survival" else fit.cumulative_hazard(x)
    estimate, low, high = (values[c].to_numpy() for c in ("estimate", "conf_low", "conf_high"))
    if view == "cumulative-hazard" and start > 0:
        with np.errstate(divide="ignore"):
            return [-np.log(estimate), -np.log(high), -np.log(low)]
    return [estimate, low, high]


def _model_layers(drawing: Drawing, view: ModelView, *, bands: bool) -> list[Layer]:
    layers: list[Layer] = []
    axis = drawing.time
    grid = np.linspace(axis.low, axis.high, MODEL_POINTS)
    for place, (fits, dash) in enumerate(zip(drawing.families, FAMILY_DASHES, strict=False)):
        for label in (label for label in drawing.labels if label in fits.by_group):
            start, last = spans(drawing.cohort)[label]
            extends = axis.high - last > AXIS_MARGIN * (axis.high - axis.low)
            x = np.union1d(grid[(grid > start) & (extends | (grid < last))], [start, last])
            y, low, high = _fitted(fits.by_group[label], view, x, start)
            name, colour = f"{label}, {fits.name}", drawing.colour(label, place)
            if bands:
                layers.append(Band(x, low, high, name, colour))
            layers.append(Line(x[x <= last], y[x <= last], name, colour, dash=dash))
            if extends:
                beyond = x >= last
                name += ", extrapolated"
                layers.append(Line(x[beyond], y[beyond], name, colour, dash="dot"))
    return layers


def _value_axis(drawing: Drawing, view: ModelView, lines: list[Line]) -> Axis:
    title, x = view_name(drawing.cohort, view), drawing.time
    if view == "survival":
        return axes.probability_axis(title, percent=drawing.plan.style.percent)
    first = x.low + HAZARD_START * (x.high - x.low)
    shown = [1.05 * line.y[(line.x >= first) & (line.x <= x.high)] for line in lines]
    return axes.value_axis(title, shown)


def fit_chart(drawing: Drawing, view: ModelView, name: str, *, bands: bool = False) -> Chart:
    cohort, methods = drawing.cohort, drawing.plan.methods
    seen = observed(cohort, view, methods)
    layers: list[Layer] = [
        replace(line, name=f"{label}, {seen.name}", colour=drawing.colour(label, None))
        for label, line in seen.lines.items()
        if label in drawing.labels
    ]
    boxes = [
        replace(edge, name=f"{label}, undetermined", colour=drawing.colour(label, None))
        for label in drawing.labels
        for edge in seen.boxes.get(label, ())
    ]
    legend = [*drawing.group_legend, *([LegendEntry(seen.name)] if layers else [])]
    names = words.listed(fits.name for fits in drawing.families)
    models = "models" if len(drawing.families) > 1 else "model"
    over = f" over {seen.phrase} (solid)" if layers else ""
    caption = f"{view_name(cohort, view)}{drawing.scope}: the {names} {models}{over}."
    if view == "hazard" and layers:
        caption += " The smoothed hazard is unsteady at its ends, and stops when few remain."
    if boxes:
        caption += " The data do not say where it runs within each thin box."
    layers += [*boxes, *_model_layers(drawing, view, bands=bands)]
    for place, (fits, dash) in enumerate(zip(drawing.families, FAMILY_DASHES, strict=False)):
        colour = None if drawing.labels[1:] else drawing.colour(drawing.labels[0], place)
        legend.append(LegendEntry(words.capitalised(fits.name), colour, dash))
    lines = [layer for layer in layers if isinstance(layer, Line)]
    shading = words.shading(methods.conf_level, "the model's ")
    if bands:
        caption += f" {shading}"
    if any(line.dash == "dot" for line in lines):
        legend.append(LegendEntry("Extrapolated", dash="dot"))
        caption += " Dotted curves are extrapolated past follow-up."
    if view != "hazard" and any(spans(cohort)[label][0] for label in drawing.labels):
        caption += " Curves are for those still event-free when the first of their group entered."
    y = _value_axis(drawing, view, lines)
    return Chart(
        name, drawing.time, y, tuple(layers), tuple(legend), caption=caption, shading=shading
    )


@per_cohort
def _plot_points(
    cohort: Cohort, fits: tuple[tuple[str, se.ParametricFit], ...]
) -> list[pd.DataFrame]:
    return [fit.probability_plot(group_data(cohort)[label]) for label, fit in fits]


def probability_chart(drawing: Drawing, place: int) -> Chart:
    fits, cohort = drawing.families[place], drawing.cohort
    drawn = tuple(item for item in fits.by_group.items() if item[0] in drawing.labels)
    marks = [
        Marks(points["x"].to_numpy(), points["y"].to_numpy(), label, drawing.colour(label, place))
        for (label, _), points in zip(drawn, _plot_points(cohort, drawn), strict=True)
    ]
    values = [part for mark in marks for part in (mark.x, mark.y)]
    x = axes.value_axis("log(−log survival) by the model", values, include=None)
    diagonal = np.array([x.low, x.high])
    seen = observed(cohort, "survival", drawing.plan.methods)
    where = "at each event time. A good fit follows the line; the first few events scatter most"
    if cohort.intervals is not None:
        where = "after each fall. A good fit follows the line; the first few points scatter most"
    return Chart(
        f"probability-plot-{fits.family}",
        x,
        replace(x, title=seen.name),
        (Line(diagonal, diagonal, "Perfect fit", guide=True), *marks),
        tuple(replace(entry, symbol="dot") for entry in drawing.group_legend),
        title=f"Probability plot: {fits.name}",
        caption=f"The log(−log) of {seen.phrase} against that of the {fits.name} model {where}.",
        small=True,
    )
