"""Infer how follow-up is recorded: the layout, its times or dates, their unit and any count."""

from __future__ import annotations

from operator import attrgetter

from survdash.cohort.cdisc import stated_unit
from survdash.cohort.outcome import blanks_show_censoring, refuse_dates_as_times
from survdash.cohort.suggest.draft import Draft, belonging_with
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells import headers as names
from survdash.intake.cells.headers import Header
from survdash.intake.infer.bound_pairs import ask_if_bounds, clearly_bounds
from survdash.intake.infer.candidates import Candidate, Fit, holds_statuses
from survdash.intake.infer.counts import ask_count, is_clearly_a_count, possible_counts
from survdash.intake.infer.date_roles import Role, is_event_date
from survdash.intake.wording import listed, quoted
from survdash.plan.data import Layout

_DATE_ROLES: dict[Role, tuple[str, str]] = {
    "start": ("Start date", "--start"),
    "end": ("End date", "--end"),
    "last_seen": ("Last seen", "--last-seen"),
}


def likely_layout(draft: Draft) -> Layout | None:
    columns = draft.columns
    if columns.shape == "duration" and columns.time is None:
        if draft.bound_pairs:
            clear = clearly_bounds(draft.table, columns, draft.bound_pairs, draft.candidates)
            return "bounds" if clear else None
        timed = any(column.time >= Fit.LIKELY for column in draft.unused(attrgetter("time")))
        return "dates" if not timed and len(draft.date_roles) > 1 else None
    if columns.shape == "time_per_group" and not (columns.event or columns.group_events):
        statuses = all(holds_statuses(draft.table, name) for name in columns.group_columns)
        return "status_per_group" if statuses else None
    return None


def fill_time(draft: Draft) -> None:
    if (time := draft.columns.time) is not None:
        refuse_dates_as_times(draft.table, time)
        return
    if draft.bound_pairs:
        raise ask_if_bounds(draft.bound_pairs[0])
    numeric = draft.unused(attrgetter("time"))
    if not numeric:
        raise InputError(
            "No column holds numbers that could be the follow-up time. The file needs a "
            "column with each patient's time to the event or to the last contact, or "
            "columns with the dates on which follow-up starts and ends.",
            flag="--time",
        )
    likely = [column for column in numeric if column.time >= Fit.LIKELY]
    rivals = belonging_with(draft.columns.event, likely)
    others = [column for column in numeric if column.event < Fit.LIKELY]
    if len(rivals) != 1 or (rivals[0].time < Fit.CLEAR and not _alone(rivals[0], others)):
        shown = likely if len(likely) > 1 else others or numeric
        raise ChoiceNeededError(
            "Which column holds the follow-up time? "
            f"It could be {listed((column.name for column in shown), 'or')}.",
            flag="--time",
        )
    draft.choose("time", rivals[0].name, f"Time: column {quoted(rivals[0].name)}")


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
    if len(units) == 1 and (unit := units.pop()):
        draft.choose("unit", unit, f"Time unit: {unit}, from the column's name")
    elif columns.time is not None and (unit := stated_unit(draft.ledger, columns.time)):
        draft.choose("unit", unit, f"Time unit: {unit}, as the file states")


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


def fill_dates(draft: Draft) -> None:
    free = {n: role for n, role in draft.date_roles.items() if n not in draft.columns.in_use}
    named = {role: [name for name in free if free[name] == role] for role in _DATE_ROLES}
    # A date with no known part may be the one that follow-up really starts or ends on.
    unknown = [name for name in free if free[name] is None]
    questions = []
    for role, (title, flag) in _DATE_ROLES.items():
        if draft.columns.dates.get(role) is not None or not _needs_date(draft, role, named):
            continue
        rivals = named[role] + (unknown if role != "last_seen" else [])
        if len(rivals) == 1 and named[role]:
            draft.choose(f"dates.{role}", rivals[0], f"{title}: column {quoted(rivals[0])}")
            continue
        hint = f" It could be {listed(rivals or free, 'or')}." if free else ""
        questions.append(
            ChoiceNeededError(f"Which column holds the {title.lower()}?{hint}", flag=flag)
        )
    if questions:
        raise questions[0]


def _needs_date(draft: Draft, role: Role, named: dict[Role, list[str]]) -> bool:
    dates = draft.columns.dates
    if role == "end":
        lone_date = dates.last_seen is not None or len(named["last_seen"]) == 1
        return bool(named["end"]) or not lone_date or None in draft.date_roles.values()
    if role == "last_seen":
        gaps = (
            dates.end is None
            or is_event_date(dates.end)
            or blanks_show_censoring(draft.ledger, draft.columns)
        )
        return gaps and bool(named["last_seen"])
    return True


def fill_count(draft: Draft) -> None:
    names = possible_counts(draft.table, draft.plan)
    clear = [name for name in names if is_clearly_a_count(draft.table, name)]
    if len(clear) == 1:
        draft.choose("count", clear[0], f"Patients in each row: column {quoted(clear[0])}")


def ask_about_counts(draft: Draft) -> None:
    if names := possible_counts(draft.table, draft.plan):
        raise ask_count(names)


def _alone(column: Candidate, numeric: list[Candidate]) -> bool:
    """Whether every other column of numbers is plainly something else."""
    return all(
        other is column or other.group or other.header.has(names.NOT_OUTCOME_WORDS)
        for other in numeric
    )
