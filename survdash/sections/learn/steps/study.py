"""The patients of a lesson, wherever they came from, and the results worked out for them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

import survengine as se
from survdash.cohort.build import build_cohort
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.cells.typed_values import read_typed
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.plan.lessons.steps import POOLED
from survdash.samples import sample
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis
from survdash.sections.blocks.section import Note
from survdash.sections.shared.cohort_facts import competing_caveat

TYPED_GROUPS = ("Group A", "Group B")
RESULTS_KEPT = 4
_EVENT_NOUNS = {"relapsed": "relapse", "died": "death"}

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Study:
    data: se.SurvivalData
    labels: tuple[str, ...]
    # For each row of `data`, the place of its group in `labels`, from 1.
    places: NDArray[np.intp]
    axis: Axis
    unit: str | None = None
    noun: str = "event"
    notes: tuple[Note, ...] = ()
    _results: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def kept(self, compute: Callable[..., Result], *places: Hashable) -> Result:
        """`compute(self, *places)`, remembered so that a step never repeats the sums."""
        key = (compute, places)
        result = self._results.pop(key) if key in self._results else compute(self, *places)
        self._results[key] = result
        while len(self._results) > RESULTS_KEPT:
            del self._results[next(iter(self._results))]
        return cast("Result", result)

    def patients(self, place: int) -> se.SurvivalData:
        return self.data if place == POOLED else self.data.subset(self.places == place)

    def label(self, place: int) -> str:
        return ALL_PATIENTS if place == POOLED else self.labels[place - 1]

    def within(self, place: int) -> str:
        """Words that name the group in a sentence, if there are several."""
        if len(self.labels) == 1:
            return ""
        return " for all patients" if place == POOLED else f" for {self.label(place)}"

    def colour(self, place: int) -> int:
        return len(self.labels) if place == POOLED else place - 1

    def when(self, time: str) -> str:
        if self.unit is None:
            return f"time {time}"
        return f"{time} {self.unit.removesuffix('s') if time == '1' else self.unit}"

    def events(self, n: float) -> str:
        return words.counted(n, self.noun)


@per_cohort
def cohort_study(cohort: Cohort) -> Study:
    competing = competing_caveat(cohort, "survival")
    return Study(
        cohort.data,
        cohort.labels,
        cohort.group.codes.astype(np.intp) + 1,
        axes.time_axis(cohort, Plan())[0],
        cohort.unit,
        _EVENT_NOUNS.get(cohort.event_name, "event"),
        (competing,) if competing else (),
    )


def sample_study(name: str) -> Study:
    chosen = sample(name)
    table = read_table(chosen.read_bytes(), f"{name}.csv", chosen.plan.reading)
    return cohort_study(build_cohort(table, chosen.plan))


def typed_study(first: str, second: str = "") -> Study:
    boxes = zip(TYPED_GROUPS, (first, second), strict=True)
    groups = {box: rows for box, text in boxes if (rows := read_typed(text, box))}
    if not groups:
        raise InputError("Type a few times, with + after a censored one: 6 6 6+ 7 9+.")
    time, event, entry = zip(*(row for rows in groups.values() for row in rows), strict=True)
    delayed = any(start is not None for start in entry)
    if delayed and 0 in time:
        raise InputError(
            "With delayed entry, a plain time enters at 0, so a time of 0 is never at risk. "
            "Remove it, or give a time above 0."
        )
    data = se.SurvivalData(time, event, [start or 0 for start in entry] if delayed else None)
    places = np.repeat(np.arange(len(groups)) + 1, [len(rows) for rows in groups.values()])
    return Study(data, tuple(groups), places, axes.span_axis("Time", 1.05 * max(time) or 1.0))
