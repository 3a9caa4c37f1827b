"""The Cox model that the user chose, and the patients whom it is fitted to."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.cohort import variables
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.ledger import Mask
from survdash.intake.wording import listed, quoted
from survdash.notices.message import advised
from survdash.once import once
from survdash.plan import Plan
from survdash.plan.cox import Covariate, Cox
from survdash.plan.methods import Ties
from survdash.sections.blocks import words
from survdash.sections.shared.cox import columns

INVITATION = "Choose one or more covariates, such as treatment or age, to fit a Cox model."


@dataclass(frozen=True)
class Term:
    """How one covariate enters the model."""

    # Its column in `Design.covariates`, and its name for the reader. It is users' text.
    name: str
    # The categories, the reference first. Empty for a number.
    levels: tuple[str, ...] = ()
    # The model sees a number divided by this, so multiply by it to get back the file's values.
    per: float = 1.0
    # Whether these are the cohort's groups, which have colours of their own.
    is_groups: bool = False

    @property
    def unit(self) -> str:
        """Such as "per 10". Empty for categories."""
        return "" if self.levels else f"per {words.trimmed(self.per)}"

    @property
    def label(self) -> str:
        return self.name if self.levels else f"{self.name}, {self.unit}"


@dataclass(frozen=True, eq=False)
class Design:
    """The patients who have a value for every covariate and stratum, as the engine takes them."""

    data: se.SurvivalData
    # A row for each row of `data`: floats, or categories with the reference first.
    covariates: pd.DataFrame
    terms: tuple[Term, ...]
    strata: NDArray[np.intp] | None
    strata_columns: tuple[str, ...]
    # For each row of `cohort.data`.
    kept: Mask
    # Columns `row` (as the spreadsheet numbers it) and `reason`.
    left_out: pd.DataFrame
    # Who was left out and how columns were read. The fit has notices of its own.
    notices: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class AdjustedModel(Design):
    fit: se.CoxFit

    @once
    def fitted_terms(self) -> tuple[Term, ...]:
        """Without the covariates that the fit dropped as constant or redundant."""
        tests = self.fit.covariate_tests()
        fitted = set(tests.loc[tests["df"] > 0, "covariate"])
        return tuple(term for term in self.terms if term.name in fitted)

    @property
    def dropped(self) -> list[str]:
        return [term.name for term in self.terms if term not in self.fitted_terms]


def _with_reference(
    name: str, values: pd.Series, wanted: str | None
) -> tuple[pd.Series, list[str]]:
    values = values.cat.remove_unused_categories()
    levels = list(values.cat.categories)
    if wanted in levels:
        others = [level for level in levels if level != wanted]
        return values.cat.reorder_categories([wanted, *others]), []
    if wanted is None:
        return values, []
    notice = (
        f"No patient in the model has {quoted(wanted)} for {quoted(name)}, so "
        f"{quoted(levels[0])} is the reference instead."
    )
    return values, [notice]


def _groups_name(cohort: Cohort, further: tuple[Covariate, ...]) -> str:
    name = cohort.group_title or "Group"
    while any(covariate.column == name for covariate in further):
        name += " (groups)"
    return name


def _refuse_both_roles(cohort: Cohort, choices: Cox) -> None:
    chosen = {covariate.column for covariate in choices.covariates}
    if columns.has_groups(cohort, choices):
        chosen.add(columns.grouping_column(cohort) or "")
    if both := [column for column in choices.strata if column in chosen]:
        raise InputError(
            advised(
                f"{listed(both)} cannot be both a covariate and a stratum: patients are compared "
                "only within a stratum.",
                "Remove it from one of the two.",
            )
        )


def _strata_codes(
    strata: list[variables.Variable], kept: Mask, data: se.SurvivalData
) -> NDArray[np.intp] | None:
    if not strata:
        return None
    codes = variables.combinations(strata, kept)
    if codes.max() + 1 == len(data) > 1:
        raise InputError(
            advised(
                f"Stratifying by {listed(variable.column for variable in strata)} puts every row "
                "in a stratum of its own, so nobody can be compared.",
                "Stratify by a column that patients share, such as the centre.",
            )
        )
    return codes


@per_cohort
def design(cohort: Cohort, choices: Cox) -> Design:
    """Raises InputError if there is no covariate or a column cannot be used."""
    further, grouped = (
        columns.further_covariates(cohort, choices),
        columns.has_groups(cohort, choices),
    )
    if not further and not grouped:
        raise InputError(advised("The model has no covariate.", INVITATION))
    _refuse_both_roles(cohort, choices)
    read = [columns.read_covariate(cohort, covariate) for covariate in further]
    strata_columns = tuple(dict.fromkeys(choices.strata))
    strata = [columns.read_stratum(cohort, column) for column in strata_columns]
    rows = variables.complete_rows(cohort, [*read, *strata], "the Cox model")
    kept, data, notices = rows.kept, rows.data, list[str](rows.notices)
    if cohort.data.weight is not None and not cohort.data.weight.all():
        # A row with a count of 0 holds nobody, and must not keep a category alive.
        kept = kept & (cohort.data.weight > 0)
        data = cohort.data.subset(kept)

    sources = [(c, variable.values) for c, variable in zip(further, read, strict=True)]
    if grouped:
        groups = Covariate(column=_groups_name(cohort, further), reference=cohort.reference)
        sources.insert(0, (groups, pd.Series(cohort.group)))
    frame, terms = {}, []
    for position, (covariate, whole) in enumerate(sources):
        name, values = covariate.column, whole[kept].reset_index(drop=True)
        if isinstance(values.dtype, pd.CategoricalDtype):
            frame[name], remarks = _with_reference(name, values, covariate.reference)
            levels = tuple(map(str, frame[name].cat.categories))
            terms.append(Term(name, levels, is_groups=grouped and position == 0))
            notices += remarks
            if gone := [str(level) for level in whole.cat.categories if level not in levels]:
                notices.append(f"{quoted(name)} has no patients left in {listed(gone)}.")
        else:
            frame[name] = values / covariate.per
            terms.append(Term(name, per=covariate.per))
    return Design(
        data,
        pd.DataFrame(frame),
        tuple(terms),
        _strata_codes(strata, kept, data),
        strata_columns,
        kept,
        rows.left_out,
        tuple(notices),
    )


@per_cohort
def fit_at_any_level(cohort: Cohort, choices: Cox, ties: Ties) -> se.CoxFit:
    """For what does not depend on the confidence level."""
    chosen = design(cohort, choices)
    return se.fit_cox(chosen.data, chosen.covariates, ties=ties, strata=chosen.strata)


@per_cohort
def estimated_terms(cohort: Cohort, choices: Cox, ties: Ties) -> list[dict[Any, Any]]:
    """The terms that have a hazard ratio."""
    rows = fit_at_any_level(cohort, choices, ties).to_frame().dropna(subset="coef")
    return rows[["term", "covariate", "level"]].to_dict("records")


@per_cohort
def fitted_model(cohort: Cohort, choices: Cox, ties: Ties, conf_level: float) -> AdjustedModel:
    fit = replace(fit_at_any_level(cohort, choices, ties), conf_level=conf_level)
    return AdjustedModel(**vars(design(cohort, choices)), fit=fit)


def adjusted_model(cohort: Cohort, plan: Plan) -> AdjustedModel:
    """All chosen covariates in one model. Raises InputError or SurvivalError if there is none."""
    return fitted_model(cohort, plan.cox, plan.methods.ties, plan.methods.conf_level)
