"""Likely mistakes are noticed, and ordinary data raise no alarm."""

import numpy as np
import pandas as pd
import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.cell_notices import cell_notices
from survdash.intake.files.read import read_table
from survdash.intake.table import Table
from survdash.plan.dates import Dates
from survdash.samples import all_samples
from tests.survdash.intake.tables import plan_of, table_of

ALARMS = ("earlier patient", "a code", "at time 0", "longest follow-up", "one day", "Every time")


def alarms(table, plan):
    return [n for n in build_cohort(table, plan).notices if any(sign in n for sign in ALARMS)]


def of_times(times, name="t", changes=None, **columns):
    plan = plan_of(time=name, event="died", event_values=("1",), **columns)
    for path, value in (changes or {}).items():
        plan = plan.changed(path, value)
    return alarms(table_of(f"{name},died|" + "|".join(f"{t},1" for t in times)), plan)


def of_identifiers(header, *cells):
    table = table_of(f"{header},t|" + "|".join(f"{cell},5" for cell in cells))
    return alarms(table, plan_of(time="t", all_events=True))


@pytest.mark.parametrize("sample", all_samples(), ids=lambda sample: sample.name)
def test_samples_raise_no_alarm(sample):
    table = read_table(sample.read_bytes(), "sample.csv", sample.plan.reading)
    assert alarms(table, sample.plan) == []


@pytest.mark.parametrize("header", ["id", "Patient No.", "PatientID", "record_id", "Pt no", "MRN"])
def test_a_repeated_patient_is_named_by_row(header):
    (notice,) = of_identifiers(header, "P1", "P2", "P3", "p2 ")
    assert "in 1 row (see rows 3 and 5)" in notice


def test_repeats_are_sought_in_the_column_that_best_names_patients():
    (notice,) = of_identifiers("id,patient", "1,7", "2,7", "3,8")
    assert "'patient' repeats an earlier patient in 1 row (see rows 2 and 3)" in notice
    assert of_identifiers("SUBJID,USUBJID", "1,A-1", "1,B-1") == []


@pytest.mark.parametrize("header", ["site id", "case", "Study ID", "patient age", "number"])
def test_other_columns_may_repeat(header):
    assert of_identifiers(header, 1, 1, 1, 1) == []


def test_missing_identifiers_are_not_repeats():
    assert of_identifiers("id", "P1", "", "", "NA", "NA") == []
    assert of_identifiers("id", 1, "", "", 2) == []


@pytest.mark.parametrize("code", [99, 999, 888, 9999, 999.9, 99999])
def test_a_code_far_beyond_the_other_times(code):
    (notice,) = of_times([3, 8, code, 21, 40])
    assert f"holds {code} in 1 row (see row 4)" in notice


def test_a_code_heaped_among_real_times():
    (notice,) = of_times([*range(50, 2000, 10), *[999] * 4])
    assert "holds 999 in 4 rows" in notice


def test_a_horizon_and_another_unit_do_not_hide_a_code():
    changes = {"timescale.unit": "weeks", "timescale.horizon": 4}
    (notice,) = of_times([3, 8, 999, 21, 40], changes=changes, unit="days")
    assert "holds 999" in notice


def test_a_real_999_among_its_neighbours_is_left_alone():
    assert of_times([30, 99, 99, 103, 467, 587, 991, 999]) == []


def test_simulated_studies_seldom_seem_to_hold_a_code():
    random, plan, false = np.random.default_rng(1), plan_of(time="t"), 0
    for _ in range(500):
        n, mean = (int(np.exp(random.uniform(*np.log(span)))) for span in ((20, 20000), (5, 2000)))
        frame = pd.DataFrame({"t": random.exponential(mean, n).round(random.integers(2))})
        false += any(cell_notices(Table("t.csv", frame, "", plan.reading), plan))
    assert false <= 5


@pytest.mark.parametrize(
    ("times", "unit", "said"),
    [
        ([30, 400, 1200], "months", "1,200 months, or 100 years"),
        ([3, 40, 84], "years", "is 84 years"),
        ([0.1, 0.5] * 5, "days", "No follow-up reaches one day"),
        (range(2010, 2021), None, "like calendar years"),
        (range(43000, 44000, 90), None, "like a spreadsheet's dates"),
    ],
)
def test_implausible_follow_up(times, unit, said):
    (notice,) = of_times(times, unit=unit)
    assert said in notice


def test_follow_up_is_judged_in_the_unit_of_the_file():
    changes = {"timescale.unit": "years"}
    assert "1,200 months" in of_times([30, 1200], changes=changes, unit="months")[0]
    assert of_times([30, 1200], changes=changes, unit="days") == []


def test_ages_may_be_long():
    assert of_times([60, 84, 101], "age at death", unit="years") == []
    assert "is 840 years" in of_times([60, 840], "age at death", unit="years")[0]


def test_events_at_time_0_are_counted_in_patients():
    table = table_of("t,died,n|0,1,3|0,0,5|4,1,1")
    plan = plan_of(time="t", event="died", event_values=("1",), count="n")
    (notice,) = alarms(table, plan)
    assert notice.startswith("3 events are at time 0")
    assert alarms(table_of("t,died,n|0,0,5|4,1,1"), plan) == []


def test_an_end_before_the_start_is_excluded_and_noticed():
    table = table_of("a,b|2020-01-01,2020-03-01|2020-05-01,2020-04-01|2020-01-01,2020-02-01")
    cohort = build_cohort(table, plan_of(dates=Dates(start="a", end="b"), all_events=True))
    assert cohort.excluded.to_numpy().tolist() == [
        [3, "end date is before the start date (2020-04-01)"]
    ]
    assert "Excluded because the end date is before the start date: row 3." in cohort.notices
