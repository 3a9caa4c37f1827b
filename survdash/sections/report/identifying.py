"""Columns whose values could point to a patient, and which a report therefore never prints."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import ID_WORDS, Header
from survdash.intake.cells.values import is_missing
from survdash.intake.cells.vocabulary import words
from survdash.intake.wording import quoted

IDENTIFIERS, DATES, FREE_TEXT = "identifiers", "dates", "free text"
MOST_CATEGORIES = 50
LONGEST_LABEL = 60
# Fewer values than this show no pattern.
ENOUGH = 5
ROWS_SAMPLED = 5000

_PERSONAL = words(
    """mrn usubjid subjid patid pid ptid patno patientid subjectid participantid patientennummer
    surname forename firstname lastname initials nachname vorname prénom apellido cognome nhs ssn
    passport address street postcode zip zipcode postal phone telephone email"""
)
_NAMING = ID_WORDS | words(
    "patient subject participant paciente paziente person name names nom nombre nome naam"
)
_NUMBERING = words("no nr num number code")
_OWNERS = words("pt pat subj case record chart medical unique first last full given")
# "Hospital number" may number hospitals or their patients, so its values decide.
_SHARED = words("hospital study trial")
_DATING = words("date dates datum fecha dob dod birthdate brthdt dthdt deathdate geburtsdatum")
_REMARKS = words("note notes comment comments remark remarks bemerkung kommentar commentaire")
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
DATE = re.compile(
    r"(?<!\d)(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1\d{2,4}|\d{4}年\d\d?月"
    rf"|\d\d?[-/. ]*{_MONTH}[-/., ]*\d{{2,4}})(?!\d)|\b{_MONTH}\.? \d\d?\w*,? \d{{4}}",
    re.IGNORECASE,
)
_CONTACT = re.compile(r"\d{6}|\w@\w+\.\w")


@per_cohort
def _verdicts(cohort: Cohort) -> dict[str, str | None]:
    """One entry in the cohort's cache for all columns, so that a wide file evicts no fit."""
    return {name: kind for name in cohort.table.frame.columns if (kind := _by_name(name))}


def holds(cohort: Cohort, column: str) -> str | None:
    """IDENTIFIERS, DATES or FREE_TEXT, or None if the column's values may be printed."""
    verdicts = _verdicts(cohort)
    if column not in verdicts and column in cohort.table.frame.columns:
        verdicts[column] = _by_values(cohort, column)
    return verdicts.get(column)


def refuse_identifying(cohort: Cohort, columns: Iterable[str]) -> None:
    for column in columns:
        if kind := holds(cohort, column):
            raise InputError(
                f"Column {quoted(column)} seems to hold {kind}, which a report never shows. "
                "Choose another column, or recode this one into a few categories."
            )


def _by_name(column: str) -> str | None:
    header = Header.of(column)
    numbered = header.has(_NUMBERING) and header.has(_OWNERS)
    only_names = header.words <= _NAMING | _NUMBERING | _OWNERS
    if header.has(_PERSONAL) or (only_names and (header.has(_NAMING) or numbered)):
        return IDENTIFIERS
    if header.has(_DATING):
        return DATES
    return FREE_TEXT if header.has(_REMARKS) else None


def _by_values(cohort: Cohort, column: str) -> str | None:
    cells = cohort.table.frame[column]
    if pd.api.types.is_datetime64_any_dtype(cells):
        return DATES
    cells = cells[~is_missing(cells)]
    if cells.empty:
        return None
    sample = cells.sample(ROWS_SAMPLED, random_state=0) if len(cells) > ROWS_SAMPLED else cells
    numbers = rough_numbers(sample, cohort.table)[0]
    numbers = numbers[np.isfinite(numbers)]
    mostly_numbers = 2 * len(numbers) > len(sample)
    if mostly_numbers and (kind := _by_numbers(cohort, column, numbers, len(cells))):
        return kind
    if pd.api.types.is_numeric_dtype(cells):
        return None
    sizes = cells.value_counts()
    sizes = sizes[sizes > 0]
    if len(sizes) > MOST_CATEGORIES:
        if mostly_numbers:
            return None
        return DATES if DATE.search(str(sample.iloc[0])) else FREE_TEXT
    if any(DATE.search(str(text)) for text in sizes.index):
        return DATES
    rare = [str(text) for text in sizes.index[sizes < ENOUGH]]
    rare = [text for text in rare if not mostly_numbers or any(map(str.isalpha, text))]
    if any(len(text) > LONGEST_LABEL or _CONTACT.search(text) for text in rare):
        return FREE_TEXT
    if mostly_numbers:
        return None
    # In a table of counts, a value on one row may belong to many patients.
    patients = len(cells) if cohort.follow_up.weight is None else cohort.follow_up.n
    return IDENTIFIERS if len(sizes) > 2 and 2 * len(sizes) > patients else None


def _by_numbers(cohort: Cohort, column: str, numbers: Numbers, filled: int) -> str | None:
    if (numbers % 1 != 0).any():
        return None
    low, high, distinct = numbers.min(), numbers.max(), len(np.unique(numbers))
    days, months = numbers % 100, numbers // 100 % 100
    if 19000101 <= low <= high <= 21001231 and days.max() <= 31 and months.max() <= 12:
        return DATES
    header = Header.of(column)
    numbered = header.has(_SHARED) and header.words - _SHARED <= _NUMBERING
    if (header.has(ID_WORDS) or numbered) and ENOUGH * distinct > len(numbers):
        return IDENTIFIERS
    # Large measurements, such as platelet counts, are rounded or spread over several magnitudes.
    alike = low >= 10_000 and high < 10 * low and 2 * np.count_nonzero(numbers % 10) > len(numbers)
    if alike and 29_000 <= low <= high <= 55_000:
        return DATES
    if len(numbers) < ENOUGH or 2 * distinct <= len(numbers) or cohort.follow_up.weight is not None:
        return None
    unbroken = distinct == len(numbers) and high - low < 1.1 * filled
    # A few ages may run on by chance.
    serial = unbroken and (low <= 1 or filled > 4 * ENOUGH)
    return IDENTIFIERS if serial or (alike and low >= 100_000) else None
