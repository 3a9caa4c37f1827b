import pytest

from survdash.errors import InputError
from survdash.resources import DATASETS
from survdash.sections.data.read_back import group_counts_table, status_account
from tests.cohorts import from_csv, from_sample
from tests.command import analyzed

STUDY = (
    "months,status,n,arm\n1,Relapse,1,A\n2,Death,2,A\n3,Alive,3,B\n"
    "4,Transplant,4,B\n5,Death,5,B\n6,Relapse,6,A\n"
)
CODING = {
    "columns.event_values": ["Relapse"],
    "columns.competing_values": ["death", "Transplant"],
}


def causes(cohort):
    return [cause if isinstance(cause, str) else None for cause in cohort.cause]


def test_the_sample_has_the_published_counts():
    # From R: with(bmt, table(group, d3 + d2)).
    cohort, plan = from_sample("bmt-relapse")
    counts = group_counts_table(cohort).values[["events", "competing_events", "censored"]]
    assert counts.to_numpy().tolist() == [[12, 12, 14], [9, 16, 29], [21, 13, 11]]
    assert cohort.read_back == (
        "137 patients: 42 relapsed, 41 had a competing event, 54 censored, 0 excluded"
    )
    assert status_account(cohort, cohort.table, plan.columns) == (
        "Event: 'Relapse'. Competing: 'Death in remission'. Censored: 'Disease-free'."
    )


def test_the_command_reports_incidence_and_grays_test():
    flags = "--time", "days", "--group", "disease", "--competing-value", "Death in remission"
    result = analyzed(DATASETS / "bmt-relapse.csv", "--event", "outcome", *flags)["competing"]
    # From R: with(bmt, cmprsk::cuminc(t2, d3 + d2, group)).
    statistics = [test["statistic"] for test in result["gray"]]
    assert statistics == pytest.approx([11.92288204859, 0.13741078327], rel=1e-8)
    found = {row["group"]: row["estimate"] for row in result["incidence"] if row["time"] == 1000}
    expected = {"ALL": 0.324288983328, "AML low risk": 1 / 6, "AML high risk": 7 / 15}
    assert found == pytest.approx(expected, rel=1e-8)
    assert sum(group["n"] for group in result["events"]) == 41


def test_without_competing_events_there_is_no_cause():
    cohort, _ = from_sample("bmt")
    assert (cohort.cause, cohort.competing_labels) == (None, ())


def test_each_row_has_its_cause_and_only_the_event_is_an_event():
    cohort, _ = from_csv(STUDY, CODING | {"columns.count": "n"})
    assert list(cohort.cause.categories) == ["Relapse", "Death", "Transplant"]
    assert causes(cohort) == ["Relapse", "Death", None, "Transplant", "Death", "Relapse"]
    assert cohort.data.event.tolist() == [True, False, False, False, False, True]
    assert "7 relapsed, 11 had a competing event, 3 censored" in cohort.read_back


def test_causes_follow_the_landmark_and_the_horizon():
    cohort, _ = from_csv(STUDY, CODING | {"timescale.landmark": 2, "timescale.horizon": 4})
    assert causes(cohort) == [None, "Transplant", None, None]
    said = " ".join(cohort.notices)
    assert "(1 relapsed, 1 had a competing event, 0 censored)" in said
    assert "1 later event and 1 later competing event" in said


def test_causes_follow_filters():
    rule = {"column": "arm", "values": ["A"]}
    cohort, _ = from_csv(STUDY, CODING | {"selection.filters": [rule]})
    assert causes(cohort) == ["Relapse", "Death", "Relapse"]
    assert cohort.competing_labels == ("Death", "Transplant")


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("status", ["status = 1", "status = 2"]),
        ("status (0=alive; 1=relapse; 2=death)", ["relapse", "death"]),
    ],
)
def test_codes_get_readable_labels_and_the_event_is_inferred(header, labels):
    text = f'time,"{header}"\n1,0\n2,1\n3,2\n'
    cohort, _ = from_csv(text, {"columns.competing_values": ["2"]})
    assert list(cohort.cause.categories) == labels
    assert cohort.data.event.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("value", "message"),
    [("RELAPSE", "cannot be both"), ("Deth", "Did you mean 'Death'.*competing event")],
)
def test_a_wrong_competing_value_is_refused(value, message):
    with pytest.raises(InputError, match=message):
        from_csv(STUDY, CODING | {"columns.competing_values": [value]})


def test_censoring_named_as_competing_is_noticed():
    cohort, _ = from_csv(STUDY, CODING | {"columns.competing_values": ["Alive"]})
    assert any("usually means censored" in notice for notice in cohort.notices)


def test_a_competing_event_at_a_censored_time_is_excluded():
    text = "time,status\n1,Relapse\n2+,Death\n3,Death\n"
    cohort, _ = from_csv(text, {"columns.competing_values": ["Death"]})
    assert cohort.excluded["row"].tolist() == [3]


def test_a_status_column_for_each_group():
    choices = {"columns.time": "t", "columns.group_columns": ["A", "B"]}
    choices |= {"columns.event_values": ["1"], "columns.competing_values": ["2"]}
    cohort, _ = from_csv("t,A,B\n1,1,\n2,2,\n3,,2\n4,,0\n", choices)
    assert cohort.cause.codes.tolist() == [0, 1, 1, -1]


@pytest.mark.parametrize("dated", [True, False], ids=["in the end column", "by last contact"])
def test_a_competing_event_after_the_cut_off_is_censored(dated):
    early, late = ("2020-01-21", "2020-03-01") if dated else ("", "")
    text = (
        "start,end,seen,status\n2020-01-01,2020-01-11,2020-01-11,Relapse\n"
        f"2020-01-01,{early},2020-01-21,Death\n2020-01-01,{late},2020-03-01,Death\n"
        "2020-01-01,,2020-01-26,Alive\n"
    )
    dates = {"start": "start", "end": "end", "last_seen": "seen", "cut_off": "2020-01-31"}
    choices = {"columns.dates": dates, "columns.event": "status"}
    cohort, _ = from_csv(text, choices | {"columns.competing_values": ["Death"]})
    assert cohort.data.time.tolist() == [10, 20, 30, 25]
    assert causes(cohort) == ["Relapse", "Death", None, None]
