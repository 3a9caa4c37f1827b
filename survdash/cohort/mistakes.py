"""Signs of likely mistakes in rows that can be analysed. They are noticed, never changed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.repeats import repeated
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import BIRTH_WORDS, ID_WORDS, Header
from survdash.intake.cells.values import is_missing
from survdash.intake.cells.vocabulary import words
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted, rows
from survdash.plan import Plan
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.data import Columns

_PATIENT_WORDS = (ID_WORDS - {"id", "identifier"}) | words(
    """patient subject participant paciente paziente pid ptid patno patientid subjectid
    participantid patientennummer"""
)
# "Case ID" names a patient, but "Case" alone may be a flag.
_ID_QUALIFIERS = words("pt pat subj case record person study unique")
_NUMBER_WORDS = words("id identifier no nr num number")

_CODES = np.array([99, 99.9, 99.99, 777, 888, 998, 999, 999.9, 999.99, 7777, 8888, 9998, 9999])
_CODES = np.concatenate([_CODES, [9999.9, 9999.99, 88888, 99999, 999999, 9999999]])
# A code stands this many times beyond every real time, or is this many times as common as any
# time within a tenth of it.
_CODE_GAP, _CODE_HEAP = 1.5, 3

_LONGEST_STUDY, _LONGEST_LIFE = 60, 120  # years
_AGE_WORDS = BIRTH_WORDS | words("age alter edad età lifespan")
_DATE_LIKE = {"calendar years": (1900, 2100), "a spreadsheet's dates": (29000, 55000)}
_ENOUGH_FOR_A_PATTERN = 10


def repeated_identifier(table: Table, kept: Mask) -> str | None:
    """A sentence on the first repeat in the column that best identifies patients."""
    name = max(table.frame.columns, key=_identifies)
    if not _identifies(name):
        return None
    identifiers = table.frame[name] if kept.all() else table.frame[name][kept]
    if not pd.api.types.is_numeric_dtype(identifiers):
        identifiers = identifiers.astype("str").str.strip().str.lower()
    repeats = identifiers[repeated(identifiers)]
    repeats = repeats[~is_missing(repeats)]
    names_the_study = "study" in Header.of(name).words and 2 * len(repeats) > len(identifiers)
    if repeats.empty or names_the_study:
        return None
    first = identifiers.index[identifiers == repeats.iloc[0]][0]
    return (
        f"Column {quoted(name)} repeats an earlier patient in {rows(len(repeats))} (see "
        f"rows {first} and {repeats.index[0]})."
    )


def _identifies(name: str) -> int:
    """How surely a column names patients. A bare "id" may only number the rows."""
    header = Header.of(name)
    if not header.words <= _PATIENT_WORDS | _ID_QUALIFIERS | _NUMBER_WORDS:
        return 0
    if header.has(_PATIENT_WORDS):
        # CDISC's SUBJID is unique only within a site.
        return 4 if "usubjid" in header.words else 3
    if header.has(words("pt pat subj")) and header.has(_NUMBER_WORDS):
        return 3
    return int(header.has(ID_WORDS)) + (header.has(ID_WORDS) and "study" not in header.words)


def _time_columns(columns: Columns) -> tuple[str | None, ...]:
    if columns.shape == "bounds":
        return columns.lower, columns.upper
    return columns.group_columns if columns.shape == "time_per_group" else (columns.time,)


def code_notices(table: Table, columns: Columns) -> Iterator[str]:
    """Read from the file's own cells, since a horizon or another unit would hide a 999."""
    for name in _time_columns(columns):
        if name is None or name not in table.frame.columns:
            continue
        times = rough_numbers(table.frame[name], table)[0]
        for code in _likely_codes(times):
            found = table.frame.index[times == code]
            yield (
                f"Column {quoted(name)} holds {code:.10g} in {rows(len(found))} (see row "
                f"{found[0]}), which looks like a code for unknown but is read as a real time. "
                "If it is a code, empty those cells or filter them out."
            )


def _likely_codes(times: Numbers) -> Iterator[float]:
    coded = np.isin(times, _CODES)
    others = times[~coded & (times >= 0)]
    if not len(others):
        return
    longest = others.max()
    for code, count in zip(*np.unique(times[coded], return_counts=True), strict=True):
        near = others[np.abs(others - code) <= code / 10]
        commonest = np.unique(near, return_counts=True)[1].max(initial=1)
        # In a large study, times recorded as whole numbers heap beside those that are not.
        whole = np.count_nonzero(others == np.floor(others)) / len(others)
        usual = max(commonest, whole * len(near) / (code / 5))
        if code > _CODE_GAP * longest or count >= _CODE_HEAP * usual:
            yield float(code)


def follow_up_notices(data: se.SurvivalData, plan: Plan) -> Iterator[str]:
    at_start = data.event & (data.time == 0)
    if at_start.any():
        count = np.count_nonzero(at_start) if data.weight is None else data.weight[at_start].sum()
        yield (
            f"{count:,.0f} {'event is' if count == 1 else 'events are'} at time 0, so survival "
            "starts below 100%. Check that 0 does not stand for an unknown time."
        )
    if doubt := _implausible(data, plan):
        yield doubt


def _implausible(data: se.SurvivalData, plan: Plan) -> str | None:
    columns, timescale = plan.columns, plan.timescale
    from_dates = columns.shape == "dates"
    stated = columns.unit or ("days" if from_dates else None)
    reported = timescale.unit or stated
    # Back on the file's own clock.
    span = np.array([data.time.min(), data.time.max()]) + (timescale.landmark or 0)
    if stated and reported:
        span *= DAYS_PER_UNIT[reported] / DAYS_PER_UNIT[stated]
    shortest, longest = span
    enough = len(data.time) >= _ENOUGH_FOR_A_PATTERN and not from_dates
    for kind, (low, high) in _DATE_LIKE.items():
        if enough and columns.entry is None and low <= shortest < longest <= high:
            return (
                f"Every time is between {shortest:.6g} and {longest:.6g}, like {kind}. The time "
                "must be the length of follow-up, not the moment when it ended."
            )
    if stated is None:
        return None
    days = longest * DAYS_PER_UNIT[stated]
    years = days / DAYS_PER_UNIT["years"]
    names = (*_time_columns(columns), columns.dates.start)
    is_age = columns.entry is not None or any(Header.of(n).has(_AGE_WORDS) for n in names if n)
    if years > (_LONGEST_LIFE if is_age else _LONGEST_STUDY):
        in_years = "" if stated == "years" else f", or {years:,.0f} years"
        check = "the dates" if from_dates else "the unit and the longest times"
        return f"The longest follow-up is {longest:,.0f} {stated}{in_years}. Check {check}."
    if enough and days < 1 and not timescale.horizon:
        return f"No follow-up reaches one day. Check that the times are in {stated}."
    return None
