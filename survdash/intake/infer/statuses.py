"""The columns that could say who had the event, each with the clues about it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survdash.intake.cells.headers import (
    ARM_WORDS,
    DEATH_ENDPOINTS,
    ENDPOINTS,
    LAST_WORDS,
    PART_WORDS,
    UNIT_WORDS,
    Header,
)
from survdash.intake.cells.labels import Labels
from survdash.intake.cells.vocabulary import EVENT_MEANINGS, Meaning, words
from survdash.intake.infer.candidates import Fit, candidates
from survdash.intake.infer.date_roles import date_columns, sole_event_date
from survdash.intake.infer.event_values import (
    Coding,
    coding_by_dates,
    coding_by_words,
    guessed_meaning,
)
from survdash.intake.infer.readings import Clue, Weight
from survdash.intake.infer.status_coding import known_values, status_labels
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted
from survdash.once import once
from survdash.plan.data import Columns

_MOST_CONSIDERED = 12
_GROUPS = ARM_WORDS | words("sex gender stage grade")
_WITH_DEATHS = words("dfs pfs efs rfs")
_UNTIL_DEATH = LAST_WORDS | words("survival surv contact")
_ENDPOINTS = {Meaning.DEATH: Header.of("death"), Meaning.RELAPSE: Header.of("relapse")}


@dataclass(frozen=True, eq=False)
class Status:
    table: Table
    name: str
    fit: Fit
    # The user's own choice of the column, and of the event's values.
    chosen: bool = False
    chosen_values: tuple[str, ...] = ()

    @once
    def labels(self) -> Labels:
        return status_labels(self.table, self.name)

    @once
    def coding(self) -> Coding:
        """As its words say, or else as the file's one date of an event shows."""
        by_words = coding_by_words(self.values, self.name)
        if by_words.sure or (date := sole_event_date(self.table)) is None:
            return by_words
        return self.follows(date.name, date.filled, np.ones_like(date.filled)) or by_words

    @once
    def values(self) -> dict[str, int]:
        return known_values(self.labels, self.name)

    @once
    def meanings(self) -> set[Meaning | None]:
        return {guessed_meaning(label, self.values, self.name) for label in self.values}

    @once
    def endpoint(self) -> frozenset[str]:
        """As the name says, or else as the values do."""
        kinds = [_ENDPOINTS.get(kind) for kind in EVENT_MEANINGS & self.meanings]
        by_values = kinds[0].endpoint if len(kinds) == 1 and kinds[0] else frozenset()
        return Header.of(self.name).endpoint or by_values

    def suits(self, clock: str) -> bool:
        """False of OS_STATUS and DFS_MONTHS."""
        endpoint = Header.of(clock).endpoint
        return not (endpoint and self.endpoint) or bool(endpoint & self.endpoint)

    def follows(self, end: str, dated: Mask, among: Mask) -> Coding | None:
        """The coding, if the values go with the presence of a date or time in `end`."""
        values = known_values(self.labels, self.name, among)
        counts = dict.fromkeys(values, 0) | self.labels.counts(among & dated)
        return coding_by_dates(values, counts, self.name, end)

    def events(self, coding: Coding | None = None) -> Mask:
        values = (coding or self.coding).events
        own = [label for label in self.values if label in self.chosen_values]
        return self.labels.where((own or values).__contains__)

    @property
    def is_of_death(self) -> bool:
        at_a_horizon = Header.of(self.name).has(UNIT_WORDS)  # "30-day mortality"
        return self.fit is Fit.CLEAR and self.endpoint == {"os"} and not at_a_horizon

    def clue(self, rivals: list[Status], clock: str) -> tuple[Clue, ...]:
        """`clock` is the column of times or dates that it would go with."""
        if self.chosen:
            return ()
        name, holds = quoted(self.name), listed(v for v, n in self.values.items() if n)
        if self.fit < Fit.LIKELY:
            return (Clue("event", Weight.DOUBTFUL, f"nothing says that {name} is an outcome"),)
        if doubt := self._doubt_about(clock, rivals):
            return (doubt,)
        unfamiliar = self.meanings == {None} and not all(map(str.isdigit, self.values))
        if any(rival.is_of_death for rival in rivals) and not self.is_of_death:
            to_the_end = Header.of(clock).has(_UNTIL_DEATH) and not Header.of(clock).endpoint
            if self.endpoint - DEATH_ENDPOINTS and to_the_end:
                return (Clue("event", Weight.WEAK, f"{quoted(clock)} does not stop at relapse"),)
            at_a_horizon = Header.of(self.name).has(UNIT_WORDS)
            if unfamiliar or at_a_horizon or (self.fit is Fit.LIKELY and not self.endpoint):
                return (
                    Clue("event", Weight.WEAK, f"{name} names no event, unlike another column"),
                )
        if self.fit is Fit.LIKELY:
            return (Clue("event", Weight.UNCONFIRMED, f"{name} may be about another event"),)
        usual = not unfamiliar and self.endpoint <= {"os"}
        return (
            Clue("event", Weight.SUPPORTS if usual else Weight.LESS_USUAL, f"{name} holds {holds}"),
        )

    def _doubt_about(self, clock: str, rivals: list[Status]) -> Clue | None:
        """Signs that the clock stops at another event than this status records."""
        timed, name = Header.of(clock), quoted(self.name)
        if timed.has(PART_WORDS) and self.endpoint == {"os"}:
            return Clue("event", Weight.UNCONFIRMED, f"{quoted(clock)} may end before death")
        if not self.endpoint - DEATH_ENDPOINTS:
            return None
        if not timed.is_of_relapse and (own := _relapse_clocks(self.table)):
            return Clue("event", Weight.DOUBTFUL, f"{quoted(own[0])} says when {name} happened")
        unexplained = (
            r for r in rivals if r.fit < Fit.LIKELY and not Header.of(r.name).has(_GROUPS)
        )
        to_the_end = timed.has(_UNTIL_DEATH) and not timed.is_of_relapse
        if to_the_end and not any(rival.is_of_death for rival in rivals) and any(unexplained):
            return Clue("event", Weight.UNCONFIRMED, f"{quoted(clock)} may not stop at relapse")
        composite = timed.has(_WITH_DEATHS) and not Header.of(self.name).has(ENDPOINTS)
        deaths = (rival.events() for rival in rivals if rival.is_of_death)
        if composite and any((died & ~self.events()).any() for died in deaths):
            text = f"{quoted(clock)} usually counts deaths too, for which the file needs a status"
            return Clue("event", Weight.UNCONFIRMED, text)
        return None


def _relapse_clocks(table: Table) -> list[str]:
    times = (column.name for column in candidates(table) if column.time >= Fit.LIKELY)
    clocks = *times, *(date.name for date in date_columns(table))
    return [name for name in clocks if Header.of(name).is_of_relapse]


def statuses(table: Table, columns: Columns, taken: frozenset[str]) -> list[Status]:
    """The chosen column, or else every free one with few values, the likeliest first."""
    if columns.all_events:
        return []
    if columns.event is not None:
        return [Status(table, columns.event, Fit.CLEAR, True, columns.event_values)]
    free = [c for c in candidates(table) if c.name not in taken and (c.event or c.could_be_coded)]
    # CDISC defines CNSR as the status. The event's description only repeats it.
    free = [c for c in free if c.name.upper() == "CNSR"] or free
    found = (Status(table, c.name, c.event) for c in sorted(free, key=lambda c: -c.event))
    return [status for status in found if status.values]


def likely_or_possible(found: list[Status]) -> list[Status]:
    return [status for status in found if status.fit][:_MOST_CONSIDERED]


def share(part: Mask, whole: Mask) -> float:
    """Of the rows in `whole`. 0 if there are none."""
    return int((part & whole).sum()) / max(1, int(whole.sum()))
