"""The controls and layout of the page Likelihood."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import ALL_PATIENTS
from survdash.plan.lessons.likelihood import PARAMETERS, LikelihoodLesson
from survdash.plan.lessons.steps import POOLED
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Chart
from survdash.sections.learn.likelihood import Hill, likelihood_board, survey
from survdash.sections.learn.steps.study import Study
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.ui import controls
from survdash.ui.learn import layout
from survdash.ui.learn.lesson import Lesson
from survdash.ui.learn.steps import data_options, study_named

AIM = "How events and censored times together choose a parameter, and how precisely."
_FAMILIES = {family: words.capitalised(label) for family, label in FAMILY_NAMES.items()}
_STARTS_AFRESH: dict[str, dict[str, object]] = {"data": {"group": 1}, "family": {"parameter": ""}}


def _select(
    lesson: Lesson[LikelihoodLesson], name: str, value: object, options: controls.Options
) -> None:
    """Any change forgets the slider's value, which may tell of the user's own data."""

    def choose(new: object) -> None:
        lesson.update(**{name: new}, **_STARTS_AFRESH.get(name, {}), value=None)

    controls.select_value(name.capitalize(), f"likelihood:{name}", value, options, choose)


def choose_hill(lesson: Lesson[LikelihoodLesson]) -> tuple[Study, Hill]:
    choices, row = lesson.choices, st.container(horizontal=True, key="sd-lesson-row")
    with row:
        _select(lesson, "data", choices.data, data_options())
    study = study_named(choices.data)
    n_groups = len(study.labels)
    place = min(choices.group, n_groups) if n_groups > 1 else 1
    with row:
        if n_groups > 1:
            groups = dict(enumerate(study.labels, 1)) | {POOLED: f"{ALL_PATIENTS} together"}
            _select(lesson, "group", place, groups)
        _select(lesson, "family", choices.family, _FAMILIES)
        if len(names := PARAMETERS[choices.family]) > 1:
            _select(lesson, "parameter", choices.parameter, names)
    with st.spinner("Tracing the log-likelihood"):
        return study, study.kept(survey, place, choices.family, choices.parameter)


def _slider(lesson: Lesson[LikelihoodLesson], hill: Hill, value: float) -> None:
    best, move = hill.profile.estimate.value, partial(lesson.choose, "value")
    with st.container(horizontal=True, vertical_alignment="center", key="sd-stepper"):
        st.button(
            "Jump to the maximum",
            on_click=move,
            args=(best,),
            type="primary",
            disabled=value == best,
        )
        if hill.values.size > 1:
            st.select_slider(
                f"Value of {hill.profile.parameter}",
                hill.values.tolist(),
                format_func=hill.text,
                **controls.bound(f"likelihood:value:{hash(hill.values.tobytes())}", value, move),
            )


def draw(lesson: Lesson[LikelihoodLesson], study: Study, hill: Hill) -> None:
    value = hill.nearest(lesson.choices.value)
    _slider(lesson, hill, value)
    board = likelihood_board(study, hill, value)
    layout.board(board)
    layout.offer_export([block for block in board.left if isinstance(block, Chart)])
