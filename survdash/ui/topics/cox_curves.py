"""The topic "Predicted curves" of Cox regression."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.plan.cox_curves import StatedValue
from survdash.sections.cox.predicted import shows_bands
from survdash.sections.cox.predicted_values import Scenario, Setting, Value, scenario, settings
from survdash.ui import common_controls, controls, show, state
from survdash.ui.topics.cox_covariates import choose_covariates


def _vary(name: str, typed: str = "") -> None:
    state.choose("cox_curves.by", name)
    state.choose("cox_curves.by_values", controls.parse_numbers(typed))


def _hold(name: str, value: Value | None) -> None:
    others = [entry for entry in state.plan().cox_curves.held if entry.covariate != name]
    stated = [] if value is None else [StatedValue(covariate=name, value=value)]
    state.choose("cox_curves.held", (*others, *stated))


def _held_value(position: int, setting: Setting, value: Value) -> None:
    # The name is users' text, so it stands above the widget and not in its label.
    show.caption(setting.name)
    label, key = f"Held value {position}", f"cox_curves.held:{setting.name}"
    setter = partial(_hold, setting.name)
    if setting.levels:
        controls.select_value(
            label, key, value, setting.levels, setter, label_visibility="collapsed"
        )
    else:
        arguments = controls.bound(f"{key}:number", value, setter)
        st.number_input(
            label, value=None, step=1.0, format="%g", label_visibility="collapsed", **arguments
        )


def _values(cohort: Cohort, asked: Scenario) -> None:
    by = asked.by
    if asked.held:
        names = [setting.name for setting in settings(cohort, state.plan().cox)]
        controls.select_value("A curve for each", "cox_curves.by", by.name, names, _vary)
    if not by.levels:
        typed = " ".join(f"{value:.10g}" for value in asked.values)
        st.text_input(
            "At the values",
            help="Numbers with a space between them. Clear the box for the quartiles.",
            **controls.bound("cox_curves.by_values", typed, partial(_vary, by.name)),
        )
    if asked.held:
        show.divider("For patients with")
    for position, (setting, value) in enumerate(asked.held, 1):
        _held_value(position, setting, value)
    default = shows_bands(state.plan(), asked)
    controls.checkbox("Confidence bands", "cox_curves.bands", default=default)


def draw_choices(cohort: Cohort) -> None:
    choose_covariates(cohort)
    try:
        asked = scenario(cohort, state.plan())
    except InputError:
        return  # the section says why there is no model
    _values(cohort, asked)
    common_controls.time_axis(cohort)
    common_controls.methods()
