"""For three groups or more: the trend along them, and each pair."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import advised
from survdash.plan.compare import Compare
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note, ResultTable, Section, Sentence
from survdash.sections.compare.order import are_ordered
from survdash.sections.shared.tests.chosen import ChosenTest, compared
from survdash.sections.shared.tests.logrank import statistic_text

MOST_PAIRED_BY_DEFAULT = 8


def tests_trend(cohort: Cohort, choices: Compare) -> bool:
    if choices.trend is not None:
        return choices.trend
    return are_ordered(cohort) or typed_scores(cohort, choices) is not None


def tests_pairs(cohort: Cohort, choices: Compare) -> bool:
    if choices.pairwise is None:
        return len(cohort.labels) <= MOST_PAIRED_BY_DEFAULT
    return choices.pairwise


def typed_scores(cohort: Cohort, choices: Compare) -> tuple[float, ...] | None:
    """The user's scores in display order, if every group has one."""
    given = {score.group: score.value for score in choices.scores}
    if all(label in given for label in cohort.labels):
        return tuple(given[label] for label in cohort.labels)
    return None


@per_cohort
def _trend(cohort: Cohort, chosen: ChosenTest, scores: tuple[float, ...]) -> se.TrendResult:
    patients = compared(cohort, chosen.strata)
    return se.trend_test(
        patients.rows.data,
        patients.group,
        scores=dict(zip(cohort.labels, scores, strict=True)),
        weighting=chosen.weighting,
        strata=patients.strata,
    )


@per_cohort
def _pairs(cohort: Cohort, chosen: ChosenTest) -> se.PairwiseResult:
    patients = compared(cohort, chosen.strata)
    return se.pairwise_tests(
        patients.rows.data, patients.group, weighting=chosen.weighting, strata=patients.strata
    )


def trend_part(cohort: Cohort, choices: Compare) -> Section:
    chosen, typed = ChosenTest.of(choices), typed_scores(cohort, choices)
    trend = _trend(cohort, chosen, typed or tuple(range(1, len(cohort.labels) + 1)))
    if not trend.df:
        return Section("Trend", tuple(Note(notice, "problem") for notice in trend.notices))
    stale = "The typed scores do not cover these groups, so the scores are 1, 2, 3 and so on."
    notes = [Note(stale)] if choices.scores and typed is None else []
    values = trend.to_frame()
    numbers = statistic_text(trend.statistic, trend.df, trend.p_value)
    table = ResultTable(
        "trend",
        "Test for trend",
        values,
        _present_trend,
        f"{numbers}. Use it only if the groups have a natural order that these scores follow.",
    )
    scores = words.listed(
        f"{words.trimmed(score)} for {label}"
        for label, score in zip(values["group"], values["score"], strict=True)
    )
    method = f"Trend across the groups was tested with scores of {scores}."
    return Section("Trend", (Sentence(_trend_sentence(trend, numbers)), *notes, table), (method,))


def _trend_sentence(trend: se.TrendResult, numbers: str) -> str:
    ordered = trend.to_frame().sort_values("score", kind="stable")["group"]
    along = f"from {ordered.iloc[0]} to {ordered.iloc[-1]}"
    if trend.p_value >= words.SIGNIFICANCE:
        return f"There was no clear evidence of a trend {along} ({numbers})."
    direction = "higher" if trend.z > 0 else "lower"
    return f"There was evidence of a trend towards a {direction} event rate {along} ({numbers})."


def _present_trend(rows: pd.DataFrame) -> pd.DataFrame:
    ratio = rows["observed"] / rows["expected"].where(rows["expected"] > 0)
    return pd.DataFrame(
        {
            "Group": rows["group"],
            "Score": rows["score"].map(words.trimmed),
            "Observed ÷ expected": ratio.map(words.fixed),
        }
    )


def pairwise_part(cohort: Cohort, choices: Compare) -> Section:
    chosen = ChosenTest.of(choices)
    pairs = _pairs(cohort, chosen)
    values = pairs.to_frame()
    footnote = advised(
        f"Each row is a {chosen.name} test of two groups alone, on 1 df.",
        "Report the adjusted p-value, which allows for making "
        f"{words.counted(values['p_value'].count(), 'test')}.",
    )
    table = ResultTable("pairwise", "Pairwise tests", values, _present_pairs, footnote)
    method = "Pairs of groups were compared with the same test, with Holm's correction."
    return Section("Pairs", (table, *map(Note, pairs.notices)), (method,))


def _present_pairs(rows: pd.DataFrame) -> pd.DataFrame:
    def p_value(value: float) -> str:
        return "not testable" if math.isnan(value) else words.p_number(value)

    return pd.DataFrame(
        {
            "Groups": rows["group"] + " against " + rows["other"],
            "χ²": rows["statistic"].map(words.fixed),
            "Unadjusted p": rows["p_value"].map(p_value),
            "Adjusted p (Holm)": rows["p_adjusted"].map(p_value),
        }
    )
