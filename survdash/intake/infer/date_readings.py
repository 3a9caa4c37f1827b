"""Readings in which follow-up runs from one date to another."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from survdash.intake.cells.durations import Numbers
from survdash.intake.infer.date_exits import Exit, Exits
from survdash.intake.infer.date_roles import STARTS, Dated, Role, date_columns, dated
from survdash.intake.infer.readings import Clue, OutcomeReading, Weight
from survdash.intake.infer.statuses import Status, share
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.data import Columns

_MOST_CONSIDERED = 6
_MOST_BACKWARDS, _MOSTLY_FILLED = 0.4, 0.7
# Where a name says nothing, a typical follow-up outside these days means another kind of date.
_SHORTEST, _LONGEST = 90, 25 * DAYS_PER_UNIT["years"]


def date_readings(
    table: Table, columns: Columns, taken: frozenset[str], found: list[Status]
) -> list[OutcomeReading]:
    free = [date for date in date_columns(table) if date.name not in taken]
    if columns.dates.start is not None:
        starts = [dated(table, columns.dates.start)]
    else:
        roles = (*STARTS, Role.UNKNOWN, Role.OTHER)
        starts = [date for role in roles for date in free if date.role is role][:_MOST_CONSIDERED]
    readings = [
        _reading(columns, start, way, starts)
        for start in starts
        for way in Exits(table, columns, [d for d in free if d is not start], found, start.filled)
    ]
    return _preferring_the_events_own_date(readings)


def _reading(columns: Columns, start: Dated, way: Exit, starts: list[Dated]) -> OutcomeReading:
    days = way.day - start.day
    chosen = columns.dates.start is not None
    clues = () if chosen else tuple(_start_clues(start, days, starts))
    unnamed = any(clue.weight is Weight.WEAK and clue.part != "event" for clue in way.clues)
    if unnamed and np.isfinite(days).any() and np.nanmedian(days) < _SHORTEST:
        text = f"follow-up would end within weeks of {quoted(start.name)}"
        clues += (Clue("dates.end", Weight.DOUBTFUL, text),)
    if start.role is Role.UNKNOWN and clues and any(c.weight is Weight.DOUBTFUL for c in way.clues):
        text = f"nothing says that {quoted(start.name)} is the start"
        clues += (Clue("dates.start", Weight.UNCONFIRMED, text),)
    parts = {"start": start, "end": way.end, "last_seen": way.last_seen}
    for part, date in parts.items():
        if date is not None:
            columns = columns.changed(f"dates.{part}", date.name)
    if way.status is not None:
        columns = columns.changed("event", way.status.name)
    elif way.last_seen is None and way.event[start.filled].all():
        columns = columns.changed("all_events", True)
    return OutcomeReading(columns, (*clues, *way.clues), lambda: (days, way.event))


def _start_clues(start: Dated, days: Numbers, starts: list[Dated]) -> Iterator[Clue]:
    def clue(weight: Weight, text: str) -> Clue:
        return Clue("dates.start", weight, f"{quoted(start.name)} {text}")

    known = np.isfinite(days)
    fullest = max(np.count_nonzero(other.filled) for other in starts)
    if start.role is Role.OTHER:
        yield clue(Weight.DOUBTFUL, "is not named like a start")
    elif start.role is not Role.ORIGIN and share(days < 0, known) > _MOST_BACKWARDS:
        yield clue(Weight.DOUBTFUL, "is often after the end")
    elif start.role is Role.UNKNOWN and known.any() and np.nanmedian(days) > _LONGEST:
        yield clue(Weight.DOUBTFUL, "is decades before the end, like a date of birth")
    elif np.count_nonzero(start.filled) < _MOSTLY_FILLED * fullest:
        yield clue(Weight.WEAK, "is blank for many patients")
    elif start.role is Role.ORIGIN:
        yield clue(Weight.SUPPORTS, "is named like a start")
    elif start.role is Role.WORK_UP and any(other.role is Role.ORIGIN for other in starts):
        yield clue(Weight.WEAK, "seldom starts follow-up")
    else:
        yield clue(Weight.LESS_USUAL, "comes before the end, and could be the start")


def _preferring_the_events_own_date(readings: list[OutcomeReading]) -> list[OutcomeReading]:
    """Beside a date of death, the last contact is not the date of those who died."""

    def is_paired(reading: OutcomeReading) -> bool:
        ends_well = not any(
            c.weight > Weight.LESS_USUAL for c in reading.clues if c.part == "dates.end"
        )
        return None not in reading.columns.date_columns and ends_well

    own = {(r.columns.dates.last_seen, r.columns.event): r for r in readings if is_paired(r)}

    def judged(reading: OutcomeReading) -> OutcomeReading:
        dates = reading.columns.dates
        better = own.get((dates.last_seen or dates.end, reading.columns.event))
        if better is None and any(clue.part == "event" for clue in reading.unconfirmed):
            better = next((r for (seen, _), r in own.items() if seen == dates.last_seen), None)
        if better is None or (dates.end and dates.last_seen):
            return reading
        text = f"{quoted(better.columns.dates.end or '')} holds the date of the event itself"
        return reading.with_clue(Clue("dates.end", Weight.DOUBTFUL, text))

    return [judged(reading) for reading in readings]
