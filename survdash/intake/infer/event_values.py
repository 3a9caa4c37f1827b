"""Which values of a status column are the event, judged by its words and by the dates beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from survdash.intake.cells.headers import OUTCOME_WORDS, PART_WORDS, Header
from survdash.intake.cells.vocabulary import (
    ALIVE_WORDS,
    EVENT_MEANINGS,
    NEGATIONS,
    RELAPSE_WORDS,
    Meaning,
    likely_meaning,
    meaning_of,
    words,
)
from survdash.intake.infer.status_coding import clear_event_values, status_key, status_meaning
from survdash.intake.wording import near_matches, quoted

# A value is an event's if this share of its rows has the event's date, and no event's if at most
# this share has.
_MOSTLY, _SELDOM = 0.6, 0.1
_TOO_RARE_TO_JUDGE, _STRAY_SHARE = 2, 0.2
_GOOD_NEWS = ALIVE_WORDS | words("free success successful survival patent functioning")


@dataclass(frozen=True)
class Coding:
    # The likeliest values for the event. Empty if nothing speaks for any.
    events: tuple[str, ...]
    sure: bool
    # Completes "because ...".
    reason: str


def guessed_meaning(label: str, values: dict[str, int], column: str) -> Meaning | None:
    header = Header.of(column)
    lettered = header.is_only_about_outcome or header.words == {"a", "d"}
    if {status_key(value) for value in values} == {"a", "d"} and lettered:
        return Meaning.DEATH if status_key(label) == "d" else Meaning.CENSORED
    key = status_key(label)
    if key == "lost" and header.has(PART_WORDS):
        return None
    if {status_key(value) for value in values} == {"o", "n"}:  # oui and non
        return Meaning.YES if key == "o" else Meaning.NO
    return status_meaning(label, header) or likely_meaning(header.legend.get(key, label))


def coding_by_words(values: dict[str, int], column: str, clock: str | None = None) -> Coding:
    """`clock` is the column of times or dates, whose name may say which event is meant."""
    if clear := clear_event_values(values, column):
        return Coding(clear, True, "the column's name and values say so")
    meanings = {label: guessed_meaning(label, values, column) for label in values}
    events = tuple(label for label, meaning in meanings.items() if meaning in EVENT_MEANINGS)
    if Header.of(column).has(RELAPSE_WORDS) and None in meanings.values():
        return _by_custom(meanings, Header.of(column))  # "Local" is a recurrence too
    if set(meanings.values()) == {Meaning.YES, Meaning.NO}:
        as_words = {"yes" if meanings[label] is Meaning.YES else "no": label for label in values}
        if len(values) == 2 and (flag := clear_event_values(as_words, column)):
            return Coding((as_words[flag[0]],), True, "the column's name says so")
    if not events:
        return _by_custom(meanings, Header.of(column))
    endpoint = Header.of(clock or "").endpoint or Header.of(column).endpoint
    if overall := endpoint == {"os"}:
        events = tuple(label for label in events if meanings[label] is Meaning.DEATH) or events
    others = [label for label in values if label not in events]
    kinds = {meanings[label] for label in events}
    if misspelt := [each for each in others if not meanings[each] and _resembles(each, events)]:
        return Coding((*events, *misspelt), False, "the words and their spellings suggest it")
    # "Dead of disease" beside "Dead of other causes" leaves the endpoint open.
    one_event = len(kinds) == 1 and (overall or len(events) == 1 or all(map(meaning_of, events)))
    fits = not endpoint or overall == (kinds == {Meaning.DEATH})
    plain = all(meanings[label] is Meaning.CENSORED and not _is_denial(label) for label in others)
    return Coding(events, one_event and fits and plain and bool(others), "the words suggest it")


def stray_values(values: dict[str, int], column: str) -> list[str]:
    """The rare values without a meaning, such as "see notes", in a column that has common ones."""
    rare = [label for label, count in values.items() if 0 < count <= _TOO_RARE_TO_JUDGE]
    if _STRAY_SHARE * sum(values.values()) < sum(values[label] for label in rare):
        return []
    return [label for label in rare if guessed_meaning(label, values, column) is None]


def _resembles(label: str, others: Iterable[str]) -> bool:
    return bool(near_matches(label, others, cutoff=0.7))


def _is_denial(label: str) -> bool:
    said = Header.of(label)
    return said.has(NEGATIONS) and not said.has(ALIVE_WORDS | RELAPSE_WORDS)


def _by_custom(meanings: dict[str, Meaning | None], header: Header) -> Coding:
    labels = {status_key(label): label for label in meanings}
    if labels.keys() == {"1", "2"}:
        return Coding((labels["2"],), False, "2 is the event in R's convention")
    if header.has(_GOOD_NEWS) and not header.has(words("status")):
        no = tuple(label for label, meaning in meanings.items() if meaning is Meaning.NO)
        return Coding(no, False, "the column's name is that of a good outcome")
    spared = [k for k, meaning in meanings.items() if meaning is Meaning.CENSORED]
    if header.has(OUTCOME_WORDS):
        spared += [k for k in meanings if meanings[k] is Meaning.NO or status_key(k) == "none"]
    if spared:
        others = tuple(label for label in meanings if label not in spared)
        return Coding(others, False, "the other values say that nothing happened")
    yes = tuple(label for label, meaning in meanings.items() if meaning is Meaning.YES)
    return Coding(yes, False, "that is the commoner convention")


def coding_by_dates(
    values: dict[str, int], dated: dict[str, int], column: str, end: str
) -> Coding | None:
    """None unless the values go with the presence of the event's date or time in column `end`.

    `dated` counts the rows of each value that have one.
    """
    present = {label: count for label, count in values.items() if count}
    meanings = {label: guessed_meaning(label, values, column) for label in present}
    events = tuple(label for label, count in present.items() if dated[label] >= _MOSTLY * count)
    others = [label for label in present if label not in events]
    mixed = any(dated[label] > max(1, _SELDOM * present[label]) for label in others)
    if mixed or not events or not others or _contradicts(end, [meanings[each] for each in events]):
        return None
    by_words = coding_by_words(values, column, end)
    if by_words.sure and set(events) <= set(by_words.events):
        return by_words
    reason = f"those are the rows that have a value in {quoted(end)}"
    died = Meaning.RELAPSE if Header.of(end).is_of_relapse else Meaning.DEATH
    if undated := tuple(label for label in others if meanings[label] in {died, Meaning.EVENT}):
        return Coding(events + undated, False, "the words and the dates suggest it")
    plain_name = Header.of(column).is_only_about_outcome
    # An event without its date is excluded, which needs more than a pattern to justify it.
    understood = all(
        dated[label] == present[label]
        or meanings[label] in EVENT_MEANINGS
        or (plain_name and re.fullmatch(r"\d+|\w|yes|no|true|false", status_key(label)))
        for label in events
    )
    rare = [label for label in others if present[label] <= _TOO_RARE_TO_JUDGE]
    usual = [label for label in others if label not in rare]
    # A misspelt "Alive" without a date is a survivor. Any other stray word may be a death.
    odd = any(not meanings[each] and not _resembles(each, usual) for each in rare)
    # Under a bare "Status", 1 for the event is only a custom, and the dates know better.
    disputed = by_words.sure and Header.of(column).words != {"status"}
    return Coding(events, understood and not odd and not disputed, reason)


def _contradicts(end: str, meanings: list[Meaning | None]) -> bool:
    """The rows with a date of relapse may all be dead, but "Dead" does not stand for relapse."""
    header = Header.of(end)
    other = Meaning.DEATH if header.is_of_relapse else Meaning.RELAPSE if header.endpoint else None
    return Meaning.CENSORED in meanings or (other is not None and other in meanings)
