import math
from dataclasses import replace

import numpy as np
import pytest

import survengine as se
from survdash.cohort.suggest import likely_columns, suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.plan.display import Style
from survdash.plan.lessons.simulator import Simulator
from survdash.render.csv_file import csv_bytes
from survdash.render.paper import figure_file
from survdash.render.screen import screen_figure
from survdash.sections.learn.simulator.clocks import clocks_section
from survdash.sections.learn.simulator.coverage import coverage_section
from survdash.sections.learn.simulator.design import design_of, homework, trial_of
from survdash.sections.learn.simulator.estimate import estimate_section
from survdash.sections.learn.simulator.power import power_section
from survdash.sections.learn.simulator.study import run_study
from tests.cohorts import charts, from_csv, notes, sentences, shown_rows, table


def test_an_address_means_one_design_for_good():
    lesson = Simulator(informative=True, late_entry=True, effect="crossing", dropout=20)
    design = design_of(lesson)
    assert math.exp(-12 * design.dropout_rate) == pytest.approx(0.8)
    assert replace(design, dropout_rate=0) == se.TrialDesign(
        200,
        control_median=12,
        accrual=12,
        follow_up=24,
        hazard_ratio=0.65,
        effect="crossing",
        change_time=4,
        informative_censoring=0.4,
        entry_delay=12,
    )
    assert Simulator.from_address(lesson.address()) == (lesson, True)
    assert Simulator.from_address({"patients": "9999999"}) == (Simulator(), False)


@pytest.mark.parametrize(
    "choices",
    [
        {},
        {"informative": True},
        {"late_entry": True},
        {
            "patients": 10,
            "median": 60,
            "accrual": 0,
            "follow_up": 1,
            "hazard_ratio": 0.2,
            "seed": 2,
        },
        {"patients": 10, "median": 3, "dropout": 0, "hazard_ratio": 2},
    ],
)
def test_the_data_page_reads_the_homework_unasked_with_the_same_numbers(choices):
    lesson = Simulator(**choices)
    content = csv_bytes(homework(lesson))
    read = read_table(content, "trial-1.csv")
    assert suggest(read, Plan()).question is None
    assert likely_columns(read).arm == "Arm"
    entry = {"columns.entry": "Entry"} if lesson.late_entry else {}
    cohort, _ = from_csv(content.decode(), {"grouping.columns": ("Arm",)} | entry)
    trial = trial_of(lesson)
    assert cohort.unit == "months"
    assert list(cohort.group) == list(trial.arm)
    for column in ("time", "event", "entry"):
        np.testing.assert_array_equal(getattr(cohort.data, column), getattr(trial.data, column))


def test_honouring_entry_removes_the_gap():
    def control(**choices):
        section = estimate_section(Simulator(patients=2000, late_entry=True, **choices))
        return table(section, "estimate-and-truth").values.iloc[0], sentences(section)

    (ignored, biased), (honoured, mended) = control(), control(honour_entry=True)
    assert ignored["truth"] == honoured["truth"] == pytest.approx(0.5)
    assert ignored["conf_low"] > 0.55
    assert honoured["conf_low"] < 0.5 < honoured["conf_high"]
    assert "causes bias" in biased
    assert "removes the bias" in mended
    assert "not the other" in control(informative=True)[1]


def test_both_clocks_draw_the_same_lengths():
    lesson = Simulator()
    lines = [x for x in charts(clocks_section(lesson))[0].layers if x.name == "Control"]
    calendar, study = (line.x.reshape(-1, 3) for line in lines)
    patients = trial_of(lesson).to_frame().iloc[0:8:2].sort_values("enrolled")
    np.testing.assert_allclose(calendar[:, 0], patients["enrolled"])
    np.testing.assert_allclose(calendar[:, 1] - calendar[:, 0], patients["time"])
    np.testing.assert_allclose(study[:, :2], [[0, time] for time in patients["time"]])


def test_a_study_belongs_to_its_design_and_seed_alone():
    lesson, shares = Simulator(late_entry=True), []
    study = run_study(lesson, shares.append, repeats=50)
    assert shares == pytest.approx(np.arange(1, 101) / 100)
    others = {"topic": "power", "time": 6, "honour_entry": True, "change": 9}
    assert all(study.is_for(lesson.changed(*choice)) for choice in others.items())
    for name in Simulator.model_fields.keys() - others.keys():
        changed = {"effect": "delayed", "late_entry": False}.get(name)
        changed = lesson.get(name) + 1 if changed is None else changed
        assert not study.is_for(lesson.changed(name, changed)), name
    section = coverage_section(lesson, study)
    assert [row[1] for row in shown_rows(section, "coverage")] == 2 * ["ignored"] + 2 * [
        "allowed for"
    ]
    misses = 50 - round(50 * table(section, "coverage").values["coverage"][0])
    assert charts(section)[0].legend[1].label == f"Misses it ({misses})"


@pytest.mark.parametrize(
    ("choices", "measure"),
    [
        ({}, "Power"),
        ({"hazard_ratio": 1.0000000000000002}, "Type I error"),
        ({"effect": "delayed", "change": 24, "follow_up": 6}, "Type I error"),
    ],
)
def test_power_is_called_type_one_error_without_an_effect(choices, measure):
    lesson = Simulator(**choices)
    assert power_section(lesson, run_study(lesson, repeats=5)).title == measure


def test_trials_without_an_answer_are_said():
    lesson = Simulator(patients=10, median=60, accrual=0, follow_up=1)
    study = run_study(lesson, repeats=20)
    assert "of the 20 trials, at least one test could not" in notes(power_section(lesson, study))
    assert "No trial has an interval" in sentences(coverage_section(lesson, study))
    assert "cannot be estimated" in sentences(estimate_section(lesson))
    lesson = Simulator(patients=10, time=24)
    assert "no one left at 24" in notes(coverage_section(lesson, run_study(lesson, repeats=20)))


@pytest.mark.parametrize("seed", range(12))
def test_every_topic_draws_at_the_ends_of_the_sliders(seed):
    random = np.random.default_rng(seed)
    ends = {
        name: random.choice([limits["minimum"], limits["maximum"]]).item()
        for name, limits in Simulator.model_json_schema()["properties"].items()
        if "minimum" in limits
    }
    switches = {"informative": seed % 4 == 0, "late_entry": seed % 2, "honour_entry": seed > 6}
    lesson = Simulator(**ends, **switches, effect=["proportional", "delayed", "crossing"][seed % 3])
    study = run_study(lesson, repeats=3)
    for section in (
        estimate_section(lesson),
        clocks_section(lesson),
        coverage_section(lesson, study),
        power_section(lesson, study),
    ):
        (chart,) = charts(section)
        assert screen_figure(chart, Style())["data"]
        assert "nan" not in f"{sentences(section)} {shown_rows(section, chart.name)}"


def test_named_rows_print_and_read_out_no_height():
    lesson = Simulator(late_entry=True)
    sections = clocks_section(lesson), power_section(lesson, run_study(lesson, repeats=3))
    for section, name in zip(sections, (b"Patient 8", b"Tarone-Ware"), strict=True):
        (chart,) = charts(section)
        assert name in figure_file(chart, Style(), kind="svg", width_mm=175)
        assert "%{y" not in str(screen_figure(chart, Style()))


def test_homework_with_delayed_entry_is_not_misread_in_silence():
    cohort, _ = from_csv(csv_bytes(homework(Simulator(late_entry=True))).decode())
    assert any("looks like an entry time" in notice for notice in cohort.notices)
