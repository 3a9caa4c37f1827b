"""Choices of who is analysed, in which groups and on which clock."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, PositiveFloat

from survdash.plan.base import Choices, TimeUnit

Comparison = Literal["=", "!=", "<", "<=", ">", ">="]
# The end that a band includes: "right" gives ≤ 65 and > 65, "left" gives < 65 and ≥ 65.
Closed = Literal["right", "left"]
MOST_GROUPS = 50


class Filter(Choices):
    """A condition that a row must meet. Without values it is unfinished and keeps every row."""

    column: str
    comparison: Comparison = "="
    # Any of these for "=", none of these for "!=", and otherwise a number or a date.
    values: tuple[str, ...] = ()


class Selection(Choices):
    """Which rows are analysed."""

    # Text such as "age>=65" is split once the file's column names are known. All must hold,
    # except that the values of several "=" for one column are alternatives.
    filters: tuple[Filter | str, ...] = ()


class Cut(Choices):
    """A grouping column of numbers, put into bands."""

    column: str
    # Empty cuts at the quantiles that give `parts` groups: 2 is the median, 4 the quartiles.
    at: tuple[float, ...] = Field(default=(), max_length=MOST_GROUPS - 1)
    parts: int = Field(default=2, ge=2, le=MOST_GROUPS)
    closed: Closed = "right"

    @property
    def bands(self) -> int:
        """How many are asked for. Tied values can leave fewer."""
        return len(set(self.at)) + 1 if self.at else self.parts


class Rename(Choices):
    """A new name for a group. Groups with the same name are merged."""

    group: str
    name: str = Field(pattern=r"\S")


class Grouping(Choices):
    """How patients are put into groups: cut, crossed, renamed, then ordered.

    A band is named by its label, "≤ 65", or by its place, "band 1 of 2".
    """

    columns: tuple[str, ...] = ()
    cuts: tuple[Cut, ...] = ()
    renames: tuple[Rename, ...] = ()
    order: tuple[str, ...] = ()
    # The group that others are compared with. None is the first.
    reference: str | None = None
    # False keeps apart values that differ only in case or spaces, such as genotypes AA and Aa.
    merge_spellings: bool = True

    @property
    def is_arranged(self) -> bool:
        return bool(self.renames or self.order or self.reference)

    def cut_of(self, column: str) -> Cut | None:
        return next((cut for cut in self.cuts if cut.column == column), None)


class Timescale(Choices):
    """The clock that results are reported on."""

    time_fields = ("landmark", "horizon")

    # None keeps the unit of the file.
    unit: TimeUnit | None = None
    # Only patients still followed after this time are analysed, and the clock restarts here.
    landmark: PositiveFloat | None = None
    # Follow-up past this time is censored. It counts from the original start, as the landmark does.
    horizon: PositiveFloat | None = None
