"""The Report page: the downloads and a preview, beside the choice of what goes in."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.plan.report import LONGEST_TITLE
from survdash.render.report import MEDIA_TYPES, ReportKind, report_file
from survdash.sections.analysis import Analysis
from survdash.sections.blocks.document import Document
from survdash.sections.catalogue import ANALYSES, analyses_on, chosen_analyses
from survdash.sections.pages import PAGES
from survdash.sections.report import DEFAULT_TITLE, baseline, build_report, identifying
from survdash.sections.shared.cox.columns import usable_columns
from survdash.ui import controls, show, state
from survdash.ui.report_preview import preview

FORMATS: dict[ReportKind, str] = {"docx": "Word", "html": "HTML", "xlsx": "Excel"}


def show_page(cohort: Cohort) -> None:
    answer, choices = st.container(key="sd-body").columns([3, 1], gap="medium")
    with choices:
        _draw_choices(cohort)
    with answer:
        plan = state.plan()
        try:
            with st.spinner("Running the analyses"):
                document = build_report(cohort, plan)
        except InputError as error:
            show.problem(error)
            return
        _downloads(document, plan.style)
        preview(document, plan.style)


def _downloads(document: Document, style: Style) -> None:
    with st.container(horizontal=True):
        for kind, name in FORMATS.items():
            st.download_button(
                f"Download {name}",
                partial(report_file, document, style, kind),
                f"report.{kind}",
                MEDIA_TYPES[kind],
                on_click="ignore",
                type="primary" if kind == "docx" else "secondary",
                icon=":material/download:",
            )
    but = ", unless a column that you allowed has them" * bool(state.plan().report.allowed_columns)
    show.caption(
        "Each analysis has the settings of its own page. The report holds no identifiers, dates "
        f"or patient rows{but}."
    )


def _tick(cohort: Cohort, analysis: Analysis) -> None:
    ticked = {one.key for one in chosen_analyses(cohort, state.plan())}

    def choose(wanted: bool) -> None:
        keys = {one.key for one in chosen_analyses(cohort, state.plan())} - {analysis.key}
        keys |= {analysis.key} if wanted else set()
        state.choose("report.analyses", [one.key for one in ANALYSES if one.key in keys])

    name = analysis.name_on_page
    lacking, included = analysis.unmet(cohort, state.plan()), analysis.key in ticked
    st.checkbox(
        f"{name} (needs {lacking.what})" if lacking else name,
        wrap=True,
        # One that was ticked before the data changed can still be taken out.
        disabled=bool(lacking) and not included,
        **controls.bound(f"report.analyses:{analysis.key}", included, choose),
    )


def _allow_columns(cohort: Cohort) -> None:
    if fold := controls.fold("Columns kept out"):
        with fold:
            controls.multiselect(
                "Allow in the report",
                "report.allowed_columns",
                [name for name in usable_columns(cohort) if identifying.holds(cohort, name)],
                placeholder="None",
            )
            show.caption(
                "These columns look like identifiers, dates or free text. Allow one only if its "
                "values identify no one."
            )


def _draw_choices(cohort: Cohort) -> None:
    controls.text("Title", "report.title", placeholder=DEFAULT_TITLE, max_chars=LONGEST_TITLE)
    allowed = state.plan().report.allowed_columns
    chosen = list(baseline.chosen_columns(cohort, state.plan()))
    st.multiselect(
        "Baseline table",
        list(dict.fromkeys([*baseline.offered_columns(cohort, allowed), *chosen])),
        select_all=False,
        wrap=True,
        placeholder="No variables",
        help="Columns that look like identifiers, dates or free text are not offered.",
        **controls.bound("report.baseline", chosen, partial(state.choose, "report.baseline")),
    )
    _allow_columns(cohort)
    with st.container(key="sd-ticks"):
        for page in PAGES:
            show.divider(page.title)
            for analysis in analyses_on(page):
                _tick(cohort, analysis)
