"""Text, tables and figures on the screen. Users' text goes through here, never through Markdown."""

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

from survdash.notices import is_routine
from survdash.plan.display import Style
from survdash.render import markup
from survdash.render.csv_file import csv_bytes
from survdash.render.screen import SCREEN_CONFIG, screen_figure
from survdash.render.screen.forest import screen_forest
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Note, ResultTable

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
    kind = "routine" if is_routine(message.text) else message.kind
    st.html(markup.paragraph(message.text, f"sd-note sd-{kind}"))


def notices(texts: Iterable[str]) -> None:
    """The routine ones come last."""
    for text in sorted(texts, key=is_routine):
        note(Note(text))


def problem(error: Exception | str) -> None:
    note(Note(str(error), "problem"))


def cells(texts: pd.DataFrame, title: str = "") -> None:
    st.html(markup.table(texts, title))


def plot(figure: Chart | Forest, style: Style, key: str, description: str | None) -> None:
    """The figure alone, without its caption or tools."""
    dark = st.context.theme.type == "dark"
    drawn = (
        screen_forest(figure, style, dark=dark)
        if isinstance(figure, Forest)
        else screen_figure(figure, style, dark=dark)
    )
    st.plotly_chart(_Finished(drawn), theme=None, config=SCREEN_CONFIG, key=key, alt=description)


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
