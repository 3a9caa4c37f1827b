"""Choices of the report."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from survdash.plan.base import Choices

AnalysisKey = Literal[
    "curves",
    "test",
    "effects",
    "competing-risks",
    "cox",
    "subgroups",
    "cox-curves",
    "cox-checks",
    "hazard",
    "rates",
    "proportionality",
    "life-table",
    "conditional",
    "parametric-families",
    "parametric-model",
    "parametric-groups",
]
LONGEST_TITLE = 200


class Report(Choices):
    title: str = Field(default="", max_length=LONGEST_TITLE)
    # None takes the analyses that suit the data.
    analyses: tuple[AnalysisKey, ...] | None = None
    # The columns of the baseline table. None takes age, sex and the Cox model's covariates.
    baseline: tuple[str, ...] | None = None
    # Columns that look identifying, but which the user says identify no one.
    allowed_columns: tuple[str, ...] = ()
