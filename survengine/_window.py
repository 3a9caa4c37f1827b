"""The stretch of time between a start and a horizon, and what the data can say about it."""

from __future__ import annotations

import math
from dataclasses import replace
from numbers import Real

import numpy as np

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._curve import curve_notices
from survengine._ordering import snap_to
from survengine._risk_sets import RiskSets

FEW_AT_RISK = 5


def read_time(value: object, name: str) -> float:
    """One finite, non-negative time."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise SurvivalError(f"{name} is {value!r}. Give one time, as a number that is 0 or more.")
    return float(value)


def first_entry(table: RiskSets) -> float:
    """When observation begins."""
    return 0.0 if table.entry_time is None else float(table.entry_time[0])


def followed_after(table: RiskSets, times: FloatArray) -> FloatArray:
    """The number at risk just after each time."""
    _, through = table.locate(times)
    gone = table.total_events[through] + table.total_censored[through]
    if table.entry_time is None:
        return float(table.entered[-1]) - gone
    entries = np.searchsorted(table.entry_time, snap_to(times, table.entry_time), side="right")
    return table.entered[entries] - gone


def rows_after(table: RiskSets, start: float) -> RiskSets:
    """The risk sets of those who are still event-free after `start`. It may have no rows."""
    asked = np.array([start])
    first = table.locate(asked)[1][0]
    entered = table.entered - table.total_events[first] - table.total_censored[first]
    entry_time = table.entry_time
    if entry_time is not None:
        early = np.searchsorted(entry_time, snap_to(asked, entry_time)[0], side="right")
        entry_time, entered = entry_time[early:], entered[early:]
        if entered[0]:
            entry_time, entered = np.append(start, entry_time), np.append(0.0, entered)
    return replace(_rows(table, slice(first, None)), entry_time=entry_time, entered=entered)


def _rows(table: RiskSets, rows: slice) -> RiskSets:
    names = ("time", "n_risk", "n_event", "n_censor")
    return replace(table, **{name: getattr(table, name)[rows] for name in names})


def choose_start(tables: list[RiskSets], start: object) -> tuple[float | None, tuple[Notice, ...]]:
    """The start that all groups share. None is the origin, where an event at 0 still counts."""
    if start is not None:
        return read_time(start, "start"), ()
    latest = max(map(first_entry, tables))
    if not latest:
        return None, ()
    who = "No one is" if len(tables) == 1 else "Not every group is"
    message = (
        f"{who} under observation before time {latest:.10g}, so the results start there. They "
        "describe patients who are still event-free at that time, and leave out all time before it."
    )
    return latest, (Notice(message, "late_start"),)


def require_after(end: float, name: str, start: float | None) -> None:
    """Refuse a stretch of no length."""
    if end <= (start or 0):
        raise SurvivalError(
            f"The {name}, {end:.10g}, is not after the start, {start or 0:.10g}. "
            f"Choose a later {name} or an earlier start."
        )


def obstacle(table: RiskSets, start: float | None, end: float) -> Notice | None:
    """Why survival from `start` to `end` cannot be estimated, if it cannot."""
    later = table if start is None else rows_after(table, start)
    ends = f"Follow-up ends at time {table.time[-1]:.10g}"
    if not len(later.time):
        message = f"{ends}, so no one is at risk after {start:.10g}."
        return Notice(message, "no_one_at_start", "Choose an earlier start.")
    if start is not None and not followed_after(table, np.array([start]))[0]:
        return Notice(
            f"No one is at risk just after time {start:.10g}, so survival from there is unknown.",
            "no_one_at_start",
            f"Start at {first_entry(later):.10g}, when the next patient enters, or later.",
        )
    if is_past_follow_up(table, end) and not (later.n_risk == later.n_event).any():
        message = (
            f"{ends} with patients still event-free, so the curve is unknown from there to "
            f"{end:.10g}."
        )
        return Notice(
            message, "past_follow_up", f"Choose a time no later than {table.time[-1]:.10g}."
        )
    return None


def is_past_follow_up(table: RiskSets, time: float) -> bool:
    """Whether `time` is later than every exit."""
    return bool(table.locate(np.array([time]))[0][0] == len(table.time))


def cautions(table: RiskSets, start: float | None, end: float) -> tuple[Notice, ...]:
    """What weakens an estimate from `start` to `end` that has no obstacle."""
    later = table if start is None else rows_after(table, start)
    asked = np.array([end])
    before, through = (int(rows[0]) for rows in later.locate(asked))
    gaps = curve_notices(_rows(later, slice(before + 1)))
    notices = [notice for notice in gaps if notice.code == "risk_set_empties"]
    if not later.total_events[through]:
        stretch = "by time" if start is None else f"between times {start:.10g} and"
        message = (
            f"No one had the event {stretch} {end:.10g}, so the standard error is 0 and "
            "intervals that rest on it are too narrow."
        )
        notices.append(Notice(message, "no_events"))
    at_risk = int(later.at_risk(asked)[0])
    if at_risk < FEW_AT_RISK and (later.n_risk > later.n_event)[:through].all():
        who = {0: "No one is", 1: "Only 1 patient is"}.get(at_risk, f"Only {at_risk} patients are")
        message = f"{who} at risk at time {end:.10g}, so the intervals may be too narrow."
        notices.append(Notice(message, "few_at_risk"))
    return tuple(notices)
