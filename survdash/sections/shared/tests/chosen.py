"""The test that the user chose, and the patients whom it compares."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.cohort import variables
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan.compare import Compare, TestName
from survdash.sections.blocks import words

TEST_NAMES: dict[TestName, str] = {
    "logrank": "log-rank",
    "gehan-breslow": "Gehan-Breslow",
    "tarone-ware": "Tarone-Ware",
    "peto-peto": "Peto-Peto",
    "fleming-harrington": "Fleming-Harrington",
}
Weighting = Literal["logrank", "gehan-breslow", "tarone-ware", "peto-peto"] | se.FlemingHarrington


@dataclass(frozen=True)
class ChosenTest:
    """Only the choices that change a test's numbers, so it can key a cache."""

    kind: TestName
    weighting: Weighting
    strata: tuple[str, ...]

    @classmethod
    def of(cls, choices: Compare) -> ChosenTest:
        weighting: Weighting = (
            se.FlemingHarrington(choices.p, choices.q)
            if choices.test == "fleming-harrington"
            else choices.test
        )
        return cls(choices.test, weighting, tuple(dict.fromkeys(choices.strata)))

    @property
    def weighted(self) -> bool:
        return self.weighting not in ("logrank", se.FlemingHarrington(0, 0))

    @property
    def family(self) -> str:
        """Such as "Fleming-Harrington (0, 1)"."""
        if isinstance(self.weighting, str):
            return TEST_NAMES[self.kind]
        p, q = words.trimmed(self.weighting.p), words.trimmed(self.weighting.q)
        return f"{TEST_NAMES[self.kind]} ({p}, {q})"

    @property
    def name(self) -> str:
        """Such as "stratified log-rank"."""
        return f"stratified {self.family}" if self.strata else self.family

    @property
    def full_name(self) -> str:
        """Such as "log-rank test stratified by centre"."""
        within = f" stratified by {words.listed(self.strata)}" if self.strata else ""
        return f"{self.family} test{within}"

    @property
    def method(self) -> str:
        return f"Groups were compared with the two-sided {self.full_name}."


@dataclass(frozen=True, eq=False)
class Compared:
    rows: variables.CompleteRows
    group: pd.Categorical
    strata: NDArray[np.intp] | None
    # The groups that still have patients, in display order.
    labels: tuple[str, ...]


@per_cohort
def compared(cohort: Cohort, strata: tuple[str, ...]) -> Compared:
    columns = [variables.read_categories(cohort, column) for column in strata]
    rows = variables.complete_rows(cohort, columns, "the stratified test")
    group = cohort.group[rows.kept]
    sizes = np.bincount(group.codes, rows.data.weight, len(cohort.labels))
    labels = tuple(label for label, size in zip(cohort.labels, sizes, strict=True) if size)
    codes = variables.combinations(columns, rows.kept) if strata else None
    return Compared(rows, group, codes, labels)
