"""Dates in a filter: the one that the user typed, and the column that it is compared with."""

from __future__ import annotations

import datetime
import re

from survdash.intake.cells.dates.moments import read_moments
from survdash.intake.cells.durations import Numbers
from survdash.intake.ledger import Ledger
from survdash.intake.wording import quoted
from survdash.notices import Notice
from survdash.plan.data import Columns

HOW_TO_TYPE = "with the year first, as in 2020-01-31"


def typed_date(text: str) -> datetime.date | None:
    """Only with the year first, since 03/04/2020 could be either of two days."""
    if found := re.fullmatch(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)", text.strip()):
        try:
            return datetime.date(int(found[1]), int(found[3]), int(found[4]))
        except ValueError:
            return None
    return None


def column_days(ledger: Ledger, column: str, columns: Columns, flag: str) -> Numbers:
    """Each row's day, or NaN. Every row is evidence, so the order of the filters is immaterial."""
    everyone = Ledger(ledger.table)
    everyone.exclude_listed(ledger.table.damaged)
    outcome = columns.date_columns if columns.shape == "dates" else ()
    # A date of the outcome is read beside the others, as it will be for the follow-up.
    names = list(dict.fromkeys(filter(None, outcome))) if column in outcome else [column]
    read = read_moments(everyone, [(name, flag) for name in names], columns.dates.order)
    if column not in outcome:
        notices = (
            Notice(said.code, f"For the filter on {quoted(column)}: ", said, **said.values)
            for said in everyone.notices
        )
        ledger.notices += [notice for notice in notices if notice not in ledger.notices]
    return read[names.index(column)].day
