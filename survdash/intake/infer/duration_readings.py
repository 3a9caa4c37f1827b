"""Readings in which a column holds the length of follow-up."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survdash.intake.cells import headers as names
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import Header
from survdash.intake.infer.candidates import Candidate, Fit, candidates
from survdash.intake.infer.identifiers import identifier_column
from survdash.intake.infer.readings import Clue, OutcomeReading, Part, Weight
from survdash.intake.infer.statuses import Status, likely_or_possible, share
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.plan.data import Columns

_MOST_CONSIDERED = 12


@dataclass(frozen=True, eq=False)
class _Time:
    name: str
    numbers: Numbers
    marked: Mask
    clues: tuple[Clue, ...]

    @property
    def filled(self) -> Mask:
        return self.numbers >= 0


def duration_readings(
    table: Table, columns: Columns, taken: frozenset[str], found: list[Status], *, dated: bool
) -> list[OutcomeReading]:
    """`dated` says that follow-up could also be worked out from dates."""
    free = [
        c for c in candidates(table) if c.time and c.name not in {*taken, identifier_column(table)}
    ]
    free = sorted((c for c in free if c.event < Fit.LIKELY), key=lambda c: -c.time) or free

    def time_in(name: str, *clues: Clue) -> _Time:
        return _Time(name, *rough_numbers(table.frame[name], table), clues)

    # An age or a grade is offered only for want of anything else.
    free = [c for c in free if c.time >= Fit.LIKELY or not _is_plainly_no_time(c)] or free
    others = [time_in(c.name, _name_clue(c, free, dated=dated)) for c in free[:_MOST_CONSIDERED]]
    named = [time for time in others if Header.of(time.name).names_follow_up]
    # Beside a named follow-up, an age or a score is not worth offering.
    times = [time for time in others if not named or time.clues[0].weight < Weight.DOUBTFUL]
    if columns.time is not None:
        times = [time_in(columns.time)]
    contacts = [time for time in others if Header.of(time.name).has(names.LAST_CONTACT_WORDS)]
    if columns.last_seen_time is not None:
        contacts = [time_in(columns.last_seen_time)]
    readings = [
        reading
        for time in times
        for status in (*likely_or_possible(found), None)
        if status is None or status.name != time.name
        for reading in _readings(columns, time, status, contacts, found)
    ]
    return _preferring_the_events_own_time(readings)


def _name_clue(column: Candidate, numeric: list[Candidate], *, dated: bool) -> Clue:
    header, name = column.header, quoted(column.name)
    if column.time < Fit.LIKELY:
        return Clue("time", Weight.DOUBTFUL, f"nothing says that {name} is the follow-up")
    others = [other for other in numeric if other is not column]
    named = [other.header for other in others if other.header.names_follow_up]
    if header.names_follow_up:
        overall = any(other.endpoint == {"os"} for other in named)
        usual = header.endpoint == {"os"} or not (header.endpoint or overall)
        usual &= column.time is Fit.CLEAR
        weight = Weight.SUPPORTS if usual else Weight.LESS_USUAL
        return Clue("time", weight, f"{name} is named like a follow-up time")
    if column.time is Fit.CLEAR:
        # A bare "Months" is no better than "Time to healing".
        rivalled = any(_times_something(other) for other in others)
        weight = Weight.UNCONFIRMED if rivalled else Weight.LESS_USUAL if named else Weight.SUPPORTS
        return Clue("time", weight, f"{name} is named like a time")
    alone = all(other.group or other.header.has(names.NOT_OUTCOME_WORDS) for other in others)
    weight = Weight.WEAK if alone and not dated else Weight.DOUBTFUL
    return Clue("time", weight, f"{name} may time something other than the follow-up")


def _is_plainly_no_time(column: Candidate) -> bool:
    return bool(column.group or column.event) or column.header.has(names.NOT_OUTCOME_WORDS)


def _times_something(column: Candidate) -> bool:
    header = column.header
    return column.time is Fit.LIKELY and not (
        header.names_follow_up or header.has(names.CARE_WORDS | names.ORIGIN_WORDS)
    )


def _readings(
    columns: Columns, time: _Time, status: Status | None, contacts: list[_Time], found: list[Status]
) -> Iterator[OutcomeReading]:
    columns = columns.changed("time", time.name)
    contacts = [contact for contact in contacts if contact.name != time.name]
    if status is None:
        if columns.event is None:
            yield from _without_status(columns, time, contacts, found)
        return
    columns = columns.changed("event", status.name)
    clues = (*time.clues, *status.clue(found, time.name), *_mismatch(time, status))
    contacts = _for_the_gaps(time, contacts, columns)
    among = np.logical_or.reduce([time.filled, *(contact.filled for contact in contacts)])
    coding = status.follows(time.name, time.filled, among) if contacts else None
    event = status.events(coding)
    censored = status.labels.where(status.values.__contains__) & ~event
    events_only = share(time.filled, event) > 0.5 > share(time.filled, censored) and censored.any()
    if columns.last_seen_time is not None or (events_only and contacts):
        yield from (_paired(columns, time, contact, event, clues) for contact in contacts)
        return
    if time.clues and (events_only or (event.any() and share(time.filled, event) < 0.5)):
        side = "without" if events_only else "with"
        lack = f"most patients {side} the event have no time in {quoted(time.name)}"
        clues += (Clue("time", Weight.WEAK, lack),)
    yield OutcomeReading(columns, clues, lambda: (time.numbers, event))


def _mismatch(time: _Time, status: Status) -> Iterator[Clue]:
    header, pair = Header.of(time.name), f"{quoted(time.name)} and {quoted(status.name)}"
    if status.chosen and not time.clues:
        return
    part: Part = "time" if status.chosen else "event"
    if not status.suits(time.name):
        yield Clue(part, Weight.DOUBTFUL, f"{pair} are about different events")
    elif time.clues and status.endpoint and not header.names_follow_up:
        elsewhere = header.has(names.CARE_WORDS | {"to"}) and not header.is_only_about_outcome
        # Unlike "Days from referral to surgery", "Time since surgery" can end with death.
        if elsewhere and (header.has(frozenset({"to"})) or not header.has(names.SINCE_WORDS)):
            yield Clue("time", Weight.DOUBTFUL, f"{pair} seem to be about different things")


def _for_the_gaps(time: _Time, contacts: list[_Time], columns: Columns) -> list[_Time]:
    """The columns that hold a time for most of the rows in which `time` has none."""
    if columns.last_seen_time is not None:
        return contacts
    if not Header.of(time.name).names_follow_up:
        return []
    return [contact for contact in contacts if share(contact.filled, ~time.filled) > 0.5]


def _without_status(
    columns: Columns, time: _Time, contacts: list[_Time], found: list[Status]
) -> Iterator[OutcomeReading]:
    everyone = np.ones(len(time.numbers), dtype=bool)
    rivals = [s for s in found if s.fit >= Fit.LIKELY and s.suits(time.name)]
    for_events = Header.of(time.name).has(names.OUTCOME_WORDS) or columns.last_seen_time
    contacts = _for_the_gaps(time, contacts, columns) if for_events else []
    if columns.all_events:
        yield OutcomeReading(columns, time.clues, lambda: (time.numbers, everyone))
    elif rivals or columns.event_values:
        return
    elif contacts:
        yield from (_paired(columns, time, each, time.filled, time.clues) for each in contacts)
    elif time.marked.any():
        clue = Clue("event", Weight.SUPPORTS, f"{quoted(time.name)} marks censored times")
        yield OutcomeReading(columns, (*time.clues, clue), lambda: (time.numbers, ~time.marked))
    else:
        clue = Clue("event", Weight.DOUBTFUL, "no column is recognised as a status")
        yield OutcomeReading(
            columns.changed("all_events", True),
            (*time.clues, clue),
            lambda: (time.numbers, everyone),
        )


def _paired(
    columns: Columns, time: _Time, contact: _Time, event: Mask, clues: tuple[Clue, ...]
) -> OutcomeReading:
    text = f"{quoted(time.name)} is filled for events, and {quoted(contact.name)} for the others"
    return OutcomeReading(
        columns.changed("last_seen_time", contact.name),
        (*clues, Clue("last_seen_time", Weight.SUPPORTS, text)),
        lambda: (np.where(event, time.numbers, contact.numbers), event),
    )


def _preferring_the_events_own_time(readings: list[OutcomeReading]) -> list[OutcomeReading]:
    """Beside "Days to death", "Days to last contact" is not the time of those who died."""
    own: dict[tuple[str | None, ...], str | None] = {
        (r.columns.last_seen_time, r.columns.event): r.columns.time
        for r in readings
        if r.columns.last_seen_time is not None and r.is_sound
    }

    def judged(reading: OutcomeReading) -> OutcomeReading:
        better = own.get((reading.columns.time, reading.columns.event))
        if better is None:
            return reading
        text = f"{quoted(better)} holds the time of the event itself"
        return reading.with_clue(Clue("time", Weight.WEAK, text))

    return [judged(reading) for reading in readings]
