"""The test of whether the groups' curves differ."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.wording import joined, shortened
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.shared.tests.chosen import ChosenTest, compared


@per_cohort
def group_test(cohort: Cohort, chosen: ChosenTest) -> se.LogRankResult:
    patients = compared(cohort, chosen.strata)
    return se.logrank_test(
        patients.rows.data, patients.group, weighting=chosen.weighting, strata=patients.strata
    )


def p_value_remark(cohort: Cohort, plan: Plan) -> tuple[str, ...]:
    """The p-value with its test named, for a figure."""
    if len(cohort.labels) < 2:
        return ()
    chosen = ChosenTest.of(plan.compare)
    try:
        p_value = group_test(cohort, chosen).p_value
    except InputError:
        # The curves do not depend on the strata, and Compare groups says what is wrong.
        p_value = math.nan
    if math.isnan(p_value):
        return (f"{words.capitalised(chosen.name)} p not estimable",) if chosen.strata else ()
    lines = [f"{words.capitalised(chosen.family)} {words.p_text(p_value)}"]
    if _alone(group_test(cohort, chosen)):
        lines.append("unreliable: rests on a group of one")
    if chosen.strata:
        n = compared(cohort, chosen.strata).rows.data.n
        fewer = f", n = {words.count(n)}" if n < cohort.data.n else ""
        lines.append(f"stratified by {shortened(words.listed(chosen.strata))}{fewer}")
    return tuple(lines)


def p_value_methods(cohort: Cohort, plan: Plan) -> tuple[str, ...]:
    """For the Methods of a section whose figure prints the p-value."""
    return (ChosenTest.of(plan.compare).method,) if p_value_remark(cohort, plan) else ()


def _alone(test: se.LogRankResult) -> list[str]:
    """Groups of one patient that a small p-value mostly rests on, as after one early event."""
    if not test.p_value < words.SIGNIFICANCE:
        return []
    rows = test.to_frame()
    alone = rows[rows["n"] == 1]
    return list(alone["group"]) if 2 * alone["chi2_variance"].sum() > test.statistic else []


def statistic_text(statistic: float, df: int, p_value: float) -> str:
    return f"χ² = {words.fixed(statistic)} on {df} df, {words.p_text(p_value)}"


def logrank_sentence(test: se.LogRankResult, chosen: ChosenTest) -> str:
    numbers = statistic_text(test.statistic, test.df, test.p_value)
    rows = test.to_frame()
    between = words.listed(rows["group"]) if len(rows) == 2 else f"the {len(rows)} groups"
    if test.p_value >= words.SIGNIFICANCE:
        return (
            f"The {chosen.full_name} gave no clear evidence of a difference between {between} "
            f"({numbers}), which does not show that they are alike."
        )
    if alone := _alone(test):
        return (
            f"The {chosen.full_name} cannot be relied on ({numbers}), because there is only one "
            f"patient in {'each of ' * (len(alone) > 1)}{joined(alone)}."
        )
    finding = _direction(rows[rows["chi2_variance"] > 0], weighted=chosen.weighted)
    return (
        f"The {chosen.full_name} gave evidence of a difference between {between} ({numbers}): "
        f"{finding}."
    )


def _direction(rows: pd.DataFrame, *, weighted: bool) -> str:
    if weighted:
        # When curves cross, the plain counts can point the other way from a weighted test.
        fewer = rows[rows["weighted_difference"] < 0]
        label = fewer["group"].iloc[int(fewer["chi2_variance"].argmax())]
        return f"{label} had fewer events than expected at the times that this test stresses"
    fewest = rows.iloc[int((rows["observed"] / rows["expected"]).argmin())]
    return (
        f"{fewest['group']} had {words.counted(fewest['observed'], 'event')} where "
        f"{words.fixed(fewest['expected'], 1)} would be expected if the groups were alike"
    )


def logrank_table(test: se.LogRankResult, chosen: ChosenTest) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {
            "Group": rows["group"],
            "Patients": rows["n"].map(words.count),
            "Observed (O)": rows["observed"].map(words.count),
            "Expected (E)": rows["expected"].map(words.fixed),
        }
        if chosen.weighted:
            shown["Weighted O−E (U)"] = rows["weighted_difference"].map(words.number)
            shown["U²/V"] = rows["chi2_variance"].map(words.fixed)
        else:
            shown["(O−E)²/E"] = rows["chi2_expected"].map(words.fixed)
            shown["(O−E)²/V"] = rows["chi2_variance"].map(words.fixed)
        return pd.DataFrame(shown)

    aside = (
        "O and E are plain numbers of events. The test uses their weighted difference."
        if chosen.weighted
        else "For comparison only, the textbook approximation, the sum of (O−E)²/E, is "
        f"{words.fixed(test.approximate_statistic)} "
        f"({words.p_text(test.approximate_p_value)})."
    )
    footnote = f"{statistic_text(test.statistic, test.df, test.p_value)}. {aside}"
    title = f"{words.capitalised(chosen.name)} test"
    return ResultTable("logrank", title, test.to_frame(), present, footnote)
