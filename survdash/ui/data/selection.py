"""Who is analysed, in which groups and on which clock."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit
from survdash.sections import words
from survdash.ui import controls, show, state
from survdash.ui.data import column_values
from survdash.ui.data.filtering import filter_patients
from survdash.ui.data.grouping import arrange_groups, grouping_caption, set_column


def group_column() -> None:
    chosen = next(iter(state.plan().grouping.columns), None)
    options = {None: "No groups", **column_values.options()}
    controls.select_value("Group", "grouping.columns", chosen, options, partial(set_column, 0))
    grouping_caption()


def _report_in(unit: TimeUnit) -> None:
    state.loaded().plan = state.plan().reported_in(unit)


def _set_time(path: str, time: float | None) -> None:
    # A landmark at 0 is the ordinary analysis, and stepping down to 0 is how one clears the box.
    state.choose(path, time or None)


def _time_box(label: str, path: str, explanation: str) -> None:
    st.number_input(
        label,
        value=None,
        step=1.0,
        format="%g",
        placeholder="none",
        help=explanation,
        **controls.bound(path, state.plan().get(path), partial(_set_time, path)),
    )


def _landmark_and_horizon() -> None:
    plan, cohort = state.plan(), state.loaded().cohort()
    unit = cohort.unit if isinstance(cohort, Cohort) else plan.timescale.unit or plan.columns.unit
    report, landmark, horizon = st.columns(3)
    with report:
        controls.select_value(
            "Report times in",
            "timescale.unit",
            unit,
            list(DAYS_PER_UNIT),
            _report_in,
            disabled=unit is None,
            placeholder="State the file's unit first",
        )
    with landmark:
        _time_box(
            words.in_unit("Landmark", unit),
            "timescale.landmark",
            "Only patients still followed and free of the event after this time are analysed, "
            "and the clock restarts here. Use it when the groups are not known at the start, "
            "as with response to treatment.",
        )
    with horizon:
        _time_box(
            words.in_unit("Horizon", unit),
            "timescale.horizon",
            "Follow-up past this time is censored in every analysis. An event exactly at the "
            "horizon still counts.",
        )
    show.caption("The landmark and the horizon both count from the original start of follow-up.")


def selection_folds() -> None:
    for label, draw in (
        ("Filter patients", filter_patients),
        ("Arrange groups", arrange_groups),
        ("Time unit, landmark and horizon", _landmark_and_horizon),
    ):
        if fold := controls.fold(label):
            with fold:
                draw()
