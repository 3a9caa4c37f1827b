"""Columns that look like part of the outcome but have no part in it."""

from __future__ import annotations

from collections.abc import Iterator

from survdash.errors import InputError
from survdash.intake.cells.dates.messages import which_rows
from survdash.intake.cells.headers import Header
from survdash.intake.cells.sampling import sampled_rows
from survdash.intake.cells.values import is_missing
from survdash.intake.infer.candidates import Fit, candidates
from survdash.intake.infer.date_roles import Role, date_columns, dated
from survdash.intake.infer.date_words import words_for_no_event
from survdash.intake.infer.event_values import coding_by_words
from survdash.intake.infer.statuses import Status
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import quoted
from survdash.notices import Notice
from survdash.plan import Plan
from survdash.plan.data import Columns


def unused_outcome_columns(table: Table, plan: Plan) -> tuple[str, ...]:
    """Every status, length of time and date that the plan leaves aside, in the file's order."""
    sample = sampled_rows(table)
    alike = {c.name for c in candidates(sample) if c.looks_like_outcome}
    alike |= {date.name for date in date_columns(sample)}
    unused = alike - plan.columns.in_use - set(plan.grouping.columns)
    return tuple(name for name in table.frame.columns if name in unused)


def uncounted_event_notices(
    ledger: Ledger, columns: Columns, ended: Mask, *, of_death: bool
) -> Iterator[Notice]:
    """An unused column may know of events among the rows that count as censored.

    `ended` holds competing events too.
    """
    if columns.shape not in {"duration", "dates"} or columns.dates.cut_off:
        return
    named = frozenset[str]().union(*(Header.of(name).endpoint for name in columns.in_use))
    of_death = named == {"os"} or (of_death and not named)
    for name, event in _other_accounts(ledger, columns, of_death=of_death):
        if (missed := event & ~ended & ledger.kept).any():
            yield (
                Notice(
                    "uncounted_events",
                    f"Column {quoted(name)} is not used, but shows the event in "
                    f"{which_rows(ledger.table.frame.index, missed)}, counted as censored. If it "
                    "is right, survival looks better than it is: use that column, or correct "
                    "those rows.",
                )
            )


def _other_accounts(
    ledger: Ledger, columns: Columns, *, of_death: bool
) -> Iterator[tuple[str, Mask]]:
    table, sample, end = ledger.table, sampled_rows(ledger.table), columns.dates.end
    for date in date_columns(sample) if of_death else ():
        of_deaths = date.role is Role.EVENT and Header.of(date.name).endpoint == {"os"}
        if of_deaths and date.name not in columns.in_use and not date.filled.all():
            yield date.name, dated(table, date.name).filled
    for column in candidates(sample):
        if of_death and column.header.words - {"of"} == {"cause", "death"}:
            yield column.name, _has_a_cause(table, column.name, ledger.kept)
        if column.event is not Fit.CLEAR or column.name in columns.in_use:
            continue
        status = Status(table, column.name, column.event)
        try:
            coding = coding_by_words(status.values, status.name)
        except InputError:  # more values than the sample showed
            continue
        if of_death and status.is_of_death and coding.sure:
            yield status.name, status.events(coding)
        elif end is not None and columns.event is None and status.suits(end):
            following = status.follows(end, dated(table, end).filled, ledger.kept)
            if following is not None:
                yield status.name, status.events(following)


def _has_a_cause(table: Table, column: str, among: Mask) -> Mask:
    gaps = is_missing(table.frame[column])
    # Without blanks, some value stands for the living.
    return ~gaps & ~words_for_no_event(table, column, None, among) & gaps.any()
