"""The calendar days that a text can stand for, as days since 1 January 1970."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from survdash.intake.cells.dates.fields import Fields
from survdash.intake.cells.dates.names import FILLERS, MONTH_NUMBERS, WEEKDAYS
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.spelling import Texts, matches
from survdash.intake.ledger import Mask
from survdash.plan.dates import DateOrder

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_EPOCH = datetime.date(1970, 1, 1)


def day_number(date: datetime.date) -> int:
    return (date - _EPOCH).days


def today() -> datetime.date:
    return datetime.date.today()


def in_words(day: float) -> str:
    date = _EPOCH + datetime.timedelta(days=day)
    return f"{date.day} {date:%B %Y}"


EXCEL_ZERO = day_number(datetime.date(1899, 12, 30))
# What programs write for "no date": the zeros of Excel, SQL Server and SPSS, and the far ends.
_PLACEHOLDERS = [
    day_number(datetime.date.fromisoformat(text))
    for text in (
        *("0001-01-01", "1582-10-14", "1753-01-01", "1800-01-01", "1899-12-30", "1899-12-31"),
        *("1900-01-01", "1904-01-01", "2099-12-31", "2999-12-31", "9999-01-01", "9999-09-09"),
        "9999-12-31",
    )
]
_NO_DATE = r"^(?:[0 ./-]*0|9{2,4}[ ./-]?99[ ./-]?9{2,4}|0?[01]\D0?[01]\D1900|1900\D01\D00)$"
_PLAUSIBLE = day_number(datetime.date(1700, 1, 1)), day_number(datetime.date(2300, 1, 1))

_GAP = r"[-/., ']"
_THREE_PARTS = (
    rf"^(?P<first>\d{{1,4}}|\pL+)(?P<gap>{_GAP}+)(?P<second>\d\d?|\pL+){_GAP}+"
    rf"(?P<third>\d{{1,4}}){_GAP}*$"
)
_CENTURY = r"(?:19|2[01])\d\d"
_IN_ANY_SCRIPT = (
    (r"[年月년월]", "-"),
    (r"[日일]|\([^\d)]\)$", ""),
)
_TIDYING = (
    (r"\pM", ""),
    (r"\p{Pd}", "-"),
    (r"(\d)(?:st|nd|rd|th|er|o)\b", r"\1"),
    (r"(\d)(\pL)", r"\1 \2"),
    (r"(\pL)(\d)", r"\1 \2"),
    (rf"^(?:{'|'.join(sorted(WEEKDAYS))}){_GAP}+", ""),
    (rf"(?:^| )(?:{'|'.join(sorted(FILLERS))})(?:[ .]|$)", " "),
    (r"^[ ']+", ""),
)
_COMPACT = (
    (rf"^({_CENTURY}|9999)(0\d|1[0-2])(\d\d)$", r"\1-\2-\3"),
    (rf"^(\d\d)(\d\d)({_CENTURY})$", r"\1'\2'\3"),
)


@dataclass(frozen=True, eq=False)
class Days:
    """A value for each text."""

    # The day under each order, NaN where there is none. They agree where order plays no part.
    readings: dict[DateOrder, Numbers]
    placeholder: Mask
    # Day and month are both numbers, and no four-digit year leads them: 03/04/2020, 03/04/20.
    open: Mask
    short_year: Mask
    serial: Mask
    # ISO or a serial number, as a spreadsheet writes a cell that it took for a date.
    converted: Mask
    # The part of a serial number after the point.
    fraction: Numbers
    # Open dates with the same separator have the same number here.
    separator: Numbers


def read_days(texts: Texts) -> Days:
    tidy = _tidied(texts)
    fields = Fields(tidy, _THREE_PARTS)
    (first, named_first), (second, named_second) = _part(fields, "first"), _part(fields, "second")
    third = fields.number("third")
    leads = (fields.width("first") == 4) & ~named_first
    short_first = (fields.width("first") == 2) & ~named_first & (fields.width("third") <= 2)
    short_last = (fields.width("third") == 2) & ~leads
    year_last = np.where(fields.width("third") == 4, third, np.nan)
    year_last = np.where(short_last, _with_century(third), year_last)
    year_last[(named_first & named_second) | (~named_first & (fields.width("first") > 2))] = np.nan
    year_first = np.where(leads, first, np.where(short_first, _with_century(first), np.nan))
    year_first[fields.width("third") > 2] = np.nan

    dmy, mdy = to_day(year_last, second, first), to_day(year_last, first, second)
    ymd = to_day(year_first, second, third)
    leads |= matches(texts, "[年년]")
    number = Fields(texts, r"^(?P<serial>[1-7]\d{4}(?:[.,]\d+)?)$").number("serial")
    serial = ~np.isnan(number)
    # Rounded to the millisecond first, or 43831.99999999 would fall on the day before.
    number = np.round(number * 86_400_000) / 86_400_000
    fixed = [serial, leads, named_first, named_second & ~short_last]
    known = [np.floor(number) + EXCEL_ZERO, ymd, mdy, dmy]
    candidates = np.array(
        [np.select(fixed, known, day) for day in (dmy, np.where(named_second, dmy, mdy), ymd)]
    )
    placeholder = is_placeholder(candidates).any(axis=0) | matches(tidy, _NO_DATE)
    candidates[:, placeholder] = np.nan
    candidates = plausible(candidates)
    readable = ~np.isnan(candidates).all(axis=0)
    gap = pc.utf8_slice_codeunits(fields.text("gap"), 0, 1)
    return Days(
        readings=dict(zip(ORDERS, candidates, strict=True)),
        placeholder=placeholder,
        open=readable & ~(serial | leads | named_first | named_second),
        short_year=readable & (short_last | short_first),
        serial=serial,
        converted=readable & (serial | matches(texts, r"^\d{4}-\d\d-\d\d$")),
        fraction=number % 1,
        separator=pc.index_in(gap, pc.cast(list("-/., '"), gap.type)).fill_null(-1).to_numpy(),
    )


def is_placeholder(days: Numbers) -> Mask:
    return np.isin(days, _PLACEHOLDERS)


def plausible(days: Numbers) -> Numbers:
    return np.where((days >= _PLAUSIBLE[0]) & (days < _PLAUSIBLE[1]), days, np.nan)


def to_day(year: Numbers, month: Numbers, day: Numbers) -> Numbers:
    valid = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, following = (
        (months + step).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for step in (0, 1)
    )
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def swapped(days: Numbers) -> Numbers:
    """With day and month exchanged; NaN where the day is past the 12th."""
    dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.float64), 12)
    day = (dates - months).astype(np.float64) + 1
    return np.where(np.isnan(days), np.nan, to_day(year + 1970, day, month + 1))


def latest_short_year() -> int:
    """Next year, so that a date a little ahead is seen as such and not put back a century."""
    return today().year + 1


def _with_century(year: Numbers) -> Numbers:
    latest = latest_short_year()
    return latest - (latest - year) % 100


def _part(fields: Fields, name: str) -> tuple[Numbers, Mask]:
    number = Fields(fields.text(name), r"^(?P<digits>\d+)$").number("digits")
    named = fields.found & np.isnan(number)
    return np.where(named, fields.looked_up(name, MONTH_NUMBERS), number), named


def _tidied(texts: Texts) -> Texts:
    if matches(texts, r"[^\d/.-]").any():
        texts = _replaced(texts, _IN_ANY_SCRIPT)
        texts = _replaced(pc.utf8_lower(pc.utf8_normalize(texts, "NFKD")), _TIDYING)
    return _replaced(texts, _COMPACT)


def _replaced(texts: Texts, rules: tuple[tuple[str, str], ...]) -> Texts:
    for pattern, replacement in rules:
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts
