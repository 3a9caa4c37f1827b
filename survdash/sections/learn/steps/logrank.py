"""The log-rank test as a table of groups by outcome at each event time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

import survengine as se
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Chart, Colour, Dash, Layer, LegendEntry, Line, Marks
from survdash.sections.blocks.section import Note, ResultTable, Sentence
from survdash.sections.learn.steps import board
from survdash.sections.learn.steps.board import Board
from survdash.sections.learn.steps.study import Study
from survdash.sections.shared.tests.logrank import statistic_text

_fixed = partial(words.fixed, decimals=3)


@dataclass(frozen=True, eq=False)
class Compared:
    test: se.LogRankWorking
    rows: pd.DataFrame


def compare(study: Study, first: int, second: int) -> Compared:
    chosen = (study.places == first) | (study.places == second)
    codes = (study.places[chosen] == second).astype(np.int8)
    group = pd.Categorical.from_codes(codes, pd.Index([study.label(first), study.label(second)]))
    test = se.logrank_working(study.data.subset(chosen), group)
    return Compared(test, test.to_frame())


def logrank_board(study: Study, first: int, second: int, step: int) -> Board:
    """The working for the group in place `first`. `step` counts event times from 1."""
    compared = study.kept(compare, first, second)
    test, rows = compared.test, compared.rows
    notes = tuple(map(Note, test.notices))
    if rows.empty:
        return Board(notes[0], cautions=study.notes)
    row = min(step, len(rows)) - 1
    here, label = rows.iloc[row], study.label(first)
    near = max(row - 1, 0)
    when = study.when(board.time_texts(rows["time"].iloc[near : row + 2])[row - near])
    n, d = here["n_risk_1"] + here["n_risk_2"], here["n_event_1"] + here["n_event_2"]
    lead = (
        f"At {when}: {study.events(d)} among {words.count(n)} at risk. {label} had "
        f"{words.count(here['n_event_1'])}; expected {words.count(d)} × "
        f"{words.count(here['n_risk_1'])}/{words.count(n)} = {_fixed(here['expected'])}"
    )
    totals = (
        f"Totals so far for {label}: O = {words.count(here['total_observed'])}, "
        f"E = {_fixed(here['total_expected'])}, V = {_fixed(here['total_variance'])}."
    )
    if len(study.labels) > 2:
        only = (
            f"This compares {label} with {study.label(second)} and leaves out the other groups. "
            f"The Compare groups page tests all {len(study.labels):,} together."
        )
        notes += (Note(only, "hint"),)
    return Board(
        Sentence(lead),
        (
            _one_time(study, test, here, when),
            Sentence(_variance(here)),
            Sentence(totals),
            Sentence(_statistic(test, len(rows))),
            *notes,
        ),
        (_running_totals(study, first, rows, row),),
        (_table(study, compared, float(here["time"])),),
        study.notes,
    )


def _variance(here: pd.Series[float]) -> str:
    n1, n2 = here["n_risk_1"], here["n_risk_2"]
    n, d = n1 + n2, here["n_event_1"] + here["n_event_2"]
    if n == 1:
        return "Variance: 0, because with one patient at risk no other table is possible."
    above = " × ".join(map(words.count, (n1, n2, d, n - d)))
    below = f"{words.count(n)}² × {words.count(n - 1)}"
    return f"Variance: {above}/({below}) = {_fixed(here['variance'])}."


def _statistic(test: se.LogRankWorking, n_times: int) -> str:
    over = f"Over all {words.count(n_times)} event times" if n_times > 1 else "From this one table"
    if math.isnan(test.statistic):
        return f"{over} V is 0, so the groups are not testable."
    return (
        f"{over}, (O − E)²/V = ({words.count(test.observed)} − {_fixed(test.expected)})²/"
        f"{_fixed(test.variance)}, so {statistic_text(test.statistic, 1, test.p_value)}."
    )


def _one_time(
    study: Study, test: se.LogRankWorking, here: pd.Series[float], when: str
) -> ResultTable:
    def with_total(name: str) -> list[int]:
        both = [int(here[f"{name}_1"]), int(here[f"{name}_2"])]
        return [*both, sum(both)]

    events, at_risk = with_total("n_event"), with_total("n_risk")
    values = {
        "group": [*test.groups, "Both"],
        "n_event": events,
        "n_no_event": np.subtract(at_risk, events),
        "n_risk": at_risk,
        "expected": [here["expected"], max(events[-1] - here["expected"], 0), events[-1]],
    }

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {
            "Group": rows["group"],
            words.capitalised(study.noun): rows["n_event"].map(words.count),
            f"No {study.noun}": rows["n_no_event"].map(words.count),
            "At risk": rows["n_risk"].map(words.count),
            "Expected": rows["expected"].map(_fixed),
        }
        return pd.DataFrame(shown)

    footnote = f"With equal hazards, {study.noun}s are expected in proportion to those at risk."
    return ResultTable(
        "log-rank-table", f"The table at {when}", pd.DataFrame(values), present, footnote
    )


def _running_totals(study: Study, first: int, rows: pd.DataFrame, row: int) -> Chart:
    x, now = np.append(study.axis.low, rows["time"]), row + 1
    lines: list[tuple[str, str, Colour, Dash]] = [
        ("Observed, O", "total_observed", study.colour(first), "solid"),
        ("Expected, E", "total_expected", None, "dash"),
    ]
    layers: list[Layer] = []
    for name, column, colour, dash in lines:
        y = np.append(0.0, rows[column])
        layers += [
            Line(x[now:], y[now:], "To come", colour, step=True, dash="dot", guide=True),
            Line(x[: now + 1], y[: now + 1], name, colour, step=True, dash=dash),
            Marks(x[[now]], y[[now]], name, colour),
        ]
    ends = [rows[column].iloc[-1] for _, column, _, _ in lines]
    return Chart(
        "log-rank-totals",
        study.axis,
        axes.value_axis(f"{words.capitalised(study.noun)}s so far in {study.label(first)}", [ends]),
        tuple(layers),
        tuple(LegendEntry(name, colour, dash) for name, _, colour, dash in lines),
        caption="The test squares the final gap, O − E, and divides by its variance, V.",
        plot_height=board.PLOT_HEIGHT,
    )


def _table(study: Study, compared: Compared, now: float) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {words.in_unit("Time", study.unit): board.marked_times(rows["time"], now)}
        columns: dict[str, tuple[str, words.Format]] = {
            "At risk, n₁": ("n_risk_1", words.count),
            "Events, d₁": ("n_event_1", words.count),
            "At risk, n₂": ("n_risk_2", words.count),
            "Events, d₂": ("n_event_2", words.count),
            "Expected": ("expected", _fixed),
            "Variance": ("variance", _fixed),
            "Total O": ("total_observed", words.count),
            "Total E": ("total_expected", _fixed),
            "Total V": ("total_variance", _fixed),
        }
        cells = {heading: list(map(show, rows[name])) for heading, (name, show) in columns.items()}
        return pd.DataFrame(shown | cells)

    first, second = compared.test.groups
    footnote = (
        f"Subscript 1 is {first} and 2 is {second}. With n = n₁ + n₂ and d = d₁ + d₂, the first "
        f"group expects d n₁/n, with variance n₁ n₂ d (n−d)/(n² (n−1)). {board.ROUNDING}"
    )
    rows = compared.rows
    focus = board.row_of(rows["time"], now)
    return ResultTable("log-rank-working", "The working", rows, present, footnote, focus=focus)
