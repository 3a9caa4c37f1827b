"""Events per person-time in each group, and their ratios to the reference group."""

from __future__ import annotations

import math

import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.rate_scale import RateScale, group_rates, rate_scale, row_estimate
from survdash.sections.shared.reference import group_reference_notes

MOST_IN_A_SENTENCE = 4
HINT = (
    "A rate averages the hazard over all follow-up. Its interval, and any ratio, assume that the "
    "hazard is roughly constant; where it is not, groups followed for different lengths of time "
    "can differ in rate for that reason alone."
)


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
    result = group_rates(cohort, level)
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
