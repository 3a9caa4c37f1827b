"""Infer which values of the status are the event, and the status of a column for each group."""

from __future__ import annotations

from operator import attrgetter

import numpy as np

from survdash.cohort.build import select_rows
from survdash.cohort.stacking import ask_group_events, filled_cells, one_row_each
from survdash.cohort.status import competing_labels
from survdash.cohort.suggest.draft import Draft
from survdash.cohort.suggest.fill_outcome import MARKS
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.durations import has_marks, rough_numbers
from survdash.intake.cells.values import is_missing
from survdash.intake.infer.candidates import Fit
from survdash.intake.infer.date_roles import dated, sole_event_date
from survdash.intake.infer.event_values import Coding, coding_by_dates, coding_by_words
from survdash.intake.infer.questions import ask_which_values
from survdash.intake.infer.status_coding import ask_event_value, known_values, status_labels
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted, rows
from survdash.plan.data import Columns


def fill_group_events(draft: Draft) -> None:
    columns = draft.columns
    times = columns.group_columns
    if not times or columns.group_events or columns.all_events:
        return
    likely = [c for c in draft.unused(attrgetter("event")) if c.event >= Fit.LIKELY]
    statuses = [columns.event] if columns.event else [column.name for column in likely]
    sure = columns.event or (len(likely) == 1 and likely[0].event is Fit.CLEAR)
    if sure and filled_cells(draft.table, times).sum(axis=1).max() <= 1:
        inference = f"Status: column {quoted(statuses[0])}, as each row has one time"
        draft.choose("group_events", (statuses[0],) * len(times), inference)
    elif not statuses and any(has_marks(draft.table, name) for name in times):
        draft.inferences.append(MARKS)
    else:
        raise ask_group_events(columns, statuses)


def fill_event_values(draft: Draft) -> None:
    if draft.columns.event_values or draft.columns.all_events:
        return
    patients = one_row_each(draft.table, draft.in_force())
    table, columns = patients.table, patients.plan.columns
    if (column := columns.event) is None:
        return
    among = (draft.ledger if patients.sources is None else select_rows(patients)).kept
    if patients.has_status is not None:
        among = among & patients.has_status
    among = _with_follow_up(table, columns, among)
    labels = status_labels(table, column)
    values = known_values(labels, column, among)
    competing = competing_labels(columns.competing_values, values, column, table)
    # A value that only excluded rows hold says nothing about the others.
    values = known_values(labels.only(among), column, among)
    values = {label: count for label, count in values.items() if label not in competing}
    coding = coding_by_words(values, column, columns.time or columns.dates.end)
    witness, timed_event = _witness(draft, coding) or ("", None)
    if timed_event is not None:
        counts = dict.fromkeys(values, 0) | labels.counts(among & timed_event)
        coding = coding_by_dates(values, counts, column, witness) or coding
    blank = (labels.codes < 0) & among
    if not coding.sure:
        asked = ask_event_value(values, column)
        if not isinstance(asked, ChoiceNeededError):
            raise asked
        raise ask_which_values(asked, draft.plan.columns, values, coding, blanks=bool(blank.any()))
    _settle_blanks(draft, column, values, coding, blank, timed_event)
    censored = [label for label in values if label not in coding.events]
    seen = [label for label in coding.events if values[label]]
    rest = f"; censored: {listed(censored)}" if censored else ""
    draft.choose("event_values", coding.events, f"Event: {listed(seen) or 'none'}{rest}")


def _with_follow_up(table: Table, columns: Columns, among: Mask) -> Mask:
    """Without the rows that have no time or start, such as a total or a note under the table."""
    clocks = columns.time, columns.last_seen_time, columns.dates.start
    blank = [is_missing(table.frame[name]) for name in clocks if name is not None]
    timed: Mask = among & ~np.logical_and.reduce(blank) if blank else among
    return timed if timed.any() else among


def _witness(draft: Draft, by_words: Coding) -> tuple[str, Mask] | None:
    """A column that is filled for events only, which shows what the status's codes mean."""
    table, columns = draft.table, draft.columns
    if columns.time is not None and columns.last_seen_time is not None:
        return columns.time, rough_numbers(table.frame[columns.time], table)[0] >= 0
    name = columns.dates.end
    if columns.shape == "duration" and not by_words.sure:
        name = date.name if (date := sole_event_date(draft.evidence)) else None
    return None if name is None else (name, dated(table, name).filled)


def _settle_blanks(
    draft: Draft,
    column: str,
    values: dict[str, int],
    coding: Coding,
    blank: Mask,
    timed: Mask | None,
) -> None:
    if not blank.any():
        return
    count = rows(int(blank.sum()))
    if set(values) <= set(coding.events) and not draft.columns.blank_censored:
        if timed is not None and not (blank & timed).any():
            draft.choose("blank_censored", True, "Censored: a blank status, as no event is dated")
            return
        raise ChoiceNeededError(
            f"Column {quoted(column)} holds only {listed(coding.events)} and is blank in {count}. "
            "If a blank means no event, count blanks as censored. To exclude them instead, choose "
            "the event value.",
            flag="--blank-censored or --event-value",
        )
    if not any(values[label] for label in coding.events):
        raise ChoiceNeededError(
            f"Column {quoted(column)} marks only censoring and is blank in {count}. If a blank "
            "means the event, fill those cells in. Otherwise choose the event value.",
            flag="--event-value",
        )
