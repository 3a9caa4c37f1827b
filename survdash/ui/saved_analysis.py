"""The offer to save the analysis."""

from __future__ import annotations

import re
from pathlib import PurePath

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.saved.saving import saved_analysis
from survdash.ui import show, state

SAVE = "Save the analysis"


def save_button(*, quiet: bool = False) -> None:
    current = state.loaded()
    cohort = current.cohort()
    if not isinstance(cohort, Cohort):
        return
    sample = current.sample.name if current.sample else None
    stem = re.sub(r"[^\w.-]+", "-", PurePath(current.table.name).stem).strip("-.") or "survdash"

    def content() -> bytes:
        # The plan is read at the click: a control below this button may have changed it.
        return saved_analysis(current.table, current.plan, cohort, sample).to_bytes()

    st.download_button(
        SAVE,
        content,
        f"{stem}-analysis.json",
        "application/json",
        key=f"save-analysis:{quiet}",
        on_click="ignore",
        type="tertiary" if quiet else "secondary",
        icon=":material/save:",
    )


def offer() -> None:
    show.sentence(
        "Save every choice in a small file that holds no patient rows. Open it on the Data page, "
        "with the same data or an update of them, to repeat the analysis."
    )
    save_button()
