"""The groups' hazard ratios, for the figure of survival curves."""

from __future__ import annotations

from dataclasses import dataclass

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.intake.wording import shortened
from survdash.notices.message import Message, advised, message_of
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note
from survdash.sections.shared.cox.model import fitted_model
from survdash.sections.shared.cox.ratios import ratio_cell, ratio_values
from survdash.sections.shared.reference import group_reference_notes

MOST_GROUPS = 5


@dataclass(frozen=True)
class RatioRemark:
    lines: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    caption: str = ""
    methods: tuple[str, ...] = ()


def ratio_remark(cohort: Cohort, plan: Plan) -> RatioRemark:
    """It has the strata of the test between groups, so that it matches the p-value beside it."""
    if not plan.curves.hazard_ratio or len(cohort.labels) < 2:
        return RatioRemark()
    if len(cohort.labels) > MOST_GROUPS:
        crowded = advised(
            f"The figure has room for the hazard ratios of {MOST_GROUPS} groups.",
            "The Cox regression page shows them all.",
        )
        return RatioRemark(notes=(Note(crowded),))
    methods = plan.methods
    key = (Cox(strata=plan.compare.strata), methods.ties, methods.conf_level)
    try:
        model = fitted_model(cohort, *key)
    except (InputError, se.SurvivalError) as error:
        return RatioRemark(notes=(Note(Message("No hazard ratio is shown. ", message_of(error))),))
    reference, *others = ratio_values(cohort, *key).to_dict("records")
    lines = [
        f"Hazard ratio ({words.ci_name(methods.conf_level)}) vs {shortened(reference['level'])}",
        *(f"{shortened(row['level'])}: {ratio_cell(row, 'unadjusted')}" for row in others),
    ]
    strata = words.listed(model.strata_columns)
    source = f"a Cox model stratified by {strata}" if strata else "an unadjusted Cox model"
    method = (
        f"Hazard ratios relative to {reference['level']} came from {source}, with "
        f"{methods.ties.title()}'s method for ties and Wald intervals."
    )
    return RatioRemark(
        tuple(lines) if others else (),
        (*map(Note, (*model.notices, *model.fit.notices)), *group_reference_notes(cohort)),
        f"Hazard ratios are from {source}, with {reference['level']} as the reference.",
        (method,),
    )
