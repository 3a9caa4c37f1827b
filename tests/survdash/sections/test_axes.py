import pytest

from survdash.sections.blocks import axes
from tests.cohorts import from_csv, from_sample


def test_months_are_ticked_in_half_years():
    axis, _ = axes.time_axis(*from_sample("lung", {"timescale.unit": "months"}))
    assert axis.ticks == (0, 6, 12, 18, 24, 30, 36)
    assert axis.title == "Time (months)"


def test_ticks_are_the_decimals_that_they_show():
    cohort, plan = from_csv("time,status\n0.3,1\n0.5,1\n", {"time_axis.tick_spacing": 0.1})
    assert axes.time_axis(cohort, plan)[0].ticks == (0, 0.1, 0.2, 0.3, 0.4, 0.5)


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"time_axis.start": 500, "time_axis.end": 100}, "must end after it starts"),
        ({"time_axis.start": 5000}, "must end after it starts"),
        ({"time_axis.tick_spacing": 1e-9}, "would not fit"),
    ],
)
def test_an_impossible_axis_is_replaced_and_said(choices, said):
    axis, notes = axes.time_axis(*from_sample("lung", choices))
    assert axis.ticks == (0, 200, 400, 600, 800, 1000)
    assert said in notes[0].text


def test_a_log_axis_has_round_ends():
    assert axes.log_axis("", [[0, 3, 70]]).ticks == (2, 5, 10, 20, 50, 100)


@pytest.mark.parametrize(
    ("unit", "last", "step"),
    [
        *(("months", *pair) for pair in [(14, 3), (34, 6), (100, 12), (200, 24)]),
        *(("weeks", *pair) for pair in [(35, 4), (104, 13), (161, 26), (400, 52)]),
        *(("years", *pair) for pair in [(1.5, 0.25), (2.8, 1), (14, 2), (100, 20)]),
        *(("days", *pair) for pair in [(0.5, 0.1), (3, 1), (365, 50), (3000, 500)]),
    ],
)
def test_automatic_ticks_suit_the_unit(unit, last, step):
    cohort, plan = from_csv(f"time,status\n{last},1\n0.2,0\n", {"columns.unit": unit})
    assert axes.time_axis(cohort, plan)[0].ticks[:2] == (0, step)
