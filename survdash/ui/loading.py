"""Opening a file or a sample. A file that fails never replaces the data in use."""

from __future__ import annotations

import streamlit as st

from survdash import private_log
from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.read import read_table
from survdash.samples import Sample, all_samples
from survdash.saved.file import SavedAnalysis, read_analysis
from survdash.server import housekeeping, launch
from survdash.ui import show, state
from survdash.ui.opening import Held, Request, opened

# Smaller files are read before a bar could be seen.
BYTES_WITH_PROGRESS = 200_000
SAMPLE_BUTTON_WIDTH = 290
# Of the bar. The rest is for finding the columns and building the cohort.
READING_SHARE = 0.8


def held() -> Held | None:
    found: Held | None = st.session_state.get("held")
    return found


def discard_held() -> None:
    st.session_state.pop("held", None)


def open_file(name: str, content: bytes, *, analysis: SavedAnalysis | None = None) -> None:
    request_opening(Request(name, content, analysis=analysis))


def request_opening(request: Request) -> None:
    """Call it from a widget's callback.

    The work is done by `finish_opening` at the top of the page, where progress can be drawn.
    """
    st.session_state["opening"] = request


def waiting_analysis() -> SavedAnalysis | None:
    """A saved analysis that has been opened and has not yet found its data."""
    found: SavedAnalysis | None = st.session_state.get("analysis")
    return found


def discard_analysis() -> None:
    st.session_state.pop("analysis", None)
    if (aside := held()) and aside.request.analysis:
        discard_held()


def open_analysis(name: str, content: bytes) -> None:
    """Repeat it on its sample, or on the data in use, or else on the next file to be opened."""
    try:
        saved = read_analysis(content)
    except InputError as error:
        st.session_state["held"] = Held(Request(name, b""), InputError(str(error)))
        return
    discard_held()
    st.session_state["analysis"] = saved
    record, current = saved.data, state.workspace()
    sample = next((each for each in all_samples() if record and each.name == record.sample), None)
    if sample:
        open_file(f"{sample.name}.csv", sample.read_bytes(), analysis=saved)
    # A sample that happens to be open is not what an analysis of the user's own file is for.
    elif current and (not current.sample or not record or record.describes(current.content)):
        open_file(current.table.name, current.content, analysis=saved)


def open_sample(sample: Sample) -> None:
    content = sample.read_bytes()
    table = read_table(content, f"{sample.name}.csv", sample.plan.reading)
    state.use(state.Workspace(content, table, sample.plan, sample))


def finish_opening() -> None:
    slot = st.empty()
    request: Request | None = st.session_state.get("opening")
    if request is None:
        return

    def report(share: float) -> None:
        if len(request.content) >= BYTES_WITH_PROGRESS:
            stage = "Reading the file…" if share < 1 else "Checking the rows…"
            slot.progress(READING_SHARE * min(share, 1.0), stage)

    # A click during the read interrupts it. The request then stays, for the next run.
    try:
        result = opened(request, state.workspace(), report)
    except MemoryError:
        advice = "There is not enough memory. Save a copy with only the columns that you need."
        result = Held(request, InputError(advice))
    except Exception as error:  # noqa: BLE001
        private_log.report(error)
        result = Held(request, InputError(show.FAULT))
    if isinstance(result, Held):
        st.session_state["held"] = result
    else:
        state.use(result)
    del st.session_state["opening"]
    slot.empty()


def open_startup_file() -> None:
    if "started" in st.session_state:
        return
    st.session_state["started"] = True
    if path := launch.startup_file():
        try:
            limits.check_size(path.stat().st_size)
            saved = launch.startup_analysis()
            open_file(
                path.name, path.read_bytes(), analysis=read_analysis(saved) if saved else None
            )
        except (OSError, InputError) as error:
            reason = (
                f"It cannot be read: {error.strerror}." if isinstance(error, OSError) else error
            )
            st.session_state["held"] = Held(Request(path.name, b""), InputError(str(reason)))


def clear() -> None:
    """Forget the data and every choice, since widgets remember labels too."""
    uploads = st.session_state.get("uploads", 0)
    st.session_state.clear()
    st.session_state.update(started=True, uploads=uploads + 1)
    housekeeping.release_soon()


def offer_samples() -> None:
    for sample in all_samples():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(sample.title, on_click=open_sample, args=(sample,), width=SAMPLE_BUTTON_WIDTH)
            show.caption(sample.summary)
