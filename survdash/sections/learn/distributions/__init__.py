"""The Distributions lesson: five views of one distribution, read at one time."""

from __future__ import annotations

import math
import sys

import pandas as pd

import survengine as se
from survdash.plan.lessons.distributions import DistributionChoices
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence
from survdash.sections.learn.distributions.panels import FUNCTIONS, leaves_axes, panels
from survdash.sections.learn.distributions.reading import Reading, read

_HEADINGS = {"time": "Time", **FUNCTIONS, "mean_residual_life": "Mean residual life"}
_TABLE_TIMES = (0, 1, 2, 5, 10, 15, 20, 25, 30)

__all__ = ["Reading", "distribution_section", "read"]


def distribution_section(choices: DistributionChoices, reading: Reading) -> Section:
    law = reading.law
    charts = panels(reading, fitted=choices.axes == "fitted")
    notes = [str(notice) for notice in law.notices]
    if choices.axes == "fixed" and leaves_axes(reading):
        notes.append("Part lies beyond these axes: choose “Fit the curves”.")
    stated = words.listed(f"{name} {words.trimmed(v)}" for name, v in law.parameters.items())
    return Section(
        f"{words.capitalised(law.label)} distribution",
        (
            Sentence(f"{_centre(reading)} {_spread(reading)}"),
            *charts,
            Sentence(_at_marker(reading)),
            *([Note(" ".join(notes), "hint")] if notes else []),
            _table(law, choices.time),
        ),
        methods=(f"Times follow the {law.label} distribution with {stated}: {law.formula}.",),
    )


def _centre(reading: Reading) -> str:
    median = words.duration(reading.median)
    if math.isinf(reading.mean):
        return f"The mean is infinite and the median is {median}."
    return f"The mean is {words.duration(reading.mean)} and the median {median}."


def _spread(reading: Reading) -> str:
    low, high = map(words.duration, reading.interval)
    name = f"The {reading.level}% prediction interval"
    if not math.isnan(reading.interval[1]):
        return f"{name} for one patient's time is {low} to {high}."
    plateau = f"as survival levels off at {words.percent(reading.law.share_without_event)}"
    if math.isnan(reading.interval[0]):
        return f"{name} has neither end, {plateau}."
    return f"{name} starts at {low} and has no end, {plateau}."


def _at_marker(reading: Reading) -> str:
    # Survival is never 0 at a finite time, however far it underflows.
    share = words.percent(max(reading.at_marker["survival"], sys.float_info.min))
    life = reading.residual_life
    return (
        f"At time {words.trimmed(reading.time)}, {share} are event-free, and their mean residual "
        f"life (MRL) is {'infinite' if math.isinf(life) else words.duration(life)}."
    )


def _table(law: se.Distribution, marker: float) -> ResultTable:
    times = sorted({*_TABLE_TIMES, marker})
    values = law.at(times).merge(law.mean_residual_life(times), on="time")

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        texts = rows.map(words.number).assign(time=rows["time"].map(words.trimmed))
        return texts.rename(columns=_HEADINGS)

    return ResultTable("distribution", "Values at other times", values, present, detail=True)
