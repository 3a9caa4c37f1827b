"""How often the interval holds the truth, and how far the estimate is off on average."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.plan.lessons.simulator import Simulator
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Chart, Layer, LegendEntry, Line, Marks
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.learn.simulator.clocks import segments
from survdash.sections.learn.simulator.design import (
    ARMS,
    PLOT_HEIGHT,
    described,
    months,
    signed_points,
)
from survdash.sections.learn.simulator.study import Study, entry_word

DRAWN = 100
MONTE_CARLO = "In brackets: 95% Monte Carlo intervals, as other seeds give other results."
# Not the arms' two colours, since all the intervals are of one arm.
_MISSED = 3


def coverage_section(lesson: Simulator, study: Study) -> Section:
    def at_time(run: se.RepeatedTrials) -> pd.DataFrame:
        rows = run.to_frame()
        return rows[rows["time"] == lesson.time].reset_index(drop=True)

    run = study.runs[lesson.ignores_entry]
    own, values = at_time(run), study.stacked(at_time)
    blocks: list[Block] = [Sentence(_finding(lesson, own.iloc[0], values)), _chart(lesson, run)]
    blocks += [
        Note(
            f"{arm}: {words.count(run.repeats - intervals)} of {words.count(run.repeats)} trials "
            f"had no one left at {months(lesson.time)}, and so no interval. Coverage is over the "
            f"other {words.count(intervals)}, and bias over the {words.count(estimates)} with an "
            "estimate, so both may mislead."
        )
        for arm, intervals, estimates in own[["arm", "n_intervals", "n_estimates"]].to_numpy()
        if 0 < intervals < run.repeats
    ]
    title = f"Survival at {months(lesson.time)} over {words.count(run.repeats)} trials"
    footnote = f"Bias is the mean estimate minus the truth. {MONTE_CARLO}"
    blocks.append(ResultTable("coverage", title, values, _present, footnote))
    return Section("Coverage", tuple(blocks), methods=(described(lesson),))


def _finding(lesson: Simulator, row: pd.Series, values: pd.DataFrame) -> str:
    subject = f"control survival at {months(lesson.time)}"
    if not row["n_intervals"]:
        return (
            f"No trial has an interval for {subject}, because no one was left by then. Mark "
            "an earlier time."
        )
    spread = words.limits(row["coverage_conf_low"], row["coverage_conf_high"], words.percent)
    bias = words.limits(row["bias_conf_low"], row["bias_conf_high"], signed_points)
    text = (
        f"The 95% interval for {subject} contained the truth in {words.percent(row['coverage'])} "
        f"of {words.counted(row['n_intervals'], 'trial')} (Monte Carlo interval {spread}). The "
        f"bias was {signed_points(row['bias'])} percentage points ({bias})."
    )
    if lesson.late_entry:
        other = entry_word(not lesson.ignores_entry)
        twin = values[values["entry"] == other].iloc[0]
        text += (
            f" With entry times {other}: {words.percent(twin['coverage'])} and "
            f"{signed_points(twin['bias'])} points."
        )
    return text


def _chart(lesson: Simulator, run: se.RepeatedTrials) -> Chart:
    rows = run.estimates()
    rows = rows[(rows["arm"] == ARMS[0]) & (rows["time"] == lesson.time)].head(DRAWN)
    trial, truth, estimate, low, high = (
        rows[["trial", "truth", "estimate", "conf_low", "conf_high"]].to_numpy(float).T
    )
    layers: list[Layer] = [Line(np.array([0.0, DRAWN + 1]), truth[[0, 0]], "Truth", dash="dash")]
    held, missed = (low <= truth) & (truth <= high), (low > truth) | (high < truth)
    for name, colour, chosen in (("Contains the truth", 0, held), ("Misses it", _MISSED, missed)):
        if chosen.any():
            x, y = segments(trial[chosen], trial[chosen]), segments(low[chosen], high[chosen])
            layers.append(Line(x, y, name, colour, guide=chosen is held))
            point = trial[chosen], estimate[chosen]
            layers.append(Marks(*point, name, colour, "dot" if chosen is held else "ring"))
    ticks = (1, *range(20, DRAWN + 1, 20))
    return Chart(
        "coverage",
        Axis("Trial", 0, DRAWN + 1, ticks, tuple(map(str, ticks))),
        axes.probability_axis(f"Control survival at {months(lesson.time)}", percent=True),
        tuple(layers),
        (
            LegendEntry(f"Contains the truth ({held.sum()})", 0, symbol="dot"),
            LegendEntry(f"Misses it ({missed.sum()})", _MISSED, symbol="ring"),
            LegendEntry("Truth", dash="dash"),
        ),
        caption=f"95% intervals of the first {len(rows)} trials, each of {described(lesson)}",
        plot_height=PLOT_HEIGHT,
    )


def _present(rows: pd.DataFrame) -> pd.DataFrame:
    shown = {"Arm": rows["arm"]} | ({"Entry times": rows["entry"]} if "entry" in rows else {})
    return pd.DataFrame(
        {
            **shown,
            "Truth": rows["truth"].map(words.percent),
            "Bias (percentage points)": words.with_limits_column(rows, signed_points, "bias"),
            "Coverage": words.with_limits_column(rows, words.percent, "coverage"),
            "Trials with an interval": rows["n_intervals"].map(words.count),
        }
    )
