"""One column of dates, parsed once for each distinct day and time of day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.dates.clock import SECONDS_PER_DAY, read_clocks, split_clock
from survdash.intake.cells.dates.days import Days, day_number, read_days, today
from survdash.intake.cells.dates.digits import (
    are_six_digit_dates,
    spread_like_dates,
    with_separators,
)
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.headers import DATE_WORDS, EVENT_DATE_WORDS, Header
from survdash.intake.cells.spelling import Texts, spelled_missing, spelled_unknown, trim
from survdash.intake.cells.values import seldom_repeats
from survdash.intake.ledger import Mask
from survdash.intake.wording import quoted
from survdash.once import once

_SAMPLED = 200
_SHARE_OF_DATES = 0.6
_SHARE_OF_DIGIT_DATES = 0.8


@dataclass(frozen=True, eq=False)
class DateColumn:
    """`days` and `blank` have a value for each distinct day, and `codes` gives each row's."""

    cells: pd.Series
    codes: NDArray[np.intp]
    days: Days
    blank: Mask
    # The blanks that say "not known", such as "?".
    unknown: Mask
    # Six digits without separators, or seven that were eight.
    digits: Mask
    # For each row: seconds since midnight and ahead of UTC, NaN where not given.
    clock: Numbers
    offset: Numbers

    @classmethod
    def of(cls, cells: pd.Series, *, beside_six_digits: bool = False) -> DateColumn:
        if pd.api.types.is_datetime64_any_dtype(cells):
            return cls._of_timestamps(cells)
        codes, texts = _distinct_texts(cells)
        day_texts, clock_texts = split_clock(texts)
        clock, offset, unreadable = read_clocks(clock_texts)
        encoded = pc.if_else(unreadable, texts, day_texts).dictionary_encode()
        day_codes = encoded.indices.to_numpy().astype(np.intp)
        separated, digits = with_separators(encoded.dictionary, expected=beside_six_digits)
        days = read_days(separated)
        fraction = np.round(days.fraction * SECONDS_PER_DAY, 3)[day_codes]
        clock = np.where(np.isnan(clock), fraction, clock)
        blank, unknown = spelled_missing(encoded.dictionary), spelled_unknown(encoded.dictionary)
        rows = day_codes[codes]
        return cls(cells, rows, days, blank, unknown, digits, clock[codes], offset[codes])

    @classmethod
    def _of_timestamps(cls, cells: pd.Series) -> DateColumn:
        stamps = pd.DatetimeIndex(cells)
        local = stamps.tz_localize(None).to_numpy()
        midnight = local.astype("datetime64[D]")
        codes, distinct = pd.factorize(midnight.view(np.int64))
        texts = pa.array(np.datetime_as_string(distinct.view("datetime64[D]")), pa.string())
        second = np.timedelta64(1, "s")
        offset = np.full(len(cells), np.nan)
        if stamps.tz is not None:
            offset = (local - stamps.tz_convert(None).to_numpy()) / second
        clock = (local - midnight) / second
        blank = spelled_missing(texts)
        none = np.zeros_like(blank)
        return cls(cells, codes, read_days(texts), blank, none, none, clock, offset)

    @property
    def name(self) -> str:
        return str(self.cells.name)

    @once
    def readable(self) -> Mask:
        return np.asarray(~np.isnan(list(self.days.readings.values())).all(axis=0))

    @property
    def has_six_digits(self) -> bool:
        return bool((self.digits & self.days.short_year).any())

    def counts(self, rows: Mask | slice = slice(None)) -> NDArray[np.intp]:
        """How many of `rows` hold each distinct day."""
        return np.bincount(self.codes[rows], minlength=len(self.blank))

    def example(self, among: Mask, rows: Mask | bool = True) -> tuple[str, int]:
        """The first cell of `rows` that holds one of these distinct days, quoted, and its code."""
        position = int((among[self.codes] & rows).argmax())
        return quoted(_text(self.cells.iloc[position]).strip()), int(self.codes[position])


def read_together(cells: Sequence[pd.Series]) -> list[DateColumn]:
    """A few dates of death may be too few to tell six digits from Excel's numbers by themselves."""
    columns = [DateColumn.of(each) for each in cells]
    as_serials = [column for column in columns if column.days.serial.any()]
    six_digits = any(column.has_six_digits for column in columns)
    if len(as_serials) > 1 and not six_digits:
        texts = [_distinct_texts(column.cells.head(_SAMPLED))[1] for column in as_serials]
        six_digits = are_six_digit_dates(pa.concat_arrays(texts).unique())
    if six_digits:
        return [DateColumn.of(each, beside_six_digits=True) for each in cells]
    return columns


def looks_like_dates(column: pd.Series) -> bool:
    """Whether most filled cells of a sample are dates. Bare numbers must be from 1970 to today."""
    if pd.api.types.is_datetime64_any_dtype(column):
        return True
    if pd.api.types.is_bool_dtype(column):
        return False
    if len(column) > _SAMPLED:
        places = np.random.default_rng(0).integers(len(column), size=50 * _SAMPLED)
        column = column.iloc[places] if len(column) > len(places) else column
    sample = column.dropna()
    sample = sample.iloc[:: max(1, len(sample) // _SAMPLED)]
    if sample.empty or (pd.api.types.is_numeric_dtype(sample) and sample.max() < 10_000):
        return False
    parsed = DateColumn.of(sample.astype(object))
    days, counts = parsed.days, parsed.counts()
    if 2 * counts[parsed.digits].sum() > counts[parsed.readable].sum():
        return _digits_look_like_dates(parsed)
    day = days.readings["ymd"]
    recent = (day >= 0) & (day <= day_number(today()))
    dates = counts[parsed.readable & (recent | ~days.serial)].sum()
    return bool(dates > _SHARE_OF_DATES * counts[~parsed.blank & ~days.placeholder].sum())


def _digits_look_like_dates(column: DateColumn) -> bool:
    """One order must fit, and the name or the spread of days must tell them from other numbers."""
    named = Header.of(column.name).has(DATE_WORDS | EVENT_DATE_WORDS)
    numbers = column.digits | column.readable
    codes, texts = _distinct_texts(column.cells)
    for reading in column.days.readings.values():
        days = reading[column.codes[numbers[column.codes]]]
        past = days <= day_number(today())
        if past.mean() >= _SHARE_OF_DIGIT_DATES and (
            named or spread_like_dates(days[past], texts.take(codes[codes >= 0]))
        ):
            return True
    return False


def _distinct_texts(cells: pd.Series) -> tuple[NDArray[np.intp], Texts]:
    """The last text is empty, and stands for the missing cells."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes, distinct = cells.cat.codes.to_numpy(dtype=np.intp), cells.cat.categories
    elif seldom_repeats(cells):
        codes, distinct = np.arange(len(cells)), pd.Index(cells.fillna(""))
    else:
        codes, distinct = pd.factorize(cells)
    if isinstance(distinct.dtype, pd.StringDtype):
        texts = pa.array(distinct.array)
    elif pd.api.types.is_numeric_dtype(distinct):
        texts = pa.array(distinct.to_numpy(dtype=np.float64))
    else:
        texts = pa.array([_text(value) for value in distinct.tolist()], pa.string())
    if isinstance(texts, pa.ChunkedArray):
        texts = texts.combine_chunks()
    empty = pa.array([""], pa.large_string())
    return codes.astype(np.intp), trim(pa.concat_arrays([texts.cast(empty.type), empty]))


def _text(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
