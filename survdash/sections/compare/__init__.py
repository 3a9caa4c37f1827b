"""Compare groups: the chosen test, what qualifies it, and the trend and pairs."""

from __future__ import annotations

from typing import Any

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.compare import several
from survdash.sections.compare.crossing import crossing_notes
from survdash.sections.compare.weights import weights_chart
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.tests.chosen import ChosenTest, compared
from survdash.sections.shared.tests.logrank import (
    group_test,
    logrank_sentence,
    logrank_table,
)

TITLE = "Compare groups"
REMINDER = (
    "Choose the test in advance, not from the curves. Trying several and reporting the smallest "
    "p-value finds differences that are not there."
)


@with_cohort_facts("hazard")
def compare_section(cohort: Cohort, plan: Plan) -> Section:
    if len(cohort.labels) < 2:
        cause = (
            f"Every patient has the same {cohort.group_title}"
            if cohort.group_title
            else "The patients are not grouped"
        )
        note = Note(f"{cause}, so there is nothing to compare. Choose a group column.", "hint")
        return Section(TITLE, (note,), summary={"logrank": None})
    chosen = ChosenTest.of(plan.compare)
    patients, test = compared(cohort, chosen.strata), group_test(cohort, chosen)
    left_out = patients.rows.left_out
    row_notes = tuple(map(Note, patients.rows.notices))
    listing = () if left_out.empty else (_left_out_table(left_out),)
    if not test.df:
        advice = "Try fewer or broader strata." if chosen.strata and cohort.data.n_events else ""
        problems = (Note(advised(notice, advice), "problem") for notice in test.notices)
        return Section(TITLE, (*problems, *row_notes, *listing), summary={"logrank": None})

    blocks: list[Block] = [
        Sentence(logrank_sentence(test, chosen)),
        *crossing_notes(cohort),
        *row_notes,
        *map(Note, test.notices),
        logrank_table(test, chosen),
    ]
    methods = [chosen.method]
    if listing:
        lost = cohort.data.n - patients.rows.data.n
        methods.append(f"Patients without a stratum (n = {lost:,}) were left out of the test.")
    for wanted, build in (
        (several.tests_trend, several.trend_part),
        (several.tests_pairs, several.pairwise_part),
    ):
        if len(patients.labels) > 2 and wanted(cohort, plan.compare):
            part = build(cohort, plan.compare)
            blocks += part.blocks
            methods += part.methods
    if chosen.weighted:
        blocks.append(weights_chart(cohort, plan, chosen))
    blocks += listing
    summary = {"logrank": _summary(test, chosen, left_out)}
    return Section(TITLE, tuple(blocks), tuple(methods), summary)


def _left_out_table(left_out: pd.DataFrame) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"Row": rows["row"].astype(str), "Reason": rows["reason"]})

    return ResultTable(
        "rows-without-stratum",
        "Rows left out of the test",
        left_out,
        present,
        detail=True,
        patient_rows=True,
    )


def _summary(test: se.LogRankResult, chosen: ChosenTest, left_out: pd.DataFrame) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "statistic": test.statistic,
        "df": test.df,
        "p_value": test.p_value,
        "test": chosen.kind,
        "strata": list(chosen.strata),
    }
    if isinstance(chosen.weighting, se.FlemingHarrington):
        summary["powers"] = [chosen.weighting.p, chosen.weighting.q]
    if chosen.strata:
        summary["excluded"] = left_out.to_dict("records")
    return summary
