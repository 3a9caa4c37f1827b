"""Before and after a date."""

from dataclasses import replace

import pandas as pd
import pytest

from survdash.cohort.build import build_cohort
from survdash.errors import ChoiceNeededError, InputError
from survdash.sections.blocks.section import Section
from survdash.sections.report.methods import methods_section
from tests.cohorts import from_csv, sentences, with_choices
from tests.survdash.cohort.test_selection import USUAL, cohort_of, where
from tests.survdash.intake.tables import plan_of, table_of

DAYS = ["2019-12-31", "2020-01-01", "2020-01-02", "2020-02-01"]


def dated(cells):
    return "t,e,surgery date|" + "|".join(f"{n},1,{cell}" for n, cell in enumerate(cells, 1))


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%Y-%m-%d 14:30"])
@pytest.mark.parametrize(
    ("sign", "times"), [("<", [1]), ("<=", [1, 2]), (">", [3, 4]), (">=", [2, 3, 4])]
)
def test_each_comparison_in_each_form(form, sign, times):
    text = dated(pd.to_datetime(DAYS).strftime(form))
    assert where(text, f"surgery date{sign}2020-01-01").data.time.tolist() == times


def test_a_period_in_a_column_of_true_dates_is_stated_in_the_methods():
    table = table_of(dated(DAYS))
    table = replace(table, frame=table.frame.assign(**{"surgery date": pd.to_datetime(DAYS)}))
    cohort = where(table, "surgery date>=2020-01-01", "surgery date<2020/2/1")
    assert cohort.data.time.tolist() == [2, 3]
    assert (
        "surgery date is on or after 1 January 2020, and surgery date is before 1 February 2020."
    ) in sentences(methods_section(cohort, cohort.plan, [Section("Curves", ())]))


def test_cells_without_a_date_are_listed():
    cohort = where(dated([*DAYS, "", "spring"]), "surgery date>2020-01-01")
    assert cohort.excluded["reason"].tolist() == [
        "filter column 'surgery date' is missing",
        "filter column 'surgery date' is not a full, valid date (spring)",
    ]


def test_an_unclear_order_is_asked_beside_durations_too():
    text, choices = (
        dated(["01/06/2020", "06/01/2020"]),
        {"selection.filters": ["surgery date<2020-03-01"]},
    )
    with pytest.raises(ChoiceNeededError) as raised:
        cohort_of(text, choices)
    assert raised.value.flag == "--date-order"
    for order, times in ("dmy", [2]), ("mdy", [1]):
        plan = with_choices(plan_of(**USUAL), choices | {"columns.dates.order": order})
        assert build_cohort(table_of(text), plan).data.time.tolist() == times


def test_an_order_for_a_filter_does_not_ask_for_a_start_date():
    text = "days,died,operated\n1,1,01/06/2020\n2,1,06/01/2020\n3,0,02/07/2020\n"
    choices = {"selection.filters": ["operated>2020-03-01"], "columns.dates.order": "dmy"}
    assert from_csv(text, choices)[0].data.time.tolist() == [1, 3]


def test_a_filter_on_the_start_date():
    text = "start,end,died\n13/01/2020,20/01/2020,1\n01/02/2020,11/02/2020,1\n"
    dates = {"start": "start", "end": "end"}
    cohort, _ = from_csv(text, {"columns.dates": dates, "selection.filters": ["start>2020-01-15"]})
    assert cohort.data.time.tolist() == [10]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("surgery date<2020", "year first"),
        ("surgery date<03/04/2020", "year first"),
        ("surgery date<2020-02-30", "year first"),
        ("t<2020-01-01", "holds no dates"),
        ("surgery date<2001-01-01", "no row where surgery date is before 1 January 2001"),
    ],
)
def test_filters_that_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        where(dated(DAYS), text)
