"""The download with which a statistician can check the numbers."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.render.scripts import check_bundle
from survdash.ui import show, state

FILE_NAME = "check-the-numbers.zip"


def offer(cohort: Cohort) -> None:
    show.sentence(
        "To have the main numbers checked, download the cleaned data with a Python script and an "
        "R script. This download does hold patient rows, so share it only with people who may see "
        "the data."
    )
    st.download_button(
        "Download data and scripts",
        partial(check_bundle, cohort, state.plan()),
        FILE_NAME,
        "application/zip",
        on_click="ignore",
        icon=":material/download:",
    )
