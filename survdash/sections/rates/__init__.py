"""Events per person-time in each group, and their ratios to the reference group."""

from __future__ import annotations

import math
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
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.reference import group_reference_notes

MOST_IN_A_SENTENCE = 4
READABLE_MULTIPLES = (100, 1_000, 100_000)
HINT = (
    "A rate averages the hazard over all follow-up. Its interval, and any ratio, assume that the "
    "hazard is roughly constant; where it is not, groups followed for different lengths of time "
    "can differ in rate for that reason alone."
)


@per_cohort
def _rates(cohort: Cohort, conf_level: float) -> se.EventRates:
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
    rates = _rates(cohort, conf_level).to_frame()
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


def _rate_sentence(cohort: Cohort, rates: pd.DataFrame, scale: RateScale, level: float) -> str:
    subject = "death rate" if cohort.event_name == "died" else "event rate"
    known, verb = rates.dropna(subset="estimate"), "was"
    many = len(known) > MOST_IN_A_SENTENCE
    if known.empty:
        return f"The {subject} cannot be estimated."
    if many:
        known, verb = known.sort_values("estimate").iloc[[0, -1]], "ranged from"
    parts = [
        words.estimate_text(row_estimate(row), words.number, level)
        + (f" for {row['group']}" if cohort.group_title else "")
        for _, row in known.iterrows()
    ]
    listed = " to ".join(parts) if many else words.listed(parts)
    return f"The {subject} {scale.text} {verb} {listed}."


def _ratio_sentence(row: pd.Series[float], level: float) -> str:
    subject = f"The rate ratio of {row['group']} to {row['reference']}"
    if math.isnan(row["estimate"]):
        return f"{subject} cannot be estimated."
    interval = words.limits(row["conf_low"], row["conf_high"], words.bounded_ratio)
    evidence = f"({words.ci_name(level)} {interval}; {words.p_text(row['p_value'])})"
    if math.isinf(row["estimate"]):
        return f"{subject} has no finite estimate, as {row['reference']} had no events {evidence}."
    return f"{subject} was {words.bounded_ratio(row['estimate'])} {evidence}."


def _rates_table(rates: pd.DataFrame, scale: RateScale, level: float) -> ResultTable:
    heading = f"Rate {scale.text} ({words.ci_name(level)})"

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Group": rows["group"],
                "Patients": rows["n"].map(words.count),
                "Events": rows["events"].map(words.count),
                scale.person_time_heading: rows["person_time"].map(words.duration),
                heading: words.with_limits_column(rows, words.number),
            }
        )

    return ResultTable("event-rates", "Event rates", rates, present, "Exact Poisson intervals.")


def _ratios_table(ratios: pd.DataFrame, level: float) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Group": rows["group"],
                "Compared with": rows["reference"],
                f"Rate ratio ({words.ci_name(level)})": words.with_limits_column(
                    rows, words.bounded_ratio
                ),
                "p": rows["p_value"].map(words.p_number),
            }
        )

    footnote = "Above 1, the group's rate is the higher. Exact intervals and two-sided tests"
    footnote += ", not adjusted for multiple comparisons." if len(ratios) > 1 else "."
    return ResultTable("rate-ratios", "Rate ratios", ratios, present, footnote)


@with_cohort_facts("hazard")
def rates_section(cohort: Cohort, plan: Plan) -> Section:
    level = plan.methods.conf_level
    result = _rates(cohort, level)
    scale, ratios = rate_scale(cohort, plan), result.ratios()
    rates = scale.applied(result.to_frame().rename(columns={"n_event": "events"}))
    blocks: list[Block] = [Sentence(_rate_sentence(cohort, rates, scale, level))]
    if 0 < len(ratios) < MOST_IN_A_SENTENCE:
        blocks += [Sentence(" ".join(_ratio_sentence(row, level) for _, row in ratios.iterrows()))]
    blocks += [*map(Note, result.notices), *group_reference_notes(cohort)]
    blocks.append(_rates_table(rates, scale, level))
    since = "" if cohort.data.entry is None else " from entry"
    methods = [
        (
            f"Rates were calculated as events divided by person-time{since}, with exact Poisson "
            f"{words.trimmed(100 * level)}% confidence intervals."
        )
    ]
    if len(ratios):
        blocks.append(_ratios_table(ratios, level))
        methods.append(
            f"Rate ratios against {cohort.reference} have exact intervals and two-sided p-values, "
            "conditional on the total number of events."
        )
    return Section("Event rates", (*blocks, Note(HINT, "hint")), tuple(methods))
