"""Whether a Cox model's assumptions hold: proportional hazards, and straight lines for numbers."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import Message, advised
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.plan.cox_checks import Transform
from survdash.plan.methods import Ties
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.cox.checks_residuals import martingale_blocks, schoenfeld_blocks
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.cox.model import (
    AdjustedModel,
    adjusted_model,
    estimated_terms,
    fit_at_any_level,
)

TITLE = "Check the model"
TRANSFORM_NAMES: dict[Transform, str] = {
    "km": "Kaplan-Meier",
    "rank": "Rank",
    "identity": "Untransformed",
    "log": "Logarithmic",
}
ALL_TOGETHER = "All together"
MANY_EVENTS = 1000
REMEDY = advised(
    "A hazard ratio that changes is only an average over follow-up. The restricted mean compares "
    "groups without this assumption, though unadjusted.",
    "See Compare groups, Size of the effect. A category that you only adjust for can go under "
    "Stratify by instead.",
)


@per_cohort
def _test(
    cohort: Cohort, choices: Cox, ties: Ties, transform: Transform
) -> se.ProportionalHazardsTest:
    fit = fit_at_any_level(cohort, choices, ties)
    return se.proportional_hazards_test(fit, transform=transform)


def _chosen_test(cohort: Cohort, plan: Plan) -> se.ProportionalHazardsTest:
    return _test(cohort, plan.cox, plan.methods.ties, plan.cox_checks.transform)


def term_choice(cohort: Cohort, plan: Plan) -> tuple[list[str], str | None]:
    """The terms that have residuals, and the one to draw."""
    rows = estimated_terms(cohort, plan.cox, plan.methods.ties)
    terms = [row["term"] for row in rows]
    if plan.cox_checks.term in terms:
        return terms, plan.cox_checks.term
    if not terms:
        return terms, None
    tests = _chosen_test(cohort, plan).to_frame()
    p_values = dict(zip(tests["covariate"], tests["p_value"].fillna(1), strict=True))
    return terms, min(rows, key=lambda row: p_values[row["covariate"]])["term"]


def number_choice(cohort: Cohort, plan: Plan) -> tuple[list[str], str | None]:
    """The model's numbers that have a hazard ratio, and the one to draw residuals against."""
    rows = estimated_terms(cohort, plan.cox, plan.methods.ties)
    names = [row["covariate"] for row in rows if row["level"] is None]
    chosen = plan.cox_checks.against
    return names, chosen if chosen in names else next(iter(names), None)


def _verdict(model: AdjustedModel, test: se.ProportionalHazardsTest) -> list[Block]:
    tested = test.to_frame().dropna(subset="p_value")
    if tested.empty:
        return [Note("Proportional hazards cannot be tested in this model.", "problem")]
    doubtful = tested[tested["p_value"] < words.SIGNIFICANCE]
    overall = f"{'global test ' if len(tested) > 1 else ''}{words.p_text(test.p_value)}"
    fails = test.p_value < words.SIGNIFICANCE
    if doubtful.empty and not fails:
        return [
            Sentence(
                f"There was no clear evidence against proportional hazards ({overall}). "
                "This does not prove that they hold."
            )
        ]
    named = words.listed(
        f"{name} ({words.p_text(p_value)})"
        for name, p_value in zip(doubtful["covariate"], doubtful["p_value"], strict=True)
    )
    if doubtful.empty:
        text = f"Hazards did not look proportional ({overall}), though no one covariate stood out."
    elif len(tested) == 1:
        text = f"Hazards did not look proportional for {named}."
    elif fails:
        text = f"Hazards did not look proportional ({overall}), in particular for {named}."
    else:
        text = (
            f"Proportional hazards were in doubt for {named}, though among several tests this "
            f"may be chance ({overall})."
        )
    advice = REMEDY
    if model.fit.n_events >= MANY_EVENTS:
        advice = Message(
            advice, " With this many events the test also finds changes too small to matter."
        )
    return [Sentence(text), Note(advice)]


def _table(test: se.ProportionalHazardsTest, scale: str) -> ResultTable:
    values = test.to_frame()
    if len(values) > 1:
        overall = [(ALL_TOGETHER, test.statistic, test.df, test.p_value)]
        values = pd.concat(
            [values, pd.DataFrame(overall, columns=values.columns)], ignore_index=True
        )

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Covariate": rows["covariate"],
                "χ²": rows["statistic"].map(words.fixed),
                "df": rows["df"].map(words.count),
                "p": ["" if math.isnan(p) else words.p_number(p) for p in rows["p_value"]],
            }
        )

    footnote = (
        f"Score tests for a change with time ({scale}). A small p-value suggests that the hazard "
        "ratio changes during follow-up."
    )
    title = "Test of proportional hazards"
    return ResultTable("proportional-hazards", title, values, present, footnote)


@with_cohort_facts("hazard")
def checks_section(cohort: Cohort, plan: Plan) -> Section:
    model, test = adjusted_model(cohort, plan), _chosen_test(cohort, plan)
    notes = [Note(text) for text in (*model.notices, *model.fit.notices, *test.notices)]
    _, term = term_choice(cohort, plan)
    if term is None:
        return Section(TITLE, (*_verdict(model, test), *notes))
    name = TRANSFORM_NAMES[plan.cox_checks.transform]
    scale = f"{name if plan.cox_checks.transform == 'km' else name.lower()} time scale"
    figure, details = schoenfeld_blocks(cohort, plan, term, scale)
    method = (
        "Proportional hazards were assessed by the score test of Grambsch and Therneau, for each "
        f"covariate and globally, on the {scale}, and by plots of scaled Schoenfeld residuals."
    )
    methods = [method]
    _, against = number_choice(cohort, plan)
    if against is not None:
        methods.append(f"Linearity in {against} was inspected with martingale residuals.")

    def later() -> list[Block]:
        linearity = [] if against is None else martingale_blocks(cohort, plan, against)
        return [*_verdict(model, test), *notes, _table(test, scale), *details, *linearity]

    return Section(TITLE, tuple(figure), tuple(methods), later=later)
