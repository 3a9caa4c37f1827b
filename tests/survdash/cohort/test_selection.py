"""Filters, groups, the landmark and the horizon, from a plan to a cohort."""

import random
from dataclasses import replace

import numpy as np
import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.cuts import cut_points
from survdash.cohort.methods_text import design_sentences
from survdash.errors import InputError
from survdash.plan import Plan
from survdash.plan.selection import Cut
from tests.cohorts import with_choices
from tests.survdash.intake.tables import plan_of, table_of

USUAL = {"time": "t", "event": "e", "event_values": ("1",)}
PEOPLE = "t,e,arm,age|1,1,A,50|2,1, a ,65|3,0,B,70.5|4,1,C,old|5,1,,40|6,0,B,"


def cohort_of(text, choices, **columns):
    table = table_of(text) if isinstance(text, str) else text
    return build_cohort(table, with_choices(plan_of(**USUAL, **columns), choices))


def where(text, *filters):
    return cohort_of(text, {"selection.filters": filters})


def said(cohort):
    return " ".join(cohort.notices)


@pytest.mark.parametrize(
    ("filters", "times", "excluded"),
    [
        (["arm=A"], [1, 2], [6]),
        (["ARM = b", "arm=c"], [3, 4, 6], [6]),
        (["arm!=A", "arm!=C"], [3, 6], [6]),
        (["age<65"], [1, 5], [5, 7]),
        (["age<=65", "age>40"], [1, 2], [5, 7]),
        (["age>=65", "arm=B"], [3], [7]),
        (["age=65.0"], [2], [7]),
        (["t=3.0", "t=1"], [1, 3], []),
    ],
)
def test_filters(filters, times, excluded):
    cohort = where(PEOPLE, *filters)
    assert cohort.data.time.tolist() == times
    assert cohort.excluded["row"].tolist() == excluded
    assert cohort.n_filtered == 6 - len(times) - len(excluded)


def test_rows_that_a_filter_cannot_judge_are_listed():
    cohort = where(PEOPLE, "age>45")
    assert cohort.excluded["reason"].tolist() == [
        "filter column 'age' is not a number (old)",
        "filter column 'age' is missing",
    ]
    assert "cannot judge 2 rows" in said(cohort)


@pytest.mark.parametrize(
    ("text", "times"),
    [("band=>65", [1]), ("band=<=65", [2]), ("age>65=yes", [2]), ("age>65", [1]), ("a=b=x=y", [1])],
)
def test_names_and_values_may_hold_signs(text, times):
    table = "t,e,band,age,age>65,a=b|1,1,>65,70,no,x=y|2,1,<=65,60,yes,z"
    assert where(table, text).data.time.tolist() == times


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        (["arm"], "no comparison"),
        (["arms=A"], "Did you mean 'arm'"),
        (["arm=A", "arm=D"], "no value 'D'"),
        (["arm!=D"], "no value 'D'"),
        (["t=9"], "no value '9'"),
        (["age>1,000"], "plain number"),
        (["arm>1"], "holds no numbers"),
        (["arm=A", "age>66"], "no row where arm is 'A', and age is more than 66"),
    ],
)
def test_filters_that_are_refused(filters, message):
    with pytest.raises(InputError, match=message) as raised:
        where(PEOPLE, *filters)
    assert raised.value.flag == "--where"


def test_a_filter_with_two_readings_is_refused():
    with pytest.raises(InputError, match="'a' or 'a=b'"):
        where("t,e,a,a=b|1,1,b=c,d|2,1,x,c", "a=b=c")


def test_codes_stand_for_their_labels():
    table = table_of("t,e,g|1,1,Low|2,1,Mid|3,1,High")
    table = replace(table, value_codes={"g": {"1": "Low", "2": "Mid", "3": "High"}})
    assert where(table, "g=2.0").data.time.tolist() == [2]
    assert where(table, "g>=2").data.time.tolist() == [2, 3]
    assert cohort_of(table, {"grouping.reference": "2"}, group=("g",)).reference == "Mid"


