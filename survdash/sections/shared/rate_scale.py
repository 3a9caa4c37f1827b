"""Event rates, and the person-time that they are given per."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.rates import Rates
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Numbers

READABLE_MULTIPLES = (100, 1_000, 100_000)


@per_cohort
def group_rates(cohort: Cohort, conf_level: float) -> se.EventRates:
    return se.event_rates(
        cohort.data, cohort.group, reference=cohort.reference, conf_level=conf_level
    )


def _person_unit(cohort: Cohort, choices: Rates) -> tuple[str, float]:
    """Its name, and its length in the cohort's unit. Years, unless no one was followed for one."""
    if cohort.unit is None:
        return "units of person-time", 1.0
    days = DAYS_PER_UNIT[cohort.unit]
    long_enough = cohort.last_time * days >= DAYS_PER_UNIT["years"]
    unit = choices.unit or ("years" if long_enough else cohort.unit)
    return f"person-{unit}", DAYS_PER_UNIT[unit] / days


@dataclass(frozen=True)
class RateScale:
    """Rates are shown per `per` of `unit`, which is `length` long in the cohort's unit."""

    per: int
    unit: str
    length: float

    @property
    def text(self) -> str:
        if self.per > 1:
            return f"per {words.count(self.per)} {self.unit}"
        return f"per {self.unit.replace('units', 'unit').removesuffix('s')}"

    @property
    def person_time_heading(self) -> str:
        return words.capitalised(self.unit.removeprefix("units of "))

    def of(self, rates: pd.Series) -> Numbers:
        return np.asarray(rates, dtype=np.float64) * self.length * self.per

    def applied(self, rates: pd.DataFrame) -> pd.DataFrame:
        """With columns `per` and `unit`, so that a download explains itself."""
        names = ("estimate", "std_error", "conf_low", "conf_high")
        scaled = {
            name: self.of(column) if name in names else column for name, column in rates.items()
        }
        if "person_time" in rates:
            scaled["person_time"] = rates["person_time"] / self.length
        return pd.DataFrame(scaled | {"per": self.per, "unit": self.unit}, rates.index)


@per_cohort
def _lowest_rate(cohort: Cohort, conf_level: float) -> float:
    rates = group_rates(cohort, conf_level).to_frame()
    return float(rates["estimate"].where(rates["n_event"] > 0, rates["conf_high"]).min())


def rate_scale(cohort: Cohort, plan: Plan) -> RateScale:
    """The user's scale, or one on which the lowest group's rate is at least 1."""
    choices = plan.rates
    unit, length = _person_unit(cohort, choices)
    lowest = length * _lowest_rate(cohort, plan.methods.conf_level)
    readable = (per for per in READABLE_MULTIPLES if not per * lowest < 1)
    return RateScale(choices.per or next(readable, READABLE_MULTIPLES[-1]), unit, length)


def row_estimate(row: pd.Series[float]) -> se.Estimate:
    return se.Estimate(row["estimate"], row["conf_low"], row["conf_high"])
