"""The topic "Compare families" of Parametric models."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Section
from survdash.sections.parametric import families
from survdash.sections.parametric.figures import FAMILY_DASHES
from survdash.sections.parametric.fits import as_fitted, family_fits, unfitted_families
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.ui import controls, show, state
from survdash.ui.topics.parametric import FAMILIES, extrapolation, folds, pooling

MOST_ROWS_FITTED_UNASKED = 20_000


def on_screen(cohort: Cohort, plan: Plan) -> Section:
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


def draw_choices(cohort: Cohort) -> None:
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
    extrapolation()
    pooling(cohort)
    folds(cohort)
