"""Every reading of a file's outcome that the choices so far allow, weighed against each other."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survdash.intake.infer.date_readings import date_readings
from survdash.intake.infer.duration_readings import duration_readings
from survdash.intake.infer.readings import (
    Clue,
    OutcomeReading,
    Weight,
    agree,
    likeliest_first,
    plausible,
)
from survdash.intake.infer.statuses import statuses
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.plan.data import Columns


@dataclass(frozen=True)
class Verdict:
    # Likeliest first. None of them gives way to another, and no two agree.
    plausible: list[OutcomeReading]
    # Those that gave way, likeliest first.
    others: list[OutcomeReading]

    @property
    def taken(self) -> OutcomeReading | None:
        """The one plausible reading, if nothing about it needs confirming."""
        alone = len(self.plausible) == 1 and not self.plausible[0].unconfirmed
        return self.plausible[0] if alone else None


def weigh_readings(rows: Table, columns: Columns, taken: frozenset[str]) -> Verdict:
    """`rows` are those that give evidence, and `taken` the columns that have a use already."""
    found = statuses(rows, columns, taken)
    open_layout = columns.layout is None and columns.shape == "duration" and columns.time is None
    dated, timed = [], []
    if columns.shape == "dates" or (open_layout and columns.last_seen_time is None):
        dated = date_readings(rows, columns, taken, found)
    if columns.shape == "duration":
        timed = duration_readings(rows, columns, taken, found, dated=bool(dated))
    readings = likeliest_first([*timed, *_unless_worked_out(dated, timed)])
    best = plausible(readings)
    return Verdict(best, [reading for reading in readings if reading not in best])


def _unless_worked_out(
    dated: list[OutcomeReading], timed: list[OutcomeReading]
) -> list[OutcomeReading]:
    """A time that matches one pair of dates shows which start its author meant."""
    confirmed = [
        duration
        for duration in timed
        if duration.is_sound and any(agree(duration, dates) for dates in dated if dates.is_sound)
    ]

    def judged(reading: OutcomeReading) -> OutcomeReading:
        for duration in confirmed:
            differs = duration.outcome[1] != reading.outcome[1]
            if np.mean(differs) <= 0.05 and reading.columns.event == duration.columns.event:
                text = f"{quoted(duration.columns.time or '')} already holds the follow-up"
                return reading.with_clue(Clue("dates.start", Weight.WEAK, text))
        return reading

    return [judged(reading) for reading in dated]
