"""Follow-up in two columns: the time to the event, and the time to the last contact."""

from __future__ import annotations

import numpy as np

from survdash.cohort.cell_notices import no_event_rows
from survdash.cohort.status import says_unknown
from survdash.errors import InputError
from survdash.intake.cells.dates.messages import which_rows
from survdash.intake.cells.durations import Numbers, exclude_unusable, in_unit, split_plus
from survdash.intake.cells.headers import Header
from survdash.intake.cells.values import is_missing
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.wording import quoted
from survdash.notices import Notice
from survdash.plan.base import TimeUnit


def read_two_times(
    ledger: Ledger,
    names: tuple[str, str],
    unit: TimeUnit | None,
    event: Mask | None,
    competing: Mask | None,
) -> tuple[Numbers, Mask]:
    """`event` is from the status column. Without one, a time in the first column is the event."""
    table, (first, second) = ledger.table, names
    _refuse_two_units(first, second)
    to_event, to_contact = (
        in_unit(split_plus(table.frame[name], table)[0], table, name, unit) for name in names
    )
    if event is None:
        gaps = is_missing(table.frame[first])
        blank = gaps & ~says_unknown(table, first, gaps)
        event = ~blank & ~no_event_rows(ledger, first, None)
    timed = np.isfinite(to_event)
    ends_there = event if competing is None else event | (competing & timed)
    ledger.exclude(
        ~ends_there & timed & (to_event != to_contact),
        "status is censored but there is a time to the event",
        showing=first,
    )
    exclude_unusable(ledger, to_event, first, "time to the event", ends_there)
    exclude_unusable(ledger, to_contact, second, "time to the last contact", ~ends_there)
    later = event & (to_contact > to_event) & ledger.kept
    if later.any() and not Header.of(first).is_of_relapse:
        ledger.notices.append(
            Notice(
                "seen_after_event",
                f"The last contact is after the event in {which_rows(table.frame.index, later)}. "
                "The time of the event is used. If the event is death, check both times.",
            )
        )
    return np.where(ends_there, to_event, to_contact), event


def _refuse_two_units(first: str, second: str) -> None:
    units = Header.of(first).unit, Header.of(second).unit
    if all(units) and units[0] != units[1]:
        raise InputError(
            f"Column {quoted(first)} is named for {units[0]} and {quoted(second)} for {units[1]}. "
            "Both times must be in one unit: convert one of them, or choose another column.",
            flag="--last-seen",
        )
