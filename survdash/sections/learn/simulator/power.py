"""How often each weighted test finds a difference between the arms."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

import survengine as se
from survdash.plan.lessons.simulator import Simulator
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Chart, Line, Marks
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence
from survdash.sections.learn.simulator.clocks import segments
from survdash.sections.learn.simulator.coverage import MONTE_CARLO
from survdash.sections.learn.simulator.design import PLOT_HEIGHT, described, longest_time
from survdash.sections.learn.simulator.study import TESTS, Study, entry_word

FALSE_ALARMS = "Type I error"
_SIZE_AXIS_END = 0.15


def power_section(lesson: Simulator, study: Study) -> Section:
    run = study.runs[lesson.ignores_entry]
    rows = _named(run)
    too_late = lesson.effect == "delayed" and lesson.change >= longest_time(lesson)
    measure = FALSE_ALARMS if lesson.hazard_ratio == 1 or too_late else "Power"
    return Section(
        measure,
        (
            Sentence(_finding(rows, measure, run.repeats)),
            _chart(lesson, rows, measure),
            *(Note(str(notice)) for notice in run.notices if notice.code == "untestable_trials"),
            ResultTable(
                "power",
                f"{measure} over {words.count(run.repeats)} trials",
                study.stacked(_named),
                partial(_present, measure),
                f"{MONTE_CARLO} A real trial names its test beforehand: picking the smallest "
                "p-value afterwards inflates the type I error.",
            ),
        ),
        methods=(described(lesson), "Tests were two-sided at the 5% level."),
    )


def _named(run: se.RepeatedTrials) -> pd.DataFrame:
    return run.power().assign(weighting=list(TESTS))


def _finding(rows: pd.DataFrame, measure: str, repeats: int) -> str:
    logrank, best = rows.iloc[0], rows.iloc[int(rows["power"].argmax())]
    spread = words.limits(logrank["power_conf_low"], logrank["power_conf_high"], words.percent)
    text = (
        f"The log-rank test gave p < 0.05 in {words.percent(logrank['power'])} of "
        f"{words.count(repeats)} trials (Monte Carlo interval {spread})."
    )
    if measure == FALSE_ALARMS:
        return f"{text} The arms share one true curve, so these are false alarms; 5% is the aim."
    if best["power"] == logrank["power"]:
        return f"{text} That estimates its power. No other test did better here."
    return (
        f"{text} That estimates its power; {best['weighting']} came highest, at "
        f"{words.percent(best['power'])}."
    )


def _chart(lesson: Simulator, rows: pd.DataFrame, measure: str) -> Chart:
    share, low, high = rows[["power", "power_conf_low", "power_conf_high"]].to_numpy(float).T
    height = np.arange(len(rows), 0, -1.0)
    ends = np.array([0.5, len(rows) + 0.5])
    most = max(_SIZE_AXIS_END, high.max()) if measure == FALSE_ALARMS else 1.0
    entry = f" Entry times are {entry_word(lesson.ignores_entry)}." if lesson.late_entry else ""
    return Chart(
        "power",
        axes.probability_axis(f"{measure}: trials with p < 0.05", percent=True, high=most),
        Axis("", ends[0], ends[1], tuple(height[::-1].tolist()), tuple(reversed(TESTS))),
        (
            Line(np.full(2, words.SIGNIFICANCE), ends, dash="dash", guide=True),
            Line(segments(low, high), segments(height, height), "Monte Carlo interval", 0),
            Marks(share, height, measure, 0, "ring"),
        ),
        caption=(
            "Bars are 95% Monte Carlo intervals, and the dashed line is 5%. Fleming-Harrington "
            "(0, 1) stresses late events; the other weighted tests stress early ones. Each trial "
            f"has {described(lesson)}{entry}"
        ),
        plot_height=PLOT_HEIGHT,
    )


def _present(measure: str, rows: pd.DataFrame) -> pd.DataFrame:
    shown = {"Test": rows["weighting"]}
    shown |= {"Entry times": rows["entry"]} if "entry" in rows else {}
    return pd.DataFrame(
        {
            **shown,
            measure: words.with_limits_column(rows, words.percent, "power"),
            "Trials with p < 0.05": rows["n_significant"].map(words.count),
            "Could not be tested": rows["n_untestable"].map(words.count),
        }
    )
