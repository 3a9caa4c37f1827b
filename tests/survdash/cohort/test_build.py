import dataclasses

import numpy as np
import pytest

from survdash.cohort.build import build_cohort
from survdash.errors import ChoiceNeededError, InputError
from tests.survdash.intake.tables import plan_of, table_of

USUAL = {"time": "time", "event": "status", "event_values": ("1",)}


def cohort_of(text, **choices):
    return build_cohort(table_of(text), plan_of(**{**USUAL, **choices}))


def said(cohort):
    return " ".join(cohort.notices)


def test_each_unusable_row_is_listed_once_with_its_spreadsheet_row():
    cohort = cohort_of(
        "time,status,arm|5,1,A|-4,,A|soon,1,B|,0,B|7,,A|8,unknown,B|9,0,|0,1,B|3+,1,A|6+,0,A",
        group=("arm",),
    )
    assert cohort.excluded.to_numpy().tolist() == [
        [3, "time is negative (-4)"],
        [4, "time is not a number (soon)"],
        [5, "time is missing"],
        [6, "status is missing"],
        [7, "status is unknown (unknown)"],
        [8, "group is missing"],
        [10, "status is an event but time is censored (3+)"],
    ]
    assert cohort.data.time.tolist() == [5, 0, 6]
    assert cohort.data.event.tolist() == [True, True, False]
    assert list(cohort.group) == ["A", "B", "A"]
    assert cohort.read_back == "3 patients: 2 had the event, 1 censored, 7 excluded"


def test_damaged_rows_are_excluded():
    table = dataclasses.replace(table_of("time,status|1,1|2,0|3,1"), damaged={3: "extra cells"})
    cohort = build_cohort(table, plan_of(**USUAL))
    assert cohort.excluded.to_numpy().tolist() == [[3, "extra cells"]]
    assert cohort.data.time.tolist() == [1, 3]


@pytest.mark.parametrize("seed", range(10))
def test_random_mess_agrees_with_a_row_by_row_reading(seed):
    rng = np.random.default_rng(seed)
    times = {"3": 3, "12.5": 12.5, " 7 ": 7, "0": 0, "-1": None, "": None, "x": None}
    statuses = {"Dead": True, "dead ": True, "ALIVE": False, "lost": False, "?": None, "": None}
    arms = {"A": "a", "a ": "a", "None": "none", "": None}
    rows = [[rng.choice(list(kind)) for kind in (times, statuses, arms)] for _ in range(80)]
    text = "|".join(f"p{i},{','.join(row)}" for i, row in enumerate(rows))
    cohort = cohort_of(f"id,time,status,arm|{text}", event_values=("dead",), group=("arm",))
    read = {i + 2: (times[t], statuses[s], arms[a]) for i, (t, s, a) in enumerate(rows)}
    used = {number: row for number, row in read.items() if None not in row}
    got = zip(cohort.data.time, cohort.data.event, map(str.lower, cohort.group), strict=True)
    assert dict(zip(cohort.table.frame.index[cohort.positions], got, strict=True)) == used
    assert cohort.excluded["row"].tolist() == sorted(set(read) - set(used))


def test_censored_values_and_typos_are_named():
    cohort = cohort_of("time,status|1,Dead|2,dead|3,Daed|4,Alive|5,Dead", event_values=("DEAD",))
    assert cohort.read_back == "5 patients: 3 died, 2 censored, 0 excluded"
    assert "counted as censored: 'Alive' (1 row) and 'Daed' (1 row)" in said(cohort)
    assert "'Daed' counted as censored but resembles 'Dead'" in said(cohort)
    assert "'Dead' includes 'dead'" in said(cohort)


def test_a_clean_file_has_no_notice():
    assert cohort_of("time,status,weight|1,1,70|2,0,81").notices == ()


def test_several_values_can_be_the_event():
    cohort = cohort_of("time,status|1,0|2,1|3,2|4,3", event_values=("1", "2.0"))
    assert cohort.data.event.tolist() == [False, True, True, False]
    assert "'0' (1 row) and '3' (1 row)" in said(cohort)


def test_an_event_value_against_the_columns_name_is_obeyed_with_a_notice():
    cohort = cohort_of("time,CNSR|1,0|2,1", event="CNSR")
    assert cohort.data.event.tolist() == [False, True]
    assert "the event is usually '0'" in said(cohort)


def test_plus_marks_censoring():
    cohort = cohort_of("time,arm|13,A|16.5+,A|2 +,B|+,B", event=None, event_values=())
    assert cohort.data.time.tolist() == [13, 16.5, 2]
    assert cohort.data.event.tolist() == [True, False, False]
    assert cohort.excluded.to_numpy().tolist() == [[5, "time is not a number (+)"]]


def test_entry_and_count_follow_the_unit():
    table = table_of("a,time,status,n|7,14,1,3|0,21,0,2|7,7,1,1|0,7,1,1.5|0,7,1,0|-1,7,1,1")
    plan = plan_of(**USUAL, entry="a", count="n", unit="days").changed("timescale.unit", "weeks")
    cohort = build_cohort(table, plan)
    assert (cohort.data.entry.tolist(), cohort.data.time.tolist()) == ([1, 0], [2, 3])
    assert (cohort.data.n, cohort.data.n_events, cohort.unit) == (5, 3, "weeks")
    assert cohort.excluded["reason"].tolist() == [
        "entry time is not before the end of follow-up (7)",
        "count is not a whole number (1.5)",
        "count is 0",
        "entry time is negative (-1)",
    ]


