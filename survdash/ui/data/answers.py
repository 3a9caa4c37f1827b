"""The answers that a question about the outcome could have, each one click away."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.intake.infer.questions import Answer, OutcomeQuestionError
from survdash.sections.data.worked_patients import first_rows
from survdash.ui import show, state
from survdash.ui.data.outcome_controls import suggest_the_rest


def _accept(answer: Answer) -> None:
    with state.loaded().one_change():
        state.choose("columns", answer.columns)
        suggest_the_rest()


def offer(question: OutcomeQuestionError) -> None:
    for place, answer in enumerate(question.answers):
        with st.container(border=True):
            reading, button = st.columns([3, 1], vertical_alignment="center")
            with reading:
                show.sentence(answer.says)
                if answer.evidence:
                    show.caption(answer.evidence)
            likeliest = place == 0 and answer.proposed
            button.button(
                "Use this (likeliest)" if likeliest else "Use this",
                key=f"answer:{place}",
                on_click=partial(_accept, answer),
                type="primary" if likeliest else "secondary",
                width="stretch",
            )
    if question.columns:
        show.cells(first_rows(state.loaded().table, question.columns), "The first rows")
