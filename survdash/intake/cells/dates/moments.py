"""The chosen date columns as a moment for each row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survdash.errors import InputError
from survdash.intake.cells.dates.column import DateColumn, read_together
from survdash.intake.cells.dates.days import in_words, latest_short_year
from survdash.intake.cells.dates.excel_damage import repaired_days
from survdash.intake.cells.dates.order import settle_orders
from survdash.intake.cells.durations import Numbers
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.wording import quoted
from survdash.notices import Notice
from survdash.plan.dates import DateOrder

# Day 0 of Unix and R, and of SAS and Stata. Real days too, unless no other date is near.
_ZEROS = (0, -3653)
_NEAR = 5 * 365


@dataclass(frozen=True, eq=False)
class Moments:
    """A value for every row. `day` is NaN where the cell is blank, a placeholder or unreadable."""

    name: str
    day: Numbers
    # Seconds since midnight and ahead of UTC, NaN where not known.
    clock: Numbers
    offset: Numbers
    blank: Mask
    placeholder: Mask
    short_year: Mask


def read_moments(
    ledger: Ledger, names: Sequence[tuple[str, str]], chosen: DateOrder | None
) -> list[Moments]:
    """`names` holds each column with its flag, the start first."""
    columns = read_together([ledger.table.frame[name] for name, _ in names])
    for column, (name, flag) in zip(columns, names, strict=True):
        present = column.counts() > 0
        filled = present & ~column.blank & ~column.days.placeholder
        if not (present & column.readable).any() and (filled.any() or column is columns[0]):
            found = f" (it has {column.example(filled)[0]})" if filled.any() else ""
            raise InputError(
                f"Column {quoted(name)} holds no dates{found}. Choose a column of full dates, "
                "such as 2020-01-31 or 31/01/2020.",
                flag=flag,
            )
    days = repaired_days(ledger, columns, settle_orders(ledger, columns, chosen), chosen)
    _say_what_was_assumed(ledger, columns, days)
    known = np.concatenate(days)
    zeros = [zero for zero in _ZEROS if _stands_alone(zero, known)]
    return [_moments(column, day, zeros) for column, day in zip(columns, days, strict=True)]


def _stands_alone(zero: int, days: Numbers) -> bool:
    distance = np.abs(days - zero)
    return bool((distance > 0).any() and distance[distance > 0].min() > _NEAR)


def _moments(column: DateColumn, day: Numbers, zeros: list[int]) -> Moments:
    placeholder = column.days.placeholder | column.unknown | np.isin(day, zeros)
    day = np.where(placeholder, np.nan, day)[column.codes]
    clock = np.where(np.isnan(day), np.nan, column.clock)
    # Midnight is how programs write "no time", unless most of the column has other times.
    if (clock > 0).sum() < (clock == 0).sum():
        clock[clock == 0] = np.nan
    return Moments(
        name=column.name,
        day=day,
        clock=clock,
        offset=column.offset,
        blank=(column.blank & ~column.unknown)[column.codes],
        placeholder=placeholder[column.codes],
        short_year=column.days.short_year[column.codes],
    )


def _say_what_was_assumed(ledger: Ledger, columns: list[DateColumn], days: list[Numbers]) -> None:
    for column, day in zip(columns, days, strict=True):
        if column.counts(ledger.kept)[column.days.serial].any():
            cell, code = column.example(column.days.serial, ledger.kept)
            ledger.notices.append(
                Notice(
                    "excel_dates",
                    f"Numbers are read as Excel dates, so {cell} is {in_words(day[code])}.",
                )
            )
            break
    for column, day in zip(columns, days, strict=True):
        if column.counts(ledger.kept)[read := column.digits & ~np.isnan(day)].any():
            cell, code = column.example(read, ledger.kept)
            ledger.notices.append(
                Notice(
                    "digit_dates",
                    "Numbers are read as dates without separators, with any leading zero put back, "
                    f"so {cell} is {in_words(day[code])}.",
                )
            )
            break
    if any(column.counts(ledger.kept)[column.days.short_year].any() for column in columns):
        years = f"{latest_short_year() - 99} to {latest_short_year()}"
        ledger.notices.append(
            Notice("two_digit_years", f"Two-digit years are read as {years}.", years=years)
        )
