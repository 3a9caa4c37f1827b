"""How the file was understood, for the user to confirm."""

from __future__ import annotations

from functools import partial
from typing import Final

import streamlit as st

from survdash.cohort.cdisc import ENDPOINT_COLUMNS
from survdash.cohort.cohort import Cohort
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.infer.questions import OutcomeQuestionError
from survdash.notices import Notice
from survdash.notices.kinds import Level
from survdash.plan.selection import Filter
from survdash.render import markup
from survdash.sections.blocks.section import Note
from survdash.sections.data.read_back import (
    excluded_table,
    file_table,
    folded_choices,
    group_counts_table,
    left_aside,
    row_account,
    status_account,
)
from survdash.sections.data.worked_patients import worked_patients
from survdash.ui import controls, menu, show, state
from survdash.ui.data import answers, cell_meanings, column_values
from survdash.ui.data.columns import set_count
from survdash.ui.data.outcome_controls import suggest_the_rest
from survdash.ui.data.settings import Settings, setting_asked


def _in_page_terms(question: InputError) -> str:
    if question.about == "group_statuses":
        return (
            "Which times are censored? Choose the status column of each group that has one. "
            "In the others, every time is an event unless it is marked as in 13+."
        )
    if isinstance(question, ChoiceNeededError) and question.about == "endpoint":
        return question.question
    if isinstance(question, OutcomeQuestionError) and question.answers:
        return question.question
    columns = state.plan().columns
    unplaced = question.flag in {"--time", "--event", "--all-events"}
    if question.about == "bounds":
        return f"{question} Bounds are under “How is follow-up recorded?”."
    if question.about == "group_columns":
        return f"{question} It is under “How is follow-up recorded?”."
    if unplaced and columns.layout is None and columns.shape == "duration":
        return (
            f"{question} If the file has dates, a lower and an upper bound, or a column for each "
            "group, say so under “How is follow-up recorded?”."
        )
    return str(question)


def _endpoint() -> None:
    """Answers a CDISC file's question in place. The answer is an ordinary filter."""
    names = {name.upper(): name for name in state.loaded().table.frame.columns}
    column = next((names[name] for name in ENDPOINT_COLUMNS if name in names), None)
    if column is None:
        return

    def keep(value: str) -> None:
        rule = Filter(column=column, values=(value,))
        state.choose("selection.filters", (*state.plan().selection.filters, rule))
        suggest_the_rest()

    with st.container(width=320):
        labels = column_values.of(column).labels or ()
        controls.select_value("Endpoint", "endpoint", None, labels, keep, placeholder="Choose…")


def _open_question(error: InputError) -> None:
    current = state.loaded()
    question = error
    of_cells = error.about == "cells"
    if isinstance(error, ChoiceNeededError) and not setting_asked(error) and not of_cells:
        question = column_values.open_question() or error
    kind: Final = "hint" if isinstance(question, ChoiceNeededError) and not of_cells else "problem"
    show.note(Note(_in_page_terms(question), kind))
    if question.about == "endpoint":
        _endpoint()
    if isinstance(question, OutcomeQuestionError):
        answers.offer(question)
    cell_meanings.pressing_cells()
    Settings.of_loaded(current).question()


def _inferences(current: state.Workspace) -> None:
    if current.inferred and (sentences := current.inferred.still_true_of(current.plan)):
        show.caption(f"Inferred from the file — {' · '.join(sentences)}")


def _unused_columns(cohort: Cohort) -> list[Notice]:
    """Notices of a column that would change every estimate, each beside the list that uses it."""
    remedies = {"unused_count": ("Count column", set_count)}
    if cohort.intervals is None:
        remedies["unused_entry"] = ("Entry column", partial(state.choose, "columns.entry"))
    shown = []
    for code, (label, setter) in remedies.items():
        if found := [notice for notice in cohort.notices if notice.code == code]:
            warning, remedy = st.columns([3, 1], vertical_alignment="center")
            with warning:
                show.notices(found)
            with remedy:
                options = state.column_options()
                controls.select_value(label, label, None, options, setter, placeholder="Not used")
            shown += found
    return shown


def _colour(cohort: Cohort) -> str:
    """Not green above a notice that puts the counts in doubt."""
    doubted = any(notice.level is Level.DOUBT for notice in cohort.notices)
    return "sd-good sd-doubted" if doubted else "sd-good"


def read_back() -> None:
    current = state.loaded()
    cohort = current.cohort()
    if isinstance(cohort, InputError):
        _open_question(cohort)
        _inferences(current)
        show.notices(current.table.notices)
        return
    shown = _unused_columns(cohort)
    summary, onward = st.columns([3, 1], vertical_alignment="center")
    summary.html(markup.paragraph(cohort.read_back, f"sd-note {_colour(cohort)}"))
    # As a callback, it leaves without drawing this page again.
    to_curves = partial(st.switch_page, menu.CURVES.script)
    onward.button("Show the curves", on_click=to_curves, type="primary", width="stretch")
    statuses = status_account(cohort, current.as_meant, current.plan.columns)
    show.caption(f"{row_account(cohort, current.table)} {statuses}")
    if choices := folded_choices(cohort):
        show.caption(choices)
    _inferences(current)
    if aside := left_aside(cohort):
        show.caption(" ".join(aside))
    show.notices(text for text in (*cohort.notices, *current.table.notices) if text not in shown)
    cell_meanings.pressing_cells()
    show.cells(worked_patients(cohort), "How some rows were read")
    show.table(group_counts_table(cohort))
    if len(cohort.excluded):
        show.table(excluded_table(cohort, current.table))


def file_rows() -> None:
    show.table(file_table(state.loaded().table))
