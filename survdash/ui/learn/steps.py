"""The controls and layout of the page Step by step."""

from __future__ import annotations

from functools import partial
from typing import get_args

import streamlit as st

from survdash.cohort.cohort import ALL_PATIENTS
from survdash.plan.lessons.steps import POOLED, SampleName, StepLesson, StepTopic
from survdash.plan.methods import Methods
from survdash.samples import all_samples
from survdash.sections.blocks.section import Note
from survdash.sections.learn.steps.board import Board
from survdash.sections.learn.steps.curves import curve_board, work_out
from survdash.sections.learn.steps.logrank import compare, logrank_board
from survdash.sections.learn.steps.mistakes import mistakes_board
from survdash.sections.learn.steps.study import (
    TYPED_GROUPS,
    Study,
    cohort_study,
    sample_study,
    typed_study,
)
from survdash.server.containers import DeltaGenerator
from survdash.ui import controls, frame, state
from survdash.ui.learn.lesson import Lesson

TOPICS: dict[StepTopic, str] = {
    "kaplan-meier": "Kaplan-Meier",
    "nelson-aalen": "Nelson-Aalen",
    "log-rank": "Log-rank",
    "mistakes": "Two mistakes",
}
AIMS: dict[StepTopic, str] = {
    "kaplan-meier": "How the survival curve is built, multiplying by a fraction at each event.",
    "nelson-aalen": "How the cumulative hazard is built, adding a fraction at each event.",
    "log-rank": "How two groups are compared, by adding up observed and expected events.",
    "mistakes": "Why censored patients can be neither dropped nor counted as events.",
}
OWN_DATA = {"typed": "Typed values", "loaded": "Your loaded data"}
FIRST_TYPED = ("6 6 6+ 7 9+", "")
HOW_TO_TYPE = (
    "A time for each patient, with spaces between. `9+` is censored at 9. "
    "`(3,5]` enters at 3 and has the event at 5."
)

StepsLesson = Lesson[StepLesson]


def _select(
    lesson: StepsLesson, label: str, name: str, value: object, options: controls.Options
) -> None:
    """A change of patients starts again from the first event time."""

    def choose(new: object) -> None:
        first_groups = {"group": 1, "versus": 2} if name == "data" else {}
        lesson.update(**{name: new}, **first_groups, step=1)

    controls.select_value(label, f"steps:{name}", value, options, choose)


def data_options() -> dict[str, str]:
    return OWN_DATA | {s.name: s.title for s in all_samples() if s.name in get_args(SampleName)}


def choose_data(lesson: StepsLesson, row: DeltaGenerator) -> Study:
    with row:
        _select(lesson, "Data", "data", lesson.choices.data, data_options())
    return study_named(lesson.choices.data)


def study_named(name: str) -> Study:
    """The patients for one of `data_options`. Typed values draw their boxes here."""
    if name == "loaded":
        return cohort_study(frame.cohort_or_stop())
    if name == "typed":
        typed = tuple(_typed_boxes())
        if st.session_state.get("steps:typed:study", (None,))[0] != typed:
            st.session_state["steps:typed:study"] = typed, typed_study(*typed)
        study: Study = st.session_state["steps:typed:study"][1]
        return study
    kept: dict[str, Study] = st.session_state.setdefault("steps:samples", {})
    if name not in kept:
        kept[name] = sample_study(name)
    return kept[name]


def _typed_boxes() -> list[str]:
    # Held apart from the widgets, which forget their text on a change of page.
    typed: list[str] = st.session_state.setdefault("steps:typed", list(FIRST_TYPED))
    hints = (f"Such as {FIRST_TYPED[0]}", "Optional: a second group")
    for index, column in enumerate(st.columns(2)):
        with column:
            st.text_input(
                TYPED_GROUPS[index],
                placeholder=hints[index],
                help=HOW_TO_TYPE,
                autocomplete="off",
                **controls.bound(
                    f"steps:typed:{index}", typed[index], partial(typed.__setitem__, index)
                ),
            )
    return typed


def _choose_step(lesson: StepsLesson, n_steps: int) -> int:
    step = max(min(lesson.choices.step, n_steps), 1)
    if n_steps < 2:
        return step
    move = partial(lesson.choose, "step")

    def nudge(by: int) -> None:
        # From the latest step, not the one drawn, so that quick clicks all count.
        move(min(max(min(lesson.choices.step, n_steps) + by, 1), n_steps))

    with st.container(horizontal=True, vertical_alignment="center", key="sd-stepper"):
        st.button("Previous", on_click=nudge, args=(-1,), disabled=step == 1)
        st.button("Next", on_click=nudge, args=(1,), disabled=step == n_steps, type="primary")
        st.slider(
            "Step",
            1,
            n_steps,
            format=f"%d of {n_steps}",
            **controls.bound(f"steps:step:{n_steps}", step, move),
        )
    return step


def _logrank(lesson: StepsLesson, study: Study, row: DeltaGenerator) -> Board:
    if len(study.labels) < 2:
        typed = lesson.choices.data == "typed"
        remedy = "Type times in both boxes." if typed else "Choose a group column on the Data page."
        return Board(Note(f"The log-rank test needs two groups. {remedy}", "hint"))
    first, second = lesson.choices.two_of(len(study.labels))
    groups = dict(enumerate(study.labels, 1))
    with row:
        _select(lesson, "Group", "group", first, groups)
        if len(groups) > 2:
            others = {place: name for place, name in groups.items() if place != first}
            _select(lesson, "Against", "versus", second, others)
    step = _choose_step(lesson, len(study.kept(compare, first, second).rows))
    return logrank_board(study, first, second, step)


def choose_board(lesson: StepsLesson, study: Study, row: DeltaGenerator) -> Board:
    """Draws the topic's remaining controls, and works out what they ask for."""
    choices = lesson.choices
    if choices.topic == "log-rank":
        return _logrank(lesson, study, row)
    place = choices.one_of(len(study.labels))
    if len(study.labels) > 1:
        with row:
            groups = dict(enumerate(study.labels, 1)) | {POOLED: f"{ALL_PATIENTS} together"}
            _select(lesson, "Group", "group", place, groups)
    if choices.topic == "mistakes":
        # The user's own median must be the one that the other pages give.
        methods = state.plan().methods if choices.data == "loaded" else Methods()
        return mistakes_board(study, place, methods)
    step = _choose_step(lesson, len(study.kept(work_out, place).steps))
    return curve_board(study, place, step, hazard=choices.topic == "nelson-aalen")
