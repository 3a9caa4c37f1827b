"""Who is analysed, in which groups and on which clock."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.ui import controls, show, state, typed_times
from survdash.ui.data import column_values
from survdash.ui.data.filtering import filter_patients
from survdash.ui.data.grouping import arrange_groups, grouping_caption, set_column


def group_column() -> None:
    chosen = next(iter(state.plan().grouping.columns), None)
    options = {None: "No groups", **column_values.options()}
    controls.select_value("Group", "grouping.columns", chosen, options, partial(set_column, 0))
    grouping_caption()


def _landmark_and_horizon() -> None:
    landmark, horizon = st.columns(2)
    with landmark:
        typed_times.one(
            "Landmark",
            "timescale.landmark",
            zero_clears=True,
            placeholder="none",
            help="Only patients still followed and free of the event after this time are analysed, "
            "and the clock restarts here. Use it when the groups are not known at the start, "
            "as with response to treatment.",
        )
    with horizon:
        typed_times.one(
            "Horizon",
            "timescale.horizon",
            zero_clears=True,
            placeholder="none",
            help="Follow-up past this time is censored in every analysis. An event exactly at the "
            "horizon still counts.",
        )
    show.caption("The landmark and the horizon both count from the original start of follow-up.")


def selection_folds() -> None:
    for label, draw in (
        ("Filter patients", filter_patients),
        ("Arrange groups", arrange_groups),
        ("Landmark and horizon", _landmark_and_horizon),
    ):
        if fold := controls.fold(label):
            with fold:
                draw()
