"""Which columns may enter a Cox model, and whether each holds numbers or categories."""

from __future__ import annotations

import numpy as np
import pandas as pd

from survdash.cohort import variables
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.headers import UNIT_WORDS, Header
from survdash.intake.cells.labels import value_codes
from survdash.intake.wording import quoted
from survdash.notices.message import advised
from survdash.plan.cox import Covariate, Cox, Kind

MOST_CATEGORIES = 50
# Any whole numbers this few are codes; more are only if they also lie close together.
FEW_CODES = 5
WIDEST_RUN_OF_CODES = 9
_PLACES = frozenset({"institution", "inst", "centre", "center", "site", "hospital", "clinic"})
_CODES = frozenset({"code", "id"})
_OF_A_PLACE = frozenset({"no", "nr", "num", "number", "study", "trial", "treating"})
_MEASURES = UNIT_WORDS | {"stay", "volume", "beds", "visits", "cost", "distance"}


def grouping_column(cohort: Cohort) -> str | None:
    """The column whose values are the groups, if they are simply that."""
    grouping = cohort.plan.grouping
    single = len(grouping.columns) == 1 and grouping.cut_of(grouping.columns[0]) is None
    return grouping.columns[0] if single else None


def usable_columns(cohort: Cohort) -> list[str]:
    outcome = set(cohort.plan.columns.in_use)
    return [name for name in cohort.table.frame.columns if name not in outcome]


def has_groups(cohort: Cohort, choices: Cox) -> bool:
    """Whether the groups are a covariate. They may also have been chosen by their column's name."""
    named = any(covariate.column == grouping_column(cohort) for covariate in choices.covariates)
    return len(cohort.labels) > 1 and (choices.groups or named)


def further_covariates(cohort: Cohort, choices: Cox) -> tuple[Covariate, ...]:
    """The covariates besides the groups, each once."""
    by_column = {covariate.column: covariate for covariate in choices.covariates}
    if has_groups(cohort, choices):
        by_column.pop(grouping_column(cohort) or "", None)
    return tuple(by_column.values())


def _looks_like_codes(column: str, numbers: pd.Series) -> bool:
    distinct = numbers.dropna().unique()
    if (distinct != np.rint(distinct)).any():
        return False
    header = Header.of(column)
    # "Hospital" and "surgeon code" hold codes however many there are. "Hospital days" does not.
    if header.has(_CODES) or (header.has(_PLACES) and header.words <= _PLACES | _OF_A_PLACE):
        return True
    if 2 * len(distinct) > numbers.count():
        return False
    if header.has(_PLACES) and not header.has(_MEASURES) and len(distinct) <= MOST_CATEGORIES:
        return True
    return len(distinct) <= FEW_CODES or bool(np.ptp(distinct) <= WIDEST_RUN_OF_CODES)


@per_cohort
def suggestion(cohort: Cohort, column: str) -> tuple[Kind, bool]:
    """The likely kind, and whether that takes plain numbers for codes, which must be said."""
    try:
        numbers = variables.read_numbers(cohort, column)
    except ChoiceNeededError:
        return "number", False
    except InputError:
        return "category", False
    readable = numbers.values.count()
    if readable <= numbers.unreadable.sum():
        return "category", False
    if not _looks_like_codes(column, numbers.values):
        return "number", False
    return "category", not value_codes(cohort.table, column)


def kind_of(cohort: Cohort, covariate: Covariate) -> Kind:
    return covariate.kind or suggestion(cohort, covariate.column)[0]


def _refuse_outcome(cohort: Cohort, column: str) -> None:
    if column in cohort.plan.columns.in_use:
        raise InputError(
            advised(
                f"{quoted(column)} is part of the outcome, so it cannot also explain it.",
                "Remove it from the covariates and strata.",
            )
        )


def read_covariate(cohort: Cohort, covariate: Covariate) -> variables.Variable:
    column = covariate.column
    _refuse_outcome(cohort, column)
    if kind_of(cohort, covariate) == "number":
        return variables.read_numbers(cohort, column)
    variable = variables.read_categories(cohort, column)
    levels = len(variable.values.cat.categories)
    if levels > MOST_CATEGORIES:
        raise InputError(
            advised(
                f"{quoted(column)} has {levels:,} different values, and a covariate can have at "
                f"most {MOST_CATEGORIES} categories.",
                "If it is an identifier, a date or free text, remove "
                "it. If it is a measurement, treat it as a number. If it names centres or matched "
                "sets, stratify by it instead.",
            )
        )
    return variable


def read_stratum(cohort: Cohort, column: str) -> variables.Variable:
    _refuse_outcome(cohort, column)
    return variables.read_categories(cohort, column)
