"""Flags that say where a file holds the outcome."""

from __future__ import annotations

import argparse
import datetime
from typing import get_args

from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.dates import DateOrder


def _day(typed: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(typed)
    except ValueError:
        raise argparse.ArgumentTypeError("write the year first, as in 2024-06-30") from None


def _column_or_none(typed: str) -> str | None:
    return None if typed == "-" else typed


def add_column_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("columns").add_argument
    add("--time", dest="columns.time", metavar="COL", help="time to the event or last contact")
    add("--event", dest="columns.event", metavar="COL", help="the status at that time")
    add(
        "--event-value",
        dest="columns.event_values",
        action="append",
        metavar="V",
        help="a status that means the event; may be repeated",
    )
    add(
        "--competing-value",
        dest="columns.competing_values",
        action="append",
        metavar="V",
        help="a status that rules the event out, such as death before relapse; may be repeated",
    )
    add(
        "--all-events",
        dest="columns.all_events",
        action="store_const",
        const=True,
        help="there is no status column, because nobody is censored",
    )
    add(
        "--blank-censored",
        dest="columns.blank_censored",
        action="store_const",
        const=True,
        help="a blank status means censored; otherwise those rows are excluded",
    )
    add("--entry", dest="columns.entry", metavar="COL", help="time of delayed entry")
    add("--count", dest="columns.count", metavar="COL", help="patients that each row stands for")
    add(
        "--no-count",
        dest="columns.no_count",
        action="store_const",
        const=True,
        help="each row is one patient, although a column looks like a count",
    )
    add("--unit", dest="columns.unit", choices=list(DAYS_PER_UNIT), help="the unit of the times")
    _add_date_flags(parser)
    _add_bound_flags(parser)
    _add_group_column_flags(parser)


def _add_bound_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("bounds, in place of --time and --event").add_argument
    add(
        "--lower",
        dest="columns.lower",
        metavar="COL",
        help="the last time seen without the event; blank or 0 is left-censored",
    )
    add(
        "--upper",
        dest="columns.upper",
        metavar="COL",
        help="the first time seen with the event; blank or Inf is right-censored",
    )


def _add_date_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("dates, in place of --time").add_argument
    add("--start", dest="columns.dates.start", metavar="COL", help="when follow-up starts")
    add(
        "--end",
        dest="columns.dates.end",
        metavar="COL",
        help="the date of the event; with --event, of the event or last contact",
    )
    add(
        "--last-seen",
        dest="columns.dates.last_seen",
        metavar="COL",
        help="the last contact; beside --time, the time to it",
    )
    add(
        "--cut-off",
        dest="columns.dates.cut_off",
        type=_day,
        metavar="YYYY-MM-DD",
        help="the last day that counts",
    )
    add(
        "--date-order",
        dest="columns.dates.order",
        choices=get_args(DateOrder),
        help="the order of day, month and year in 03/04/20",
    )


def _add_group_column_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a column for each group").add_argument
    add(
        "--group-columns",
        dest="columns.group_columns",
        action="extend",
        nargs="+",
        metavar="COL",
        help="each group's statuses, beside --time; or else each group's times",
    )
    add(
        "--group-events",
        dest="columns.group_events",
        action="extend",
        nargs="+",
        type=_column_or_none,
        metavar="COL",
        help="the status column of each column of times, or - where there is none",
    )
