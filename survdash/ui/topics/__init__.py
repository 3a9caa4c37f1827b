"""Pages that answer several questions, one at a time. Each module here offers a `Topic`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks.section import Section
from survdash.ui import frame
from survdash.ui.menu import MenuItem


@dataclass(frozen=True)
class Topic:
    title: str
    build: Callable[[Cohort, Plan], Section]
    draw_choices: Callable[[Cohort], None]


def pick(page: MenuItem, titles: Sequence[str]) -> str:
    """A row of buttons, of which the first is chosen until the user says otherwise."""
    chosen = st.segmented_control(
        "Topic",
        titles,
        default=titles[0],
        required=True,
        key=f"topic:{page.title}",
        label_visibility="collapsed",
        persist_state="session",
    )
    return str(chosen)


def show_topics(page: MenuItem, topics: Sequence[Topic]) -> None:
    by_title = {topic.title: topic for topic in topics}

    def draw(cohort: Cohort) -> None:
        topic = by_title[pick(page, list(by_title))]
        with frame.choices_beside(cohort, topic.build):
            topic.draw_choices(cohort)

    frame.analysis_page(page, draw)
