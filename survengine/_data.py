"""Right-censored data with optional delayed entry, counts, subjects and case weights."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from survengine._base import BoolArray, FloatArray, IntArray, SurvivalError
from survengine._columns import (
    read_case_weights,
    read_counts,
    read_events,
    read_labels,
    read_mask,
    read_times,
    refuse_rows,
)
from survengine._counting import count_by_code, rows_by_code, tag_rows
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
from survengine._subjects import Histories, order_histories

_COLUMNS = ("_given_time", "event", "entry", "weight", "case_weight", "subject", "_subject_code")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class SurvivalData:
    """Follow-up of a set of patients, held as read-only copies in input order.

    Columns are lists, arrays or Series, and match by position. Times that differ only by
    rounding are merged.

    Parameters
    ----------
    time : array-like
        The time of each row's event or censoring.
    event : array-like
        True or 1 for an event, False or 0 for censoring.
    entry : array-like, optional
        A row is at risk at t when entry < t <= time. By default, from the start.
    weight : array-like, optional
        The whole number of patients that a row stands for, as if it were repeated.
    subject : array-like, optional
        A value that the rows of one patient share. They may hold several events, and must not
        overlap in time. Every `n` then counts subjects.
    case_weight : array-like, optional
        A positive number, such as a sampling or propensity weight. Standard errors are then
        robust. A method that cannot honour `subject` or `case_weight` refuses it by name.

    Examples
    --------
    >>> se.SurvivalData([5, 9, 7], [0, 1, 0], entry=[0, 5, 0], subject=["A", "A", "B"])
    SurvivalData(n=2, n_events=1)
    """

    event: BoolArray
    entry: FloatArray | None
    weight: NDArray[np.int64] | None
    case_weight: FloatArray | None
    subject: NDArray[Any] | None
    _subject_code: NDArray[Any] | None
    _given_time: FloatArray  # `time` before merging, which waits until the order is needed
    _is_merged: bool = field(default=True, init=False)

    def __init__(
        self,
        time: ArrayLike,
        event: ArrayLike,
        entry: ArrayLike | None = None,
        weight: ArrayLike | None = None,
        *,
        subject: ArrayLike | None = None,
        case_weight: ArrayLike | None = None,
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
        case_weights = None if case_weight is None else read_case_weights(case_weight, rows)
        subjects = codes = None
        if subject is not None:
            codes, labels = read_labels(subject, "subject", rows)
            subjects, codes = pd.Series(labels).to_numpy().take(codes), codes.copy()
        self.__setstate__([exits, events, entries, counts, case_weights, subjects, codes])
        if self._histories is not None:
            self._histories.refuse_overlap(entries, exits)
            if counts is not None:
                self._histories.refuse_change(counts, "weight")

    def __getstate__(self) -> list[NDArray[Any] | None]:
        return [self.time, *(getattr(self, name) for name in _COLUMNS[1:])]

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
        """The number of patients, which differs from `len()` with counts or subjects."""
        if self._histories is not None:
            return self._take(self._histories.first_rows)._without_subjects().n
        return len(self) if self.weight is None else int(self.weight.sum())

    @cached_property
    def n_events(self) -> int:
        """The number of events. Case weights do not change it."""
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
        if all(getattr(self, name) is None for name in _COLUMNS[2:]):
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
        """Counts of subjects, whatever their case weights."""
        if self._histories is not None:
            return self._joined[0]._risk_sets
        return build_risk_sets(self.time, self.event, self.entry, self.weight, self._sorted)

    @cached_property
    def _histories(self) -> Histories | None:
        if self._subject_code is None:
            return None
        return order_histories(self._subject_code, self.time)

    @cached_property
    def _joined(self) -> tuple[SurvivalData, IntArray]:
        """A row for each unbroken spell of a subject's follow-up, and the given row that ends it.

        A row that the next one continues is then neither a censoring nor an entry.
        """
        if self._histories is None or self.entry is None:
            return self._without_subjects(), np.arange(len(self))
        first, last = self._histories.spells(self.entry, self.time, self.event)
        entry = self.entry[first]
        weight = None if self.weight is None else self.weight[last]
        columns = self.time[last], self.event[last], entry if entry.any() else None, weight
        return _from_columns(*columns), last

    @cached_property
    def _goes_on_after_event(self) -> bool:
        """Whether any subject is followed beyond an event."""
        if self._histories is None:
            return False
        rows = self._histories.successions[0]
        return bool(self._take(rows).n_events)

    @cached_property
    def _needs_robust_errors(self) -> bool:
        """R's rule: with case weights, or if a subject has more than one event."""
        if self.case_weight is not None:
            return True
        if not self._goes_on_after_event:
            return False
        with_event = self._take(np.flatnonzero(self.event))
        return with_event.n < with_event.n_events

    def _count_by(self, codes: NDArray[Any], n_codes: int) -> NDArray[np.int64]:
        """The number of subjects that have a row with each code."""
        if self._subject_code is None:
            return count_by_code(codes, n_codes, self.weight).astype(np.int64)
        pair = self._subject_code.astype(np.int64) * n_codes + codes
        rows = np.unique(pair, return_index=True)[1]
        return self._take(rows)._without_subjects()._count_by(codes[rows], n_codes)

    def _without_subjects(self) -> SurvivalData:
        return _from_columns(self.time, self.event, self.entry, self.weight, self.case_weight)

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
        columns = self.__getstate__()
        return _from_columns(*(None if column is None else column.take(rows) for column in columns))


def _from_columns(*columns: NDArray[Any] | None) -> SurvivalData:
    """Bypasses __init__: merging again could tie times differently in different groups."""
    data = object.__new__(SurvivalData)
    data.__setstate__([*columns, *[None] * (len(_COLUMNS) - len(columns))])
    return data


class _Group(SurvivalData):
    """Its columns are picked out only if they are read. Most methods need just the risk sets."""

    entry = weight = case_weight = subject = _subject_code = None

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


def require_data(data: object, *, robust: bool = False) -> None:
    """Refuse anything but SurvivalData that the calling method can honour.

    Case weights and follow-up after an event need a method that has `robust` errors.
    """
    if isinstance(data, IntervalData):
        raise SurvivalError(
            "This method needs to know who is at risk at each time, which interval-censored "
            "data do not tell. Use turnbull or fit_parametric for IntervalData."
        )
    if not isinstance(data, SurvivalData):
        raise SurvivalError(
            f"data is a {type(data).__name__}. Build it with SurvivalData(time, event) first."
        )
    if robust:
        return
    refuse_case_weights(data)
    if data._goes_on_after_event:
        raise SurvivalError(
            "This method takes one event for each subject, but a subject is followed beyond an "
            "event. Keep each subject's rows up to the first event, or use nelson_aalen or fit_cox."
        )


def refuse_case_weights(data: SurvivalData) -> None:
    """Raise for a method whose standard errors would be wrong under case weights."""
    if data.case_weight is not None:
        raise SurvivalError(
            "This method does not take case_weight. Build the data without it, or use "
            "kaplan_meier, nelson_aalen or fit_cox, which do."
        )
