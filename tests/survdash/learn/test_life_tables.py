import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.death_rates.build import life_table, with_meaning
from survdash.intake.death_rates.columns import suggest_columns
from survdash.intake.death_rates.rows import read_schedules
from survdash.intake.death_rates.us import us_life_table, us_template
from survdash.intake.files.read import read_table
from survdash.plan.lessons.life_tables import LifeTablesLesson
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.section import ResultTable
from survdash.sections.learn.life_tables.figures import US_RANGES, Population, chart
from survdash.sections.learn.life_tables.section import uploaded_section, us_section
from tests.tolerances import EXACT

R = json.loads((Path(__file__).parents[2] / "reference/period_life_table.json").read_text())
R_FEMALE_2014 = R[4]["life_expectancy"][0]
US = us_life_table("female", 2014)
Q = US.death_probability[:110]


def csv(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def opened(text, **choices):
    table = read_table(text.encode(), "rates.csv")
    columns = suggest_columns(table)
    schedules, _ = read_schedules(table, columns)
    return schedules, replace(with_meaning(columns, schedules), **choices)


def built(text, **choices):
    schedules, columns = opened(text, **choices)
    table, notices = life_table(schedules[0], columns)
    return table, " ".join(notices)


def abridged(last):
    """Labels, probabilities and rates of the US table in bands of 1, 4 and 5 years."""
    starts = [0, 1, *range(5, last + 1, 5)]
    labels = ["<1", *(f"{a}-{b - 1}" for a, b in pairwise(starts[1:])), f"{last}+"]
    deaths = np.add.reduceat(US.deaths, starts)
    q = np.append((deaths / US.survivors[starts])[:-1], 1)
    return starts, labels, q, deaths / np.add.reduceat(US.years_lived, starts)


@pytest.mark.parametrize("case", R, ids=lambda case: f"{case['sex']}-{case['year']}")
def test_us_tables_agree_with_r(case):
    table = us_life_table(case["sex"], case["year"])
    for name in ("hazard", "survivors", "life_expectancy"):
        assert getattr(table, name)[case["age"]] == pytest.approx(case[name], rel=EXACT)
    assert table.median_age_at_death == pytest.approx(case["median"], rel=EXACT)


# NCHS: US Decennial Life Tables for 1989-91, and United States Life Tables, 2012, 2013 and 2014.
@pytest.mark.parametrize(
    ("year", "female", "male", "last_digit"),
    [
        (1990, 78.81, 71.83, 0.01),
        (2012, 81.2, 76.4, 0.1),
        (2013, 81.2, 76.4, 0.1),
        (2014, 81.3, 76.5, 0.1),
    ],
)
def test_life_expectancy_is_as_published(year, female, male, last_digit):
    ours = [us_life_table(sex, year).life_expectancy[0] for sex in ("female", "male")]
    assert ours == pytest.approx([female, male], abs=last_digit)


@pytest.mark.parametrize("topic", US_RANGES)
def test_axes_stay_still_through_all_years(topic):
    populations = [
        Population("", us_life_table(sex, year), 0)
        for year in range(1940, 2015)
        for sex in ("female", "male")
    ]
    usual = us_section(LifeTablesLesson(topic=topic)).blocks[1]
    charts = [chart([each], topic, 65, us=True) for each in populations]
    assert {(each.x, each.y) for each in charts} == {(usual.x, usual.y)}


def test_interpolated_years_are_named():
    texts = [getattr(b, "text", "") for b in us_section(LifeTablesLesson(year=1943)).blocks]
    assert any("rates for 1943 are interpolated" in text for text in texts)


def test_an_upload_has_no_address_and_an_edited_one_is_bounded():
    assert LifeTablesLesson(source="upload").address() == {}
    address = {"year": "1800", "compare": "1950,1960,1970,1980", "age": "30"}
    assert LifeTablesLesson.from_address(address) == (LifeTablesLesson(age=30), False)


def test_the_template_is_read_with_no_questions():
    schedules, columns = opened(us_template().decode())
    assert [each.label for each in schedules] == ["female, 2014", "male, 2014"]
    table, notices = life_table(schedules[0], columns)
    assert table.life_expectancy[0] == pytest.approx(R_FEMALE_2014, abs=1e-6)
    assert not notices


@pytest.mark.parametrize(
    "text",
    [
        csv("Age,qx", range(110), Q),
        csv("Age,qx", range(109, -1, -1), Q[::-1]),
        csv("Age (years),Probability of dying per 1000", range(110), 1000 * Q),
        csv("x,q(x) %", range(110), 100 * Q),
        csv("age,probability", range(110), [f"{100 * q}%" for q in Q]),
        csv("Age,qx", [*range(110), "110+"], [*Q, 1]),
        csv("Age,qx", [*range(109), "109+"], Q),
        csv("Age,qx", [f"{a}–{a + 1}" for a in range(110)], Q),
        csv("Year,Age,mx,qx,lx,ex", [2014] * 110, range(110), 2 * Q, Q, Q, Q),
        csv("age,qx_female,qx_male", range(110), Q, Q / 2),
        csv("age,qx", range(110), Q).replace(",", ";").replace(".", ","),
        csv("age,qx", range(110), Q) + "\nSource: NCHS,",
    ],
    ids=lambda text: text[:30],
)
def test_layouts_give_the_same_life_expectancy(text):
    assert built(text)[0].life_expectancy[0] == pytest.approx(R_FEMALE_2014, rel=EXACT)


@pytest.mark.parametrize(
    "text",
    [
        csv("age,qx", range(110), 1000 * Q),
        csv("age,qx", range(60), 100 * Q[:60]),  # percentages that are all below 1
        csv("age,qx", range(1, 31), 1000 * Q[1:31]),
        csv("age,qx (%)", range(110), Q),
        csv("age,hazard", range(110), US.hazard[:110] / 365.25),
        csv("age,mortality rate", range(110), Q),
        csv("age,death rate", abridged(100)[1], abridged(100)[2]),
        csv("age,female,male", range(110), Q, Q),
        csv("age,qx", abridged(100)[0], abridged(100)[2]),
        csv("age,qx", abridged(100)[1][:-1], Q[abridged(100)[0][:-1]]),  # yearly values in bands
    ],
    ids=lambda text: text[:30],
)
def test_doubt_is_a_question(text):
    with pytest.raises(ChoiceNeededError):
        built(text)


def test_an_unlikely_answer_is_still_flagged():
    assert "far lower" in built(csv("age,qx", range(110), Q), per=1000)[1]
    assert "row 32 is over 10 times" in built(csv("age,qx", range(110), [*Q[:30], 0.6, *Q[31:]]))[1]


def test_abridged_tables_come_close_to_the_complete_one():
    starts, labels, q, m = abridged(100)
    for text, choices in [
        (csv("age,qx", labels, q), {}),
        (csv("age,qx", starts, q), {"bands": True}),
        (csv("age,nqx", starts, q), {}),
        (csv("age,nmx", starts, m), {}),
        (csv("age,death rate per 100000", labels, 1e5 * m), {}),
    ]:
        table, notices = built(text, **choices)
        assert table.life_expectancy[0] == pytest.approx(R_FEMALE_2014, abs=0.02)
        assert "approximate" in notices


def test_short_tables_say_so():
    assert "not estimable" in built(csv("age,qx", range(60), Q[:60]))[1]
    assert "extrapolated" in built(csv("age,qx", range(90), Q[:90]))[1]
    assert "100 and over" in built(csv("age,qx", range(101), [*Q[:100], 1]))[1]
    table, notices = built(csv("age,qx", range(65, 110), Q[65:]))
    assert table.life_expectancy[0] == pytest.approx(R[4]["life_expectancy"][3], rel=EXACT)
    assert "starts at age 65" in notices


@pytest.mark.parametrize(
    ("ages", "values", "message"),
    [
        ("0 1 3 4", ".01 .01 .01 .01", "Age 2 is missing after row 3"),
        ("0-1 1-2 2-3 4-5", ".01 .01 .01 .01", "Age 3 is missing after row 4"),
        ("0 1-4 5-9 15-19", ".01 .01 .01 .01", "Ages 10 to 14 are missing after row 4"),
        ("0 1 1 2", ".01 .01 .01 .01", "row 3 and again in row 4"),
        ("0 1-4 2 5-9", ".01 .01 .01 .01", "row 3 overlap"),
        ("0 1 two 3", ".01 .01 .01 .01", r"not an age in row 4 \('two'\)"),
        ("0 1 2 3", ".01 oops .01 .01", r"not a number in row 3 \('oops'\)"),
        ("0 1 2 3", ".01 -.01 .01 .01", "negative in row 3"),
        ("0 1 2 3", ".01 1% .01 .01", "percent sign only in row 3"),
        ("0 1 2 3", ".01 NA .01 .01", "no value in row 3"),
        ("0 1 2 3", ".01 .01 1.2 .01", "above 1 per person in row 4"),
        ("0-14 15-44 45-64 65+", ".01 .01 .1 1", "15 years wide"),
        ("70-74 75-79 80-84 85+", ".02 .03 .06 .14", "look like yearly death rates"),
    ],
)
def test_bad_rows_are_named(ages, values, message):
    with pytest.raises(InputError, match=message):
        built(csv("age,qx", ages.split(), values.split()), kind="probability", per=1)


@pytest.mark.parametrize("topic", US_RANGES)
@pytest.mark.parametrize("values", [Q[:3], [0, 0, 0], [0.5, 1, 1], [0.2, 0.5, 1]])
def test_small_tables_are_shown_without_nan(topic, values):
    schedules, columns = opened(csv("age,qx", range(3), values), per=1)
    section = uploaded_section(schedules, columns, LifeTablesLesson(source="upload", topic=topic))
    texts = [
        block.present(block.values).to_string() if isinstance(block, ResultTable) else block.text
        for block in section.blocks
        if not isinstance(block, Chart)
    ]
    assert "nan" not in " ".join(texts).casefold().split()
