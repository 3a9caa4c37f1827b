from typing import get_args

import numpy as np
import pytest

import survengine as se
from survdash.cohort.cohort import ExactTimesNeededError
from survdash.errors import InputError
from survdash.intake.cells.typed_values import read_typed
from survdash.plan.display import Style
from survdash.plan.lessons.steps import POOLED, SampleName, StepLesson
from survdash.plan.methods import Methods
from survdash.render.paper import figure_file
from survdash.samples import all_samples
from survdash.sections.blocks import axes
from survdash.sections.blocks.chart import Line
from survdash.sections.learn.steps.curves import curve_board
from survdash.sections.learn.steps.logrank import logrank_board
from survdash.sections.learn.steps.mistakes import mistakes_board
from survdash.sections.learn.steps.study import Study, sample_study, typed_study
from survdash.sections.learn.steps.timeline import MOST_LINES
from tests.cohorts import charts, notes, sentences, shown_rows, table
from tests.survengine.studies import study as r_study
from tests.survengine.test_working import R, close


@pytest.fixture(scope="module")
def trial():
    return sample_study("drug6mp")


def as_study(data, group):
    labels = tuple(f"Arm {place}" for place in np.unique(group))
    return Study(data, labels, np.array(group), axes.span_axis("Time", float(data.time.max())))


def line(chart, name):
    return next(layer for layer in chart.layers if isinstance(layer, Line) and layer.name == name)


def ends(chart, name):
    return line(chart, name).x[1::3].tolist()


def legend(chart):
    return [entry.label for entry in chart.legend]


def test_the_second_step_of_the_6mp_arm(trial):
    section = curve_board(trial, 1, 2).section
    text = sentences(section)
    assert "At 7 weeks for 6-MP: 17 at risk, 1 relapse. S(7) = 0.857 × 16/17 = 0.807" in text
    assert "21 at 6 weeks − 3 relapses − 1 censored = 17." in text
    assert "0.00794 + 1/(17 × 16) = 0.0116. Standard error: 0.807 × √0.0116 = 0.0869." in text
    row = ["7 ←", "17", "1", "0", "0.059", "0.941", "0.202", "0.807", "0.00368", "0.0869"]
    assert shown_rows(section, "working")[1] == row
    patients, curve = charts(section)
    assert legend(patients) == ["At risk: 17", "Relapse now: 1", "No longer at risk: 4"]
    assert (ends(patients, "No longer at risk"), ends(patients, "Relapse now")) == ([6] * 4, [7])
    assert len(ends(patients, "At risk")) == 16
    assert line(curve, "So far").x.max() == 7
    close(line(curve, "This step").y, [18 / 21, 18 / 21 * 16 / 17])


def test_nelson_aalen_adds_and_the_axes_stay_still(trial):
    first, last = (curve_board(trial, 1, step, hazard=True) for step in (1, 999))
    assert first.lead.text.endswith("21 at risk, 3 relapses. H(6) = 0.000 + 3/21 = 0.143")
    assert last.lead.text.endswith("6 at risk, 1 relapse. H(23) = 0.585 + 1/6 = 0.752")
    for early, late in zip(charts(first.section), charts(last.section), strict=True):
        assert (early.x, early.y) == (late.x, late.y)


def test_the_timeline_follows_delayed_entry():
    study = typed_study("(0,2] (0,5]+ (2,6]+ (3,6]")
    first, second = (curve_board(study, 1, step).section for step in (1, 2))
    assert legend(charts(first)[0]) == [
        "At risk: 2",
        "Event now: 1",
        "No longer at risk: 0",
        "Yet to enter: 2",
    ]
    assert sorted(line(charts(first)[0], "Yet to enter").x[::3]) == [2, 3]
    assert "2 at time 2 − 1 event − 1 censored + 2 entered = 2." in sentences(second)
    assert "No one is left at risk" in notes(
        curve_board(typed_study("1 (2,5] (2,6]+"), 1, 2).section
    )


def test_counts_give_the_lesson_of_repeated_rows():
    time, event, count = [1, 2, 2, 3, 4], [1, 0, 1, 1, 0], [2, 3, 1, 0, 2]
    counted = as_study(se.SurvivalData(time, event, weight=count), [1] * 5)
    repeated = typed_study("1 1 2+ 2+ 2+ 2 4+ 4+")
    one, other = (curve_board(study, 1, 2).section for study in (counted, repeated))
    assert sentences(one) == sentences(other)
    assert ends(charts(one)[0], "At risk") == [2, 2, 2, 4, 4]


