"""The outcome step: each row's time, event, entry and count."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from survdash.cohort.bounds import read_bounds
from survdash.cohort.causes import Causes, causes_of
from survdash.cohort.cell_notices import (
    ask_about_filler_dates,
    refuse_units_by_row,
    time_columns,
)
from survdash.cohort.follow_up import read_follow_up
from survdash.cohort.status import ANY_EVENT, event_wording, named_event, read_events, says_unknown
from survdash.cohort.two_times import read_two_times
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.dates.column import looks_like_dates
from survdash.intake.cells.durations import (
    Numbers,
    cell_unit,
    exclude_unusable,
    in_unit,
    read_amounts,
    rough_numbers,
    split_plus,
)
from survdash.intake.cells.headers import Header
from survdash.intake.cells.sampling import sample_of
from survdash.intake.cells.values import is_missing
from survdash.intake.infer.date_words import words_for_no_event
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit
from survdash.plan.data import Columns, Layout

# Up to this share, a fraction among counts is a slip of the pen.
_STRAY_FRACTIONS = 0.02


@dataclass(frozen=True, eq=False)
class Outcome:
    """A value for every row of the table. Only the rows that the ledger keeps mean anything."""

    time: Numbers
    event: Mask
    entry: Numbers | None
    count: Numbers | None
    unit: TimeUnit | None
    event_name: str
    causes: Causes | None = None
    # With upper bounds, `time` holds the lower ones.
    upper: Numbers | None = None


def read_outcome(ledger: Ledger, columns: Columns, has_status: Mask | None = None) -> Outcome:
    """`has_status` is False for rows to which the status column does not apply."""
    typed = (cell_unit(ledger.table, name) for name in time_columns(columns))
    if columns.unit is None and columns.shape != "dates":
        columns = columns.changed("unit", next(filter(None, typed), None))
    outcome = _READERS[columns.shape](ledger, columns, has_status)
    return replace(
        outcome,
        entry=None if columns.entry is None else _entries(ledger, columns.entry, outcome),
        count=None if columns.count is None else _counts(ledger, columns.count),
        event_name=columns.event_name or outcome.event_name,
    )


def _from_durations(ledger: Ledger, columns: Columns, has_status: Mask | None) -> Outcome:
    if columns.time is None:
        raise ChoiceNeededError("Choose the column that holds the follow-up time.", flag="--time")
    cells = ledger.table.frame[columns.time]
    refuse_dates_as_times(ledger.table, columns.time)
    refuse_units_by_row(ledger, columns.time)
    time, marked = split_plus(cells, ledger.table)
    if not np.isfinite(time).any():
        raise InputError(
            f"Column {quoted(columns.time)} holds no numbers. Choose the column that holds the "
            "follow-up time as a number of days, weeks, months or years.",
            flag="--time",
        )
    if columns.last_seen_time is not None:
        return _from_two_times(ledger, columns, columns.time, columns.last_seen_time)
    time = in_unit(time, ledger.table, columns.time, columns.unit)
    exclude_unusable(ledger, time, columns.time, "time")
    if columns.all_events and marked.any():
        raise _not_all_events(f"column {quoted(columns.time)} marks censored times with +")
    event, event_name, causes = _statuses(ledger, columns, has_status)
    if event is None:
        if not marked.any():
            raise ask_event_column(" None is chosen.")
        event = ~marked
    ended = event if causes is None else event | causes.competing
    ledger.exclude(ended & marked, "status is an event but time is censored", showing=columns.time)
    if has_status is not None:
        event = np.where(has_status, event, ~marked)
    return Outcome(time, event, None, None, columns.unit, event_name, causes)


def _from_two_times(ledger: Ledger, columns: Columns, first: str, second: str) -> Outcome:
    refuse_dates_as_times(ledger.table, second)
    if columns.all_events:
        raise _not_all_events(f"column {quoted(second)} is chosen as the time to the last contact")
    status, event_name, causes = _statuses(ledger, columns, None)
    competing = None if causes is None else causes.competing
    time, event = read_two_times(ledger, (first, second), columns.unit, status, competing)
    event_name = named_event(first) if status is None else event_name
    return Outcome(time, event, None, None, columns.unit, event_name, causes)


def _from_bounds(ledger: Ledger, columns: Columns, _has_status: Mask | None) -> Outcome:
    lower, upper = read_bounds(ledger, columns)
    return Outcome(lower, np.isfinite(upper), None, None, columns.unit, ANY_EVENT, upper=upper)


def refuse_dates_as_times(table: Table, column: str) -> None:
    # Bare numbers may be long times, even if they could be Excel dates too.
    cells = sample_of(table, column)
    if looks_like_dates(cells) and not np.isfinite(rough_numbers(cells, table)[0]).any():
        raise InputError(
            f"Column {quoted(column)} holds dates, not lengths of time. Work out follow-up from "
            "a start date and an end date instead.",
            flag="--start and --end",
        )


def _from_dates(ledger: Ledger, columns: Columns, has_status: Mask | None) -> Outcome:
    """Dates have no unit of their own, so `columns.unit` is the one they are counted in."""
    if (start := columns.dates.start) is not None:
        # First, so that a note under the table is not taken for a patient's status or blank.
        ledger.exclude(_blank(ledger.table, start), "start date is missing")
    status, event_name, causes = _statuses(ledger, columns, has_status)
    end = columns.dates.end
    if status is None and end is not None and columns.dates.start is not None:
        if not blanks_show_censoring(ledger, columns):
            raise ask_event_column(f" Every row has a date in {quoted(end)}.")
        ask_about_filler_dates(ledger.table, end)
        event_name = named_event(end)
    competing = None if causes is None else causes.competing
    days, event = read_follow_up(ledger, columns.dates, status, competing)
    if causes is not None:
        event, causes = event & ~causes.competing, causes.only(event)
    unit = columns.unit or "days"
    return Outcome(days / DAYS_PER_UNIT[unit], event, None, None, unit, event_name, causes)


def blanks_show_censoring(ledger: Ledger, columns: Columns) -> bool:
    """Whether the end date can stand in for a status. One that is never blank seldom can."""
    end = columns.dates.end
    if end is None:
        return False
    paired = columns.dates.last_seen is not None and Header.of(end).is_event_date
    if paired or (is_missing(ledger.table.frame[end]) & ledger.kept).any():
        return True
    return bool(words_for_no_event(ledger.table, end, None, ledger.kept).any())


def _blank(table: Table, column: str) -> Mask:
    gaps = is_missing(table.frame[column])
    # A column with nothing in it is the wrong column, which reading its dates will say.
    return gaps & ~says_unknown(table, column, gaps) & (not gaps.all())


def ask_event_column(hint: str = "") -> ChoiceNeededError:
    return ChoiceNeededError(
        f"Which column says whether the event happened?{hint} If there is none because no time "
        "is censored, say that every row is an event.",
        flag="--event" if hint else "--all-events",
    )


def _not_all_events(conflict: str) -> InputError:
    return InputError(
        f"Every row is said to be an event, but {conflict}. Only one of these can hold.",
        flag="--all-events",
    )


def _statuses(
    ledger: Ledger, columns: Columns, among: Mask | None
) -> tuple[Mask | None, str, Causes | None]:
    """None leaves it to the times or dates to say who had the event."""
    if columns.event is not None:
        if columns.all_events:
            raise _not_all_events(f"column {quoted(columns.event)} is chosen as the status")
        statuses = read_events(
            ledger,
            columns.event,
            columns.event_values,
            competing=columns.competing_values,
            blank_censored=columns.blank_censored,
            among=among,
        )
        wording = event_wording(columns.event, statuses.event_labels)
        return statuses.event, wording, causes_of(statuses, columns.event)
    if columns.competing_values:
        raise ChoiceNeededError(
            "A competing event is chosen without a status column. Choose the column that holds it.",
            flag="--event",
        )
    if columns.all_events:
        return np.ones_like(ledger.kept), ANY_EVENT, None
    if columns.event_values:
        raise ChoiceNeededError(
            "An event value is chosen without a column. Choose the column that holds it.",
            flag="--event",
        )
    return None, ANY_EVENT, None


def _entries(ledger: Ledger, column: str, outcome: Outcome) -> Numbers:
    entry = in_unit(read_amounts(ledger, column, "entry time"), ledger.table, column, outcome.unit)
    late = entry >= outcome.time
    ledger.exclude(late, "entry time is not before the end of follow-up", showing=column)
    return entry


def _counts(ledger: Ledger, column: str) -> Numbers:
    count = read_amounts(ledger, column, "count")
    fractional = ledger.kept & (count != np.floor(count))
    if fractional.sum() > max(1, _STRAY_FRACTIONS * ledger.kept.sum()):
        raise InputError(
            f"Column {quoted(column)} holds fractions such as {count[fractional][0]:g}, so it "
            "cannot say how many patients each row stands for. Sampling or propensity weights "
            "need other standard errors than counts, and cannot be used. Remove the count column.",
            flag="--count or --no-count",
        )
    ledger.exclude(fractional, "count is not a whole number", showing=column)
    ledger.exclude(count == 0, "count is 0")
    return count


# Once restacked, a file with a column for each group has one column of durations.
_READERS: dict[Layout, Callable[[Ledger, Columns, Mask | None], Outcome]] = {
    "duration": _from_durations,
    "dates": _from_dates,
    "bounds": _from_bounds,
    "status_per_group": _from_durations,
    "time_per_group": _from_durations,
}
