"""Each row's outcome, as a status column gives it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from survdash.errors import InputError
from survdash.intake.cells.headers import DEATH_DATE_WORDS, Header
from survdash.intake.cells.labels import labels_of_code
from survdash.intake.cells.spelling import spelled_unknown, trim
from survdash.intake.cells.vocabulary import RELAPSE_WORDS, Meaning, likely_meaning, meaning_of
from survdash.intake.infer.status_coding import (
    ask_event_value,
    clear_event_values,
    known_values,
    status_key,
    status_labels,
    status_meaning,
)
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, near_matches, quoted, rows, tallied
from survdash.notices import Notice

_RELAPSE_WORDING = {
    "relapsed": {"relapse", "relapsed"},
    "had a recurrence": {"recurrence", "recurred", "recur"},
    "progressed": {"progression", "progressed"},
}
ANY_EVENT = "had the event"


@dataclass(frozen=True, eq=False)
class Statuses:
    event: Mask
    # The column's own labels for the event.
    event_labels: list[str]
    # The rows of each competing event, by its label.
    competing: dict[str, Mask]


def read_events(
    ledger: Ledger,
    column: str,
    wanted: tuple[str, ...],
    *,
    competing: tuple[str, ...] = (),
    blank_censored: bool = False,
    among: Mask | None = None,
) -> Statuses:
    """Whether each row is an event, a competing event or neither.

    Rows outside `among` have no status, and are not judged.
    """
    among = ledger.kept.copy() if among is None else among & ledger.kept
    labels = status_labels(ledger.table, column)
    values = known_values(labels, column, among)
    if not values:
        raise ask_event_value(values, column)
    rivals = competing_labels(competing, values, column, ledger.table)
    others = {label: count for label, count in values.items() if label not in rivals}
    if not wanted:
        raise ask_event_value(others, column)
    found = (_find_value(value, values, column, ledger.table) for value in wanted)
    chosen = list(dict.fromkeys(found))
    if both := [label for label in chosen if label in rivals]:
        raise InputError(
            f"{listed(both)} cannot be both the event and a competing event. Remove it from one "
            "of the two choices.",
            flag="--event-value or --competing-value",
        )
    event = labels.where(lambda label: label in chosen) & among
    blank = (labels.codes < 0) & among
    unknown = labels.where(lambda label: label not in values) & among
    if blank_censored:
        unknown |= says_unknown(ledger.table, column, blank)
        blank &= ~unknown
    else:
        ledger.exclude(blank, "status is missing")
    ledger.exclude(unknown, "status is unknown", showing=column)
    ledger.notices += labels.merge_notices(column)
    censored = {label: count for label, count in others.items() if count and label not in chosen}

    def coding_notices() -> list[Notice]:
        left = labels.counts(among & ledger.kept)
        return _coding_notices(column, others, chosen, {k: left[k] for k in censored if left[k]})

    ledger.last_notices.append(coding_notices)
    header = Header.of(column)
    no_event = [label for label in rivals if status_meaning(label, header) is Meaning.CENSORED]
    if no_event := no_event or [label for label in rivals if status_key(label) == "0"]:
        ledger.notices.append(
            Notice(
                "competing_like_censored",
                f"{listed(no_event)} counts as a competing event, but usually means censored. A "
                "competing event is one that rules the event out, such as death from another "
                "cause.",
            )
        )
    blanks = f"Column {quoted(column)} is blank in {rows(int(blank.sum()))}"
    if blank.any() and blank_censored:
        ledger.notices.append(Notice("blanks_censored", f"{blanks}. Blanks count as censored."))
    elif blank.any() and not censored:
        ledger.notices.append(
            Notice(
                "blanks_excluded",
                f"{blanks}, and every other row is an event. Blanks were excluded. If they mean no "
                "event, count them as censored, because without them survival looks worse than "
                "it is.",
            )
        )
    return Statuses(event, chosen, {label: labels.where(label.__eq__) & among for label in rivals})


def competing_labels(
    wanted: tuple[str, ...], values: dict[str, int], column: str, table: Table
) -> list[str]:
    """The column's own labels for the competing events."""
    found = (_find_value(value, values, column, table, competing=True) for value in wanted)
    return list(dict.fromkeys(found))