def test_filters_keep_genotypes_apart_on_request():
    text, choices = "t,e,g|1,1,AA|2,1,Aa", {"selection.filters": ["g=Aa"]}
    assert "takes 'AA' and 'Aa' as the same" in said(cohort_of(text, choices))
    assert cohort_of(text, choices | {"grouping.merge_spellings": False}).data.time.tolist() == [2]


@pytest.mark.parametrize("seed", range(30))
def test_quantiles_divide_patients_as_numpy_does_with_repeated_rows(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=12).round(seed % 9) * 10.0 ** (seed % 7 - 3) + 1e6 * (seed % 2)
    counts, parts = rng.integers(1, 5, size=12), (2, 4, 8)[seed % 3]
    points = cut_points(Cut(column="x", parts=parts), values, counts.astype(float))
    exact = np.unique(np.quantile(np.repeat(values, counts), np.arange(1, parts) / parts))
    assert {(values <= p).sum() for p in points} == {(values <= p).sum() for p in exact}


def cut_cohort(values, **cut):
    text = "t,e,x|" + "|".join(f"{place + 1},1,{value}" for place, value in enumerate(values))
    return cohort_of(text, {"grouping.cuts": [{"column": "x", **cut}]}, group=("x",))


def test_labels_state_the_rule():
    cohort = cut_cohort([50, 50.1, 65, 66, "?", "old"], at=[65, 50])
    assert list(cohort.group) == ["≤ 50", "> 50 to ≤ 65", "> 50 to ≤ 65", "> 65"]
    assert cohort.excluded["reason"].iloc[-1] == "group is not a number (old)"
    assert cut_cohort([1.0000001, 1.0000002, 1.0000003]).labels == ("≤ 1.0000002", "> 1.0000002")
    assert cut_cohort([1, 2, 3, 4, 5], parts=3).labels[0] == "≤ 2.333"


def test_empty_bands_are_said():
    assert "fills only 2 of 4 groups" in said(cut_cohort([0, 0, 0, 0, 0, 0, 9], parts=4))
    assert "in the band '> 100'" in said(cut_cohort([1, 2, 3], at=[1, 100]))


def test_the_median_is_of_the_patients_used():
    text = "t,e,x,n|1,1,100,50|5,1,1,1|5,1,2,1|5,1,3,4|5,1,4,1|,1,200,50"
    choices = {"grouping.cuts": [{"column": "x"}], "timescale.landmark": 2}
    cohort = cohort_of(text, choices, group=("x",), count="n")
    assert cohort.labels == ("≤ 3", "> 3")
    assert "cut at the median (3)" in design_sentences(cohort)[0]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ("Drug A", "drug  a"),
        ("Drug A", "\uff24rug\u3000\uff21"),
        ("Arm 1", "Arm \uff11"),
        ("Placebo", "Placebo."),
        ("プラセボ", "ﾌﾟﾗｾﾎﾞ。"),
    ],
)
def test_spellings_of_one_value_are_merged_with_a_notice(usual, other):
    text = f"t,e,g|1,1,{other}|2,1,{usual}|3,1,{usual}|4,1,Z"
    cohort = cohort_of(text, {}, group=("g",))
    assert list(cohort.group) == [usual, usual, usual, "Z"]
    assert f"'{usual}' includes" in said(cohort)
    assert len(cohort_of(text, {"grouping.merge_spellings": False}, group=("g",)).labels) == 3
    assert where(text, f"g={usual}").data.time.tolist() == [1, 2, 3]


@pytest.mark.parametrize("pair", [("10² U", "102 U"), ("1.5 mg", "15 mg"), ("ER+", "ER-")])
def test_different_values_stay_apart(pair):
    assert len(cohort_of("t,e,g|1,1,{}|2,1,{}".format(*pair), {}, group=("g",)).labels) == 2


STAGES = "t,e,g|1,1,I|2,1,II|3,1,III|4,1,IV"


