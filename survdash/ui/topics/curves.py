"""The choices of the Survival curves page."""

from __future__ import annotations

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.sections.blocks import words
from survdash.sections.shared.curves.estimates import ESTIMATOR_NAMES
from survdash.sections.shared.curves.figure import OVERLAY_DASHES, shows_bands, shows_marks
from survdash.sections.shared.curves.risk import FORM_NAMES
from survdash.ui import common_controls, controls, show, state, typed_times
from survdash.ui.topics import interval_curves

ESTIMATORS = {key: words.capitalised(name) for key, name in ESTIMATOR_NAMES.items()}
VIEWS = {
    "survival": "Survival",
    "incidence": "1 − survival",
    "cumulative-hazard": "Cumulative hazard",
    "log-minus-log": "Log-minus-log",
}
LONG_IN_DAYS = 730


def _offer_longer_unit(cohort: Cohort) -> None:
    if cohort.unit == "days" and cohort.last_time > LONG_IN_DAYS:
        with st.container(gap="xsmall"):
            show.caption("Time is in days. Show it in")
            with st.container(horizontal=True, gap="xsmall"):
                st.button("Months", on_click=state.choose, args=("timescale.unit", "months"))
                st.button("Years", on_click=state.choose, args=("timescale.unit", "years"))


def _step_choices(cohort: Cohort) -> None:
    controls.select("Method", "curves.estimator", ESTIMATORS)
    controls.select("View", "curves.view", VIEWS)
    controls.multiselect(
        "Overlay",
        "curves.overlays",
        {key: name for key, name in ESTIMATORS.items() if key != state.plan().curves.estimator},
        placeholder="No other method",
        max_selections=len(OVERLAY_DASHES) - 1,
    )
    controls.select("Risk table", "curves.risk_rows", FORM_NAMES)
    typed_times.several("Report at times", "curves.report_times")
    _offer_longer_unit(cohort)
    if fold := controls.fold("Show"):
        with fold:
            bands = shows_bands(cohort, state.plan())
            controls.checkbox("Confidence bands", "curves.bands", default=bands)
            marks = shows_marks(cohort, state.plan())
            controls.checkbox("Censor marks", "curves.censor_marks", default=marks)
            controls.checkbox("Median guides", "curves.median_guides")
            controls.checkbox("P-value", "curves.p_value")
            controls.checkbox("Percentages", "style.percent")
            if len(cohort.labels) > 1:
                controls.checkbox("Hazard ratio", "curves.hazard_ratio")
                if state.plan().curves.hazard_ratio:
                    common_controls.reference_group(cohort)
            common_controls.thin_tail()
    common_controls.time_axis(cohort)
    common_controls.methods()


def draw_choices(cohort: Cohort) -> None:
    if cohort.intervals is None:
        _step_choices(cohort)
    else:
        interval_curves.draw_choices(cohort)
