"""The choice of covariates and strata, which the topics of Cox regression share."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.cohort.variables import read_categories
from survdash.errors import InputError
from survdash.plan.cox import Covariate, Cox
from survdash.sections.shared.cox import columns
from survdash.ui import common_controls, controls, show, state

# Stands for the cohort's groups among the names of columns.
GROUPS = "\0groups"
KINDS = {"number": "A number", "category": "Categories"}


def _choose_covariates(cohort: Cohort, chosen: list[str]) -> None:
    before = state.plan().cox
    known = {covariate.column: covariate for covariate in before.covariates}
    taken = {columns.grouping_column(cohort) if name == GROUPS else name for name in chosen}
    state.choose(
        "cox",
        Cox(
            groups=GROUPS in chosen if len(cohort.labels) > 1 else before.groups,
            covariates=tuple(
                known.get(name, Covariate(column=name)) for name in chosen if name != GROUPS
            ),
            strata=tuple(name for name in before.strata if name not in taken),
        ),
    )


def _choose_strata(cohort: Cohort, chosen: list[str]) -> None:
    """A column has one role, so it moves here from the covariates."""
    before = state.plan().cox
    state.choose(
        "cox",
        Cox(
            groups=before.groups and columns.grouping_column(cohort) not in chosen,
            covariates=tuple(c for c in before.covariates if c.column not in chosen),
            strata=tuple(chosen),
        ),
    )


def _change(column: str, field: str, value: object) -> None:
    if field == "per" and not (isinstance(value, int | float) and value > 0):
        raise InputError("The step must be above 0, such as 10 for a ratio per 10 years.")
    state.choose(
        "cox.covariates",
        [c.changed(field, value) if c.column == column else c for c in state.plan().cox.covariates],
    )


def _covariate_list(cohort: Cohort, choices: Cox) -> None:
    chosen = [covariate.column for covariate in columns.further_covariates(cohort, choices)]
    options: dict[str, str] = {}
    names = columns.usable_columns(cohort)
    if len(cohort.labels) > 1:
        title = cohort.group_title or "Group"
        names = [name for name in names if name != columns.grouping_column(cohort)]
        options[GROUPS] = f"{title} (groups)" if title in names else title
    # A chosen column stays on offer, or it could not be taken out again.
    options |= {name: name for name in [*names, *chosen]}
    if columns.has_groups(cohort, choices):
        chosen.insert(0, GROUPS)
    st.multiselect(
        "Covariates",
        list(options),
        format_func=options.__getitem__,
        select_all=False,
        wrap=True,
        placeholder="Choose columns",
        help="Each hazard ratio is adjusted for the other covariates. Use only what was known "
        "when follow-up began.",
        **controls.bound(
            "cox.covariates", chosen, partial(_choose_covariates, cohort), options.values()
        ),
    )


def _coding(cohort: Cohort, covariate: Covariate) -> None:
    column, kind = covariate.column, columns.kind_of(cohort, covariate)
    show.sentence(column)
    controls.select_value(
        "Treat as", f"cox.kind:{column}", kind, KINDS, partial(_change, column, "kind")
    )
    if kind == "number":
        st.number_input(
            "Per rise of",
            step=1.0,
            format="%g",
            help="10 gives the hazard ratio for a value that is 10 higher, such as 10 years older.",
            **controls.bound(f"cox.per:{column}", covariate.per, partial(_change, column, "per")),
        )
        return
    levels = [str(level) for level in read_categories(cohort, column).values.cat.categories]
    if 0 < len(levels) <= columns.MOST_CATEGORIES:
        controls.select_value(
            "Reference",
            f"cox.reference:{column}",
            covariate.reference if covariate.reference in levels else levels[0],
            levels,
            partial(_change, column, "reference"),
        )


def choose_covariates(cohort: Cohort) -> None:
    choices = state.plan().cox
    _covariate_list(cohort, choices)
    if columns.has_groups(cohort, choices):
        common_controls.reference_group(cohort)
    present = [
        covariate
        for covariate in columns.further_covariates(cohort, choices)
        if covariate.column in cohort.table.frame.columns
    ]
    if present and (fold := controls.fold("Units and references")):
        with fold:
            for covariate in present:
                _coding(cohort, covariate)
    controls.multiselect(
        "Stratify by",
        "cox.strata",
        [*columns.usable_columns(cohort), *choices.strata],
        setter=partial(_choose_strata, cohort),
        placeholder="No strata",
        wrap=True,
        help="Adjusts for a column, such as the centre, without a hazard ratio for it and without "
        "assuming that its hazards are proportional.",
    )
