"""Columns whose values could point to a patient, and which a report therefore keeps out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import ID_WORDS, SINCE_WORDS, UNIT_WORDS, Header
from survdash.intake.cells.values import is_missing
from survdash.intake.cells.vocabulary import Meaning, meaning_of, words
from survdash.intake.wording import quoted
from survdash.notices.message import advised

IDENTIFIERS, DATES, FREE_TEXT = "identifiers", "dates", "free text"
MOST_CATEGORIES = 50
LONGEST_LABEL = 60
# Fewer values than this show no pattern.
ENOUGH = 5
ROWS_SAMPLED = 5000

_PERSONAL = words(
    """mrn usubjid subjid patid pid ptid patno patientid subjectid participantid patientennummer
    surname forename firstname lastname initials nachname vorname prénom apellido cognome ssn
    passport"""
)
# These also occur in harmless names, such as "NHS trust" and "Phone follow-up".
_REACHING = words("nhs address street postcode zip zipcode postal phone telephone email")
_NAMING = ID_WORDS | words(
    "patient subject participant paciente paziente person name names nom nombre nome naam"
)
_NUMBERING = words("no nr num number code")
_OWNERS = words("pt pat subj case record chart medical unique first last full given home")
# "Hospital number" may number hospitals or their patients, so its values decide.
_SHARED = words("hospital study trial")
_DATING = words("date dates datum fecha dob dod birthdate brthdt dthdt deathdate geburtsdatum")
_REMARKS = words("note notes comment comments remark remarks bemerkung kommentar commentaire")
_ELAPSED = UNIT_WORDS | SINCE_WORDS | words("age time interval")
_AMOUNTS = words(
    """cost costs price charge charges fee fees income salary spend spending expenditure payment
    amount usd eur gbp kosten coût costo count platelets plt wbc copies load volume"""
)
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
DATE = re.compile(
    r"(?<!\d)(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1\d{2,4}|\d{4}年\d\d?月"
    rf"|\d\d?[-/. ]*{_MONTH}[-/., ]*\d{{2,4}})(?!\d)|\b{_MONTH}\.? \d\d?\w*,? \d{{4}}",
    re.IGNORECASE,
)
_CONTACT = re.compile(r"\d{6}|\w@\w+\.\w")
# Part of a telephone number, an e-mail address, a postcode or a street address.
_WHEREABOUTS = re.compile(r"\d{4}|\d{3}\D\d{3}|@|\b[A-Z]{1,2}\d|^\d+\w?,? \w+ \w")
_LONG_NUMBER = re.compile(r"(?<![\d.,])(?:\d{5}|\d{3}[ -]\d{3}[ -]\d)")
_YEAR_OR_DAY = re.compile(rf"(?<![\d.,])\d{{4}}|\d/\d|\b{_MONTH}\W*\d", re.IGNORECASE)
_ANSWERS = {Meaning.YES, Meaning.NO, Meaning.UNKNOWN}


@per_cohort
def _verdicts(cohort: Cohort) -> dict[str, str | None]:  # noqa: ARG001
    """One entry in the cohort's cache for all columns, so that a wide file evicts no fit."""
    return {}


def holds(cohort: Cohort, column: str, allowed: Collection[str] = ()) -> str | None:
    """IDENTIFIERS, DATES or FREE_TEXT, or None if the column's values may be printed.

    `allowed` are the columns that the user says identify no one.
    """
    if column in allowed or column not in cohort.table.frame.columns:
        return None
    verdicts = _verdicts(cohort)
    if column not in verdicts:
        verdicts[column] = _judge(cohort, column)
    return verdicts[column]


def refuse_identifying(cohort: Cohort, columns: Iterable[str], allowed: Collection[str]) -> None:
    for column in columns:
        if kind := holds(cohort, column, allowed):
            raise InputError(
                advised(
                    f"Column {quoted(column)} seems to hold {kind}, which a report keeps out.",
                    "Choose another column or recode this one. If it identifies no one, allow it.",
                ),
                flag="--allow-column",
            )


def _judge(cohort: Cohort, column: str) -> str | None:
    cells = cohort.table.frame[column]
    if pd.api.types.is_datetime64_any_dtype(cells):
        return DATES
    cells = cells[~is_missing(cells)]
    if cells.empty:
        return None
    return _as_named(Header.of(column), cells) or _by_values(cohort, column, cells)


def _as_named(header: Header, cells: pd.Series) -> str | None:
    """What the name suggests, unless the values show that it means something else."""
    if not header.has(_PERSONAL | _REACHING | _NAMING | _NUMBERING | _DATING | _REMARKS):
        return None
    sizes = cells.value_counts()
    sizes = sizes[sizes > 0].head(ROWS_SAMPLED)
    texts = [f"{value:.0f}" if isinstance(value, float) else str(value) for value in sizes.index]
    if all(meaning_of(text) in _ANSWERS for text in texts):
        return None
    names_patients = header.has(_NAMING | _REACHING) or (
        header.has(_NUMBERING) and header.has(_OWNERS)
    )
    says_no_more = header.words <= _NAMING | _REACHING | _NUMBERING | _OWNERS
    if header.has(_PERSONAL) or (names_patients and says_no_more):
        return IDENTIFIERS
    # The codes of NHS bodies look like postcodes, and its patients' numbers are long.
    pattern = _WHEREABOUTS if header.has(_REACHING - {"nhs"}) else _LONG_NUMBER
    if header.has(_REACHING) and any(map(pattern.search, texts)):
        return IDENTIFIERS
    # A year, or a day's number. Time that has passed is shorter than Excel's day numbers.
    pattern = _LONG_NUMBER if header.has(_ELAPSED) else _YEAR_OR_DAY
    if header.has(_DATING) and any(map(pattern.search, texts)):
        return DATES
    in_words = header.has(_REMARKS) and not pd.api.types.is_numeric_dtype(cells)
    if in_words and (header.words <= _REMARKS or sizes.min() < ENOUGH):
        return FREE_TEXT
    return None


def _by_values(cohort: Cohort, column: str, cells: pd.Series) -> str | None:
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
    if header.has(_AMOUNTS) and not header.has(ID_WORDS | _NUMBERING):
        return None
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
