from math import inf

import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.methods_text import design_sentences
from survdash.cohort.suggest import suggest
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.resources import DATASETS
from survdash.sections.data.read_back import group_counts_table
from tests.cohorts import from_csv, from_sample, with_choices
from tests.command import analyzed
from tests.survdash.intake.files.formats.files import xlsx

ROWS = "0,5\n,7\n2,4\n3,3\n6,\n8,Inf\n"
BOUNDS = [(0, 5), (0, 7), (2, 4), (3, 3), (6, inf), (8, inf)]


def pairs(bounds):
    return list(zip(bounds.lower.tolist(), bounds.upper.tolist(), strict=True))


def suggestion(text, choices=None):
    return suggest(read_table(text.encode(), "test.csv"), with_choices(Plan(), choices))


def test_the_sample_has_the_published_counts():
    # Counted in R's bcdeter.
    cohort, _ = from_sample("bcdeter")
    kinds = ["exact", "left_censored", "interval_censored", "right_censored"]
    counts = group_counts_table(cohort).values[kinds].to_numpy().tolist()
    assert counts == [[0, 3, 18, 25], [2, 2, 33, 12]]
    assert cohort.last_time == 60


def test_the_delayed_entry_sample_lists_its_bad_rows():
    # From R: which(with(channing, ageentry >= age)) + 1.
    cohort, _ = from_sample("channing")
    assert cohort.excluded["row"].tolist() == [206, 227, 228, 423]
    assert (cohort.data.n, cohort.data.n_events) == (458, 176)


@pytest.mark.parametrize(
    "header",
    ["lower,upper", "Left,Right", "L,R", "time_left,time_right", "Last negative,First positive"],
)
def test_named_pairs_are_read_as_bounds(header):
    cohort, _ = from_csv(f"{header}\n{ROWS}")
    assert pairs(cohort.intervals) == BOUNDS
    assert cohort.read_back == (
        "6 patients: 4 had the event (1 exact, 2 left-censored, 1 interval-censored), "
        "2 right-censored, 0 excluded"
    )


@pytest.mark.parametrize("row", ["9,NA", "9,inf", "9,+Infinity", "9,∞", "9, "])
def test_spellings_of_no_upper_bound(row):
    assert pairs(from_csv(f"lower,upper\n1,2\n{row}\n")[0].intervals) == [(1, 2), (9, inf)]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("5,4", "upper bound is below the lower bound (4)"),
        ("-1,4", "lower bound is negative (-1)"),
        ("1,-4", "upper bound is negative (-4)"),
        (",", "both bounds are missing"),
        (",Inf", "both bounds are missing"),
        ("Inf,Inf", "lower bound is not a number"),
        ("1,-Inf", "upper bound is not a number"),
        ("1,soon", "upper bound is not a number (soon)"),
        ("1,?", "upper bound is unknown (?)"),
        ("1,#VALUE!", "upper bound is unknown (#VALUE!)"),
    ],
)
def test_unusable_rows_are_listed(row, reason):
    cohort, _ = from_csv(f"id,lower,upper\n1,1,2\n2,{row}\n3,2,3\n4,3,\n")
    ((number, why),) = cohort.excluded.to_numpy().tolist()
    assert number == 3
    assert why.startswith(reason)


def test_units_counts_filters_and_groups():
    text = "lower_days,upper_days,n,arm\n7,14,2,A\n0,21,3,B\n28,,4,B\n7,70,9,C\n"
    choices = {"timescale.unit": "weeks", "columns.count": "n", "grouping.columns": ["arm"]}
    choices["selection.filters"] = [{"column": "arm", "values": ["A", "B"]}]
    cohort, _ = from_csv(text, choices)
    found = {label: (part.n, pairs(part)) for label, part in cohort.interval_groups.items()}
    assert found == {"A": (2, [(1, 2)]), "B": (7, [(0, 3), (4, inf)])}
    assert (cohort.last_time, len(design_sentences(cohort))) == (4, 1)


