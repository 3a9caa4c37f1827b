"""Choices of where a file holds the outcome."""

from __future__ import annotations

from typing import Literal

from survdash.plan.base import Choices, TimeUnit
from survdash.plan.dates import Dates

Layout = Literal["duration", "dates", "status_per_group", "time_per_group", "bounds"]


class Columns(Choices):
    """Which columns hold the outcome, and what their values mean."""

    # None lets the other choices say: see `shape`.
    layout: Layout | None = None
    time: str | None = None
    # Where `time` is filled for events only: the time to the last contact, for the others.
    last_seen_time: str | None = None
    dates: Dates = Dates()
    # The last time seen without the event, and the first time seen with it.
    lower: str | None = None
    upper: str | None = None
    # A column for each group: of statuses beside `time`, or else of times.
    group_columns: tuple[str, ...] = ()
    # For each group's column of times, its status column, or None if it has none.
    group_events: tuple[str | None, ...] = ()
    event: str | None = None
    event_values: tuple[str, ...] = ()
    # Statuses that rule the event out, such as death before relapse. They are not censoring.
    competing_values: tuple[str, ...] = ()
    all_events: bool = False
    blank_censored: bool = False
    entry: str | None = None
    count: str | None = None
    # Each row is one patient, even if a column looks like a count.
    no_count: bool = False
    unit: TimeUnit | None = None
    # Completes "228 patients: 165 ...". Empty takes the wording from the event value.
    event_name: str = ""

    @property
    def shape(self) -> Layout:
        """The layout that was chosen, or else the one that the chosen columns imply."""
        if self.layout is not None:
            return self.layout
        if self.lower is not None or self.upper is not None:
            return "bounds"
        if self.group_columns:
            return "time_per_group" if self.time is None else "status_per_group"
        return "dates" if any(self.date_columns) else "duration"

    @property
    def date_columns(self) -> tuple[str | None, ...]:
        return self.dates.start, self.dates.end, self.dates.last_seen

    @property
    def in_use(self) -> frozenset[str]:
        """Every column that has a part in the outcome."""
        times = self.time, self.last_seen_time, self.lower, self.upper, self.entry
        per_group = *self.group_columns, *self.group_events
        named = (*times, self.event, self.count, *self.date_columns, *per_group)
        return frozenset(name for name in named if name is not None)
