"""Event times known only to lie between two bounds, validated once."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survengine._base import BoolArray, FloatArray, IntArray, SurvivalError
from survengine._columns import read_bounds, read_counts, read_labels, read_mask, refuse_rows
from survengine._ordering import merge_near_ties

_COLUMNS = ("lower", "upper", "weight")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class IntervalData:
    """Patients whose event lies in (lower, upper], held as read-only copies in input order.

    Equal bounds are an exact time. Bounds that differ only by rounding are merged.

    Parameters
    ----------
    lower : array-like
        When each patient was last known to be event-free. 0 with a finite `upper` is left-censored.
    upper : array-like
        When the event was first known to have happened. Infinity is right-censored.
    weight : array-like, optional
        The number of patients that each row stands for.

    Examples
    --------
    >>> se.IntervalData([0, 2, 6], [3, 2, np.inf], weight=[4, 1, 5]).n
    10
    """

    lower: FloatArray
    upper: FloatArray
    weight: NDArray[np.int64] | None

    def __init__(self, lower: ArrayLike, upper: ArrayLike, weight: ArrayLike | None = None) -> None:
        lows, highs = read_bounds(lower, upper)
        rows = len(lows)
        if not rows:
            raise SurvivalError("There are no rows. Give at least one patient.")
        counts = None if weight is None else read_counts(weight, rows)
        if counts is not None and not counts.any():
            raise SurvivalError("Every weight is 0. Give at least one patient.")
        closed = np.isfinite(highs)
        both = np.concatenate([lows, highs[closed]])
        merge_near_ties(both)
        lows, highs[closed] = both[:rows], both[rows:]
        refuse_rows(
            lows > highs,
            "lower is above upper",
            "Check that the columns are not swapped, and correct or leave out those rows.",
        )
        self.__setstate__([lows, highs, counts])

    def __getstate__(self) -> list[NDArray[Any] | None]:
        return [getattr(self, name) for name in _COLUMNS]

    def __setstate__(self, columns: list[NDArray[Any] | None]) -> None:
        for name, column in zip(_COLUMNS, columns, strict=True):
            if column is not None:
                column.flags.writeable = False
            object.__setattr__(self, name, column)

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"IntervalData(n={self.n}, n_events={self.n_events})"

    @cached_property
    def n(self) -> int:
        """The number of patients, which exceeds `len()` when rows carry counts."""
        return len(self) if self.weight is None else int(self.weight.sum())

    @property
    def n_events(self) -> int:
        """The number of patients known to have had the event: all but the right-censored."""
        return self.n - self.n_right_censored

    @cached_property
    def n_exact(self) -> int:
        """The number of patients whose time of event is known."""
        return self._count(self.lower == self.upper)

    @cached_property
    def n_left_censored(self) -> int:
        """The number of patients who had already had the event when first examined."""
        return self._count((self.lower == 0) & (self.upper > 0) & np.isfinite(self.upper))

    @property
    def n_interval_censored(self) -> int:
        """The number of patients who had the event between two examinations."""
        return self.n_events - self.n_exact - self.n_left_censored

    @cached_property
    def n_right_censored(self) -> int:
        """The number of patients who had not had the event when last examined."""
        return self._count(np.isinf(self.upper))

    def subset(self, mask: ArrayLike) -> IntervalData:
        """The rows where `mask` is True."""
        part = self._take(np.flatnonzero(read_mask(mask, len(self))))
        if not part.n:
            raise SurvivalError("The selection holds no patients. Select at least one.")
        return part

    def split(self, group: ArrayLike) -> dict[Hashable, IntervalData]:
        """The data of each group that has patients, in sorted or Categorical order."""
        codes, labels = read_labels(group, "group", len(self))
        order = np.argsort(codes, kind="stable")
        ends = np.searchsorted(codes.take(order), np.arange(len(labels), dtype=codes.dtype))
        parts = (self._take(rows) for rows in np.split(order, ends[1:]))
        return {label: part for label, part in zip(labels, parts, strict=True) if part.n}

    def _count(self, rows: BoolArray) -> int:
        return int(np.count_nonzero(rows) if self.weight is None else self.weight @ rows)

    def _take(self, rows: IntArray) -> IntervalData:
        # Bypasses __init__: merging again could tie bounds differently in different groups.
        part = object.__new__(IntervalData)
        columns = self.__getstate__()
        part.__setstate__([None if column is None else column.take(rows) for column in columns])
        return part
