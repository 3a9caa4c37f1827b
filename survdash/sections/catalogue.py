"""The one list of analyses, in a report's order. Their keys are public.

The pages, the report, the command's JSON and the saved file's columns all follow from it.
"""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.analysis import EXACT, GROUPS, Analysis, Need
from survdash.sections.blocks.section import Section
from survdash.sections.compare import compare_section
from survdash.sections.competing import competing_section
from survdash.sections.competing.estimates import NONE_NAMED
from survdash.sections.conditional import conditional_section
from survdash.sections.cox import cox_section
from survdash.sections.cox.checks import checks_section
from survdash.sections.cox.predicted import predicted_section
from survdash.sections.curves import curves_section
from survdash.sections.effects import effects_section
from survdash.sections.hazard import hazard_section
from survdash.sections.life_table import life_table_section
from survdash.sections.pages import COMPARE, COMPETING, COX, CURVES, HAZARD, PARAMETRIC, Page
from survdash.sections.parametric.families import families_section
from survdash.sections.parametric.groups import groups_section
from survdash.sections.parametric.model import model_section
from survdash.sections.proportionality import proportionality_section
from survdash.sections.rates import rates_section
from survdash.sections.shared.cox.columns import has_groups
from survdash.sections.shared.cox.model import INVITATION
from survdash.sections.subgroups import NOTHING_CHOSEN, subgroups_section
from survdash.sections.turnbull import turnbull_section

CAUSES = Need(
    "a competing event", lambda cohort, _: cohort.cause is not None, NONE_NAMED, "bmt-relapse"
)
SUBGROUPS = Need(
    "subgroup variables", lambda _, plan: bool(plan.subgroups.variables), NOTHING_CHOSEN
)
COVARIATES = Need(
    "groups or covariates",
    lambda cohort, plan: bool(plan.cox.covariates) or has_groups(cohort, plan.cox),
    INVITATION,
)


def _curves(cohort: Cohort, plan: Plan) -> Section:
    return (curves_section if cohort.intervals is None else turnbull_section)(cohort, plan)


def _always(_: Plan) -> bool:
    return True


ANALYSES = (
    Analysis("curves", "Survival curves", CURVES, _curves, usual=_always),
    Analysis(
        "test",
        "Test between groups",
        COMPARE,
        compare_section,
        (EXACT, GROUPS),
        topic="Test",
        usual=_always,
        columns={"compare.strata": "strata"},
    ),
    Analysis("effects", "Size of the effect", COMPARE, effects_section, (EXACT,)),
    Analysis(
        "competing-risks",
        "Competing risks",
        COMPETING,
        competing_section,
        (EXACT, CAUSES),
        usual=_always,
        columns={"competing.strata": "strata"},
    ),
    Analysis(
        "cox",
        "Cox regression",
        COX,
        cox_section,
        (EXACT, COVARIATES),
        topic="Hazard ratios",
        usual=lambda plan: bool(plan.cox.covariates),
        columns={"cox.covariates": "a covariate", "cox.strata": "strata"},
        prints=("cox.covariates",),
    ),
    Analysis(
        "subgroups",
        "Subgroups",
        COX,
        subgroups_section,
        (EXACT, GROUPS, SUBGROUPS),
        columns={"subgroups.variables": "subgroups"},
        prints=("subgroups.variables",),
    ),
    Analysis(
        "cox-curves",
        "Curves from the Cox model",
        COX,
        predicted_section,
        (EXACT, COVARIATES),
        topic="Predicted curves",
        prints=("cox.covariates", "cox.strata"),
    ),
    Analysis(
        "cox-checks",
        "Checks of the Cox model",
        COX,
        checks_section,
        (EXACT, COVARIATES),
        topic="Check the model",
        prints=("cox.covariates",),
    ),
    Analysis("hazard", "Hazard rate", HAZARD, hazard_section, (EXACT,)),
    Analysis("rates", "Event rates", HAZARD, rates_section, (EXACT,)),
    Analysis(
        "proportionality", "Proportionality", HAZARD, proportionality_section, (EXACT, GROUPS)
    ),
    Analysis("life-table", "Life table", HAZARD, life_table_section, (EXACT,)),
    Analysis("conditional", "Conditional survival", HAZARD, conditional_section, (EXACT,)),
    Analysis(
        "parametric-families",
        "Parametric families",
        PARAMETRIC,
        families_section,
        topic="Compare families",
    ),
    Analysis("parametric-model", "Parametric model", PARAMETRIC, model_section, topic="One model"),
    Analysis(
        "parametric-groups",
        "Parametric comparison",
        PARAMETRIC,
        groups_section,
        (GROUPS,),
        topic="Compare groups",
    ),
)


def analyses_on(page: Page) -> tuple[Analysis, ...]:
    return tuple(one for one in ANALYSES if one.page.script == page.script)


def chosen_analyses(cohort: Cohort, plan: Plan) -> tuple[Analysis, ...]:
    """Those that the user named, whether or not they apply, or else the usual ones that do."""
    if plan.report.analyses is None:
        return tuple(one for one in ANALYSES if one.usual(plan) and one.applies(cohort, plan))
    return tuple(one for one in ANALYSES if one.key in plan.report.analyses)
