"""A file's columns of dates, and what each one's name says about its part in follow-up."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import pandas as pd

from survdash.intake.cells import headers as names
from survdash.intake.cells.dates.column import DateColumn
from survdash.intake.cells.dates.days import day_number, today
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import Header, headers_of
from survdash.intake.cells.sampling import holds_dates
from survdash.intake.cells.vocabulary import words
from survdash.intake.infer.candidates import COLUMNS_EXAMINED
from survdash.intake.ledger import Mask
from survdash.intake.table import Table, per_table


class Role(Enum):
    # Where a study's clock usually starts: diagnosis, randomisation.
    ORIGIN = auto()
    # Where it often does: surgery, the first treatment.
    TREATMENT = auto()
    # Where it seldom does if there is an origin: referral, biopsy.
    WORK_UP = auto()
    EVENT = auto()
    # The event or the last contact, whichever applies.
    EXIT = auto()
    LAST_SEEN = auto()
    # No part of follow-up: a scan, a letter, the end of chemotherapy.
    OTHER = auto()
    UNKNOWN = auto()


STARTS = (Role.ORIGIN, Role.TREATMENT, Role.WORK_UP)
_END = words("end ended exit stop adt ende fin outcome off")
_ALWAYS_OTHER = words(
    """scan ct mri pet xray imaging ultrasound echo ecg mdt mdm tumorboard board letter discharge
    discharged entlassung sortie alta next planned due scheduled export exported extract extracted
    extraction entered typed printed created modified audit audited completed form sample blood
    bloods lab vaccination vaccine questionnaire invoice billing report reported"""
)


@dataclass(frozen=True, eq=False)
class Dated:
    name: str
    role: Role
    # Roughly, since the order of day and month may still be open. NaN where there is no date.
    day: Numbers
    # Where a date was meant, readable or not.
    filled: Mask


@per_table
def date_columns(table: Table) -> list[Dated]:
    """Every column of dates but those of birth."""
    telling = names.DATE_WORDS | names.EVENT_DATE_WORDS | names.LAST_CONTACT_WORDS | _END
    telling |= names.ORIGIN_WORDS | names.TREATMENT_WORDS
    found = [
        header
        for place, header in enumerate(headers_of(table))
        if (place < COLUMNS_EXAMINED or header.has(telling))
        and not header.has(names.BIRTH_WORDS | names.ID_WORDS)
        and holds_dates(table.frame[header.name])
    ]
    # Bare numbers may be costs or record numbers, unless the file keeps its dates that way.
    written = [header for header in found if not _bare_numbers(table, header.name)]
    named = [header for header in found if header.has(telling) and header.unit is None]
    return [dated(table, h.name) for h in found if h in written or h in named or not written]


def sole_event_date(table: Table) -> Dated | None:
    events = [date for date in date_columns(table) if date.role is Role.EVENT]
    return events[0] if len(events) == 1 else None


def _bare_numbers(table: Table, column: str) -> bool:
    cells = table.frame[column]
    if pd.api.types.is_datetime64_any_dtype(cells):
        return False
    return bool(2 * np.isfinite(rough_numbers(cells, table)[0]).sum() > cells.count())


@per_table
def dated(table: Table, column: str) -> Dated:
    cells = table.frame[column]
    parsed = DateColumn.of(cells)
    counts, latest = parsed.counts(), day_number(today())
    day = max(
        parsed.days.readings.values(),
        key=lambda days: (counts[~np.isnan(days)].sum(), counts[days <= latest].sum()),
    )
    placeholder = parsed.days.placeholder[parsed.codes]
    day = np.where(placeholder, np.nan, day[parsed.codes])
    filled = ~np.isnan(day)
    mistyped = ~filled & ~placeholder & ~parsed.blank[parsed.codes]
    filled[mistyped] = cells[mistyped].astype("str").str.contains(r"\d\D+\d").to_numpy(dtype=bool)
    return Dated(column, role_of(column), day, filled)


def role_of(name: str) -> Role:
    header = Header.of(name)
    event, contact = header.has(names.EVENT_DATE_WORDS), header.has(names.LAST_CONTACT_WORDS)
    first = header.has(words("first initial st erste premier première primera"))
    if event:
        return Role.EXIT if contact else Role.EVENT
    if header.has(_ALWAYS_OTHER) or {"data", "entry"} <= header.words:
        # "Last scan" is a contact only if the name says so in another word.
        return Role.LAST_SEEN if header.has(words("alive seen contact follow fu")) else Role.OTHER
    if header.has(names.TREATMENT_WORDS):
        # "Last dose" and "End of treatment" end something other than follow-up.
        ends = header.has(_END | names.LAST_WORDS)
        return Role.OTHER if ends else Role.UNKNOWN if contact and not first else Role.TREATMENT
    if header.has(names.ORIGIN_WORDS):
        return Role.UNKNOWN if header.has(_END | names.LAST_WORDS) else Role.ORIGIN
    if header.has(names.WORK_UP_WORDS) and not header.has(names.LAST_WORDS):
        return Role.WORK_UP
    if first:
        return Role.UNKNOWN
    return Role.EXIT if header.has(_END) else Role.LAST_SEEN if contact else Role.UNKNOWN
