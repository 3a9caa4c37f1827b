"""A lesson's choices as the engine's design, in words, and as a file for homework."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.plan.lessons.simulator import Simulator
from survdash.sections.blocks import words

UNIT = "months"
ARMS = ("Control", "Treatment")
CONF_LEVEL = 0.95
# Leaves room on a projector for a key sentence of three lines.
PLOT_HEIGHT = 350
# Addresses that were handed out depend on these two.
INFORMATIVE_SHARE = 0.4
ENTRY_DELAY = 12


def design_of(lesson: Simulator) -> se.TrialDesign:
    return se.TrialDesign(
        lesson.patients,
        control_median=lesson.median,
        accrual=lesson.accrual,
        follow_up=lesson.follow_up,
        hazard_ratio=lesson.hazard_ratio,
        effect=lesson.effect,
        change_time=None if lesson.effect == "proportional" else lesson.change,
        dropout_rate=-math.log(1 - lesson.dropout / 100) / 12,
        informative_censoring=INFORMATIVE_SHARE if lesson.informative else 0,
        entry_delay=ENTRY_DELAY if lesson.late_entry else 0,
        decimals=2,
    )


def trial_of(lesson: Simulator) -> se.SimulatedTrial:
    return se.simulate_trial(design_of(lesson), seed=lesson.seed)


def longest_time(lesson: Simulator) -> int:
    return lesson.accrual + lesson.follow_up + ENTRY_DELAY * lesson.late_entry


def months(time: float) -> str:
    return words.time_text(time, UNIT)


def signed_points(difference: float) -> str:
    """A difference of two probabilities, in percentage points."""
    text = words.fixed(100 * difference, 1)
    return f"+{text}" if round(100 * difference, 1) > 0 else text


def described(lesson: Simulator) -> str:
    ratio = words.trimmed(lesson.hazard_ratio)
    if lesson.effect == "proportional" or lesson.hazard_ratio == 1:
        ratio += " throughout"
    else:
        early = "1" if lesson.effect == "delayed" else words.trimmed(1 / lesson.hazard_ratio, 3)
        ratio = f"{early} for {months(lesson.change)}, then {ratio}"
    text = (
        f"{words.count(lesson.patients)} simulated patients, seed {lesson.seed}. Control median "
        f"{months(lesson.median)}; hazard ratio {ratio}; accrual {months(lesson.accrual)}, then "
        f"{months(lesson.follow_up)} of follow-up; drop-out {lesson.dropout}% a year."
    )
    if lesson.informative:
        text += f" {INFORMATIVE_SHARE:.0%} of patients leave shortly before their event."
    if lesson.late_entry:
        text += f" Three in four patients enter late, by up to {months(ENTRY_DELAY)}."
    return text


def homework(lesson: Simulator) -> pd.DataFrame:
    """Only what a real trial would record, under headings that the Data page understands."""
    patients = trial_of(lesson).to_frame()
    columns = {"ID": patients["patient"], "Arm": patients["arm"].astype(str)}
    if lesson.late_entry:
        columns["Entry"] = patients["entry"]
    columns["Time (months)"] = patients["time"]
    columns["Status"] = patients["event"].map({True: "Event", False: "Censored"})
    return pd.DataFrame(columns)
