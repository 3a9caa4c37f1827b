"""The same patients in calendar time and in study time."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from survdash.plan.lessons.simulator import LAST_TIME, Simulator
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Axis, Chart, Layer, LegendEntry, Line, Marks, Numbers
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence
from survdash.sections.learn.simulator.design import (
    ARMS,
    ENTRY_DELAY,
    PLOT_HEIGHT,
    described,
    longest_time,
    trial_of,
)

SHOWN = 8
# Each clock has a row for its name and one for each patient, with a rule between the clocks.
_BLOCK = SHOWN + 2
_OUTCOMES = {
    "event": "Event",
    "informative": "Censored: left before the event",
    "dropout": "Censored: dropped out",
    "closed": "Censored: trial closed",
    "unseen": "Never seen: event before entry",
}


def clocks_section(lesson: Simulator) -> Section:
    trial = trial_of(lesson)
    rows = trial.to_frame(unseen=True).head(SHOWN)
    start = (rows["enrolled"] - rows["entry"]).round(2)
    rows = rows.assign(calendar_start=start, calendar_end=(start + rows["time"]).round(2))
    rows = rows.sort_values("calendar_start", kind="stable", ignore_index=True)
    return Section(
        "Calendar and study time",
        (
            Sentence(_finding(lesson, rows)),
            _chart(lesson, rows),
            *(Note(str(notice)) for notice in trial.notices),
            ResultTable(
                "two-clocks",
                f"The first {SHOWN} patients, in order of start (months)",
                rows,
                _present,
            ),
        ),
        methods=(described(lesson),),
    )


def _finding(lesson: Simulator, rows: pd.DataFrame) -> str:
    rule = "Study time slides every patient's start back to 0."
    seen = rows[rows["outcome"] != "unseen"]
    if seen.empty:
        return f"{rule} All of these patients had the event before they could enter."
    row = seen.iloc[-1]
    ending = "has the event" if row["event"] else "is censored"
    text = (
        f"{rule} Patient {row['patient']} starts at month {words.fixed(row['calendar_start'])} "
        f"of the trial and {ending} at month {words.fixed(row['calendar_end'])}, which is a study "
        f"time of {words.fixed(row['time'])} months."
    )
    return f"{text} No one is at risk before entry." if lesson.late_entry else text


def segments(starts: Numbers, ends: Numbers) -> Numbers:
    """One coordinate of many separate strokes, as a single line with gaps."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


def _timelines(rows: pd.DataFrame, start: Numbers, top: int) -> Iterator[Layer]:
    height: Numbers = np.arange(top - 1, top - 1 - len(rows), -1, dtype=np.float64)
    end = start + rows["time"].to_numpy()
    entered = np.minimum(start + rows["entry"].to_numpy(), end)
    event, seen = rows["event"].to_numpy(), (rows["outcome"] != "unseen").to_numpy()
    for colour, arm in enumerate(ARMS):
        own = (rows["arm"] == arm).to_numpy()
        if (late := own & (entered > start)).any():
            x, y = segments(start[late], entered[late]), segments(height[late], height[late])
            yield Line(x, y, colour=colour, dash="dot")
        if (at_risk := own & seen).any():
            level = height[at_risk]
            yield Line(
                segments(entered[at_risk], end[at_risk]), segments(level, level), arm, colour
            )
        for marks in (
            Marks(end[at_risk & event], height[at_risk & event], "Event", colour, "cross"),
            Marks(end[own & ~event], height[own & ~event], "Censored", colour, "ring"),
            Marks(end[own & ~seen], height[own & ~seen], "Never seen", colour, "dot"),
        ):
            if len(marks.x):
                yield marks


def _chart(lesson: Simulator, rows: pd.DataFrame) -> Chart:
    first = -ENTRY_DELAY if lesson.late_entry else 0
    last = max(LAST_TIME, 12 * math.ceil(longest_time(lesson) / 12))
    ticks = tuple(range(first, last + 1, 6 if last - first <= 60 else 12))
    title = "Time (months)"
    upper, lower = 2 * _BLOCK - 1, _BLOCK - 1
    names = [f"Patient {number}" for number in rows["patient"]]
    labels = {
        float(top - place): label
        for top, clock in ((upper, "CALENDAR TIME"), (lower, "STUDY TIME"))
        for place, label in enumerate([clock, *names])
    }
    closes = lesson.accrual + lesson.follow_up
    guides = [Line(np.array([first, last], float), np.full(2, float(_BLOCK)), guide=True)]
    guides += [
        Line(np.full(2, float(month)), np.array([_BLOCK, upper], float), dash="dash", guide=True)
        for month in (lesson.accrual, closes)
    ]
    legend = [LegendEntry(arm, colour) for colour, arm in enumerate(ARMS)]
    legend += [LegendEntry("Event", symbol="cross"), LegendEntry("Censored", symbol="ring")]
    if lesson.late_entry:
        legend += [
            LegendEntry("Before entry", dash="dot"),
            LegendEntry("Never seen", symbol="dot"),
        ]
    return Chart(
        "two-clocks",
        Axis(title, first, last, ticks, tuple(words.fixed(tick, 0) for tick in ticks)),
        Axis("", 0.5, upper, tuple(reversed(labels)), tuple(reversed(labels.values()))),
        (
            *guides,
            *_timelines(rows, rows["calendar_start"].to_numpy(), upper),
            *_timelines(rows, np.zeros(len(rows)), lower),
        ),
        tuple(legend),
        caption=(
            "Calendar time runs from the trial's opening, and study time from each patient's "
            "start. "
            f"Dashed lines: accrual ends at month {lesson.accrual} and the trial closes at month "
            f"{closes}. The first {SHOWN} of {described(lesson)}"
        ),
        plot_height=PLOT_HEIGHT,
    )


def _present(rows: pd.DataFrame) -> pd.DataFrame:
    shown = {
        "Patient": rows["patient"].map(str),
        "Arm": rows["arm"].astype(str),
        "Calendar start": rows["calendar_start"].map(words.fixed),
        "Calendar end": rows["calendar_end"].map(words.fixed),
    }
    if rows["entry"].any():
        shown["Entry"] = rows["entry"].map(words.fixed)
    shown["Study time"] = rows["time"].map(words.fixed)
    return pd.DataFrame(shown | {"Outcome": rows["outcome"].astype(str).map(_OUTCOMES)})
