"""The column that tells patients apart, and rows that are one patient's intervals."""

from __future__ import annotations

import pandas as pd

from survdash.intake.cells.durations import rough_numbers
from survdash.intake.cells.headers import ID_WORDS, Header, headers_of
from survdash.intake.cells.vocabulary import words
from survdash.intake.table import Table, per_table

_PATIENT_WORDS = (ID_WORDS - {"id", "identifier"}) | words(
    """patient subject participant paciente paziente pid ptid ptno ptnum patno patnr patnum
    patientid patientno subjectid subjno participantid patientennummer submitter barcode"""
)
# "Case ID" names a patient, but "Case" alone may be a flag.
_QUALIFIERS = words(
    """pt pat subj case cases record person study trial unique hospital hosp nhs chart unit registry
    medical anonymous anon bcr"""
)
_NUMBER_WORDS = words("id identifier no nr num number code ref n")


@per_table
def identifier_column(table: Table) -> str | None:
    best = max(headers_of(table), key=_identifies)
    return best.name if _identifies(best) else None


def _identifies(header: Header) -> int:
    """How surely a column names patients. A bare "id" may only number the rows."""
    if not header.words <= _PATIENT_WORDS | _QUALIFIERS | _NUMBER_WORDS:
        return 0
    if header.has(_PATIENT_WORDS):
        # CDISC's SUBJID is unique only within a site.
        return 4 if "usubjid" in header.words else 3
    numbered = header.has(_NUMBER_WORDS - {"n"})
    if header.has(words("pt pat subj")) and numbered:
        return 3
    if names_a_place(header):
        return int(numbered)
    return 2 * (header.has(ID_WORDS) or (numbered and header.has(_QUALIFIERS)))


def names_a_place(header: Header) -> bool:
    """ "Study No" and "Hospital ID" may number the patients, or the studies and hospitals."""
    return header.has(words("study trial hospital hosp unit registry")) and not header.has(
        _PATIENT_WORDS
    )


def are_start_stop_rows(table: Table, start: str, stop: str) -> bool:
    """Whether patients have several rows, most of which start where the one before stops."""
    if (patient := identifier_column(table)) is None:
        return False
    starts, stops = (rough_numbers(table.frame[name], table)[0] for name in (start, stop))
    spans = pd.DataFrame({"patient": table.frame[patient].array, "start": starts, "stop": stops})
    spans = spans.dropna().sort_values("start")
    before = spans.groupby("patient", observed=True)["stop"].shift()
    return bool(2 * (before == spans["start"]).sum() > before.count())
