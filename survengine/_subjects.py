"""Rows that belong to one subject: their order in time, and what must hold between them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survengine._base import BoolArray, FloatArray, IntArray
from survengine._columns import refuse_rows
from survengine._ordering import run_starts


@dataclass(frozen=True, eq=False)
class Histories:
    """`order` lists the rows subject by subject, and each subject's in order of time."""

    order: IntArray
    opens: BoolArray  # for each place in `order`, whether it holds a subject's first row

    @property
    def first_rows(self) -> IntArray:
        """Each subject's earliest row."""
        return self.order[self.opens]

    @property
    def successions(self) -> tuple[IntArray, IntArray]:
        """Each row that another of its subject follows, and that next row."""
        places = np.flatnonzero(~self.opens)
        return self.order[places - 1], self.order[places]

    def refuse_overlap(self, entry: FloatArray | None, time: FloatArray) -> None:
        """Raise if a subject is at risk in two rows at once."""
        earlier, later = self.successions
        self._refuse(
            later if entry is None else later[entry[later] < time[earlier]],
            "The rows of a subject overlap in time",
            "Give each row an entry no earlier than the end of the subject's previous row. For "
            "parts of one patient that are at risk together, such as two eyes, leave subject out "
            "and give fit_cox a cluster.",
        )

    def refuse_change(self, column: NDArray[Any], name: str) -> None:
        """Raise unless all rows of a subject have the same value."""
        earlier, later = self.successions
        self._refuse(
            later[column[earlier] != column[later]],
            f"{name} changes within a subject",
            f"Give all rows of a subject the same {name}.",
        )

    def spells(
        self, entry: FloatArray, time: FloatArray, event: BoolArray
    ) -> tuple[IntArray, IntArray]:
        """The first and last row of each stretch of follow-up that no event or gap interrupts."""
        earlier, later = self.successions
        opens = self.opens.copy()
        opens[~self.opens] = event[earlier] | (entry[later] > time[earlier])
        return self.order[opens], self.order[np.roll(opens, -1)]

    def sum_before(self, values: FloatArray) -> FloatArray:
        """For each row, the sum of the values of its subject's earlier rows."""
        ordered = values[self.order]
        before = np.cumsum(ordered) - ordered
        result = np.empty(len(values))
        result[self.order] = before - before[self.opens][np.cumsum(self.opens) - 1]
        return result

    def _refuse(self, rows: IntArray, problem: str, remedy: str) -> None:
        bad = np.zeros(len(self.order), np.bool_)
        bad[rows] = True
        refuse_rows(bad, problem, remedy)


def order_histories(subject: NDArray[Any], time: FloatArray) -> Histories:
    """From a code for each row's subject, and the time at which the row ends."""
    order = np.lexsort((time, subject))
    return Histories(order, run_starts(subject[order]))
