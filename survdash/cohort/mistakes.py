"""Signs of likely mistakes in rows that can be analysed. They are noticed, never changed."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cell_notices import time_columns
from survdash.intake.cells.headers import BIRTH_WORDS, Header
from survdash.intake.cells.values import is_missing
from survdash.intake.cells.vocabulary import words
from survdash.intake.infer.identifiers import are_start_stop_rows, identifier_column, names_a_place
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted, rows
from survdash.notices import Notice
from survdash.plan import Plan
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.data import Columns

_LONGEST_STUDY, _LONGEST_LIFE = 60, 120  # years
_AGE_WORDS = BIRTH_WORDS | words("age alter edad età lifespan")
_DATE_LIKE = {"calendar years": (1900, 2100), "a spreadsheet's dates": (29000, 55000)}
_ENOUGH_FOR_A_PATTERN = 10


def repeated_identifier(
    table: Table, kept: Mask, columns: Columns, starts: list[str]
) -> Notice | None:
    """A notice of the first repeat in the column that best identifies patients.

    `starts` are the columns that may hold the start of each row's interval.
    """
    if (name := identifier_column(table)) is None:
        return None
    identifiers = table.frame[name] if kept.all() else table.frame[name][kept]
    if not pd.api.types.is_numeric_dtype(identifiers):
        identifiers = identifiers.astype("str").str.strip().str.lower()
    repeats = identifiers[identifiers.duplicated()]
    repeats = repeats[~is_missing(repeats)]
    # Patients have a few rows each, and studies or hospitals have many.
    places = len(identifiers) - len(repeats)
    if repeats.empty or (
        names_a_place(Header.of(name)) and (places == 1 or len(identifiers) > 5 * places)
    ):
        return None
    first = identifiers.index[identifiers == repeats.iloc[0]][0]
    count = rows(len(repeats))
    repeat = (
        f"Column {quoted(name)} repeats an earlier patient in {count} (see rows {first} and "
        f"{repeats.index[0]})."
    )
    if columns.time and any(are_start_stop_rows(table, start, columns.time) for start in starts):
        return Notice(
            "start_stop_rows",
            f"{repeat} These are start-stop rows: keep them all, with the start as the entry time. "
            "Curves and hazard ratios are then right if nobody has two events, but every count "
            "of patients, and of the censored, is a count of rows.",
        )
    return Notice(
        "repeated_patient",
        f"{repeat} Each row counts as a separate patient, so keep or filter one row for each.",
        rows=count,
    )


def follow_up_notices(data: se.SurvivalData, plan: Plan) -> Iterator[Notice]:
    at_start = data.event & (data.time == 0)
    if at_start.any():
        count = np.count_nonzero(at_start) if data.weight is None else data.weight[at_start].sum()
        events = f"{count:,.0f} {'event is' if count == 1 else 'events are'}"
        yield (
            Notice(
                "events_at_zero",
                f"{events} at time 0, so survival starts below 100%. "
                "Check that 0 does not stand for an unknown time.",
                events=events,
            )
        )
    if doubt := _implausible(data, plan):
        yield doubt


def _implausible(data: se.SurvivalData, plan: Plan) -> Notice | None:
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
            return Notice(
                "times_like_dates",
                f"Every time is between {shortest:.6g} and {longest:.6g}, like {kind}. The time "
                "must be the length of follow-up, not the moment when it ended.",
            )
    if stated is None:
        return None
    days = longest * DAYS_PER_UNIT[stated]
    years = days / DAYS_PER_UNIT["years"]
    names = (*time_columns(columns), columns.dates.start)
    is_age = columns.entry is not None or any(Header.of(n).has(_AGE_WORDS) for n in names if n)
    if years > (_LONGEST_LIFE if is_age else _LONGEST_STUDY):
        in_years = "" if stated == "years" else f", or {years:,.0f} years"
        check = "the dates" if from_dates else "the unit and the longest times"
        return Notice(
            "times_too_long",
            f"The longest follow-up is {longest:,.0f} {stated}{in_years}. Check {check}.",
        )
    if enough and days < 1 and not timescale.horizon:
        return Notice(
            "times_too_short",
            f"No follow-up reaches one day. Check that the times are in {stated}.",
        )
    return None
