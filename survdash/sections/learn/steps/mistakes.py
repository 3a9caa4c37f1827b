"""The Kaplan-Meier curve beside the two usual ways to mishandle censoring."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

import survengine as se
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Chart, Colour, Dash, Layer, LegendEntry, Line, Marks
from survdash.sections.blocks.section import Note, ResultTable, Sentence
from survdash.sections.learn.steps.board import PLOT_HEIGHT, Board
from survdash.sections.learn.steps.study import Study

RIGHT, DROPPED, AS_EVENTS = "Kaplan-Meier", "Censored dropped", "Censored as events"
EXPLANATIONS = (
    "Dropping censored patients throws away the time that they were seen to be event-free.",
    "Counting them as events adds events that no one saw. Both can only pull the curve down.",
    (
        "Kaplan-Meier counts them until they leave, and assumes that they then fare like those "
        "still at risk."
    ),
)


@dataclass(frozen=True, eq=False)
class Handling:
    data: se.SurvivalData
    curve: se.SurvivalCurve


def handlings(study: Study, place: int) -> dict[str, Handling]:
    """Without events, dropping the censored leaves no one, and so no curve."""
    data = study.patients(place)
    versions = {RIGHT: data}
    if data.n_events:
        versions[DROPPED] = data.subset(data.event)
    all_events = np.ones(len(data), np.bool_)
    versions[AS_EVENTS] = se.SurvivalData(data.time, all_events, data.entry, data.weight)
    return {name: Handling(rows, se.kaplan_meier(rows)) for name, rows in versions.items()}


def mistakes_board(study: Study, place: int, methods: Methods) -> Board:
    found = study.kept(handlings, place)
    right = found[RIGHT]
    medians = {
        name: handling.curve.quantile(0.5, rule=methods.quantile_rule).value
        for name, handling in found.items()
    }
    notes = [*study.notes, *map(Note, right.curve.notices)]
    explanations: tuple[Sentence | Note, ...] = tuple(map(Sentence, EXPLANATIONS))
    if DROPPED not in found:
        notes.append(Note("Everyone is censored, so dropping them leaves no curve.", "hint"))
    if right.data.n_events == right.data.n:
        same = "No one here is censored, so the three curves are the same. Choose other patients."
        explanations = (Note(same, "hint"), *explanations)
    return Board(
        Sentence(_medians_sentence(study, place, medians)),
        (_figure(study, place, found),),
        (_table(study, found, medians), *explanations),
        cautions=tuple(notes),
    )


def _medians_sentence(study: Study, place: int, medians: dict[str, float]) -> str:
    median = words.duration(medians[RIGHT])
    if study.unit and not math.isnan(medians[RIGHT]):
        median = study.when(median)
    ways = {DROPPED: "with the censored dropped", AS_EVENTS: "with them counted as events"}
    if DROPPED not in medians:
        ways = {AS_EVENTS: "with the censored counted as events"}
    wrong = words.listed(f"{words.duration(medians[name])} {way}" for name, way in ways.items())
    return f"The Kaplan-Meier median{study.within(place)} is {median}. It is {wrong}."


def _figure(study: Study, place: int, found: dict[str, Handling]) -> Chart:
    colour = study.colour(place)
    # The mistakes share the neutral ink, because colours belong to groups.
    pens: dict[str, tuple[Colour, Dash]] = {
        RIGHT: (colour, "solid"),
        DROPPED: (None, "dash"),
        AS_EVENTS: (None, "dot"),
    }
    span = np.array([study.axis.low, study.axis.high])
    layers: list[Layer] = [Line(span, np.full(2, 0.5), guide=True)]
    for name, handling in reversed(found.items()):
        rows, (pen, dash) = handling.curve.to_frame(), pens[name]
        x, y = np.append(span[0], rows["time"]), np.append(1.0, rows["estimate"])
        layers.append(Line(x, y, name, pen, step=True, dash=dash))
        if len(censored := np.flatnonzero(rows["n_censor"]) + 1):
            layers.append(Marks(x[censored], y[censored], "Censored", pen, "tick"))
    return Chart(
        "censoring-mistakes",
        study.axis,
        axes.probability_axis("Survival, S", percent=False),
        tuple(layers),
        tuple(LegendEntry(name, *pens[name]) for name in found),
        caption="Ticks mark censoring. A curve's median is where it meets the line at 0.5.",
        plot_height=PLOT_HEIGHT + 50,
    )


def _table(study: Study, found: dict[str, Handling], medians: dict[str, float]) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {
            "Method": rows["method"],
            "Patients": rows["n"].map(words.count),
            "Events": rows["events"].map(words.count),
            words.in_unit("Median", study.unit): rows["median"].map(words.duration),
        }
        return pd.DataFrame(shown)

    values = pd.DataFrame(
        [(name, way.data.n, way.data.n_events, medians[name]) for name, way in found.items()],
        columns=["method", "n", "events", "median"],
    )
    return ResultTable("mistakes", "The same patients, three ways", values, present)