def test_converting_an_unknown_unit_is_asked():
    plan = plan_of(**USUAL).changed("timescale.unit", "years")
    with pytest.raises(ChoiceNeededError) as raised:
        build_cohort(table_of("time,status|1,1|2,0"), plan)
    assert raised.value.flag == "--unit"


@pytest.mark.parametrize(
    "labels",
    [
        ["Arm 2", "arm 10", "Control"],
        ["-2", "-1", "0.25", "0.5", "10"],
        ["<50", "50-64", ">=65"],
        ["<=65", ">65"],
        ["Stage IA", "Stage IV", "Stage V", "Stage IX"],
        ["C", "I", "P"],
        ["+", "-x"],
    ],
)
def test_groups_are_in_natural_order(labels):
    text = "|".join(f"1,1,{label}" for label in reversed(labels))
    assert list(cohort_of(f"time,status,g|{text}", group=("g",)).labels) == labels


def test_chosen_order_comes_first_and_rows_keep_their_labels():
    plan = plan_of(group=("g",), **USUAL).changed("grouping.order", ("c", "gone", "A"))
    cohort = build_cohort(table_of("time,status,g|1,1,A|2,1,B|3,0,C|-1,1,D"), plan)
    assert cohort.labels == ("C", "A", "B")
    assert [part.time.tolist() for part in cohort.groups.values()] == [[3], [1], [2]]


def test_two_columns_are_crossed():
    cohort = cohort_of("time,status,g,h|1,1,B,x|2,1,A,y|3,0,A,x|4,1,C,", group=("g", "h"))
    assert list(cohort.group) == ["B, x", "A, y", "A, x"]
    assert cohort.labels == ("A, x", "A, y", "B, x")


def test_fifty_groups_is_the_limit():
    text = "time,status,g|" + "|".join(f"1,1,g{i}" for i in range(50))
    assert len(cohort_of(text, group=("g",)).labels) == 50
    with pytest.raises(InputError, match="51 groups.*fewer values"):
        cohort_of(text + "|1,1,more", group=("g",))


@pytest.mark.parametrize(
    ("text", "choices", "notice"),
    [
        ("time,status|1,0|2,0", {}, "No patient had the event"),
        ("time,status|1,1", {}, "only one patient"),
        ("time,status,g|1,1,A|2,0,A", {"group": ("g",)}, "nothing to compare"),
        ("time,status,Freq|1,1,4|2,0,9", {}, "'Freq' looks like a count"),
        ("time,status,weight|1,1,1|2,0,9", {}, "'weight' looks like a count"),
        ("time,status,entry|5,1,0|6,0,2", {}, "'entry' looks like an entry time"),
        ("time,status|1,1|2,|3,1", {}, "If they mean no event"),
        ("id,time,status|a,1,1|b,2,0|a,3,1", {}, "rows 2 and 4"),
    ],
)
def test_notices(text, choices, notice):
    assert notice in said(cohort_of(text, **choices))


@pytest.mark.parametrize(
    ("choices", "flag", "message"),
    [
        ({"time": None}, "--time", "follow-up time"),
        ({"time": "Tme"}, "--time", "Did you mean 'time'"),
        ({"time": "arm"}, "--time", "holds no numbers"),
        ({"event": "time"}, "--event", "both the time and the event"),
        ({"event": None}, "--event", "without a column"),
        ({"event": None, "event_values": ()}, "--event", "every row is an event"),
        ({"event_values": ()}, "--event-value", "Which value"),
        ({"event_values": ("2",)}, "--event-value", "no status '2'.*'0' or '1'"),
        ({"all_events": True}, "--all-events", "Only one"),
        ({"group": ("Arms",)}, "--group", "Did you mean 'arm'"),
        ({"entry": "x"}, "--entry", "no column 'x'"),
        ({"count": "x"}, "--count", "no column 'x'"),
        ({"count": "arm"}, None, "No row can be used: count is not a number in 2 rows"),
    ],
)
def test_a_plan_that_cannot_be_followed(choices, flag, message):
    with pytest.raises(InputError, match=message) as raised:
        cohort_of("time,status,arm|1,1,A|2,0,B", **choices)
    assert raised.value.flag == flag
    assert "--" not in str(raised.value)


def test_all_events_cannot_override_plus_marks():
    with pytest.raises(InputError, match="marks censored times"):
        cohort_of("time,g|1,A|2+,B", event=None, event_values=(), all_events=True)


@pytest.mark.parametrize(
    ("text", "value", "events"),
    [("1,+|2,-", "+", [True, False]), ("1,Dead|2,-|3,Alive", "Dead", [True, False])],
)
def test_a_dash_is_censored_only_when_nothing_else_could_be(text, value, events):
    assert cohort_of(f"time,status|{text}", event_values=(value,)).data.event.tolist() == events


def test_genotypes_can_be_kept_apart():
    plan = plan_of(group=("g",), **USUAL).changed("grouping.merge_spellings", False)
    plan = plan.changed("grouping.order", ("aa",))
    cohort = build_cohort(table_of("time,status,g|1,1,AA|2,1,Aa|3,0,aa"), plan)
    assert cohort.labels == ("aa", "AA", "Aa")
