"""The patients under analysis, and an account of every row of the file."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.cohort.cache import Results
from survdash.cohort.timescale import time_title
from survdash.errors import InputError
from survdash.intake import wording
from survdash.intake.cells.labels import find_label
from survdash.intake.table import Table
from survdash.notices import Notice
from survdash.notices.message import advised
from survdash.once import once
from survdash.plan import Plan
from survdash.plan.base import TimeUnit

ALL_PATIENTS = "All patients"
NEEDS_EXACT_TIMES = advised(
    "This analysis needs the exact time of each event, to tell who was still at risk "
    "at that moment. In these data an event is only known to lie between a lower and "
    "an upper bound.",
    "The pages Survival curves and Parametric models allow for that.",
)


class ExactTimesNeededError(InputError):
    """Nothing is wrong with the data, but the analysis does not apply to them."""

    def __init__(self) -> None:
        super().__init__(NEEDS_EXACT_TIMES)


@dataclass(frozen=True, eq=False)
class Cohort:
    # A file with a column for each group is restacked here, a row for each patient, so a
    # spreadsheet row can appear more than once.
    table: Table
    # Read it as `data`, or as `intervals` when the file has a lower and an upper bound.
    follow_up: se.SurvivalData | se.IntervalData
    # The position in `table.frame` of each row of `data`.
    positions: NDArray[np.intp]
    # A label for each row of `data`. Categories are in display order, and none is empty.
    group: pd.Categorical
    # None when patients are not grouped: the one label is then ALL_PATIENTS.
    group_title: str | None
    # The unit of `data.time`, if it is known.
    unit: TimeUnit | None
    # Completes "228 patients: 165 ...": "died", or "had the event".
    event_name: str
    # Columns `row` (as the spreadsheet numbers it) and `reason`.
    excluded: pd.DataFrame
    n_filtered: int = 0
    notices: tuple[Notice, ...] = ()
    # The plan as it applies to `table`, restacked or not. Only its `cohort_choices` stay current.
    plan: Plan = field(default_factory=Plan, repr=False)
    # With competing events, what ended each row's follow-up; missing where it is censored. The
    # first category is the event of interest. A category may be empty, as after a filter.
    cause: pd.Categorical | None = None
    # How many rows were excluded for each kind of reason. Unlike `excluded`, it quotes no cell.
    faults: tuple[tuple[str, int], ...] = ()
    # What the user said that cells mean, in sentences that quote the cells.
    meanings: tuple[str, ...] = ()
    # Columns that look like part of the outcome but have none in it.
    unused_columns: tuple[str, ...] = ()
    results: Results = field(default_factory=Results, repr=False)

    def trim_results(self) -> None:
        """Forget the oldest results that the page just drawn did not use, if there are too many."""
        own = [part for part in vars(self).copy().values() if part is not self.results]
        self.results.trim(len(self.positions), own)

    @property
    def data(self) -> se.SurvivalData:
        """Competing events are censored here."""
        if isinstance(self.follow_up, se.IntervalData):
            raise ExactTimesNeededError
        return self.follow_up

    @property
    def intervals(self) -> se.IntervalData | None:
        return self.follow_up if isinstance(self.follow_up, se.IntervalData) else None

    @once
    def interval_groups(self) -> dict[str, se.IntervalData]:
        """Empty unless the file has bounds."""
        return {} if self.intervals is None else dict(zip(self.labels, self.parts, strict=True))

    @once
    def parts(self) -> list[Any]:
        """Each group's own `follow_up`, in the order of the labels."""
        if len(self.labels) == 1:
            return [self.follow_up]
        parts = self.follow_up.split(self.group)
        return [parts[label] for label in self.labels]

    @property
    def competing_labels(self) -> tuple[str, ...]:
        return () if self.cause is None else tuple(map(str, self.cause.categories[1:]))

    @once
    def competing_counts(self) -> dict[str, int]:
        """The patients of each group who had a competing event."""
        if self.cause is None:
            return dict.fromkeys(self.labels, 0)
        rows, weight = self.cause.codes > 0, self.follow_up.weight
        weights = None if weight is None else weight[rows]
        counts = np.bincount(self.group.codes[rows], weights, minlength=len(self.labels))
        return dict(zip(self.labels, map(int, counts), strict=True))

    @once
    def any_event(self) -> se.SurvivalData:
        """As `data`, with competing events counted as events."""
        data = self.data
        if self.cause is None:
            return data
        return se.SurvivalData(data.time, self.cause.codes >= 0, data.entry, data.weight)

    @property
    def has_competing_events(self) -> bool:
        return any(self.competing_counts.values())

    @once
    def labels(self) -> tuple[str, ...]:
        return tuple(str(label) for label in self.group.categories)

    @once
    def groups(self) -> dict[str, se.SurvivalData]:
        if self.intervals is not None:
            raise ExactTimesNeededError
        return dict(zip(self.labels, self.parts, strict=True))

    @once
    def reference(self) -> str:
        """The group that others are compared with."""
        grouping = self.plan.grouping
        return find_label(grouping.reference, self.labels, self.table, grouping) or self.labels[0]

    @once
    def time_title(self) -> str:
        return time_title(self.plan.timescale, self.unit)

    @once
    def last_time(self) -> float:
        if (bounds := self.intervals) is not None:
            return float(np.where(np.isinf(bounds.upper), bounds.lower, bounds.upper).max())
        return float(self.data.time.max())

    @once
    def read_back(self) -> str:
        n = self.follow_up.n
        patients = "1 patient" if n == 1 else f"{n:,} patients"
        # With counts, the rows left out are not so many patients.
        tally = "{:,}".format if self.follow_up.weight is None else wording.rows
        filtered = f", {tally(self.n_filtered)} filtered out" if self.n_filtered else ""
        excluded = tally(len(self.excluded)) if len(self.excluded) else "0"
        return f"{patients}: {self._outcomes()}, {excluded} excluded{filtered}"

    def _outcomes(self) -> str:
        n, events = self.follow_up.n, self.follow_up.n_events
        had_it = f"{events:,} {self.event_name}"
        if (bounds := self.intervals) is not None:
            return (
                f"{had_it} ({bounds.n_exact:,} exact, {bounds.n_left_censored:,} left-censored, "
                f"{bounds.n_interval_censored:,} interval-censored), {n - events:,} right-censored"
            )
        competing = sum(self.competing_counts.values())
        if self.cause is not None:
            had_it += f", {competing:,} had a competing event"
        return f"{had_it}, {n - events - competing:,} censored"


Options = ParamSpec("Options")
Result = TypeVar("Result")


def per_cohort(
    compute: Callable[Concatenate[Cohort, Options], Result],
) -> Callable[Concatenate[Cohort, Options], Result]:
    """Keep recent results on the cohort itself, so that they are never shared and go with it."""

    @wraps(compute)
    def remembered(cohort: Cohort, /, *args: Options.args, **kwargs: Options.kwargs) -> Result:
        key = (compute, args, tuple(sorted(kwargs.items())))
        return cohort.results.get(key, lambda: compute(cohort, *args, **kwargs))

    return remembered


@per_cohort
def each_group(
    cohort: Cohort, /, fit: Callable[..., Result], **options: Hashable
) -> dict[str, Result]:
    """An engine function's result for each group."""
    groups = cohort.interval_groups if fit is se.turnbull else cohort.groups
    return {label: fit(data, **options) for label, data in groups.items()}
