"""What surrounds every page: the menu, the title, and what to do when there are no data."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

import survengine as se
from survdash import private_log
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.notices.kinds import KINDS, Level
from survdash.plan import Plan
from survdash.render import markup
from survdash.sections.blocks.section import Section
from survdash.sections.pages import Page
from survdash.server import downloads, hooks, housekeeping
from survdash.ui import (
    later_start,
    loading,
    show,
    show_section,
    state,
)
from survdash.ui.learn import lesson
from survdash.ui.menu import (
    DATA,
    MENU,
    LessonPage,
)

STYLESHEET = f"<style>{Path(__file__).with_name('style.css').read_text('utf-8')}</style>"


def link(item: Page, label: str | None = None) -> None:
    # A lesson's link carries its address. Written on arrival, it can reach the browser before the
    # change of page does, and spoil the entry that Back returns to.
    elsewhere = item.title != st.session_state.get("current-page")
    address = None
    if isinstance(item, LessonPage) and elsewhere:
        address = lesson.kept(item.lesson).address()
    st.page_link(item.script, label=label or item.title, icon=item.icon, query_params=address)


def _sidebar() -> None:
    with st.sidebar:
        for heading, items in MENU.items():
            st.html(markup.paragraph(heading, "sd-menu-heading"))
            for item in items:
                link(item)


def _surround(item: Page) -> None:
    hooks.install(show.FAULT)
    st.set_page_config(f"{item.title} · survdash", layout="wide", initial_sidebar_state=230)
    st.session_state["current-page"] = item.title
    st.html(STYLESHEET)
    downloads.send_text_first()
    _sidebar()
    st.title(item.title, anchor=False)


@contextmanager
def _body() -> Iterator[None]:
    try:
        loading.open_startup_file()
        loading.finish_opening()
        # It shows only once a run has taken half a second.
        with st.spinner("Working…"):
            yield
    except (InputError, se.SurvivalError) as error:
        show.problem(error)
    except Exception as error:  # noqa: BLE001
        private_log.report(error)
        show.problem(show.FAULT)
    if current := state.workspace():
        current.trim_results()


@contextmanager
def page(item: Page) -> Iterator[None]:
    _surround(item)
    with _body():
        yield


def analysis_page(item: Page, draw: Callable[[Cohort], None]) -> None:
    """A click on such a page redraws only what is under the title."""
    _surround(item)
    _analysis(draw)


@st.fragment
def _analysis(draw: Callable[[Cohort], None]) -> None:
    housekeeping.forget_downloads()
    with _body():
        cohort = cohort_or_stop()
        draw(cohort)


def cohort_or_stop() -> Cohort:
    """The cohort. Without one, the page offers the way to get one and ends."""
    current = state.workspace()
    if current is None:
        show.sentence("No data are loaded. Open your own file, or try a sample.")
        waiting = "A file was not loaded. See why on the Data page"
        link(DATA, waiting if loading.held() else "Open a file on the Data page")
        loading.offer_samples()
        st.stop()
    cohort = current.cohort()
    if isinstance(cohort, InputError):
        show.problem(cohort)
        link(DATA, "Settle this on the Data page")
        st.stop()
    show.caption(f"{current.title} · {cohort.read_back}")
    if reminder := _reminder(current, cohort):
        with st.container(key="sd-reminder"):
            st.page_link(DATA.script, label=reminder, icon=":material/warning:")
    return cohort


def _reminder(current: state.Workspace, cohort: Cohort) -> str | None:
    """What someone who skipped the Data page must know. It is Markdown, so it quotes nothing."""
    if loading.held():
        return "Your last file was not loaded, so these are the earlier data. See the Data page"
    raised = [*current.table.notices, *cohort.notices]
    codes = {notice.code for notice in raised}
    for code, kind in KINDS.items():
        if kind.level is Level.DOUBT and code in codes:
            return f"{kind.reminder}. See the Data page"
    notices = sum(notice.level is Level.CAUTION for notice in raised)
    notices += bool(current.remark and current.remark.kind != "hint")
    counts = {"notice": notices, "excluded row": len(cohort.excluded)}
    parts = [f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n]
    return f"{' and '.join(parts)} may affect these results. See the Data page" if parts else None


@contextmanager
def choices_beside(cohort: Cohort, build: Callable[[Cohort, Plan], Section]) -> Iterator[None]:
    """Draws the enclosed controls in a narrow column, and the section that they govern beside."""
    answer, choices = st.container(key="sd-body").columns([3, 1], gap="medium")
    with choices.container(key="sd-choices"):
        yield
    with answer:
        try:
            section = build(cohort, state.plan())
            later_start.draw(cohort, section)
            show_section.section(section, state.plan().style)
        except (InputError, se.SurvivalError) as error:
            show.problem(error)
