"""The ways in which a file's dates, and its status if it has one, could end follow-up."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.headers import Header
from survdash.intake.infer.candidates import Fit
from survdash.intake.infer.date_roles import Dated, Role, dated
from survdash.intake.infer.event_values import Coding, coding_by_words
from survdash.intake.infer.readings import Clue, Part, Weight
from survdash.intake.infer.statuses import Status, likely_or_possible, share
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.plan.data import Columns

_MOST_CONSIDERED = 6
_FEWEST_FOR_A_PATTERN = 10
# In more than this share of the rows, something is a habit of the file and no slip.
_HABIT = 0.2
# The status beside a date of the event, if any; the rows with the event; and the clues.
Beside = tuple[Status | None, Mask, tuple[Clue, ...]]


@dataclass(frozen=True, eq=False)
class Exit:
    end: Dated | None
    last_seen: Dated | None
    status: Status | None
    event: Mask
    clues: tuple[Clue, ...]

    @property
    def day(self) -> Numbers:
        first, second = self.end or self.last_seen, self.last_seen or self.end
        if first is None or second is None:
            return np.full(len(self.event), np.nan)
        return np.where(self.event, first.day, second.day)


@dataclass(frozen=True, eq=False)
class Exits:
    table: Table
    columns: Columns
    free: list[Dated]
    statuses: list[Status]
    # The rows that have a start date. The others will be excluded, so they give no evidence.
    rows: Mask

    def __iter__(self) -> Iterator[Exit]:
        for end in self._choices("dates.end", Role.EVENT, Role.EXIT):
            if self.columns.all_events:
                yield Exit(end, None, None, self.rows, self._name_clues("dates.end", end))
                continue
            yield from self._dating_events_only(end)
            yield from self._dating_everyone("dates.end", end)
        if self.columns.dates.end is None:
            for last_seen in self._choices("dates.last_seen", Role.LAST_SEEN):
                if last_seen.role is not Role.UNKNOWN or self.columns.dates.last_seen:
                    yield from self._dating_everyone("dates.last_seen", last_seen)

    def _choices(self, part: Part, *roles: Role) -> list[Dated]:
        if (chosen := self.columns.get(part)) is not None:
            return [dated(self.table, chosen)]
        wanted = (*roles, Role.UNKNOWN)
        return [date for role in wanted for date in self.free if date.role is role][
            :_MOST_CONSIDERED
        ]

    def _name_clues(self, part: Part, date: Dated) -> tuple[Clue, ...]:
        name = quoted(date.name)
        if self.columns.get(part) is not None:
            return ()
        if date.role is not Role.UNKNOWN:
            usual = Header.of(date.name).endpoint <= {"os"}
            kind = "a last contact" if part == "dates.last_seen" else "an end of follow-up"
            weight = Weight.SUPPORTS if usual else Weight.LESS_USUAL
            return (Clue(part, weight, f"{name} is named like {kind}"),)
        others = (
            other for other in self.free if other is not date and other.role is not Role.OTHER
        )
        if any(
            share(other.day > date.day, date.filled) > _HABIT
            for other in others
            if other.role is not Role.EVENT
        ):
            return (Clue(part, Weight.DOUBTFUL, f"{name} is not each patient's latest date"),)
        return (Clue(part, Weight.WEAK, f"{name} is each patient's latest date"),)

    def _dating_everyone(self, part: Part, date: Dated) -> Iterator[Exit]:
        """One date for the event or the last contact, and a status to say which it is."""
        end, last_seen = (date, None) if part == "dates.end" else (None, date)
        for status in likely_or_possible(self.statuses):
            event = status.events()
            clues = (*self._name_clues(part, date), *status.clue(self.statuses, date.name))
            if not status.suits(date.name):
                clues += (_different_events(date, status),)
            if part == "dates.end" and self._is_for_events_only(date, status):
                continue
            if event.any() and share(date.filled, event & self.rows) < 0.5:
                text = f"most patients with the event have no date in {quoted(date.name)}"
                clues += (Clue(part, Weight.DOUBTFUL, text),)
            yield Exit(end, last_seen, status, event, clues)
        unexplained = not any(status.fit >= Fit.LIKELY for status in self.statuses)
        if end is not None and unexplained and end.filled[self.rows].all():
            clue = Clue("event", Weight.DOUBTFUL, "no column is recognised as a status")
            yield Exit(end, None, None, self.rows, (*self._name_clues(part, end), clue))

    def _is_for_events_only(self, end: Dated, status: Status) -> bool:
        chosen = self.columns.dates.last_seen
        paired = any(chosen or date.role is Role.LAST_SEEN for date in self._last_contacts(end))
        if end.role is Role.EVENT and paired:
            return True
        censored = ~status.events(status.follows(end.name, end.filled, self.rows)) & self.rows
        return bool(censored.any()) and share(end.filled, censored) <= 0.5

    def _last_contacts(self, end: Dated) -> list[Dated]:
        found = self._choices("dates.last_seen", Role.LAST_SEEN, Role.EXIT)
        return [date for date in found if date.name != end.name]

    def _dating_events_only(self, end: Dated) -> Iterator[Exit]:
        """The date of the event, and another for those who have none."""
        for status, event, clues in self._statuses_beside(end):
            censored = ~event & self.rows
            contacts = self._last_contacts(end)
            named = [date for date in contacts if date.role is Role.LAST_SEEN]
            if self.columns.dates.last_seen is None:
                contacts = named or [d for d in contacts if share(d.filled, censored) > 0.5]
            for contact in contacts:
                more = self._contact_clues(end, contact, censored)
                yield Exit(end, contact, status, event, (*clues, *more))
            if not contacts and censored.any():
                text = f"no date ends the follow-up of those with none in {quoted(end.name)}"
                lack = Clue("dates.last_seen", Weight.DOUBTFUL, text)
                cut_off = self.columns.dates.cut_off
                yield Exit(end, None, status, event, clues if cut_off else (*clues, lack))

    def _contact_clues(self, end: Dated, contact: Dated, censored: Mask) -> Iterator[Clue]:
        yield from self._name_clues("dates.last_seen", contact)
        if censored.any() and share(contact.filled, censored) <= 0.5:
            text = f"most patients without the event have no date in {quoted(contact.name)}"
            # Those who died without a relapse often have no last contact.
            weight = Weight.WEAK if Header.of(end.name).is_of_relapse else Weight.LESS_USUAL
            yield Clue("dates.last_seen", weight, text)
        unseen = censored & ~contact.filled
        for other in (date for date in self.free if date.role is Role.UNKNOWN and date is not end):
            if unseen.sum() > 2 and share(other.filled, unseen) > 0.5 > share(
                other.filled, contact.filled
            ):
                text = f"{quoted(other.name)} dates many who have no {quoted(contact.name)}"
                yield Clue("dates.end", Weight.UNCONFIRMED, text)
        # Nobody is seen after death, so such a date is of something else.
        unnamed = end.role is Role.UNKNOWN and self.columns.dates.end is None
        if unnamed and share(contact.day > end.day, end.filled) > _HABIT:
            text = f"many patients were seen after the date in {quoted(end.name)}"
            yield Clue("dates.end", Weight.UNCONFIRMED, text)

    def _statuses_beside(self, end: Dated) -> Iterator[Beside]:
        """Without a status, a patient who is "Dead" on an unknown date passes for a survivor."""
        named = self._name_clues("dates.end", end)
        given = self.columns.dates.end is not None
        suitable = [s for s in self.statuses if (given and s.chosen) or s.suits(end.name)]
        if self.columns.event is not None and not suitable:
            return
        likely = [s for s in suitable if s.fit >= Fit.LIKELY]
        codings = {s: s.follows(end.name, end.filled, self.rows) for s in suitable}
        following = [s for s in likely if codings[s]] or [
            s for s in suitable if self._hints_at_undated_events(s, end, codings[s])
        ]
        for status in following:
            text = f"{quoted(status.name)} agrees with the dates in {quoted(end.name)}"
            # That a status agrees with it says as much about a date as any name.
            own = named if end.role is not Role.UNKNOWN or status.fit < Fit.CLEAR else ()
            outranked = status.fit < Fit.CLEAR and following[0].fit is Fit.CLEAR
            weight = Weight.WEAK if outranked else Weight.SUPPORTS
            yield status, status.events(codings[status]), (*own, Clue("event", weight, text))
        if following:
            return
        if not given and end.role is Role.UNKNOWN:
            yield from self._unnamed_pairs(end, codings)
        insisting = [s for s in likely if (given and s.chosen) or self._speaks_of_the_same(s, end)]
        for status in insisting:
            if self._is_for_events_only(end, status):
                unrelated = end.role is Role.UNKNOWN and named
                doubt = (_different_events(end, status),) if unrelated else ()
                yield status, status.events(), (*named, *doubt)
        gaps = not end.filled[self.rows].all()
        coded = insisting or self.columns.event or self.columns.event_values
        if not coded and (gaps or end.role is Role.EVENT):
            if end.role is not Role.EVENT and likely:
                named += (_different_events(end, likely[0]),)
            elif end.role is Role.UNKNOWN and named:
                text = f"nothing says that {quoted(end.name)} dates the event"
                named = (Clue("dates.end", Weight.DOUBTFUL, text),)
            yield None, end.filled, named

    @staticmethod
    def _unnamed_pairs(end: Dated, codings: dict[Status, Coding | None]) -> Iterator[Beside]:
        """ "Revised" and "Revision date" may be the outcome, though neither name is known."""
        for status, coding in codings.items():
            if coding is not None and (status.events(coding) == end.filled).all():
                pair = f"{quoted(status.name)} agrees with the dates in {quoted(end.name)}"
                unknown = Clue("dates.end", Weight.UNCONFIRMED, "this may not be the outcome")
                yield status, end.filled, (Clue("event", Weight.WEAK, pair), unknown)

    def _hints_at_undated_events(self, status: Status, end: Dated, coding: Coding | None) -> bool:
        """A column of any name that goes with the dates, but has the event in further rows."""
        if coding is None or self.rows.sum() < _FEWEST_FOR_A_PATTERN or end.role is not Role.EVENT:
            return False
        event = status.events(coding) & self.rows
        undated = share(event, ~end.filled & self.rows)
        return 0 < undated <= _HABIT and share(event, end.filled & self.rows) >= 1 - _HABIT / 4

    @staticmethod
    def _speaks_of_the_same(status: Status, end: Dated) -> bool:
        """A status that is plainly about the same event stays, and its conflicts are listed."""
        if end.role is not Role.EVENT:
            return status.fit is Fit.CLEAR
        coding = coding_by_words(status.values, status.name, end.name)
        same = bool(status.endpoint & Header.of(end.name).endpoint)
        # "30-day mortality" knows nothing of most deaths.
        same &= not end.filled.any() or share(status.events(coding), end.filled) >= 0.5
        return status.fit is Fit.CLEAR and same and len(status.values) > len(coding.events)


def _different_events(date: Dated, status: Status) -> Clue:
    text = f"{quoted(date.name)} and {quoted(status.name)} seem to be about different events"
    return Clue("dates.end", Weight.DOUBTFUL, text)
