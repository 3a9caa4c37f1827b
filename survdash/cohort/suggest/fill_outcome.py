"""Take the one plausible reading of a duration or of dates, or ask which is meant."""

from __future__ import annotations

from survdash.cohort.outcome import ask_event_column, refuse_dates_as_times
from survdash.cohort.stacking import filled_cells
from survdash.cohort.suggest.draft import Draft
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.infer.bound_pairs import ask_if_bounds
from survdash.intake.infer.candidates import Fit
from survdash.intake.infer.outcome import Verdict, weigh_readings
from survdash.intake.infer.questions import ask_which_reading, open_parts
from survdash.intake.infer.readings import PARTS, Part
from survdash.intake.wording import listed, quoted
from survdash.plan.data import Columns

MARKS = "Censoring: times marked with +; all others are events"
_TITLES: dict[Part, str] = {
    "time": "Time",
    "dates.start": "Start date",
    "dates.end": "End date",
    "event": "Status",
    "last_seen_time": "Time to the last contact",
    "dates.last_seen": "Last seen",
}


def fill_columns(draft: Draft) -> None:
    columns = draft.columns
    if columns.time is not None:
        refuse_dates_as_times(draft.table, columns.time)
    elif columns.shape == "duration" and draft.bound_pairs:
        raise ask_if_bounds(draft.bound_pairs[0])
    verdict = weigh_readings(draft.evidence, columns.changed("layout", draft.layout), draft.taken)
    if reading := verdict.taken:
        _adopt(draft, reading.columns, list(PARTS))
        found = reading.columns
        if found.time and not (found.event or found.all_events or found.last_seen_time):
            draft.inferences.append(MARKS)
    elif not _is_followable(columns):
        raise _question(draft, verdict)


def _is_followable(columns: Columns) -> bool:
    """The user has said enough. What it leaves unused is pointed out, and not asked about."""
    if columns.shape != "dates":
        return columns.time is not None and (columns.event is not None or columns.all_events)
    start, end, last_seen = columns.date_columns
    ends = (end, last_seen or columns.dates.cut_off, columns.event or columns.all_events)
    return start is not None and sum(map(bool, ends)) >= 2


def _adopt(draft: Draft, found: Columns, parts: list[Part]) -> None:
    for part in sorted(parts, key=lambda part: part == "event"):
        if (name := found.get(part)) is not None and draft.plan.columns.get(part) is None:
            draft.choose(part, name, f"{_TITLES[part]}: column {quoted(name)}")


def _question(draft: Draft, verdict: Verdict) -> InputError:
    if not verdict.plausible:
        return _nothing_fits(draft)
    readings, unsettled = verdict.plausible, open_parts(verdict)
    if len({reading.columns.shape for reading in readings}) == 1:
        # Nothing past an open part is filled in if that could make a plan that seems complete.
        alone = unsettled in (["time"], ["dates.start"])
        settled = PARTS if alone else PARTS[: PARTS.index(unsettled[0])]
        _adopt(draft, readings[0].columns, [part for part in settled if part not in unsettled])
    flags = [c.name for c in draft.candidates if c.event and c.name not in draft.taken]
    one_each = len(flags) > 1 and (filled_cells(draft.table, flags).sum(axis=1) == 1).all()
    if unsettled[0] == "event" and one_each:
        return ChoiceNeededError(
            f"Each row has a value in just one of {listed(flags)}, so these look like a status "
            "column for each group, as in Prism. If so, choose that layout.",
            flag="--group-columns, or else --event",
            about="group_columns",
        )
    return ask_which_reading(verdict)


def _nothing_fits(draft: Draft) -> InputError:
    columns = draft.columns
    if columns.shape == "dates":
        start, end, last_seen = columns.date_columns
        if start is not None and (end or last_seen) is not None:
            return ask_event_column()
        role = "start" if start is None else "end"
        return ChoiceNeededError(f"Which column holds the {role} date?", flag=f"--{role}")
    if columns.time is not None:
        return ask_event_column()
    if any(column.time > Fit.NONE for column in draft.candidates):
        return ChoiceNeededError("Which column holds the follow-up time?", flag="--time")
    return InputError(
        "No column holds numbers that could be the follow-up time. The file needs a column with "
        "each patient's time to the event or to the last contact, or columns with the dates on "
        "which follow-up starts and ends.",
        flag="--time",
    )
