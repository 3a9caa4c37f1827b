"""What the name of a column of dates says about its part in follow-up."""

from __future__ import annotations

from typing import Literal

from survdash.intake.cells.dates.column import looks_like_dates
from survdash.intake.cells.headers import (
    BIRTH_WORDS,
    DATE_WORDS,
    EVENT_DATE_WORDS,
    ID_WORDS,
    Header,
)
from survdash.intake.cells.vocabulary import ALIVE_WORDS, words
from survdash.intake.table import Table

Role = Literal["start", "end", "last_seen"]

_START = words(
    """start started startdt begin diagnosis diagnosed dx diag randomised randomized randomisation
    randomization rand randdt enrolled enrolment enrollment entry inclusion baseline index surgery
    operation transplant diagnose diagnosedatum beginn diagnostic début diagnóstico inicio
    diagnosi"""
)
_END = words("end ended exit stop adt ende fin")
_LAST_SEEN = ALIVE_WORDS | words(
    """last seen contact followup follow fu lfu lastseen lastfu lstalvdt censor censored censoring
    letzter kontakt dernier dernières último última"""
)
# "Last dose" and "End of treatment" end something other than follow-up.
_OTHER = words("dose treatment therapy chemo chemotherapy cycle scan")
_COLUMNS_EXAMINED = 100


def date_roles(table: Table) -> dict[str, Role | None]:
    """Every column of dates but those of birth, with its role if its name gives just one."""
    telling = DATE_WORDS | EVENT_DATE_WORDS | _START | _END | _LAST_SEEN
    return {
        header.name: _role(header)
        for place, header in enumerate(map(Header.of, table.frame.columns))
        if (place < _COLUMNS_EXAMINED or header.has(telling))
        and not header.has(BIRTH_WORDS | ID_WORDS)
        and looks_like_dates(table.frame[header.name])
    }


def is_event_date(name: str) -> bool:
    """True of "Date of death", but not of "End date" or "Death or last contact"."""
    header = Header.of(name)
    return header.has(EVENT_DATE_WORDS) and not header.has(_LAST_SEEN)


def _role(header: Header) -> Role | None:
    ends = header.has(EVENT_DATE_WORDS | _END)
    if header.has(_START):
        return None if ends or header.has(_LAST_SEEN) else "start"
    if header.has(_OTHER):
        return None
    return "end" if ends else "last_seen" if header.has(_LAST_SEEN) else None
