"""Kaplan-Meier and Nelson-Aalen, one event time after another."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Chart, LegendEntry, Line, Marks
from survdash.sections.blocks.section import Note, ResultTable, Sentence
from survdash.sections.learn.steps import board
from survdash.sections.learn.steps.board import Board
from survdash.sections.learn.steps.study import Study
from survdash.sections.learn.steps.timeline import Queue, timeline


@dataclass(frozen=True, eq=False)
class Worked:
    rows: pd.DataFrame
    # The positions in `rows` of the event times.
    steps: NDArray[np.intp]
    queue: Queue
    decimals: int
    notes: tuple[Note, ...]

    def fixed(self, value: float) -> str:
        return words.fixed(value, self.decimals)

    def fine(self, value: float) -> str:
        """Standard errors are small, and textbooks give them one more decimal."""
        return words.fixed(value, self.decimals + 1)

    def time_text(self, row: int) -> str:
        first = max(row - 1, 0)
        return board.time_texts(self.rows["time"].iloc[first : row + 2])[row - first]

    def before(self, row: int, column: str, start: float) -> float:
        return float(self.rows[column].iloc[row - 1]) if row else start


def work_out(study: Study, place: int) -> Worked:
    data = study.patients(place)
    working = se.curve_working(data)
    rows = working.to_frame()
    return Worked(
        rows,
        np.flatnonzero(rows["n_event"]),
        Queue.of(data),
        board.decimals_for(rows["n_risk"].max()),
        tuple(map(Note, working.notices)),
    )


def curve_board(study: Study, place: int, step: int, *, hazard: bool = False) -> Board:
    """`step` counts event times from 1. `hazard` chooses Nelson-Aalen over Kaplan-Meier."""
    worked = study.kept(work_out, place)
    if not len(worked.steps):
        reason = (
            f"No one had the event{study.within(place)}, so there is no step to take: survival "
            "stays at 1 and the cumulative hazard at 0."
        )
        table = _table(study, worked, math.nan, hazard)
        return Board(Note(reason, "hint"), below=(*study.notes, table))
    index = min(step, len(worked.steps)) - 1
    row = int(worked.steps[index])
    now = float(worked.rows["time"].iloc[row])
    return Board(
        Sentence(_arithmetic(study, place, worked, row, hazard)),
        (timeline(study, place, worked.queue, now),),
        (_growing_curve(study, place, worked, row, hazard),),
        (
            Sentence(_who_is_at_risk(study, worked, index)),
            Sentence((_hazard_error if hazard else _greenwood)(worked, row)),
            _table(study, worked, now, hazard),
        ),
        (*study.notes, *worked.notes),
    )


def _arithmetic(study: Study, place: int, worked: Worked, row: int, hazard: bool) -> str:
    here, time = worked.rows.iloc[row], worked.time_text(row)
    n, d = here["n_risk"], here["n_event"]
    if hazard:
        before = worked.fixed(worked.before(row, "cumulative_hazard", 0))
        change, after = f"+ {words.count(d)}", here["cumulative_hazard"]
    else:
        before = worked.fixed(worked.before(row, "survival", 1))
        change, after = f"× {words.count(n - d)}", here["survival"]
    return (
        f"At {study.when(time)}{study.within(place)}: {words.count(n)} at risk, "
        f"{study.events(d)}. {'H' if hazard else 'S'}({time}) = "
        f"{before} {change}/{words.count(n)} = {worked.fixed(after)}"
    )


def _who_is_at_risk(study: Study, worked: Worked, index: int) -> str:
    rows, row = worked.rows, int(worked.steps[index])
    last = int(worked.steps[index - 1]) if index else -1
    censored = int(rows["n_censor"].iloc[max(last, 0) : row].sum())
    entered = int(rows["n_enter"].iloc[last + 1 : row + 1].sum())
    delayed = worked.queue.data.entry is not None
    if index:
        earlier = rows.iloc[last]
        text = (
            f"{words.count(earlier['n_risk'])} at {study.when(worked.time_text(last))} − "
            f"{study.events(earlier['n_event'])}"
        )
    else:
        text = f"{words.count(entered)} {'entered so far' if delayed else 'at the start'}"
    text += f" − {words.count(censored)} censored{'' if index else ' before now'}"
    if index and delayed:
        text += f" + {words.count(entered)} entered"
    return f"Number at risk: {text} = {words.count(rows['n_risk'].iloc[row])}."


def _term(value: float) -> str:
    return words.number(value, 3)


def _greenwood(worked: Worked, row: int) -> str:
    here = worked.rows.iloc[row]
    if math.isnan(here["greenwood_sum"]):
        return (
            "Survival has reached 0, so its standard error is not estimable: Greenwood's term "
            "divides by 0 when everyone at risk has the event."
        )
    n, d, total = here["n_risk"], here["n_event"], _term(here["greenwood_sum"])
    return (
        f"Greenwood's sum: {_term(worked.before(row, 'greenwood_sum', 0))} + "
        f"{words.count(d)}/({words.count(n)} × {words.count(n - d)}) = {total}. "
        f"Standard error: {worked.fixed(here['survival'])} × √{total} = "
        f"{worked.fine(here['survival_std_error'])}."
    )


def _hazard_error(worked: Worked, row: int) -> str:
    here = worked.rows.iloc[row]
    total = _term(here["hazard_variance_sum"])
    return (
        f"Variance: {_term(worked.before(row, 'hazard_variance_sum', 0))} + "
        f"{words.count(here['n_event'])}/{words.count(here['n_risk'])}² = {total}. "
        f"Standard error: √{total} = {worked.fine(here['cumulative_hazard_std_error'])}. "
        f"As survival: exp(−{worked.fixed(here['cumulative_hazard'])}) = "
        f"{worked.fixed(here['nelson_aalen_survival'])}, where Kaplan-Meier gives "
        f"{worked.fixed(here['survival'])}."
    )


def _growing_curve(study: Study, place: int, worked: Worked, row: int, hazard: bool) -> Chart:
    rows, colour = worked.rows, study.colour(place)
    # Point i + 1 is row i.
    x = np.append(study.axis.low, rows["time"])
    y = np.append(float(not hazard), rows["cumulative_hazard" if hazard else "survival"])
    now = row + 1
    censored = np.flatnonzero(rows["n_censor"].iloc[:row]) + 1
    layers = (
        Line(x[now:], y[now:], "To come", colour, step=True, dash="dot", guide=True),
        Line(x[: now + 1], np.append(y[:now], y[row]), "So far", colour, step=True),
        Marks(x[censored], y[censored], "Censored", colour, "tick"),
        Line(x[[now, now]], y[[row, now]], "This step"),
        Marks(x[[now]], y[[now]], "This step"),
    )
    if hazard:
        axis = axes.value_axis("Cumulative hazard, H", [y[-1:]])
        caption = "Each step adds to H the share of those at risk who have the event."
    else:
        axis = axes.probability_axis("Survival, S", percent=False)
        caption = "Each step multiplies S by the share of those at risk who stay event-free."
    return Chart(
        "nelson-aalen-steps" if hazard else "kaplan-meier-steps",
        study.axis,
        axis,
        layers,
        (
            LegendEntry("So far", colour),
            LegendEntry("This step"),
            LegendEntry("To come", colour, "dot"),
        ),
        caption=f"{caption} Ticks mark censoring so far.",
        plot_height=board.PLOT_HEIGHT,
    )


def _present(
    study: Study, worked: Worked, now: float, hazard: bool, rows: pd.DataFrame
) -> pd.DataFrame:
    columns: dict[str, tuple[str, words.Format]] = {}
    if worked.queue.data.entry is not None:
        columns["Entered"] = ("n_enter", words.count)
    columns |= {
        "At risk, n": ("n_risk", words.count),
        "Events, d": ("n_event", words.count),
        "Censored": ("n_censor", words.count),
        "Hazard, d/n": ("hazard", worked.fixed),
    }
    if hazard:
        columns |= {
            "Cumulative hazard, H": ("cumulative_hazard", worked.fixed),
            "Variance term, d/n²": ("hazard_variance_term", _term),
            "Standard error of H": ("cumulative_hazard_std_error", worked.fine),
            "exp(−H)": ("nelson_aalen_survival", worked.fixed),
            "Kaplan-Meier S": ("survival", worked.fixed),
        }
    else:
        columns |= {
            "Factor, (n−d)/n": ("factor", worked.fixed),
            "Cumulative hazard, H": ("cumulative_hazard", worked.fixed),
            "Survival, S": ("survival", worked.fixed),
            "Greenwood term": ("greenwood_term", _term),
            "Standard error of S": ("survival_std_error", worked.fine),
        }
    shown = {words.in_unit("Time", study.unit): board.marked_times(rows["time"], now)}
    return pd.DataFrame(
        shown | {heading: list(map(show, rows[name])) for heading, (name, show) in columns.items()}
    )


def _table(study: Study, worked: Worked, now: float, hazard: bool) -> ResultTable:
    footnote = "H is the sum of the hazards so far"
    if hazard:
        footnote += ", and its variance the sum of the variance terms. "
    else:
        footnote += ", and S the product of the factors. The Greenwood term is d/(n(n−d)). "
    if worked.queue.data.entry is not None:
        footnote += "Entered counts those who became at risk since the row above. "
    present = partial(_present, study, worked, now, hazard)
    focus = board.row_of(worked.rows["time"], now)
    footnote += board.ROUNDING
    return ResultTable("working", "The working", worked.rows, present, footnote, focus=focus)
