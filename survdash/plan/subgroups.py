"""Choices of the subgroup analysis."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from survdash.plan.base import Choices
from survdash.plan.selection import Closed

MOST_LEVELS = 20


class SubgroupVariable(Choices):
    column: str
    # None decides from the column's values.
    kind: Literal["number", "category"] | None = None
    # Where a number is cut. Empty is its median.
    at: tuple[float, ...] = Field(default=(), max_length=MOST_LEVELS - 1)
    closed: Closed = "right"


class Subgroups(Choices):
    variables: tuple[SubgroupVariable, ...] = ()
    # The group that is compared with the reference. None is the first of the others.
    compared: str | None = None
