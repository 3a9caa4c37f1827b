"""Where the data come from: an upload, pasted cells or a sample."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st
from streamlit.typing import UploadedFile

from survdash.cohort.cohort import Cohort
from survdash.errors import ChoiceNeededError
from survdash.intake import limits
from survdash.plan.selection import MOST_GROUPS
from survdash.saved.file import looks_saved
from survdash.sections.blocks.section import Note
from survdash.sections.data.reading import reading_line
from survdash.server import housekeeping, launch
from survdash.ui import controls, loading, saved_analysis, show, state
from survdash.ui.data.settings import Settings
from survdash.ui.opening import Held

WELCOME = (
    "survdash turns a spreadsheet of patients into survival curves, comparisons of groups, and "
    "figures and a report for a paper. For each patient it needs the follow-up, as a time or as "
    "dates, and whether the event happened."
)
UPLOAD = "Upload a file with one row per patient: CSV, Excel, SPSS, Stata, SAS, Prism, ODS, Parquet"
PRIVACY = "Your data stay in this session's memory and are never saved or sent on."
LIMITS = (
    f"Limits: {limits.MAX_BYTES // 2**20} MB a file ({limits.MAX_UNPACKED_BYTES // 2**30} GB "
    f"unpacked), {limits.MAX_ROWS // 10**6} million rows, {limits.MAX_COLUMNS:,} columns and "
    f"{MOST_GROUPS} curves in a figure."
)
PASTE = "Paste cells from a spreadsheet"
PASTED_NAME = "Pasted cells"
UPDATE = "An update: keep my choices"
NEW_STUDY = "A new study: start afresh"
OPEN_ANALYSIS = "Open a saved analysis"


def _key(widget: str) -> str:
    """A new key after each use empties the widget, so only the workspace holds the data."""
    return f"{widget}:{st.session_state.get('uploads', 0)}"


def _take(name: str, content: bytes, *, is_analysis: bool = False) -> None:
    if is_analysis or looks_saved(content):
        loading.open_analysis(name, content)
        st.session_state[f"fold:{OPEN_ANALYSIS}"] = False
    else:
        loading.open_file(name, content, analysis=loading.waiting_analysis())
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1


def _uploaded(key: str, is_analysis: bool = False) -> None:
    # A click just after an upload sends that upload again, by then as a deleted file.
    if isinstance(file := st.session_state.get(key), UploadedFile):
        _take(file.name, file.getvalue(), is_analysis=is_analysis)
        housekeeping.forget_upload(file.file_id)


def _pasted(key: str) -> None:
    if (cells := st.session_state.get(key, "")).strip():
        # The clipboard drops the last line end, which would look like a file cut short.
        _take(PASTED_NAME, f"{cells}\n".encode(errors="replace"))
        st.session_state[f"fold:{PASTE}"] = False


def _paste_box() -> None:
    if fold := controls.fold(PASTE):
        key = _key("pasted")
        with fold.form(f"form:{key}", border=False):
            st.text_area("Cells, with their column names", key=key, height=160)
            st.form_submit_button("Read these cells", on_click=_pasted, args=(key,))


def _analysis_box() -> None:
    if fold := controls.fold(OPEN_ANALYSIS):
        key = _key("analysis")
        label = "The .json file made with “Save the analysis”. Open it before or after its data"
        fold.file_uploader(label, key=key, on_change=_uploaded, args=(key, True))


def _waiting_analysis() -> None:
    if (saved := loading.waiting_analysis()) is None:
        return
    wanted = f"{saved.data.name}, or an update of it," if saved.data else "a data file"
    with st.container(horizontal=True, vertical_alignment="center"):
        show.note(
            Note(f"The saved analysis is waiting for its data. Upload {wanted} above.", "hint")
        )
        st.button("Forget this analysis", on_click=loading.discard_analysis, type="tertiary")


def _update_or_new(held: Held) -> None:
    with st.container(border=True):
        show.note(Note(f"{held.request.name} is not loaded yet. {held.error}", "hint"))
        with st.container(horizontal=True):
            for label, is_update in (UPDATE, True), (NEW_STUDY, False):
                answered = replace(held.request, is_update=is_update)
                st.button(label, on_click=loading.request_opening, args=(answered,))
            st.button("Dismiss", on_click=loading.discard_held, type="tertiary")


def _held_file(*, reread: bool) -> None:
    """A refusal is drawn where it was caused: at the upload, or at the loaded file's settings."""
    held, current = loading.held(), state.workspace()
    if not held:
        return
    repeats = held.request.analysis is not None
    if reread != bool(current and current.content is held.request.content and not repeats):
        return
    if held.asks_if_update:
        _update_or_new(held)
        return
    kept = f" {current.title} is still loaded." if current else ""
    asks = isinstance(held.error, ChoiceNeededError)
    outcome = "needs an answer before it is loaded" if asks else "was not loaded"
    if reread:
        outcome, kept = "cannot be used with these settings", " It is still loaded as before."
    subject = held.request.name
    if repeats and not asks:
        subject, outcome = "The saved analysis", f"was not applied to {subject}"
        kept = " Your data and choices are as they were." if current else ""
    with st.container(border=True):
        message = f"{subject} {outcome}. {held.error}{kept}"
        show.note(Note(message, "hint" if asks else "problem"))
        if held.table:
            show.caption(reading_line(held.table))
        if held.request.content:
            settings = Settings.of_held(held)
            settings.question()
            settings.fold("Read this file another way")
        with st.container(horizontal=True):
            if held.workspace:
                label = "Apply what fits" if repeats else "Load it anyway"
                st.button(label, on_click=state.use, args=(held.workspace,))
            st.button("Dismiss", on_click=loading.discard_held, type="tertiary")


def choose_source() -> None:
    if state.workspace() is None:
        show.sentence(WELCOME)
    key = _key("upload")
    st.file_uploader(UPLOAD, key=key, on_change=_uploaded, args=(key,))
    again = ", and opens the file that the dashboard was started with" * bool(launch.startup_file())
    reloading = f"{PRIVACY} Reloading the page clears them{again}."
    current = state.workspace()
    with st.container(horizontal=True, vertical_alignment="center"):
        if current and isinstance(current.cohort(), Cohort):
            show.caption(f"{reloading} To keep your choices:")
            saved_analysis.save_button(quiet=True)
        else:
            show.caption(reloading)
    _held_file(reread=False)
    _waiting_analysis()
    if state.workspace() is None:
        _paste_box()
        _analysis_box()
        show.heading("Or try a sample")
        loading.offer_samples()
        show.caption(LIMITS)


def loaded_file() -> None:
    current = state.loaded()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show.heading(current.title)
        st.button(
            "Clear the data", on_click=loading.clear, type="tertiary", icon=":material/close:"
        )
    if not current.sample:
        show.caption(reading_line(current.table))
    for note in filter(None, (current.remark, current.side_effect)):
        show.note(note)


def reading_fold() -> None:
    current = state.loaded()
    if not current.sample:
        Settings.of_loaded(current).fold("How the file is read")
    _held_file(reread=True)


def other_sources() -> None:
    if (sample := state.loaded().sample) and (fold := controls.fold("About this sample")):
        with fold:
            show.sentence(sample.summary)
            show.caption(f"Source: {sample.source}")
            show.caption(f"Licence: {sample.licence}")
            show.cells(pd.DataFrame(sample.columns.items(), columns=["Column", "Meaning"]))
    _paste_box()
    _analysis_box()
    if fold := controls.fold("Try a sample"):
        with fold:
            loading.offer_samples()