def says_unknown(table: Table, column: str, among: Mask) -> Mask:
    """The rows of `among` whose cell is "?" or the like, which must not pass for a blank."""
    codes, distinct = pd.factorize(table.as_typed(column, np.flatnonzero(among)))
    texts = trim(pa.array([str(value) for value in distinct], pa.string()))
    unknown = np.zeros_like(among)
    unknown[among] = np.append(spelled_unknown(texts), False)[codes]
    return unknown


def _find_value(
    wanted: str, values: dict[str, int], column: str, table: Table, *, competing: bool = False
) -> str:
    """The label itself, or else the one that an SPSS, Stata or SAS code stands for."""
    coded = labels_of_code(table, column, wanted)
    labels = {status_key(label): label for label in values}
    for text in (wanted, *coded):
        if status_key(text) in labels:
            return labels[status_key(text)]
    if coded and not any(values[label] for label in clear_event_values(values, column)):
        return coded[0]  # the file defines it, and nobody has had it
    near = near_matches(wanted, values)
    hint = f" Did you mean {listed(near, 'or')}?" if near else ""
    raise InputError(
        f"Column {quoted(column)} has no status {quoted(wanted)}.{hint} "
        f"Choose the {'competing ' * competing}event from {listed(values, 'or')}.",
        flag="--competing-value" if competing else "--event-value",
    )


def _coding_notices(
    column: str, values: dict[str, int], chosen: list[str], censored: dict[str, int]
) -> list[Notice]:
    """Say what counted as censored, unless the column leaves no doubt about it."""
    usual = clear_event_values(values, column)
    if len(censored) <= 1 and set(usual) == set(chosen):
        return []
    notices = []
    obvious = len(censored) == 1 and likely_meaning(next(iter(censored))) is Meaning.CENSORED
    if censored and not obvious:
        notices.append(
            Notice(
                "counted_as_censored",
                f"In column {quoted(column)}, counted as censored: {tallied(censored)}.",
            )
        )
    if usual and set(usual).isdisjoint(chosen):
        notices.append(
            Notice(
                "unusual_event_value",
                f"{listed(chosen)} counts as the event, but in a column like {quoted(column)} the "
                f"event is usually {listed(usual, 'or')}. Check that this is what you mean.",
            )
        )
    typos = [
        label
        for label in censored
        if not label.isdigit()
        and meaning_of(label) is None
        and near_matches(label, chosen, cutoff=0.75)
    ]
    if typos:
        notices.append(
            Notice(
                "status_like_event",
                f"{listed(typos)} counted as censored but resembles {listed(chosen, 'or')}. "
                "If it means the same, choose it as an event value too.",
            )
        )
    return notices


def event_wording(column: str, chosen: list[str]) -> str:
    """Completes "228 patients: 165 ..."."""
    header = Header.of(column)
    meanings = {status_meaning(label, header) for label in chosen}
    if meanings == {Meaning.DEATH}:
        return "died"
    if meanings == {Meaning.RELAPSE}:
        return named_event(" ".join(chosen))
    plain_name = header.is_only_about_outcome and header.polarity == "event"
    return named_event(column) if plain_name and meanings == {Meaning.YES} else ANY_EVENT


def named_event(name: str) -> str:
    """The wording for the one kind of event that a name speaks of."""
    header = Header.of(name)
    if header.has(DEATH_DATE_WORDS):
        return "died" if header.endpoint <= {"os"} else ANY_EVENT
    said = header.words & RELAPSE_WORDS
    fitting = (wording for wording, forms in _RELAPSE_WORDING.items() if said and said <= forms)
    return next(fitting, ANY_EVENT)
