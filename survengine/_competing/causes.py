"""The cause of each event, and results that hold one answer for each cause."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from survengine._base import IntArray, Notice, SurvivalError
from survengine._columns import read_labels, refuse_rows
from survengine._data import SurvivalData

CENSORED = -1
_MOST_CAUSES = 100

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class ByCause(Mapping[Hashable, Answer]):
    """A read-only mapping from the label of a cause, in sorted or Categorical order."""

    _answers: dict[Hashable, Answer]
    notices: tuple[Notice, ...]

    def __getitem__(self, cause: Hashable) -> Answer:
        return self._answers[cause]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._answers)

    def __len__(self) -> int:
        return len(self._answers)


def one_row_each(data: SurvivalData, causes: IntArray) -> tuple[SurvivalData, IntArray]:
    """The data and causes with each subject's rows joined, for a variance that sums over rows."""
    if data.subject is None:
        return data, causes
    joined, last_rows = data._joined
    if joined.n > data.n:
        raise SurvivalError(
            "A subject's follow-up has a gap, and cumulative incidence needs it unbroken. "
            "End each subject's follow-up at the first gap."
        )
    return joined, causes[last_rows]


def read_causes(data: SurvivalData, cause: Any) -> tuple[IntArray, list[Hashable]]:
    """Each row's position in the labels, or CENSORED, and those labels.

    An unused category stays, so that every subgroup has the same causes. A category that
    labels only censored rows is the caller's word for censoring, and goes.
    """
    if not pd.api.types.is_list_like(cause, allow_sets=False) or getattr(cause, "ndim", 1) != 1:
        raise SurvivalError("cause is not a single column. Give one label for each row.")
    column = pd.Series(cause, copy=False)
    if len(column) != len(data):
        raise SurvivalError(
            f"cause has length {len(column):,} but time has length {len(data):,}. "
            "Give one value for each row."
        )
    refuse_rows(
        column.isna().to_numpy() & data.event,
        "cause is missing for an event",
        "Give every event a cause, if only 'unknown'.",
    )
    of_events: Any
    if isinstance(labelled := column.array, pd.Categorical):
        of_events, censored = labelled[data.event], labelled.codes[~data.event]
        places = np.arange(len(labelled.categories))
        is_censoring = np.isin(places, censored) & ~np.isin(places, of_events.codes)
        if is_censoring.any():
            of_events = of_events.set_categories(of_events.categories[~is_censoring])
    else:
        of_events = column[data.event]
    event_codes, labels = read_labels(of_events, "cause", len(of_events))
    if not labels:
        raise SurvivalError(
            "No one had an event, so there is no cause to describe. Set event to True for an "
            "event of any cause."
        )
    if len(labels) > _MOST_CAUSES:
        raise SurvivalError(
            f"cause has {len(labels):,} different labels, and at most {_MOST_CAUSES} can be "
            "analysed. Merge rare causes into one."
        )
    codes = np.full(len(data), CENSORED, np.intp)
    codes[data.event] = event_codes
    return codes, labels
