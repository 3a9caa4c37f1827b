"""What all Learn pages share: one key sentence, above the figures that it describes."""

from __future__ import annotations

from collections.abc import Iterable

import streamlit as st

from survdash.plan.display import Style
from survdash.render import markup
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.section import Block, Sentence
from survdash.sections.learn.steps.board import Board
from survdash.server.containers import DeltaGenerator
from survdash.ui import controls, show_section


def key_sentence(text: str) -> None:
    st.html(markup.paragraph(text, "sd-sentence sd-key"))


def blocks(items: Iterable[Block], *, keyed: bool = False) -> None:
    """With `keyed`, the first sentence is the key sentence."""
    style = Style()
    for item in items:
        if keyed and isinstance(item, Sentence):
            key_sentence(item.text)
            keyed = False
        else:
            show_section.block(item, style)


def answer_and_choices() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Side by side. On a narrow screen the choices go on top, in sight of the figure."""
    answer, choices = st.container(key="sd-lesson").columns([3.4, 1], gap="medium")
    return answer, choices.container(key="sd-lesson-choices")


def board(shown: Board, *, wide_left: bool = False) -> None:
    """Two figures fill the width, so a board's choices go above it."""
    blocks((shown.lead, *shown.cautions), keyed=True)
    panels = st.container(key="sd-body").columns([3, 2] if wide_left else 2)
    for panel, items in zip(panels, (shown.left, shown.right), strict=True):
        with panel:
            blocks(items)
    blocks(shown.below)


def offer_export(charts: list[Chart]) -> None:
    """For small panels, which have no tools of their own."""
    if fold := controls.fold("Export a panel"):
        from survdash.ui import figure_export  # Late, as matplotlib would slow the page.

        titled = {chart.y.title: chart for chart in charts}
        with fold:
            figure_export.draw(titled[st.selectbox("Panel", list(titled))], Style())
