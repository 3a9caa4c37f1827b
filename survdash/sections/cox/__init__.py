"""Cox regression: unadjusted and adjusted hazard ratios, and the tests of the model."""

from __future__ import annotations

from functools import partial

import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.plan.methods import Ties
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.cox import tables, wording
from survdash.sections.cox.figure import ratios_forest
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.cox import columns, ratios
from survdash.sections.shared.cox.model import (
    INVITATION,
    AdjustedModel,
    adjusted_model,
    fitted_model,
)

TITLE = "Hazard ratios"


@per_cohort
def _cautions(cohort: Cohort, choices: Cox, ties: Ties, level: float) -> list[Note]:
    model = fitted_model(cohort, choices, ties, level)
    return wording.cautions(model, ratios.ratio_values(cohort, choices, ties, level))


@with_cohort_facts("hazard")
def cox_section(cohort: Cohort, plan: Plan) -> Section:
    if not plan.cox.covariates and not columns.has_groups(cohort, plan.cox):
        return Section(TITLE, (Note(INVITATION, "hint"),))
    model, level = adjusted_model(cohort, plan), plan.methods.conf_level
    values = ratios.ratio_values(cohort, plan.cox, plan.methods.ties, level)
    return Section(
        TITLE,
        (ratios_forest(model, values, level),),
        wording.method_sentences(model, plan),
        later=partial(_findings, cohort, plan, model, values),
    )


def _findings(
    cohort: Cohort, plan: Plan, model: AdjustedModel, values: pd.DataFrame
) -> list[Block]:
    level = plan.methods.conf_level
    blocks: list[Block] = []
    if sentence := wording.finding(model, values, level):
        blocks.append(Sentence(sentence))
    blocks += wording.reference_notes(plan, model, values)
    # The cautions say the same, with the step to try.
    of_fit = (notice for notice in model.fit.notices if notice.code != "extreme_ratio")
    blocks += map(Note, (*model.notices, *of_fit))
    remarks = [
        *_cautions(cohort, plan.cox, plan.methods.ties, level),
        *wording.coding_notes(cohort, plan),
    ]
    blocks += sorted(remarks, key=lambda note: note.kind == "hint")
    blocks += [
        tables.ratios_table(model, values, level),
        wording.reading_hint(cohort),
        tables.tests_table(model, level),
    ]
    if len(model.terms) > 1:
        blocks.append(tables.covariate_tests_table(model))
    if len(model.left_out):
        blocks.append(tables.left_out_table(model))
    return blocks
