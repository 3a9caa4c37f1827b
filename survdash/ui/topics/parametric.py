"""The topics of the Parametric models page."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Section
from survdash.sections.curves.estimates import FAMILY_NAMES
from survdash.sections.parametric import families, groups, model
from survdash.sections.parametric.figures import FAMILY_DASHES
from survdash.sections.parametric.fits import as_fitted, family_fits, unfitted_families
from survdash.ui import common_controls, controls, show, state, typed_times
from survdash.ui.topics import Topic

FAMILIES = {family: words.capitalised(name) for family, name in FAMILY_NAMES.items()}
VIEWS = {"survival": "Survival", "hazard": "Hazard", "cumulative-hazard": "Cumulative hazard"}
MOST_ROWS_FITTED_UNASKED = 20_000


def _families_when_asked(cohort: Cohort, plan: Plan) -> Section:
    """On large data the fits wait for a click, and show how far they are."""
    fitted, level = as_fitted(cohort, plan), plan.methods.conf_level
    waiting = unfitted_families(fitted, level)
    if waiting and len(cohort.positions) > MOST_ROWS_FITTED_UNASKED:
        place = st.empty()
        with place.container():
            rows = words.count(len(cohort.positions))
            show.sentence(f"Fitting every family to {rows} rows may take a while.")
            asked = st.button("Fit all families", type="primary")
        if not asked:
            return Section(families.TITLE, ())
        for done, family in enumerate(waiting):
            place.progress(done / len(waiting), f"Fitting the {FAMILY_NAMES[family]} model")
            family_fits(fitted, family, level)
        place.empty()
    return families.families_section(cohort, plan)


def _pooling(cohort: Cohort) -> None:
    if len(cohort.labels) > 1:
        controls.checkbox("Pool the groups", "parametric.pooled", help="One fit to all patients.")


def _extrapolation() -> None:
    typed_times.one("Extrapolate to", "parametric.extrapolate_to", placeholder="End of follow-up")


def _folds(cohort: Cohort) -> None:
    common_controls.time_axis(cohort)
    common_controls.methods()


def _families_choices(cohort: Cohort) -> None:
    controls.select("Rank by", "parametric.criterion", {"aic": "AIC", "bic": "BIC"})
    controls.multiselect(
        "Families drawn",
        "parametric.drawn_families",
        FAMILIES,
        placeholder="The best",
        max_selections=len(FAMILY_DASHES),
    )
    labels = as_fitted(cohort, state.plan()).labels
    if len(labels) > 1:
        path, chosen = "parametric.drawn_group", state.plan().parametric.drawn_group
        controls.select_value(
            "Groups drawn",
            path,
            chosen if chosen in labels else None,
            {label: label or "All groups" for label in (None, *labels)},
            lambda label: state.choose(path, label),
        )
    _extrapolation()
    _pooling(cohort)
    _folds(cohort)


def _model_choices(cohort: Cohort) -> None:
    controls.select("Family", "parametric.family", FAMILIES)
    controls.select("View", "parametric.view", VIEWS)
    typed_times.several("Report at times", "parametric.report_times")
    typed_times.one("Time already survived", "parametric.given", help="For conditional survival.")
    _extrapolation()
    _pooling(cohort)
    _folds(cohort)


def _groups_choices(cohort: Cohort) -> None:
    if len(cohort.labels) < 2:
        return
    controls.select("Family", "parametric.family", FAMILIES)
    path, quantity = "parametric.test_quantity", groups.tested_quantity(cohort, state.plan())
    options = groups.quantities(cohort, state.plan())
    controls.select_value("Compare", path, quantity, options, lambda new: state.choose(path, new))
    if quantity == "survival":
        typed_times.one("At time", "parametric.test_time")
    _extrapolation()
    _folds(cohort)


COMPARE_FAMILIES = Topic("Compare families", _families_when_asked, _families_choices)
ONE_MODEL = Topic("One model", model.model_section, _model_choices)
COMPARE_GROUPS = Topic("Compare groups", groups.groups_section, _groups_choices)
