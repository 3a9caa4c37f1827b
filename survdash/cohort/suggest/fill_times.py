"""Infer the rarer layouts, the unit of time, an entry time and any count."""

from __future__ import annotations

from operator import attrgetter

from survdash.cohort.cdisc import stated_unit
from survdash.cohort.outcome import refuse_dates_as_times
from survdash.cohort.suggest.draft import Draft
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.durations import cell_unit
from survdash.intake.cells.headers import ENTRY_WORDS, Header, headers_of
from survdash.intake.infer.bound_pairs import clearly_bounds
from survdash.intake.infer.candidates import Fit, holds_statuses
from survdash.intake.infer.counts import ask_count, is_clearly_a_count, possible_counts
from survdash.intake.infer.identifiers import are_start_stop_rows
from survdash.intake.wording import listed, quoted
from survdash.plan.data import Layout


def likely_layout(draft: Draft) -> Layout | None:
    columns = draft.columns
    if columns.shape == "duration" and columns.time is None and draft.bound_pairs:
        clear = clearly_bounds(draft.table, columns, draft.bound_pairs, draft.candidates)
        return "bounds" if clear else None
    if columns.shape == "time_per_group" and not (columns.event or columns.group_events):
        statuses = all(holds_statuses(draft.table, name) for name in columns.group_columns)
        return "status_per_group" if statuses else None
    return None


def fill_unit(draft: Draft) -> None:
    columns = draft.columns
    if columns.unit is not None:
        return
    if columns.shape == "dates":
        if any(columns.date_columns):
            draft.choose("unit", "days", "Time unit: days, counted between the dates")
        return
    times = columns.group_columns if columns.shape == "time_per_group" else [columns.time or ""]
    if columns.shape == "bounds":
        times = [columns.lower or "", columns.upper or ""]
    units = {Header.of(name).unit for name in times}
    if columns.time is not None and (unit := cell_unit(draft.table, columns.time)):
        draft.choose("unit", unit, f"Time unit: {unit}, as typed in the cells")
    elif len(units) == 1 and (unit := units.pop()):
        draft.choose("unit", unit, f"Time unit: {unit}, from the column's name")
    elif columns.time is not None and (unit := stated_unit(draft.ledger, columns.time)):
        draft.choose("unit", unit, f"Time unit: {unit}, as the file states")


def fill_shared_time(draft: Draft) -> None:
    """The one column of times beside a status column for each group."""
    if (time := draft.columns.time) is not None:
        refuse_dates_as_times(draft.table, time)
        return
    numeric = draft.unused(attrgetter("time"))
    likely = [column for column in numeric if column.time >= Fit.LIKELY]
    if len(likely) != 1 or (likely[0].time < Fit.CLEAR and len(numeric) > 1):
        shown = [column.name for column in (likely if len(likely) > 1 else numeric)]
        hint = f" It could be {listed(shown, 'or')}." if shown else ""
        raise ChoiceNeededError(f"Which column holds the follow-up time?{hint}", flag="--time")
    draft.choose("time", likely[0].name, f"Time: column {quoted(likely[0].name)}")


def fill_entry(draft: Draft) -> None:
    columns = draft.columns
    if columns.entry is not None or columns.time is None:
        return
    for header in headers_of(draft.table):
        free = header.has(ENTRY_WORDS) and header.name not in draft.taken
        if free and are_start_stop_rows(draft.table, header.name, columns.time):
            reason = "as each row of a patient starts where the one before stops"
            draft.choose(
                "entry", header.name, f"Entry time: column {quoted(header.name)}, {reason}"
            )
            return


def fill_bounds(draft: Draft) -> None:
    chosen = draft.columns.lower, draft.columns.upper
    fitting = [
        pair
        for pair in draft.bound_pairs
        if all(given in {None, name} for given, name in zip(chosen, pair, strict=True))
    ]
    for place, side in enumerate(("lower", "upper")):
        if chosen[place] is not None:
            continue
        names = [pair[place] for pair in fitting]
        if len(names) != 1:
            hint = f" It could be {listed(names, 'or')}." if names else ""
            raise ChoiceNeededError(
                f"Which column holds the {side} bound of the event's time?{hint}",
                flag=f"--{side}",
            )
        draft.choose(side, names[0], f"{side.capitalize()} bound: column {quoted(names[0])}")


def fill_count(draft: Draft) -> None:
    names = possible_counts(draft.table, draft.plan)
    clear = [name for name in names if is_clearly_a_count(draft.table, name)]
    if len(clear) == 1:
        draft.choose("count", clear[0], f"Patients in each row: column {quoted(clear[0])}")


def ask_about_counts(draft: Draft) -> None:
    if names := possible_counts(draft.table, draft.plan):
        raise ask_count(names)
