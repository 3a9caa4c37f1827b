"""Typed times keep their meaning. A year is 365.25 days and a month is a twelfth of that."""

from itertools import permutations

import pytest

from survdash.errors import ChoiceNeededError, InputError
from survdash.plan import Plan
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.data import Columns
from survdash.ui.opening import Request, opened
from survdash.ui.typed_times import parse_times, times_text
from tests.survdash.saved.fields import unusual

FILE = b"days,died,other\n200,1,10\n800,1,30\n1200,0,50\n4000,1,130\n"


def workspace(*changes):
    columns = Columns(time="days", event="died", event_values=("1",), unit="days")
    current = opened(Request("a.csv", FILE, Plan(columns=columns)), None)
    return changed(current, *changes)


def changed(current, *changes):
    for path, value in changes:
        current.plan = current.plan.changed(path, value)
    return current


def test_another_time_column_keeps_two_years_and_asks_for_its_unit():
    current = workspace(("timescale.unit", "years"), ("timescale.landmark", 2))
    changed(current, ("timescale.horizon", 10), ("columns.time", "other"), ("columns.unit", None))
    assert isinstance(current.cohort(), ChoiceNeededError)
    cohort = changed(current, ("columns.unit", "months")).cohort()
    assert cohort.data.time == pytest.approx([30 / 12 - 2, 50 / 12 - 2, 10 - 2])
    assert cohort.time_title == "Years since the landmark at 2 years"


@pytest.mark.parametrize(
    "change",
    [("columns.unit", "weeks"), ("columns.unit", None), ("columns", Columns(layout="dates"))],
)
def test_results_stay_in_the_unit_that_times_were_typed_in(change):
    plan = workspace(("columns.unit", "months"), ("curves.report_times", (6, 12)), change).plan
    assert (plan.reported_unit, plan.curves.report_times) == ("months", (6, 12))


def test_without_typed_times_results_follow_the_file():
    assert workspace(("columns.unit", "weeks")).cohort().unit == "weeks"


def test_a_new_unit_of_results_converts_and_the_words_stay_round():
    current = workspace(("timescale.landmark", 180), ("timescale.unit", "years"))
    assert current.plan.timescale.landmark == pytest.approx(180 / 365.25)
    assert current.cohort().time_title == "Years since the landmark at 180 days"


def test_an_axis_keeps_its_end_and_only_round_ticks():
    axis = {"start": 100, "end": 730.5, "tick_spacing": 365.25}
    plan = workspace(("time_axis", axis), ("timescale.unit", "years")).plan
    assert dict(plan.time_axis) == {"start": None, "end": 2, "tick_spacing": 1}


def test_times_in_an_unknown_unit_take_the_stated_one_but_not_another_column():
    typed = ("columns.unit", None), ("timescale.landmark", 20), ("effects.time", 5)
    stated = workspace(*typed, ("columns.unit", "weeks"))
    assert (stated.plan.timescale.landmark, stated.side_effect) == (20, None)
    moved = workspace(*typed, ("columns.time", "other"))
    assert moved.plan.typed_times() == {}
    assert "were cleared" in moved.side_effect.text


def test_every_time_of_a_plan_is_converted():
    plan = unusual(Plan).changed("timescale.unit", "weeks").changed("time_axis", {"end": 3})
    in_days = plan.reported_in("days").typed_times()
    assert len(in_days) > 15
    for path, time in plan.typed_times().items():
        assert in_days[path] == (tuple(7 * t for t in time) if type(time) is tuple else 7 * time)


@pytest.mark.parametrize(("typed_in", "shown_in"), list(permutations(DAYS_PER_UNIT, 2)))
def test_there_and_back_is_exact(typed_in, shown_in):
    times = (*range(1, 400), 0.1, 2.5, 1826.25)
    plan = Plan(columns=Columns(unit=typed_in)).changed("curves.report_times", times)
    assert plan.reported_in(shown_in).reported_in(typed_in).curves.report_times == times


@pytest.mark.parametrize(
    ("typed", "unit", "times", "shown"),
    [
        ("1.5", "years", [1.5], "1.5"),
        ("18 months", "years", [1.5], "1.5"),
        ("2y", "days", [730.5], "2 years"),
        ("1 Year", "weeks", [365.25 / 7], "1 year"),
        ("90 180 days", "years", [90 / 365.25, 180 / 365.25], "90 180 days"),
        ("6 mo, 5 yrs", "days", [182.625, 1826.25], "6 60 months"),
        ("30 days 1 year", "weeks", [30 / 7, 365.25 / 7], "30 days, 1 year"),
        ("1e3 12.345", "days", [1000, 12.345], "1000 12.345"),
        ("", None, [], ""),
    ],
)
def test_what_is_typed_and_what_is_shown(typed, unit, times, shown):
    found = parse_times(typed, unit)
    assert found == pytest.approx(times)
    assert times_text(found, unit) == shown
    assert parse_times(shown, unit) == found


@pytest.mark.parametrize(
    ("typed", "unit"), [("2 years", None), ("2 hours", "days"), ("years", "days"), ("nan", "days")]
)
def test_times_that_are_refused(typed, unit):
    with pytest.raises(InputError):
        parse_times(typed, unit)