def test_large_data_draw_some_patients_and_count_all():
    n = 10_000
    study = as_study(se.SurvivalData(np.arange(1.0, n + 1), np.ones(n)), [1] * n)
    board = curve_board(study, 1, 101)
    patients = board.left[0]
    assert board.lead.text.endswith("0.9900 × 9,899/9,900 = 0.9899")
    assert f"{MOST_LINES} of the 10,000 patients are drawn" in patients.caption
    assert legend(patients) == ["At risk: 9,900", "Event now: 1", "No longer at risk: 100"]
    assert ends(patients, "Event now") == [101]


def test_curves_that_never_fall_or_reach_zero():
    assert "no step to take" in curve_board(typed_study("1+ 2+"), 1, 1).lead.text
    text = sentences(curve_board(typed_study("0"), 1, 1).section)
    assert "S(0) = 1.000 × 0/1 = 0.000" in text
    assert "standard error is not estimable" in text


def test_the_log_rank_tables_lead_to_the_statistic(trial):
    section = logrank_board(trial, 1, 2, 1).section
    assert shown_rows(section, "log-rank-table") == [
        ["6-MP", "0", "21", "21", "1.000"],
        ["Placebo", "2", "19", "21", "1.000"],
        ["Both", "2", "40", "42", "2.000"],
    ]
    assert "21 × 21 × 2 × 40/(42² × 41) = 0.488" in sentences(section)
    assert "(9 − 19.251)²/6.257, so χ² = 16.79 on 1 df, p < 0.001" in sentences(section)
    assert "(21 − 10.749)²/6.257" in sentences(logrank_board(trial, 2, 1, 1).section)


def test_two_of_three_groups_are_compared_alone():
    section = logrank_board(sample_study("bmt"), 1, 2, 1).section
    assert f"χ² = {R['bmt']['sums'][3]:.2f} on 1 df" in sentences(section)
    assert "leaves out the other groups" in notes(section)


def test_groups_that_cannot_be_compared_say_why():
    assert "no one had the event" in logrank_board(typed_study("1+", "2+"), 1, 2, 1).lead.text
    assert "not testable" in sentences(logrank_board(typed_study("1 1", "1 1"), 1, 2, 1).section)


@pytest.mark.parametrize("name", R)
def test_the_medians_of_the_mistakes_are_rs(name):
    section = mistakes_board(as_study(*r_study(name)[:2]), 1, Methods()).section
    close(table(section, "mistakes").values["median"], R[name]["medians"])


def test_mistakes_without_censoring_or_without_events(trial):
    assert "three curves are the same" in notes(mistakes_board(trial, 2, Methods()).section)
    section = mistakes_board(typed_study("1+ 2+ 3+"), 1, Methods()).section
    assert "not reached. It is 2 with the censored counted as events." in sentences(section)
    assert "leaves no curve" in notes(section)


def test_every_figure_can_be_exported(trial):
    boards = curve_board(trial, POOLED, 3), logrank_board(trial, 1, 2, 3)
    for board in (*boards, mistakes_board(trial, 1, Methods())):
        for chart in charts(board.section):
            assert b"Time (weeks)" in figure_file(chart, Style(), kind="svg", width_mm=85)


def test_every_sample_with_exact_times_is_offered():
    assert {sample.name for sample in all_samples()} - set(get_args(SampleName)) == {"bcdeter"}
    with pytest.raises(ExactTimesNeededError):
        sample_study("bcdeter")


@pytest.mark.parametrize("text", ["6 6+ 7.5 .5", "6,6+,7.5,.5", " 6, 6+; 7.5\t0.5 "])
def test_typed_values(text):
    expected = [(6, True, None), (6, False, None), (7.5, True, None), (0.5, True, None)]
    assert read_typed(text, "Group A") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5", "could be part of a number"),
        ("1,5 2,5+", "could be part of a number"),
        ("1,5;2,5", "could be part of a number"),
        ("1,000,000", "could be part of a number"),
        ("6 -2", "cannot be negative"),
        ("6 + 7", "straight after"),
        ("6+7", '"6\\+7", which cannot be read'),
        ("6 nan", '"nan", which cannot be read'),
        ("(3,5)", "late entry as"),
        ("(5, 5]", "must be before exit"),
        ("0 (1,2]", "never at risk"),
        pytest.param("1 " * 1001, "Open them as a file", id="too many"),
        (" ", "Type a few times"),
    ],
)
def test_bad_typing_is_named(text, message):
    with pytest.raises(InputError, match=message):
        typed_study(text)


def test_only_a_sample_has_an_address_and_any_address_names_real_groups():
    assert StepLesson(data="typed").address() == StepLesson(data="loaded").address() == {}
    lesson, _ = StepLesson.from_address({"group": "9", "versus": "9"})
    assert (lesson.one_of(3), lesson.two_of(3)) == (3, (3, 1))
    assert StepLesson(group=POOLED, versus=1).two_of(2) == (1, 2)
