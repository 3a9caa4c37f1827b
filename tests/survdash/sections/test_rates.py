"""The sections on event rates, proportionality and the life table."""

import pytest

from survdash.sections.blocks.section import ResultTable
from survdash.sections.catalogue import ANALYSES
from survdash.sections.life_table import life_table_section
from survdash.sections.proportionality import proportionality_section
from survdash.sections.rates import rates_section
from survdash.sections.report.results import result_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table


def test_rates_of_the_6mp_trial():
    cohort, plan = from_sample("drug6mp", {"grouping.reference": "6-MP"})
    section = rates_section(cohort, plan)
    rows = {row[0]: row[1:] for row in shown_rows(section, "event-rates")}
    assert rows["6-MP"] == ["21", "9", "359", "2.51 (1.15 to 4.76)"]
    assert "to 6-MP was 4.60 (95% CI 2.02 to 11.4; p < 0.001)" in sentences(section)


def test_rates_are_in_person_years_whatever_the_unit_of_the_axis():
    for unit in ("days", "months"):
        section = rates_section(*from_sample("lung", {"timescale.unit": unit}))
        rates = table(section, "event-rates").values
        assert rates["person_time"].sum() == pytest.approx(69593 / 365.25)
        assert list(rates["estimate"]) == pytest.approx(
            list(100 * rates.eval("events/person_time"))
        )
        assert "per 100 person-years" in sentences(section)


def test_a_chosen_unit_is_used():
    section = rates_section(*from_sample("lung", {"rates.per": 1, "rates.unit": "months"}))
    assert "per person-month was" in sentences(section)


def test_the_ratio_is_drawn_against_the_reference_in_the_groups_own_colours():
    cohort, _ = from_sample("bmt")
    (chart,) = charts(
        proportionality_section(*from_sample("bmt", {"grouping.reference": cohort.labels[1]}))
    )
    assert chart.y.log
    assert [entry.colour for entry in chart.legend] == [0, 2]


def test_typed_boundaries_win_and_are_sorted():
    choices = {"life_table.width": 3, "life_table.boundaries": (20, 10, 10)}
    section = life_table_section(*from_sample("drug6mp", choices))
    rows = [row[1:6] for row in shown_rows(section, "life-table") if row[0] == "6-MP"]
    assert rows == [
        ["0\xa0to\xa0<10", "21", "2", "4", "20.0"],
        ["10\xa0to\xa0<20", "15", "4", "3", "13.0"],
        ["20 or more", "8", "6", "2", "5.0"],
    ]
    assert notes(section).count("has no end") == 1


def two_arms(a, b, choices=None):
    """A time that ends in + is censored."""
    rows = [
        f"{time.rstrip('+')},{int('+' not in time)},{arm}"
        for arm, times in (("a", a), ("b", b))
        for time in times.split()
    ]
    choices = {"grouping.columns": ("arm",), **(choices or {})}
    return life_table_section(*from_csv("\n".join(["days,died,arm", *rows]), choices))


@pytest.mark.parametrize(
    ("a", "b", "medians"),
    [
        ("12 18 33", "14 27 4000+", [18, 27]),
        ("12 18 33 40 999999", "300 500 700", [33, 500]),
        ("203 205 209", "191 195 199 2900+ 197", [205, 197]),
        ("0.02 0.05 0.07", "10 20 30", [0.05, 20]),
        ("3+ 4+ 5+ 6+ 21 26 28", "900 1900 2900", [26, 1900]),
    ],
)
def test_one_long_follow_up_does_not_move_the_medians(a, b, medians):
    """`medians` are Kaplan-Meier's: here, the middle one of those who were not censored early."""
    section = two_arms(a, b)
    found = table(section, "life-table-medians").values["median"]
    assert list(found) == pytest.approx(medians, rel=0.25)
    for median, times in zip(found, (a, b), strict=True):
        observed = [float(time.rstrip("+")) for time in times.split()]
        assert min(observed) <= median <= max(observed)
    assert len(table(section, "life-table").values) < 80
    assert "no end" not in notes(section)


@pytest.mark.parametrize(
    ("name", "width"), [("lung", "100 days"), ("veteran", "100 days"), ("channing", "36 months")]
)
def test_intervals_stay_equal_where_they_serve(name, width):
    section = life_table_section(*from_sample(name))
    assert f"in intervals of {width}" in section.methods[0]


@pytest.mark.parametrize("width", [None, 12, 100])
def test_a_time_with_no_one_at_risk_is_pointed_out_once_at_any_width(width):
    section = life_table_section(*from_sample("channing", {"life_table.width": width}))
    assert notes(section).count("Male: No one is left at risk") == 1


def test_a_typed_width_that_puts_the_median_past_follow_up_is_pointed_out():
    section = two_arms("12 18 33", "14 27 4000+", {"life_table.width": 200})
    assert "a: The life table's median is later than the longest follow-up, 33 days" in notes(
        section
    )
    assert "b: The life table's median" not in notes(section)


@pytest.mark.parametrize("view", ["survival", "hazard"])
@pytest.mark.parametrize("key", ["rates", "proportionality", "life-table"])
@pytest.mark.parametrize(
    "rows", ["1,0,a\n2,0,a\n3,0,b", "1,0,a\n2,1,b\n3,1,b", "0,1,a\n0,1,b\n0,0,b", "4,1,a"]
)
def test_thin_data_get_words_and_never_nan(rows, key, view):
    choices = {"columns.time": "time", "columns.event": "died", "life_table.view": view}
    choices |= {"columns.event_values": ("1",), "grouping.columns": ("arm",)}
    study = from_csv(f"time,died,arm\n{rows}\n", choices)
    analysis = next(one for one in ANALYSES if one.key == key)
    section = (
        analysis.build(*study) if analysis.applies(*study) else result_section(*study, analysis)
    )
    tables = [block.name for block in section.blocks if isinstance(block, ResultTable)]
    text = sentences(section) + notes(section) + str([shown_rows(section, n) for n in tables])
    assert sentences(section) or notes(section)
    assert "nan" not in text.lower()
