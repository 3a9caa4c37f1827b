"""The analyses that a report can hold, in its order. Their keys are public."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.plan.report import AnalysisKey
from survdash.sections.blocks.section import Section
from survdash.sections.compare import compare_section
from survdash.sections.competing import competing_section
from survdash.sections.conditional import conditional_section
from survdash.sections.cox import columns, cox_section
from survdash.sections.cox.checks import checks_section
from survdash.sections.cox.predicted import predicted_section
from survdash.sections.curves import curves_section
from survdash.sections.effects import effects_section
from survdash.sections.hazard import hazard_section
from survdash.sections.life_table import life_table_section
from survdash.sections.parametric.families import families_section
from survdash.sections.parametric.groups import groups_section
from survdash.sections.parametric.model import model_section
from survdash.sections.proportionality import proportionality_section
from survdash.sections.rates import rates_section
from survdash.sections.subgroups import subgroups_section
from survdash.sections.turnbull import turnbull_section


@dataclass(frozen=True)
class Need:
    # Completes "It needs ...".
    what: str
    met: Callable[[Cohort, Plan], bool]


EXACT = Need("exact event times", lambda cohort, _: cohort.intervals is None)
GROUPS = Need("two or more groups", lambda cohort, _: len(cohort.labels) > 1)
CAUSES = Need("a competing event", lambda cohort, _: cohort.cause is not None)
SUBGROUPS = Need("subgroup variables", lambda _, plan: bool(plan.subgroups.variables))
COVARIATES = Need(
    "groups or covariates",
    lambda cohort, plan: bool(plan.cox.covariates) or columns.has_groups(cohort, plan.cox),
)


def _covariates(plan: Plan) -> tuple[str, ...]:
    return tuple(covariate.column for covariate in plan.cox.covariates)


@dataclass(frozen=True)
class Analysis:
    key: AnalysisKey
    title: str
    build: Callable[[Cohort, Plan], Section]
    needs: tuple[Need, ...] = ()
    # Whether it is included until the user chooses.
    usual: Callable[[Plan], bool] = lambda _: False
    # The further columns whose values it prints.
    prints: Callable[[Plan], tuple[str, ...]] = lambda _: ()

    def lacks(self, cohort: Cohort, plan: Plan) -> str | None:
        """What it needs and the data or the choices do not give, such as "exact event times"."""
        return next((need.what for need in self.needs if not need.met(cohort, plan)), None)

    def applies(self, cohort: Cohort, plan: Plan) -> bool:
        return self.lacks(cohort, plan) is None


def _curves(cohort: Cohort, plan: Plan) -> Section:
    return (curves_section if cohort.intervals is None else turnbull_section)(cohort, plan)


ANALYSES = (
    Analysis("curves", "Survival curves", _curves, usual=lambda _: True),
    Analysis("test", "Test between groups", compare_section, (EXACT, GROUPS), lambda _: True),
    Analysis("effects", "Size of the effect", effects_section, (EXACT, GROUPS)),
    Analysis(
        "competing-risks", "Competing risks", competing_section, (EXACT, CAUSES), lambda _: True
    ),
    Analysis(
        "cox",
        "Cox regression",
        cox_section,
        (EXACT, COVARIATES),
        lambda plan: bool(plan.cox.covariates),
        _covariates,
    ),
    Analysis(
        "subgroups",
        "Subgroups",
        subgroups_section,
        (EXACT, GROUPS, SUBGROUPS),
        prints=lambda plan: tuple(variable.column for variable in plan.subgroups.variables),
    ),
    Analysis(
        "cox-curves",
        "Curves from the Cox model",
        predicted_section,
        (EXACT, COVARIATES),
        prints=lambda plan: (*_covariates(plan), *plan.cox.strata),
    ),
    Analysis(
        "cox-checks",
        "Checks of the Cox model",
        checks_section,
        (EXACT, COVARIATES),
        prints=_covariates,
    ),
    Analysis("hazard", "Hazard rate", hazard_section, (EXACT,)),
    Analysis("rates", "Event rates", rates_section, (EXACT,)),
    Analysis("proportionality", "Proportionality", proportionality_section, (EXACT, GROUPS)),
    Analysis("life-table", "Life table", life_table_section, (EXACT,)),
    Analysis("conditional", "Conditional survival", conditional_section, (EXACT,)),
    Analysis("parametric-families", "Parametric families", families_section),
    Analysis("parametric-model", "Parametric model", model_section),
    Analysis("parametric-groups", "Parametric comparison", groups_section, (GROUPS,)),
)


def chosen_analyses(cohort: Cohort, plan: Plan) -> tuple[Analysis, ...]:
    """Those that the user named, whether or not they apply, or else the usual ones that do."""
    if plan.report.analyses is None:
        return tuple(one for one in ANALYSES if one.usual(plan) and one.applies(cohort, plan))
    return tuple(one for one in ANALYSES if one.key in plan.report.analyses)
