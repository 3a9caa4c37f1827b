"""Sections on the screen. Users' text goes through here and never through Markdown."""

from __future__ import annotations

import hashlib
import math
import pickle
from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from survdash.plan.display import Style
from survdash.render import markup
from survdash.render.csv_file import csv_bytes
from survdash.render.screen import SCREEN_CONFIG, screen_figure
from survdash.render.screen.forest import screen_forest
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable, Section, Sentence
from survdash.turns import TURNS
from survdash.ui import state

ROWS_PER_PAGE = 25
FAULT = (
    "An unexpected fault in survdash stopped this step. The window that runs the dashboard shows "
    "where it happened, without any of your data."
)
SAMPLE_ICON = ":material/science:"


class _Finished(go.Figure):  # type: ignore[misc]
    """Given a plain dictionary, Streamlit would have Plotly copy every number in it three times."""

    def __init__(self, figure: dict[str, Any]) -> None:
        # Streamlit hands each figure to Plotly twice. Plotly draws it once only if it is told that
        # the numbers are the same. A template or a packed array always counts as a change.
        layout = {name: value for name, value in figure["layout"].items() if name != "template"}
        layout["datarevision"] = hashlib.sha256(pickle.dumps(figure)).hexdigest()[:16]
        self._finished = {"data": figure["data"], "layout": layout}

    def to_dict(self) -> dict[str, Any]:
        return self._finished


def sentence(text: str) -> None:
    st.html(markup.paragraph(text, "sd-sentence"))


def caption(text: str) -> None:
    st.html(markup.paragraph(text, "sd-caption"))


def heading(text: str) -> None:
    st.html(markup.element("h2", text, "sd-heading"))


def divider(text: str) -> None:
    """A quiet label over a run of folds."""
    st.html(markup.paragraph(text, "sd-menu-heading sd-divider"))


def note(message: Note) -> None:
    st.html(markup.paragraph(message.text, f"sd-note sd-{message.kind}"))


def notices(texts: Iterable[str]) -> None:
    for text in texts:
        note(Note(text))


def problem(error: Exception | str) -> None:
    note(Note(str(error), "problem"))


def cells(texts: pd.DataFrame, title: str = "") -> None:
    st.html(markup.table(texts, title))


def _tool(label: str, icon: str, name: str) -> DeltaGenerator | None:
    """A popover's body, or None while it is shut: unseen widgets cost time."""
    key = f"{label}:{name}"
    popover = st.popover(label, type="tertiary", icon=icon, key=key, on_change="rerun")
    return popover.container(key=f"sd-tool:{key}") if popover.open else None


def _figure_tools(built: Chart | Forest, shown: Chart | Forest, style: Style) -> None:
    workspace = state.workspace()
    # Edits go to the plan, so they cannot reach a figure that is drawn in some other style.
    editable = workspace is not None and style is workspace.plan.style
    with st.container(horizontal=True, gap="medium", key=f"sd-figure-tools:{built.name}"):
        export = _tool("Export", ":material/download:", built.name)
        look = _tool("Edit figure", ":material/edit:", built.name) if editable else None
    # Imported late: both use this module, and matplotlib would slow the first page.
    if export:
        from survdash.ui import figure_export

        with export:
            figure_export.draw(shown, style)
    if look:
        from survdash.ui import figure_look

        with look:
            figure_look.draw(built)


def plot(figure: Chart | Forest, style: Style, key: str, description: str | None) -> None:
    """The figure alone, without its caption or tools."""
    dark = st.context.theme.type == "dark"
    drawn = (
        screen_forest(figure, style, dark=dark)
        if isinstance(figure, Forest)
        else screen_figure(figure, style, dark=dark)
    )
    st.plotly_chart(_Finished(drawn), theme=None, config=SCREEN_CONFIG, key=key, alt=description)


def chart(built: Chart | Forest, style: Style) -> None:
    """`built` is as its section made it. Pass the plan's own style to let the user edit it."""
    figure = edited(built, style)
    plot(figure, style, f"chart:{figure.name}", figure.caption or None)
    if figure.caption:
        caption(figure.caption)
    # A row of tools under each panel would crowd a grid, so its page offers one for them all.
    if not (isinstance(figure, Chart) and figure.panel):
        _figure_tools(built, figure, style)


def _table_page(result: ResultTable) -> None:
    pages = math.ceil(len(result.values) / ROWS_PER_PAGE)
    key = f"page:{result.name}:{pages}"
    if result.focus is not None:
        # Only when the row moves, so that the other pages can still be read.
        if key not in st.session_state or st.session_state.get(f"{key}:focus") != result.focus:
            st.session_state[key] = result.focus // ROWS_PER_PAGE + 1
        st.session_state[f"{key}:focus"] = result.focus
    first = (st.session_state.get(key, 1) - 1) * ROWS_PER_PAGE
    texts = result.present(result.values.iloc[first : first + ROWS_PER_PAGE])
    footnote = markup.paragraph(result.footnote, "sd-caption") if result.footnote else ""
    st.html(markup.table(texts, "" if result.detail else result.title) + footnote)
    if pages > 1:
        st.pagination(pages, key=key)
    st.download_button(
        f"Download {result.name}.csv",
        partial(csv_bytes, result.values),
        f"{result.name}.csv",
        "text/csv",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def table(result: ResultTable) -> None:
    """The title of a detail table is the label of its fold, so it must not hold users' text."""
    if not result.detail:
        _table_page(result)
        return
    fold = st.expander(result.title, key=f"fold:{result.name}", on_change="rerun")
    if fold.open:
        with fold:
            _table_page(result)


def block(item: Block, style: Style) -> None:
    TURNS.give_way()
    match item:
        case Sentence(aside=True):
            caption(item.text)
        case Sentence():
            sentence(item.text)
        case Heading():
            heading(item.text)
        case Note():
            note(item)
            if remedy := item.remedy:
                key = f"remedy:{item.text}"
                st.button(
                    remedy.label, key, on_click=state.choose, args=(remedy.path, remedy.value)
                )
        case ResultTable():
            table(item)
        case _:
            chart(item, style)


def section(result: Section, style: Style) -> None:
    for item in result.opening:
        block(item, style)
    for item in result.blocks[len(result.opening) :]:
        block(item, style)
