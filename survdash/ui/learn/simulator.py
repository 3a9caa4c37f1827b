"""The Simulator's controls, and the button that repeats the trial."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from survdash.plan.lessons.simulator import LAST_SEED, Effect, Simulator, Topic
from survdash.render.csv_file import csv_bytes
from survdash.sections.blocks.section import Section
from survdash.sections.learn.simulator.clocks import clocks_section
from survdash.sections.learn.simulator.coverage import coverage_section
from survdash.sections.learn.simulator.design import (
    ENTRY_DELAY,
    INFORMATIVE_SHARE,
    described,
    homework,
)
from survdash.sections.learn.simulator.estimate import estimate_section
from survdash.sections.learn.simulator.power import power_section
from survdash.sections.learn.simulator.study import REPEATS, Study, run_study
from survdash.ui import controls, show
from survdash.ui.learn import layout
from survdash.ui.learn.lesson import Lesson

TOPICS: dict[Topic, str] = {
    "estimate": "Estimate and truth",
    "clocks": "Calendar and study time",
    "coverage": "Coverage",
    "power": "Power",
}
AIMS: dict[Topic, str] = {
    "estimate": "How far one trial's estimate falls from a known truth, by chance or through bias.",
    "clocks": "How patients who join on different dates are lined up at a common time 0.",
    "coverage": "What the 95% of a confidence interval means, and when it fails.",
    "power": "How often each test detects an effect, and how that depends on the effect's timing.",
}
_EFFECTS: dict[Effect, str] = {
    "proportional": "Proportional",
    "delayed": "Delayed",
    "crossing": "Crossing",
}
_QUESTIONS = {
    "coverage": "Does the 95% interval contain the truth in 95% of trials?",
    "power": "How often does each test give p < 0.05?",
}
_SLIDERS: dict[str, tuple[str, float]] = {
    "patients": ("Patients", 10),
    "hazard_ratio": ("Hazard ratio", 0.05),
    "change": ("Effect changes at (months)", 1),
    "time": ("Marked time (months)", 1),
    "median": ("Control median (months)", 1),
    "accrual": ("Accrual (months)", 1),
    "follow_up": ("Further follow-up (months)", 1),
    "dropout": ("Drop-out (% a year)", 5),
}
_IN_VIEW: dict[Topic, tuple[str, ...]] = {
    "estimate": ("patients", "hazard_ratio", "effect", "change"),
    "clocks": ("accrual", "follow_up", "dropout"),
    "coverage": ("patients", "time"),
    "power": ("patients", "hazard_ratio", "effect", "change"),
}
_DESIGN = ("patients", "hazard_ratio", "effect", *list(_SLIDERS)[2:])
_LIMITS = Simulator.model_json_schema()["properties"]
_STUDY = "simulator:study"


def build(choices: Simulator) -> Section:
    if choices.topic == "estimate":
        return estimate_section(choices)
    if choices.topic == "clocks":
        return clocks_section(choices)
    study = _study(choices)
    if study is None:
        return Section(TOPICS[choices.topic], ())
    return (coverage_section if choices.topic == "coverage" else power_section)(choices, study)


def _study(choices: Simulator) -> Study | None:
    """The session's one study if it is of this design; otherwise the offer to run it."""
    # Always claimed, so that what follows keeps its place whether or not there is an offer.
    place = st.empty()
    study: Study | None = st.session_state.get(_STUDY)
    if study is not None and study.is_for(choices):
        return study
    with place.container():
        layout.key_sentence(f"{_QUESTIONS[choices.topic]} One trial cannot say, so draw many.")
        show.caption(f"Each trial has {described(choices)}")
        if not st.button(f"Repeat {REPEATS:,} times", type="primary", icon=":material/replay:"):
            return None
        bar = st.progress(0.0)
    study = run_study(choices, lambda done: bar.progress(done, f"Drawing trials: {done:.0%}"))
    st.session_state[_STUDY] = study
    place.empty()
    return study


def draw_choices(lesson: Lesson[Simulator]) -> None:
    choices = lesson.choices
    in_view = _IN_VIEW[choices.topic]
    for name in in_view:
        _design_control(lesson, name)
    _switches(lesson)
    if choices.topic in ("estimate", "clocks"):
        _trial_buttons(lesson)
    if fold := controls.fold("More of the design"):
        with fold:
            for name in _DESIGN:
                if name not in in_view:
                    _design_control(lesson, name)
            st.number_input("Seed", 0, LAST_SEED, **lesson.bound("seed"))


def _design_control(lesson: Lesson[Simulator], name: str) -> None:
    if name == "effect":
        explained = (
            "Delayed: no effect at first. Crossing: the inverse of the hazard ratio at first."
        )
        lesson.select("Effect", name, _EFFECTS, help=explained)
    elif name != "change" or lesson.choices.effect != "proportional":
        label, step = _SLIDERS[name]
        kind: Callable[[float], float] = type(step)
        limits = _LIMITS[name]
        low, high = kind(limits["minimum"]), kind(limits["maximum"])
        st.slider(label, low, high, step=step, **lesson.bound(name))


def _switches(lesson: Lesson[Simulator]) -> None:
    st.checkbox(
        "Informative censoring",
        help=f"{INFORMATIVE_SHARE:.0%} of patients leave shortly before their event.",
        **lesson.bound("informative"),
    )
    st.checkbox(
        "Delayed entry",
        help=(
            f"Most patients come under observation up to {ENTRY_DELAY} months after their start, "
            "if they are still event-free. The analysis ignores this until you allow for it."
        ),
        **lesson.bound("late_entry"),
    )
    if lesson.choices.late_entry and lesson.choices.topic != "clocks":
        st.checkbox("Allow for delayed entry", **lesson.bound("honour_entry"))


def _trial_buttons(lesson: Lesson[Simulator]) -> None:
    choices = lesson.choices

    def next_seed() -> None:
        lesson.update(seed=(lesson.choices.seed + 1) % (LAST_SEED + 1))

    st.button("Draw another trial", icon=":material/casino:", on_click=next_seed, width="stretch")
    entry = " It ignores the entry times until you choose the Entry column as the entry time."
    st.download_button(
        "Download this trial",
        lambda: csv_bytes(homework(choices)),
        f"trial-{choices.seed}.csv",
        "text/csv",
        key="download-trial",
        help="A CSV file that the Data page reads." + entry * choices.late_entry,
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
