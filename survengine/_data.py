"""Right-censored data with optional delayed entry and counts, validated once."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survengine._base import BoolArray, FloatArray, IntArray, SurvivalError
from survengine._columns import (
    read_counts,
    read_events,
    read_labels,
    read_mask,
    read_times,
    refuse_rows,
)
from survengine._counting import rows_by_code, tag_rows
from survengine._grouping import Grouping
from survengine._interval_data import IntervalData
from survengine._ordering import (
    Sorted,
    are_small_integers,
    merge_in_order,
    merge_near_ties,
    sort_with_tags,
)
from survengine._risk_sets import RiskSets, build_risk_sets

_COLUMNS = ("_given_time", "event", "entry", "weight")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class SurvivalData:
    """Follow-up of a set of patients, held as read-only copies in input order.

    `time` is the time of the event or of censoring, and `event` is True or 1 for an event.
    With `entry`, a row is at risk at t when entry < t <= time. `weight` is the number of
    patients that a row stands for. Times that differ only by rounding are merged.
    """

    event: BoolArray
    entry: FloatArray | None
    weight: NDArray[np.int64] | None
    _given_time: FloatArray  # `time` before merging, which waits until the order is needed
    _is_merged: bool = field(default=True, init=False)

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike,
        entry: ArrayLike | None = None,
        weight: ArrayLike | None = None,
    ) -> None:
        exits = read_times(time, "time")
        rows = len(exits)
        if not rows:
            raise SurvivalError("There are no rows. Give at least one patient.")
        events = read_events(event, rows)
        counts = None if weight is None else read_counts(weight, rows)
        if counts is not None and not counts.any():
            raise SurvivalError("Every weight is 0. Give at least one patient.")
        entries = None
        if entry is None:
            object.__setattr__(self, "_is_merged", False)
        else:
            both = np.concatenate([exits, read_times(entry, "entry", rows)])
            merge_near_ties(both)
            exits, entries = both[:rows], both[rows:]
            refuse_rows(
                entries >= exits,
                "entry is not before time",
                "Such rows are never at risk: correct them or leave them out.",
            )
        self.__setstate__([exits, events, entries, counts])

    def __getstate__(self) -> list[NDArray[Any] | None]:
        return [self.time, self.event, self.entry, self.weight]

    def __setstate__(self, columns: list[NDArray[Any] | None]) -> None:
        for name, column in zip(_COLUMNS, columns, strict=True):
            if column is not None:
                column.flags.writeable = False
            object.__setattr__(self, name, column)

    def __len__(self) -> int:
        return len(self.event)

    def __repr__(self) -> str:
        return f"SurvivalData(n={self.n}, n_events={self.n_events})"

    @property
    def time(self) -> FloatArray:
        """The time of each row's event or censoring."""
        return self._merged[0]

    @cached_property
    def n(self) -> int:
        """The number of patients, which exceeds `len()` when rows carry counts."""
        return len(self) if self.weight is None else int(self.weight.sum())

    @cached_property
    def n_events(self) -> int:
        """The number of patients who had the event."""
        if self.weight is None:
            return int(np.count_nonzero(self.event))
        return int(self.weight @ self.event)

    def subset(self, mask: ArrayLike) -> SurvivalData:
        """The rows where `mask` is True."""
        part = self._take(np.flatnonzero(read_mask(mask, len(self))))
        if not part.n:
            raise SurvivalError("The selection holds no patients. Select at least one.")
        return part

    def split(self, group: ArrayLike) -> dict[Hashable, SurvivalData]:
        """The data of each group that has patients, in sorted or Categorical order."""
        codes, labels = read_labels(group, "group", len(self))
        parts: Sequence[SurvivalData]
        if self.entry is None and self.weight is None:
            grouping = Grouping(self, codes, len(labels))
            parts = [_Group(grouping, code) for code in range(len(labels))]
        else:
            parts = [self._take(rows) for rows in rows_by_code(codes, len(labels))]
        return {label: part for label, part in zip(labels, parts, strict=True) if part.n}

    @cached_property
    def _is_whole(self) -> bool:
        """Whether the times can be counted instead of sorted."""
        return are_small_integers(self._given_time)

    @cached_property
    def _merged(self) -> tuple[FloatArray, Sorted | None]:
        if self._is_merged or self._is_whole:
            return self._given_time, None
        time = self._given_time.copy()
        in_order = merge_near_ties(time)
        time.flags.writeable = False
        return time, in_order

    @property
    def _sorted(self) -> Sorted | None:
        """The order of the times if merging had to find it, so that no method sorts again."""
        return self._merged[1]

    @cached_property
    def _risk_sets(self) -> RiskSets:
        return build_risk_sets(self.time, self.event, self.entry, self.weight, self._sorted)

    def _in_time_order(
        self, codes: NDArray[Any], n_codes: int
    ) -> tuple[FloatArray, BoolArray, NDArray[Any]]:
        """The times, event flags and codes. Not asking which row each came from halves the work."""
        tags = tag_rows(codes, n_codes, self.event)
        if "_merged" in vars(self) and self._sorted:
            time, tags = self._sorted.values, tags.take(self._sorted.rows)
        else:
            time, tags = sort_with_tags(self._given_time, tags, 2 * n_codes)
            if not self._is_merged:
                merge_in_order(time)
        return time, (tags & 1).astype(np.bool_), tags >> 1

    def _take(self, rows: IntArray) -> SurvivalData:
        # Bypasses __init__: merging again could tie times differently in different groups.
        part = object.__new__(SurvivalData)
        columns = self.__getstate__()
        part.__setstate__([None if column is None else column.take(rows) for column in columns])
        return part


class _Group(SurvivalData):
    """Its columns are picked out only if they are read. Most methods need just the risk sets."""

    entry = weight = None

    def __init__(self, grouping: Grouping, code: int) -> None:
        self._grouping, self._code = grouping, code

    def __len__(self) -> int:
        return int(self._grouping.sizes[self._code])

    def __reduce__(self) -> tuple[Any, ...]:
        # As ordinary data, without the rows of the other groups.
        return object.__new__, (SurvivalData,), self.__getstate__()

    @cached_property
    def event(self) -> BoolArray:
        return self._grouping.pick(self._grouping.data.event, self._code)

    @cached_property
    def _given_time(self) -> FloatArray:
        return self._grouping.pick(self._grouping.data.time, self._code)

    @property
    def _sorted(self) -> None:
        return None

    @cached_property
    def _risk_sets(self) -> RiskSets:
        return self._grouping.risk_sets(self._code)


def require_data(data: object) -> None:
    """Refuse anything but SurvivalData, with a message instead of an AttributeError."""
    if isinstance(data, IntervalData):
        raise SurvivalError(
            "This method needs to know who is at risk at each time, which interval-censored "
            "data do not tell. Use turnbull or fit_parametric for IntervalData."
        )
    if not isinstance(data, SurvivalData):
        raise SurvivalError(
            f"data is a {type(data).__name__}. Build it with SurvivalData(time, event) first."
        )
