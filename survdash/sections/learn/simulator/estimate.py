"""One trial's Kaplan-Meier curves against the truth."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.notices.message import labelled
from survdash.plan.lessons.simulator import LAST_TIME, Simulator
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Band, Chart, Layer, LegendEntry, Line
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence
from survdash.sections.learn.simulator.design import (
    ARMS,
    CONF_LEVEL,
    PLOT_HEIGHT,
    described,
    design_of,
    longest_time,
    months,
    signed_points,
    trial_of,
)

# Enough that chance moves an estimate by only a few tenths of a point.
HUGE_TRIAL = 100_000
Curves = dict[Hashable, se.SurvivalCurve]


def estimate_section(lesson: Simulator) -> Section:
    trial = trial_of(lesson)
    data = _analysed(trial, ignore_entry=lesson.ignores_entry)
    parts = data.split(trial.arm)
    curves = {arm: se.kaplan_meier(part, conf_level=CONF_LEVEL) for arm, part in parts.items()}
    test = se.logrank_test(data, trial.arm)
    values = _values(lesson, parts, curves)
    notes = list[str]((*trial.notices, *test.notices))
    notes += [
        labelled(str(arm), notice) for arm, curve in curves.items() for notice in curve.notices
    ]
    return Section(
        "Estimate and truth",
        (
            Sentence(_finding(lesson, values)),
            _chart(lesson, curves, test),
            *map(Note, notes),
            ResultTable(
                "estimate-and-truth", f"Survival at {months(lesson.time)}", values, _present
            ),
        ),
        methods=(described(lesson), "Survival was estimated by Kaplan-Meier, with log intervals."),
    )


def _analysed(trial: se.SimulatedTrial, *, ignore_entry: bool) -> se.SurvivalData:
    return se.SurvivalData(trial.data.time, trial.data.event) if ignore_entry else trial.data


def _values(
    lesson: Simulator, parts: dict[Hashable, se.SurvivalData], curves: Curves
) -> pd.DataFrame:
    truth = design_of(lesson).survival(lesson.time).iloc[0]
    rows = pd.concat([curve.at(lesson.time) for curve in curves.values()], ignore_index=True)
    rows = rows[["time", "estimate", "conf_low", "conf_high"]].assign(
        truth=[truth[str(arm)] for arm in curves],
        n=[part.n for part in parts.values()],
        events=[part.n_events for part in parts.values()],
    )
    rows.insert(0, "arm", list(map(str, curves)))
    return rows.assign(gap=rows["estimate"] - rows["truth"])


def _present(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Arm": rows["arm"],
            "Patients": rows["n"].map(words.count),
            "Total events": rows["events"].map(words.count),
            "Estimate (95% CI)": words.with_limits_column(rows, words.percent),
            "Truth": rows["truth"].map(words.percent),
            "Gap (percentage points)": rows["gap"].map(signed_points),
        }
    )


def _finding(lesson: Simulator, values: pd.DataFrame) -> str:
    row = values.iloc[0]
    subject = f"{row['arm']} survival at {months(lesson.time)}"
    truth = words.percent(row["truth"])
    if math.isnan(row["estimate"]):
        return (
            f"{subject} is truly {truth}, but no one was followed for that long, so it cannot be "
            "estimated. Mark an earlier time, or lengthen the follow-up."
        )
    estimate = se.Estimate(row["estimate"], row["conf_low"], row["conf_high"])
    found = words.estimate_text(estimate, words.percent, CONF_LEVEL)
    return f"{subject} is estimated at {found}; the truth is {truth}. {_bias(lesson, row['arm'])}"


def _bias(lesson: Simulator, arm: str) -> str:
    """One small trial cannot tell bias from chance, so the same design is drawn very large."""
    if not (lesson.informative or lesson.late_entry):
        return "The gap is chance: it tends to shrink as the trial grows."
    design = replace(design_of(lesson), n=HUGE_TRIAL)
    huge = se.simulate_trial(design, seed=lesson.seed)

    def gap(*, ignore_entry: bool) -> str:
        data = _analysed(huge, ignore_entry=ignore_entry).subset(np.asarray(huge.arm == arm))
        estimate = se.kaplan_meier(data).at(lesson.time)["estimate"].iloc[0]
        difference = estimate - design.survival(lesson.time)[arm].iloc[0]
        return signed_points(difference) + ("" if math.isnan(difference) else " points")

    size = f"with {words.count(HUGE_TRIAL)} patients the gap is"
    honoured = gap(ignore_entry=False)
    if not lesson.late_entry:
        return f"Patients leave just before their event, which causes bias: even {size} {honoured}."
    both = f"{size} {gap(ignore_entry=True)} ignoring entry and {honoured} allowing for it"
    if lesson.informative:
        return f"Allowing for entry removes one bias but not the other: {both}."
    if lesson.honour_entry:
        return f"Allowing for entry removes the bias: {both}."
    return f"Only survivors enter, and ignoring that causes bias: {both}."


def _chart(lesson: Simulator, curves: Curves, test: se.LogRankResult) -> Chart:
    end = max(LAST_TIME, 12 * math.ceil(longest_time(lesson) / 12))
    truth = design_of(lesson).survival(np.linspace(0, end, 2 * end + 1))
    layers: list[Layer] = [Line(np.full(2, float(lesson.time)), np.arange(2.0), guide=True)]
    for colour, arm in enumerate(ARMS):
        true = truth[arm].to_numpy()
        layers.append(Line(truth.index.to_numpy(), true, f"{arm}, truth", colour, dash="dash"))
        if arm in curves:
            rows = curves[arm].to_frame()
            time = np.r_[0.0, rows["time"]]
            estimate, low, high = (
                np.r_[1.0, rows[name]] for name in ("estimate", "conf_low", "conf_high")
            )
            layers.append(Band(time, low, high, arm, colour, step=True))
            layers.append(Line(time, estimate, arm, colour, step=True))
    legend = [LegendEntry(arm, colour) for colour, arm in enumerate(ARMS)]
    return Chart(
        "estimate-and-truth",
        axes.span_axis("Study time (months)", end, "months"),
        axes.probability_axis("Survival", percent=True),
        tuple(layers),
        (*legend, LegendEntry("Truth", dash="dash"), LegendEntry("95% CI", symbol="band")),
        remarks=(f"Log-rank {words.p_text(test.p_value)}",) if test.df else (),
        caption=described(lesson),
        plot_height=PLOT_HEIGHT,
    )
