"""The survival curves that a Cox model predicts for stated covariate values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import labelled
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.cox.predicted_values import Scenario, scenario
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.cox.model import adjusted_model, fitted_model
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT
from survdash.sections.shared.curves.wording import (
    MOST_MEDIANS_IN_A_SENTENCE,
    quantity_name,
)
from survdash.sections.shared.event_words import time_to_event

TITLE = "Predicted curves"
MOST_CURVES = 8
ESTIMATES = ["estimate", "std_error", "conf_low", "conf_high"]
HINT = (
    "These are the model's predictions for patients with exactly these values, not observed "
    "curves or averages over your patients. They assume proportional hazards: see Check the model."
)


@dataclass(frozen=True, eq=False)
class _Curve:
    label: str
    colour: int
    fitted: se.SurvivalCurve
    median: se.Estimate
    # Time, estimate and limits, from the start of follow-up, where the curve turns or ends.
    corners: np.ndarray


def _corners(curve: se.SurvivalCurve, start: float) -> np.ndarray:
    steps = curve.to_frame()
    turns = (steps["n_event"] > 0) | (steps.index == len(steps) - 1)
    later = steps.loc[turns, ["time", "estimate", "conf_low", "conf_high"]].to_numpy()
    return np.vstack([[start, 1, 1, 1], later]).T


@per_cohort
def _curves(cohort: Cohort, choices: Cox, methods: Methods, asked: Scenario) -> list[_Curve]:
    model = fitted_model(cohort, choices, methods.ties, methods.conf_level)
    of_groups = any(term.is_groups and term.name == asked.by.name for term in model.terms)
    curves = []
    for index, level in enumerate(asked.values):
        values, stratum = {}, None
        for setting, value in ((asked.by, level), *asked.held):
            if setting.codes:
                stratum = setting.codes[setting.levels.index(str(value))]
            else:
                values[setting.name] = value if isinstance(value, str) else value / setting.per
        curve = se.predicted_survival(
            model.fit, values, stratum=stratum, conf_type=methods.conf_type
        )
        entry = model.data.entry
        if entry is not None and stratum is not None:
            entry = entry[model.strata == stratum]
        curves.append(
            _Curve(
                str(level) if of_groups else asked.by.text(level),
                cohort.labels.index(str(level)) if of_groups else index,
                curve,
                curve.quantile(0.5, rule=methods.quantile_rule),
                _corners(curve, 0.0 if entry is None else float(entry.min())),
            )
        )
    return curves


def shows_bands(plan: Plan, asked: Scenario) -> bool:
    chosen = plan.cox_curves.bands
    return len(asked.values) <= MOST_BANDS_BY_DEFAULT if chosen is None else chosen


def _held_text(asked: Scenario, *, origins: bool = False) -> str:
    # In full, a median age would be one patient's own.
    parts = [
        setting.text(value, 4 if value == setting.typical else 10)
        + (f" ({setting.origin})" if origins and value == setting.typical else "")
        for setting, value in asked.held
    ]
    return f", for patients with {words.listed(parts)}" if parts else ""


def _chart(cohort: Cohort, plan: Plan, asked: Scenario, curves: list[_Curve], x: Axis) -> Chart:
    quantity = quantity_name(cohort, "survival")
    caption = (
        f"{quantity} predicted by the Cox model, by {asked.by.name}"
        f"{_held_text(asked, origins=True)}."
    )
    if (first_entry := min(curve.corners[0, 0] for curve in curves)) > 0:
        when = words.time_text(first_entry, cohort.unit)
        caption += f" Curves are for those still event-free at the first entry ({when})."
    layers: list[Layer] = []
    for curve in curves:
        time, estimate, low, high = curve.corners
        layers.append(Line(time, estimate, curve.label, curve.colour, step=True))
        if shows_bands(plan, asked):
            layers.append(Band(time, low, high, curve.label, curve.colour, step=True))
    if shows_bands(plan, asked):
        caption += f" {words.shading(plan.methods.conf_level)}"
    y = axes.probability_axis(f"Predicted {quantity.lower()}", percent=plan.style.percent)
    legend = tuple(LegendEntry(curve.label, curve.colour) for curve in curves)
    return Chart(
        "predicted-curves",
        x,
        y,
        tuple(layers),
        legend,
        caption=caption,
        shading=words.shading(plan.methods.conf_level),
    )


def _sentence(cohort: Cohort, plan: Plan, asked: Scenario, curves: list[_Curve]) -> Sentence:
    subject = f"median {time_to_event(cohort)}"
    held = _held_text(asked).removeprefix(", ")
    opening = words.capitalised(f"{held}{', ' if held else ''}the predicted {subject} was")
    if len(curves) > MOST_MEDIANS_IN_A_SENTENCE:
        reached = sum(not np.isnan(curve.median.value) for curve in curves)
        return Sentence(f"{opening} reached on {reached} of the {len(curves)} curves.")
    level, unit = plan.methods.conf_level, cohort.unit or ""
    parts = (
        f"{words.estimate_text(curve.median, words.duration, level, unit)} for {curve.label}"
        for curve in curves
    )
    return Sentence(f"{opening} {words.listed(parts)}.")


def _notes(asked: Scenario, curves: list[_Curve]) -> Iterator[Note]:
    for setting, value in (*((asked.by, value) for value in asked.values), *asked.held):
        low, high = setting.span
        if not isinstance(value, str) and not low <= value <= high:
            yield Note(
                f"{setting.text(value)} lies outside the data ({words.trimmed(low)} to "
                f"{words.trimmed(high)}), so the prediction is an extrapolation and may be far off."
            )
    labels: dict[str, list[str]] = {}
    for curve in curves:
        # The engine's notice of outside values is in steps of the hazard ratio, not as in the file.
        for notice in curve.fitted.notices:
            if notice.code != "outside_data":
                labels.setdefault(notice, []).append(curve.label)
    for text, names in labels.items():
        yield Note(text if len(names) == len(curves) else labelled(words.listed(names), text))


def _tables(
    cohort: Cohort, plan: Plan, asked: Scenario, curves: list[_Curve], x: Axis
) -> Iterator[ResultTable]:
    interval = words.ci_name(plan.methods.conf_level)
    footnote = f"Predicted by the Cox model{_held_text(asked)}."
    quantity = quantity_name(cohort, "survival")
    show = words.percent if plan.style.percent else words.proportion

    def present_times(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Curve": rows["curve"],
                words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
                f"{quantity} ({interval})": words.with_limits_column(rows, show),
            }
        )

    def present_medians(rows: pd.DataFrame) -> pd.DataFrame:
        heading = f"Median{f', {cohort.unit}' if cohort.unit else ''} ({interval})"
        return pd.DataFrame(
            {"Curve": rows["curve"], heading: words.with_limits_column(rows, words.duration)}
        )

    medians = pd.DataFrame(
        [(c.label, c.median.value, c.median.conf_low, c.median.conf_high) for c in curves],
        columns=["curve", "estimate", "conf_low", "conf_high"],
    )
    yield ResultTable("predicted-medians", "Predicted median", medians, present_medians, footnote)
    first_entry = min(curve.corners[0, 0] for curve in curves)
    ticks = [tick for tick in x.ticks if tick > first_entry]
    at_ticks = pd.concat(c.fitted.at(ticks or [x.high]).assign(curve=c.label) for c in curves)
    values = at_ticks[["curve", "time", *ESTIMATES]].dropna(subset="estimate")
    if len(values):
        title = f"Predicted {quantity.lower()} over time"
        values = values.reset_index(drop=True)
        yield ResultTable("predicted-survival", title, values, present_times, footnote)


@with_cohort_facts("survival")
def predicted_section(cohort: Cohort, plan: Plan) -> Section:
    model, asked = adjusted_model(cohort, plan), scenario(cohort, plan)
    notes = [Note(text) for text in (*model.notices, *model.fit.notices)]
    if len(asked.values) > MOST_CURVES:
        text = (
            f"Only the first {MOST_CURVES} values of {asked.by.name} are drawn. To see another, "
            "draw the curves for a different covariate and state that value."
        )
        notes.insert(0, Note(text))
        asked = replace(asked, values=asked.values[:MOST_CURVES])
    every = _curves(cohort, plan.cox, plan.methods, asked)
    notes = [*_notes(asked, every), *notes]
    curves = [curve for curve in every if not np.isnan(curve.corners[1, -1])]
    if not curves:
        return Section(TITLE, tuple(notes))
    x, axis_notes = axes.time_axis(cohort, plan)
    blocks: list[Block] = [
        _chart(cohort, plan, asked, curves, x),
        _sentence(cohort, plan, asked, curves),
        *notes,
        *axis_notes,
        Note(HINT, "hint"),
        *_tables(cohort, plan, asked, curves, x),
    ]
    methods = plan.methods
    scale = "untransformed" if methods.conf_type == "plain" else methods.conf_type
    method = (
        f"Survival was predicted from the Cox model by {asked.by.name}{_held_text(asked)}, with "
        f"{methods.ties.title()}'s estimate of the baseline hazard and pointwise "
        f"{words.trimmed(100 * methods.conf_level)}% confidence intervals on the {scale} scale."
    )
    return Section(TITLE, tuple(blocks), (method,))
