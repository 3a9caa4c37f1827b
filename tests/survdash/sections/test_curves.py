"""Expected values are R's, or the published ones for the 6-MP trial."""

import math

import numpy as np
import pytest

import survengine as se
from survdash.render.screen import screen_figure
from survdash.sections.blocks.chart import Band, Line, Marks
from survdash.sections.blocks.section import ResultTable
from survdash.sections.compare import compare_section
from survdash.sections.curves import curves_section
from survdash.sections.shared.curves.estimates import ESTIMATOR_NAMES
from survdash.ui.topics.test import on_screen as with_curves
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table

VIEWS = ("survival", "incidence", "cumulative-hazard", "log-minus-log")


def layer(section, kind, name):
    return next(x for x in charts(section)[0].layers if isinstance(x, kind) and x.name == name)


def test_the_curve_steps_at_events_and_runs_to_the_last_follow_up():
    section = curves_section(*from_sample("drug6mp"))
    line, band = layer(section, Line, "6-MP"), layer(section, Band, "6-MP")
    assert line.step
    assert band.step
    assert line.x.tolist() == [0, 6, 7, 10, 13, 16, 22, 23, 35]
    assert line.y.round(3).tolist() == [1, 0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448, 0.448]
    assert (round(band.low[-1], 3), round(band.high[-1], 3)) == (0.249, 0.807)
    assert layer(section, Marks, "6-MP").x.tolist() == [6, 9, 10, 11, 17, 19, 20, 25, 32, 34, 35]


@pytest.mark.parametrize(
    ("estimator", "view", "expected"),
    [
        ("kaplan-meier", "incidence", 1 - 0.4482),
        ("kaplan-meier", "cumulative-hazard", -math.log(0.4482)),
        ("kaplan-meier", "log-minus-log", math.log(-math.log(0.4482))),
        ("nelson-aalen", "cumulative-hazard", 0.7521),
        ("nelson-aalen", "survival", math.exp(-0.7521)),
        ("exponential", "survival", math.exp(-35 * 9 / 359)),
    ],
)
def test_each_method_and_view_ends_at_the_known_value(estimator, view, expected):
    choices = {"curves.estimator": estimator, "curves.view": view}
    line = layer(curves_section(*from_sample("drug6mp", choices)), Line, "6-MP")
    assert (line.x[-1], line.y[-1]) == pytest.approx((35, expected), abs=1e-4)


def test_the_limits_of_one_minus_survival_change_places():
    choices = {"curves.view": "incidence", "curves.report_times": [23]}
    rows = shown_rows(curves_section(*from_sample("drug6mp", choices)), "incidence-at-times")
    assert rows[0] == ["6-MP", "23", "6", "9", "55.2% (19.3% to 75.1%)"]


def test_the_risk_table_follows_the_range_and_the_ticks():
    choices = {"time_axis.start": 6, "time_axis.end": 23, "time_axis.tick_spacing": 7}
    chart = charts(curves_section(*from_sample("drug6mp", choices)))[0]
    assert chart.x.ticks == (6, 13, 20)
    assert chart.risk_table[0].rows[0].cells == ("21", "12", "8")


def test_medians_are_said_with_their_intervals():
    section = curves_section(*from_sample("lung"))
    assert sentences(section).startswith(
        "Median survival was 270 days (95% CI 212 to 310) for Male and "
        "426 days (95% CI 348 to 550) for Female."
    )
    assert charts(section)[0].remarks == ("Log-rank p = 0.001",)


def test_a_change_of_unit_keeps_the_chosen_times():
    _, plan = from_sample("drug6mp", {"curves.report_times": [23]})
    assert plan.reported_in("days").curves.report_times == (161,)


def test_a_model_that_fits_one_group_only_names_the_other():
    text = "time,status,arm\n1,1,a\n2,1,a\n4,1,a\n5,0,b\n6,0,b\n"
    choices = {"grouping.columns": ["arm"], "curves.estimator": "weibull"}
    section = curves_section(*from_csv(text, choices))
    assert "b: No Weibull curve" in notes(section)
    assert shown_rows(section, "medians")[1][3] == "not estimable"
    assert set(table(section, "parameters").values["group"]) == {"a"}


def test_changing_the_look_estimates_nothing_again(monkeypatch):
    cohort, plan = from_sample("lung")
    curves_section(cohort, plan)
    for method in ("kaplan_meier", "logrank_test", "median_follow_up"):
        monkeypatch.setattr(se, method, None)
    look = plan.changed("curves.view", "incidence").changed("time_axis.end", 400)
    assert charts(curves_section(cohort, look))[0].x.high == 400


@pytest.mark.parametrize(
    "rows", ["5,1,a", "0,1,a", "0,0,a\n0,0,b", "1,0,a\n2,0,b", "5,1,a\n5,1,b", "1e-9,1,a\n1e9,1,b"]
)
@pytest.mark.parametrize("view", VIEWS)
def test_the_smallest_data_give_a_drawable_figure(rows, view):
    choices = {"columns.time": "time", "columns.event": "status", "columns.event_values": ["1"]}
    choices |= {"grouping.columns": ["arm"], "curves.view": view}
    cohort, plan = from_csv(f"time,status,arm\n{rows}\n", choices)
    for estimator in ESTIMATOR_NAMES:
        section = curves_section(cohort, plan.changed("curves.estimator", estimator))
        chart = charts(section)[0]
        assert np.isfinite([chart.x.low, chart.x.high, chart.y.low, chart.y.high]).all()
        assert screen_figure(chart, plan.style)["data"]
        for block in section.blocks + compare_section(cohort, plan).blocks:
            if isinstance(block, ResultTable):
                assert "nan" not in block.present(block.values).to_string().lower()


@pytest.mark.parametrize("name", ["bmt", "bmt-relapse"])
def test_a_competing_event_does_not_shorten_follow_up(name):
    # R: survfit(Surv(days, outcome == "Disease-free") ~ disease)
    medians = table(curves_section(*from_sample(name)), "medians")
    found = medians.values.set_index("group")["follow_up"].to_dict()
    assert found == {"ALL": 1330, "AML low risk": 1568, "AML high risk": 2024}
    assert ("competing events counted as events" in medians.footnote) == (name == "bmt-relapse")


def test_default_times_cover_the_events_when_one_follow_up_is_long():
    rows = "".join(f"{time},1\n" for time in range(3, 46, 3)) + "161,0\n"
    section = curves_section(*from_csv(f"time,died\n{rows}"))
    values = table(section, "survival-at-times").values.set_index("time")["estimate"]
    assert values[[10, 20, 30, 40, 50]].tolist() == pytest.approx(np.array([13, 10, 6, 3, 1]) / 16)


def test_the_curves_beside_a_test_carry_their_warnings():
    assert "Male: No one is left at risk" in notes(with_curves(*from_sample("channing")))
