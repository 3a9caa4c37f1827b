"""Infer which rows are events: the status column and its values."""

from __future__ import annotations

from operator import attrgetter

from survdash.cohort.build import select_rows
from survdash.cohort.outcome import ask_event_column, blanks_show_censoring
from survdash.cohort.stacking import ask_group_events, filled_cells, one_row_each
from survdash.cohort.status import competing_labels, event_wording, named_event
from survdash.cohort.suggest.draft import Draft, belonging_with
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.durations import has_marks
from survdash.intake.infer.candidates import Fit
from survdash.intake.infer.date_roles import is_event_date
from survdash.intake.infer.status_coding import (
    ask_event_value,
    clear_event_values,
    known_values,
    status_labels,
)
from survdash.intake.wording import listed, quoted, rows

_MARKS = "Censoring: times marked with +; all others are events"


def fill_event(draft: Draft) -> None:
    columns = draft.columns
    if columns.event is not None or columns.all_events:
        return
    possible = draft.unused(attrgetter("event"))
    likely = [column for column in possible if column.event >= Fit.LIKELY]
    rivals = belonging_with(columns.time or columns.dates.end, likely)
    # CDISC defines CNSR as the status. The event's description only repeats it.
    rivals = [rival for rival in rivals if rival.name.upper() == "CNSR"] or rivals
    if len(rivals) == 1 and rivals[0].event is Fit.CLEAR:
        draft.choose("event", rivals[0].name, f"Status: column {quoted(rivals[0].name)}")
    elif not rivals and not columns.event_values and _time_has_marks(draft):
        draft.inferences.append(_MARKS)
    else:
        shown = [column.name for column in (rivals if len(rivals) > 1 else possible)]
        if len(shown) > 1 and (filled_cells(draft.table, shown).sum(axis=1) == 1).all():
            raise ChoiceNeededError(
                f"Each row has a value in just one of {listed(shown)}, so these look like a status "
                "column for each group, as in Prism. If so, choose that layout.",
                flag="--group-columns, or else --event",
            )
        raise ask_event_column(f" It could be {listed(shown, 'or')}." if shown else "")


def fill_event_beside_dates(draft: Draft) -> None:
    columns = draft.columns
    end = columns.dates.end
    if end is not None and blanks_show_censoring(draft.ledger, columns):
        # An "end date" with a few gaps does not say who had the event, if a status does.
        rivalled = any(c.event >= Fit.LIKELY for c in draft.unused(attrgetter("event")))
        if (is_event_date(end) or not rivalled) and not columns.event_values:
            _adopt_status_of_death(draft, end)
            return
    fill_event(draft)


def _adopt_status_of_death(draft: Draft, end: str) -> None:
    """Without it, a patient who is "Dead" on an unknown date would pass for a survivor."""
    if draft.columns.event or draft.columns.all_events or named_event(end) != "died":
        return
    clear = [c.name for c in draft.unused(attrgetter("event")) if c.event is Fit.CLEAR]
    fitting = [name for name in clear if _clear_wording(draft, name) == "died"]
    if len(fitting) == 1:
        draft.choose("event", fitting[0], f"Status: column {quoted(fitting[0])}")


def _clear_wording(draft: Draft, column: str) -> str:
    values = known_values(status_labels(draft.table, column), column, draft.ledger.kept)
    censored = len(values) > len(event := clear_event_values(values, column))
    return event_wording(column, list(event)) if censored else ""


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
        draft.inferences.append(_MARKS)
    else:
        raise ask_group_events(columns, statuses)


def fill_event_values(draft: Draft) -> None:
    columns = draft.columns
    if columns.event_values or columns.all_events:
        return
    patients = one_row_each(draft.table, draft.in_force())
    column = patients.plan.columns.event
    if column is None:
        return
    among = (draft.ledger if patients.sources is None else select_rows(patients)).kept
    if patients.has_status is not None:
        among = among & patients.has_status
    labels = status_labels(patients.table, column)
    values = known_values(labels, column, among)
    for label in competing_labels(columns.competing_values, values, column, patients.table):
        values.pop(label, None)
    event = clear_event_values(values, column)
    if not event:
        raise ask_event_value(values, column)
    censored = [label for label in values if label not in event]
    blanks = int((labels.codes[among] < 0).sum())
    if blanks and not censored and not columns.blank_censored:
        raise ChoiceNeededError(
            f"Column {quoted(column)} holds only {listed(event)} and is blank in "
            f"{rows(blanks)}. If a blank means no event, count blanks as censored. To exclude "
            "them instead, choose the event value.",
            flag="--blank-censored or --event-value",
        )
    if blanks and not any(values[label] for label in event):
        raise ChoiceNeededError(
            f"Column {quoted(column)} marks only censoring and is blank in {rows(blanks)}. If "
            "a blank means the event, fill those cells in. Otherwise choose the event value.",
            flag="--event-value",
        )
    rest = f"; censored: {listed(censored)}" if censored else ""
    draft.choose("event_values", event, f"Event: {listed(event)}{rest}")


def _time_has_marks(draft: Draft) -> bool:
    time = draft.columns.time
    return time is not None and has_marks(draft.table, time)
