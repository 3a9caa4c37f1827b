"""The Survival curves page for events known only to lie between two examinations."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.plan.curves import Curves
from survdash.sections.blocks import words
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.sections.shared.turnbull.estimates import MOST_OVERLAYS, families
from survdash.ui import common_controls, controls, frame, menu, state, typed_times

VIEWS = {"survival": "Survival", "incidence": "1 − survival"}
MODELS = {family: words.capitalised(name) for family, name in FAMILY_NAMES.items()}


def _set_models(models: list[str]) -> None:
    # A model that was the main estimator is shown among the overlays, and must leave with them.
    state.choose("curves.estimator", Curves().estimator)
    state.choose("curves.overlays", models)


def draw_choices(cohort: Cohort) -> None:
    """Choices left from exact times stay in the plan, and the section says what stands in."""
    controls.select("View", "curves.view", VIEWS, placeholder="Choose a view")
    st.multiselect(
        "Overlay",
        list(MODELS),
        format_func=MODELS.__getitem__,
        placeholder="No model",
        max_selections=MOST_OVERLAYS,
        select_all=False,
        wrap=True,
        **controls.bound("curves.overlays", list(families(state.plan())), _set_models),
    )
    typed_times.several("Report at times", "curves.report_times")
    if fold := controls.fold("Show"):
        with fold:
            controls.checkbox("Percentages", "style.percent")
    common_controls.time_axis(cohort)
    common_controls.methods()
    frame.link(menu.PARAMETRIC)