@pytest.mark.parametrize("name", ["data", "groups"])
def test_exact_times_are_refused_with_the_pages_that_apply(name):
    with pytest.raises(InputError, match=r"exact time.*Survival curves and Parametric models"):
        getattr(from_sample("bcdeter")[0], name)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"timescale.landmark": 1}, "landmark cannot be used"),
        ({"timescale.horizon": 3}, "horizon cannot be used"),
        ({"columns.entry": "x"}, "Delayed entry cannot"),
        ({"columns.time": "x"}, "no use for a column of follow-up times"),
        ({"columns.dates.start": "x"}, "no use for dates"),
        ({"columns.competing_values": ["2"]}, "no use for competing events"),
        ({"columns.upper": "a"}, "both the lower bound and the upper bound"),
        ({"columns.lower": "b", "columns.upper": "a"}, "wrong way round"),
    ],
)
def test_what_bounds_cannot_do_is_refused(choices, message):
    with pytest.raises(InputError, match=message):
        from_csv("a,b,x\n1,2,0\n2,5,1\n", {"columns.lower": "a", "columns.upper": "b"} | choices)


@pytest.mark.parametrize(
    "text", ["left,right,status\n1,2,1\n2,5,0\n", "lower,upper,time,status\n1,3,2,1\n2,,2,0\n"]
)
def test_real_doubt_is_a_question(text):
    question = suggestion(text).question
    assert isinstance(question, ChoiceNeededError)
    assert question.flag == "--lower and --upper, or --time"


def test_bounds_chosen_as_entry_and_exit_are_noticed():
    choices = {"columns.entry": "lower", "columns.time": "upper", "columns.all_events": True}
    cohort, _ = from_csv("lower,upper\n1,2\n2,5\n", choices)
    assert any("look like the bounds" in notice for notice in cohort.notices)


def test_the_command_keeps_its_keys():
    result = analyzed(DATASETS / "bcdeter.csv", "--group", "treatment")
    groups = [(group["n"], group["events"], group["median_conf_low"]) for group in result["groups"]]
    assert groups == [(46, 21, None), (49, 37, None)]
    assert (result["rows_used"], result["unit"], result["logrank"]) == (95, "months", None)


def test_eyes_are_not_bounds():
    cohort, _ = from_csv("time,status,left,right\n1,1,20,14\n2,0,15,18\n3,1,19,12\n")
    assert (cohort.intervals, cohort.notices) == (None, ())


@pytest.mark.parametrize(("last", "notices"), [("4,,0", 0), ("4,4,0", 1)])
def test_a_status_that_contradicts_the_bounds_is_noticed(last, notices):
    cohort, _ = from_csv(f"left,right,status\n1,2,1\n3,,0\n{last}\n")
    assert (
        sum("disagrees with the bounds in 1 row (see row 4)" in n for n in cohort.notices)
        == notices
    )
    assert len(cohort.notices) == notices


@pytest.mark.parametrize("names", [("lower", "upper"), ("last clear", "first positive")])
@pytest.mark.parametrize("cell", ["?", "#VALUE!", "#DIV/0!"])
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_unreadable_bound_is_listed_whatever_its_column_is_called(names, cell, kind):
    rows = [["Visits"], [], names, [1, 5], [cell, 7], [2, None], [None, 4], [3, 6], [3, cell]]
    text = "".join(",".join(str(value or "") for value in row) + "\n" for row in rows)
    # openpyxl stores "#VALUE!" as a true error cell.
    table = read_table(text.encode() if kind == "csv" else xlsx(Data=rows), "visits")
    choices = {"columns.lower": names[0], "columns.upper": names[1]}
    cohort = build_cohort(table, with_choices(Plan(), choices))
    assert pairs(cohort.intervals) == [(1, 5), (2, inf), (0, 4), (3, 6)]
    assert cohort.excluded.to_numpy().tolist() == [
        [5, f"lower bound is unknown ({cell})"],
        [9, f"upper bound is unknown ({cell})"],
    ]


def test_an_unknown_status_is_no_blank_whatever_its_column_is_called():
    table = read_table(b"time,flag\n1,1\n2,\n3,?\n4,1\n", "flags.csv")
    choices = {"time": "time", "event": "flag", "event_values": ("1",), "blank_censored": True}
    plan = with_choices(Plan(), {f"columns.{name}": value for name, value in choices.items()})
    cohort = build_cohort(table, plan)
    assert cohort.data.event.tolist() == [True, False, True]
    assert cohort.excluded.to_numpy().tolist() == [[4, "status is unknown (?)"]]
