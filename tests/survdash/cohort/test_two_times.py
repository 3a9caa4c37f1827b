"""Days to the event in one column, and days to the last contact in another."""

import json

import pytest

from survdash.cohort.build import build_cohort
from survdash.errors import InputError
from tests.command import run
from tests.survdash.intake.tables import plan_of, table_of

ROWS = "a,b,s|100,,Dead|,900,Alive|300,200,Dead|50,80,Dead|,400,Dead|70,90,Alive|,600,Alive"
BOTH = {"time": "a", "last_seen_time": "b"}


def test_each_patient_takes_the_time_of_their_own_outcome():
    cohort = build_cohort(table_of(ROWS), plan_of(**BOTH, event="s", event_values=("Dead",)))
    assert cohort.data.time.tolist() == [100, 900, 300, 50, 600]
    assert cohort.excluded["row"].tolist() == [6, 7]
    assert any("last contact is after the event in row 5" in each for each in cohort.notices)


def test_the_command_takes_the_second_time_as_last_seen(tmp_path):
    (file := tmp_path / "a.csv").write_text("a,b\n100,\n,900\n300,200\n")
    result = json.loads(run(str(file), "--time", "a", "--last-seen", "b", "--json")[1])
    assert [(group["n"], group["events"]) for group in result["groups"]] == [(3, 2)]


def test_two_units_are_refused():
    plan = plan_of(time="days_to_death", last_seen_time="months_followed")
    with pytest.raises(InputError, match="one unit"):
        build_cohort(table_of("days_to_death,months_followed|100,|,30"), plan)
