"""The values of a status column, and which of them are clearly the event."""

from __future__ import annotations

import re
from collections.abc import Iterable

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.headers import OUTCOME_WORDS, PART_WORDS, Header
from survdash.intake.cells.labels import Labels, merge_labels, spelling_key
from survdash.intake.cells.spelling import DASHES
from survdash.intake.cells.values import to_labels
from survdash.intake.cells.vocabulary import EVENT_MEANINGS, Meaning, meaning_of
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted, tallied

MOST_STATUS_VALUES = 200
_OPPOSITES = {"0": "1", "1": "0", "false": "TRUE", "true": "FALSE"}


def status_key(label: str) -> str:
    """As `spelling_key`, and 1, 01, 1.0 and 1,0 are one code."""
    key = spelling_key(label)
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", key)
    return whole[1] if whole else key


def status_labels(table: Table, column: str) -> Labels:
    typed = to_labels(table.frame[column])
    if len(typed.categories) > MOST_STATUS_VALUES:
        raise InputError(
            f"Column {quoted(column)} has {len(typed.categories):,} different values, too many "
            "for a status. Choose the column that says whether the event happened.",
            flag="--event",
        )
    return merge_labels(typed, status_key)


def known_values(labels: Labels, column: str, among: Mask | None = None) -> dict[str, int]:
    """Row counts of the values that can be the event or censoring.

    When every row clearly says "no event", the event's value is added with a count of 0, so that
    a study without events can be described.
    """
    header = Header.of(column)
    counts = {
        label: count
        for label, count in labels.counts(among).items()
        if status_meaning(label, header) is not Meaning.UNKNOWN
    }
    meanings = {status_meaning(label, header) for label in counts}
    if meanings.isdisjoint({Meaning.NO, Meaning.CENSORED}):
        # With no other way to say "no event", as beside "+" or "x", a dash is that way.
        dashes = {label: n for label, n in labels.counts(among).items() if label in DASHES}
        counts |= dashes
    no_event = Meaning.YES if header.polarity == "censored" else Meaning.NO
    # Under an unclear name, a lone "yes" may be the censoring too.
    if _event_flag(header) is None and meanings == {Meaning.YES}:
        no_event = Meaning.YES
    if meanings == {Meaning.CENSORED}:
        counts["event"] = 0
    elif meanings == {no_event}:
        opposite = "yes" if no_event is Meaning.NO else "no"
        counts[_OPPOSITES.get(status_key(next(iter(counts))), opposite)] = 0
    return counts


def clear_event_values(values: Iterable[str], column: str) -> tuple[str, ...]:
    """The values that mean the event, or none if there is any real doubt."""
    header = Header.of(column)
    meanings = {label: status_meaning(label, header) for label in values}
    found = set(meanings.values())
    keys = {status_key(label) for label in meanings}
    if "cnsr" in header.words and "0" in keys and all(key.isdigit() for key in keys):
        return tuple(label for label in meanings if status_key(label) == "0")
    if found <= {Meaning.YES, Meaning.NO}:
        event = _event_flag(header)
    elif found <= EVENT_MEANINGS | {Meaning.CENSORED} and len(found & EVENT_MEANINGS) == 1:
        (event,) = found & EVENT_MEANINGS
    else:
        return ()
    return tuple(label for label, meaning in meanings.items() if meaning is event)


def status_meaning(label: str, header: Header) -> Meaning | None:
    key = status_key(label)
    if key == "lost" and header.has(PART_WORDS):  # the graft, or the patient to follow-up
        return None
    if not header.legend or not key.isdigit():
        return meaning_of(key if key.isdigit() else label)
    if key in header.legend:
        return meaning_of(header.legend[key])
    # "Status (1=dead)" explains 0 as well, but "Status (1=alive)" does not name the event.
    explained = {meaning_of(word) for word in header.legend.values()}
    if key in {"0", "1"} and len(header.legend) == 1 and explained <= EVENT_MEANINGS:
        return Meaning.CENSORED
    return meaning_of(key) if key == "0" and explained == {Meaning.YES} else None


def _event_flag(header: Header) -> Meaning | None:
    if header.polarity == "censored":
        return Meaning.NO
    # Under "Vital status" or "Survival status", 1 is used for both alive and dead.
    vague = header.has(frozenset({"survival", "vital"})) and not header.has(OUTCOME_WORDS)
    if header.polarity == "unclear" or vague:
        return None
    return Meaning.YES


def ask_event_value(values: dict[str, int], column: str) -> InputError:
    if not values:
        return InputError(
            f"Column {quoted(column)} holds no status. Choose another column.", flag="--event"
        )
    flags = {meaning_of(label) for label in values} <= {Meaning.YES, Meaning.NO}
    doubt = ""
    if {status_key(label) for label in values} == {"1", "2"}:
        doubt = " Some files use 1 for the event and others use 2."
    elif flags and _event_flag(Header.of(column)) is None:
        doubt = " Its name does not settle whether it marks events or censoring."
    question = f"Which value in column {quoted(column)} means that the event happened?"
    return ChoiceNeededError(
        f"{question} It holds {tallied(values)}.{doubt} All other values will count as censored.",
        question=question,
        flag="--event-value",
    )