def test_rename_merge_order_and_reference():
    renames = [("i", "Early"), ("II", "early"), ("IV", "Spread")]
    choices = {
        "grouping.renames": [{"group": old, "name": new} for old, new in renames],
        "grouping.order": ["Spread"],
        "grouping.reference": "early",
    }
    cohort = cohort_of(STAGES, choices, group=("g",))
    assert list(cohort.group) == ["Early", "Early", "III", "Spread"]
    assert (cohort.labels, cohort.reference) == (("Spread", "Early", "III"), "Early")
    assert design_sentences(cohort) == (
        "The groups 'I' and 'II' were merged as 'Early'.",
        "The group 'IV' is shown as 'Spread'.",
    )
    assert Plan.model_validate_json(cohort.plan.model_dump_json()) == cohort.plan


def test_a_reference_that_is_filtered_out_gives_way():
    choices = {"grouping.reference": "IV", "selection.filters": ["t<4"]}
    cohort = cohort_of(STAGES, choices, group=("g",))
    assert cohort.reference == "I"
    assert "so the reference is 'I'" in said(cohort)
    assert cohort_of(STAGES, {}).reference == "All patients"


def test_landmark_and_horizon_with_delayed_entry_and_counts():
    text = "t,e,a,n|6,1,0,2|5,0,0,1|9,1,2,1|12,1,8,1|13,1,6,3|20,1,12,1"
    choices = {"timescale.landmark": 6, "timescale.horizon": 12}
    cohort = cohort_of(text, choices, entry="a", count="n", unit="months")
    assert cohort.data.time.tolist() == [3, 6, 6]
    assert cohort.data.entry.tolist() == [0, 2, 0]
    assert cohort.data.event.tolist() == [True, True, False]
    assert cohort.n_filtered == 3
    assert "3 patients whose follow-up had ended by then (2 had the event, 1 c" in said(cohort)
    assert "censors 3 later events" in said(cohort)
    assert cohort.time_title == "Months since the landmark at 6 months"


def test_the_horizon_counts_only_patients_who_are_analysed():
    cohort = cohort_of("t,e,g|1,1,A|9,1,B|9,1,", {"timescale.horizon": 5}, group=("g",))
    assert "censors 1 later event." in said(cohort)


@pytest.mark.parametrize("unit", ["weeks", "months", "years"])
@pytest.mark.parametrize("day", [100, 365, 731])
def test_a_change_of_unit_moves_nobody_across_a_bound(unit, day):
    table = table_of(f"t,e|30,1|31,1|{day},1|{day + 1},1")
    plan = with_choices(
        plan_of(**USUAL, unit="days"), {"timescale.landmark": 30, "timescale.horizon": day}
    )
    cohort = build_cohort(table, plan.reported_in(unit))
    assert cohort.data.event.tolist() == [True, True, False]
    assert cohort.data.time[1] == cohort.data.time[2]


@pytest.mark.parametrize("seed", range(25))
def test_every_row_is_used_excluded_or_filtered(seed):
    rng = random.Random(seed)
    kinds = [[*range(1, 12), ""], [0, 1, 1, ""], [0, 0, 3, 7], ["A", "a", "B", "C", ""]]
    rows = [[rng.choice(kind) for kind in (*kinds, [*range(9), "", "x"])] for _ in range(150)]
    landmark, horizon, least = rng.choice([None, 2, 4]), rng.choice([None, 7, 9]), rng.randrange(4)
    choices = {
        "selection.filters": ["g=a", "g=B", f"x>={least}"],
        "grouping.cuts": [{"column": "x", "parts": 3}],
        "timescale": {"landmark": landmark, "horizon": horizon},
    }
    text = "t,e,a,g,x|" + "|".join(",".join(map(str, row)) for row in rows)
    cohort = cohort_of(text, choices, entry="a", group=("g", "x"))
    start, end = landmark or 0, horizon or 99
    expected = [
        (min(t, end) - start, bool(e) and t <= end, max(a - start, 0))
        for t, e, a, g, x in rows
        if "" not in (t, e, x) and g in {"A", "a", "B"} and x != "x"
        if x >= least and a < min(t, end) and t > start
    ]
    data = cohort.data
    assert list(zip(data.time, data.event, data.entry, strict=True)) == expected
    assert len(data) + len(cohort.excluded) + cohort.n_filtered == len(rows)
