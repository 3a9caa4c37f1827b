"""The choices of the Competing risks page, and what it offers while no event competes."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import ALL_PATIENTS, Cohort
from survdash.cohort.variables import free_columns
from survdash.sections.competing import estimates
from survdash.sections.competing.figure import NAIVE, shows_bands
from survdash.sections.shared.curves.risk import FORM_NAMES
from survdash.ui import common_controls, controls, state, typed_times
from survdash.ui.data.competing import choose_competing

VIEWS = {"groups": "One event, by group", "causes": "All events, for one group"}


def invite() -> None:
    with st.container(width=480):
        choose_competing()


def _draw_curve_choices(cohort: Cohort) -> None:
    plan = state.plan()
    controls.select("View", "competing.view", VIEWS)
    if estimates.by_group(cohort, plan):
        label, path = "Event", "competing.cause"
        chosen: str | None = estimates.chosen_cause(cohort, plan)
        options: controls.Options = estimates.cause_labels(cohort)
    else:
        label, path = "Group", "competing.group"
        chosen = estimates.chosen_group(cohort, plan)
        options = {None: ALL_PATIENTS} | {name: name for name in cohort.labels}
    controls.select_value(label, path, chosen, options, partial(state.choose, path))


def draw_choices(cohort: Cohort) -> None:
    plan, grouped = state.plan(), len(cohort.labels) > 1
    if grouped:
        _draw_curve_choices(cohort)
    choose_competing()
    typed_times.several("Report at times", "competing.report_times")
    controls.checkbox(
        f"Add {NAIVE}",
        "competing.kaplan_meier",
        help="Shows how much the risk is overstated when competing events count as censored.",
    )
    if grouped and (fold := controls.fold("Comparison")):
        with fold:
            common_controls.reference_group(cohort)
            controls.multiselect(
                "Stratify by",
                "competing.strata",
                [*free_columns(cohort), *plan.competing.strata],
                placeholder="No strata",
                help="Gray's test and the hazard ratios then compare patients only with others "
                "of the same centre, stage or the like. The curves do not change.",
            )
    if fold := controls.fold("Show"):
        with fold:
            controls.checkbox(
                "Confidence bands", "competing.bands", default=shows_bands(cohort, plan)
            )
            if estimates.by_group(cohort, plan):
                controls.checkbox("P-value", "competing.p_value")
            controls.checkbox("Percentages", "style.percent")
            controls.select("Risk table", "curves.risk_rows", FORM_NAMES)
            common_controls.thin_tail()
    common_controls.time_axis(cohort)
    common_controls.methods()
