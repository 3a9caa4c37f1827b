"""The groups of single patients who enter at 0, with the work that they can share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._counting import count_by_code, count_by_day, rows_by_code
from survengine._risk_sets import RiskSets, build_risk_sets, tabulate_counts, tabulate_sorted


class Patients(Protocol):
    """What a grouping reads of the data that it divides."""

    @property
    def time(self) -> FloatArray: ...

    @property
    def event(self) -> BoolArray: ...

    @property
    def _is_whole(self) -> bool: ...

    def _in_time_order(
        self, codes: NDArray[Any], n_codes: int
    ) -> tuple[FloatArray, BoolArray, NDArray[Any]]: ...


@dataclass(frozen=True, eq=False)
class Grouping:
    data: Patients
    codes: NDArray[Any]
    n_codes: int

    @cached_property
    def sizes(self) -> NDArray[Any]:
        return count_by_code(self.codes, self.n_codes, None)

    def pick(self, column: NDArray[Any], code: int) -> NDArray[Any]:
        """One group's values, read-only and in input order."""
        values = column.take(self._rows[code])
        values.flags.writeable = False
        return values

    def risk_sets(self, code: int) -> RiskSets:
        data = self.data
        if not data._is_whole:
            time, event, places = self._in_time_order
            return tabulate_sorted(time.take(places[code]), event.take(places[code]))
        if (counts := self._counts) is not None:
            return tabulate_counts(np.arange(float(counts.shape[1])), counts[code].ravel())
        return build_risk_sets(self.pick(data.time, code), self.pick(data.event, code), None, None)

    @cached_property
    def _rows(self) -> list[IntArray]:
        return rows_by_code(self.codes, self.n_codes)

    @cached_property
    def _in_time_order(self) -> tuple[FloatArray, BoolArray, list[IntArray]]:
        """The times and event flags, and each group's places among them."""
        time, event, codes = self.data._in_time_order(self.codes, self.n_codes)
        return time, event, rows_by_code(codes, self.n_codes)

    @cached_property
    def _counts(self) -> NDArray[Any] | None:
        return count_by_day(self.data.time, self.data.event, self.codes, self.n_codes)
