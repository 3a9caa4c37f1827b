"""One study in each shape of outcome, through the command line. Answers are R's."""

import datetime
import random
from dataclasses import replace

import pandas as pd
import pyreadstat
import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.errors import InputError
from survdash.plan.dates import Dates
from tests.command import analyzed, refused
from tests.survdash.intake.tables import plan_of, table_of

# Freireich et al. 1963, pair by pair, as KMsurv::drug6mp has it.
PLACEBO = [1, 22, 3, 12, 8, 17, 2, 11, 8, 12, 2, 5, 4, 15, 8, 23, 5, 11, 4, 1, 8]
DRUG = [10, 7, 32, 23, 22, 6, 16, 34, 32, 25, 11, 20, 19, 6, 17, 35, 6, 13, 9, 6, 10]
RELAPSE = [1, 1, 0, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0]
PAIRS = list(zip(PLACEBO, DRUG, RELAPSE, strict=True))
PATIENTS = [(t, 1, "A") for t in PLACEBO] + [(t, e, "B") for _, t, e in PAIRS]
PUBLISHED = "pair,t1,t2,relapse", [(i + 1, *pair) for i, pair in enumerate(PAIRS)]


def long(header, row):
    return header, [row(*patient) for patient in PATIENTS]


def day(weeks, form="%Y-%m-%d"):
    return (datetime.date(2019, 1, 14) + datetime.timedelta(weeks=weeks)).strftime(form)


def dated(header, form):
    def row(t, e, g):
        return day(0, form), day(t, form) if e else "", "" if e else day(t, form), g

    return long(header, row)


@pytest.fixture
def saved(tmp_path):
    def save(header, rows):
        path = tmp_path / "study.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        return path

    return save


ARM, WEEKS = "--group arm", "--unit weeks --group arm"
PRISM = long("Weeks,A,B", lambda t, e, g: (t, e, "") if g == "A" else (t, "", e))
ADTTE = (
    "USUBJID,PARAMCD,AVAL,AVALU,CNSR,EVNTDESC,ARM",
    [
        (f"S{i}", code, t * scale, "WEEKS", (1 - e) * (1 + i % 2), "Death" if e else "Alive", g)
        for i, (t, e, g) in enumerate(PATIENTS)
        for code, scale in (("OS", 1), ("PFS", 0.5))
    ],
)
BLANKS = long("time,died,arm", lambda t, e, g: (t, e or "", g))
ONE_TWO = long("time,status,arm", lambda t, e, g: (t, e + 1, g))
SHAPES = {
    "named dates": (dated("a,b,c,arm", "%d/%m/%Y"), f"--start A --end b --last-seen c {WEEKS}"),
    "found dates": (dated("Diagnosed,Date of death,Last contact,arm", "%d%b%Y"), WEEKS),
    "US dates": (dated("randomised,relapse_date,last_seen,ARM", "%m/%d/%y"), WEEKS),
    "dates and status": (
        long("dob,start,end,status,arm", lambda t, e, g: (day(-900), day(0), day(t), e, g)),
        WEEKS,
    ),
    "last seen and status": (
        long("surgery,last_fu,dead,arm", lambda t, e, g: (day(0), day(t), e, g)),
        WEEKS,
    ),
    "Prism": (PRISM, "--time weeks --group-columns a b"),
    "Prism, time found": (PRISM, "--group-columns A B"),
    "Prism, misleading arm": (
        ("Weeks,Living donor,No drug", PRISM[1]),
        "--group-columns living_donor no_drug",
    ),
    "published": (PUBLISHED, "--group-columns t1 t2 --group-events - relapse"),
    "advice followed": (
        PUBLISHED,
        "--group-columns t1 t2 --event relapse --group-events - relapse",
    ),
    "marks": (
        ("A,B", [(a, b if e else f"{b}+") for a, b, e in PAIRS]),
        "--group-columns A B",
    ),
    "a status each": (
        ("A,censored1,B,censored2", [(a, 0, b, 1 - e) for a, b, e in PAIRS]),
        "--group-columns A B --group-events censored1 censored2",
    ),
    "staggered": (
        long("A,B,status", lambda t, e, g: (t, "", e) if g == "A" else ("", t, e)),
        "--group-columns A B --event status",
    ),
    "ADTTE": (ADTTE, f"--where PARAMCD=OS {ARM}"),
    "censored": (
        long("time,censored,Study Arm", lambda t, e, g: (t, 1 - e, g)),
        "--group studyarm",
    ),
    "blanks": (BLANKS, f"--blank-censored {ARM}"),
    "1 and 2": (ONE_TWO, f"--event-value 2 {ARM}"),
    "several values": (
        long("time,status,arm", lambda t, e, g: (t, e * (1 + t % 2), g)),
        f"--event-value 1 --event-value 2 {ARM}",
    ),
    "counts and entry": (
        ("time,status,arm,n,entry", [(*p, PATIENTS.count(p), 0) for p in dict.fromkeys(PATIENTS)]),
        f"--count N --entry Entry {ARM}",
    ),
}


def assert_is_the_study(result):
    assert [(g["n"], g["events"], g["median"]) for g in result["groups"]] == [
        (21, 21, 8),
        (21, 9, 23),
    ]
    assert result["logrank"]["statistic"] == pytest.approx(16.79294, abs=5e-6)
    assert result["excluded"] == []


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_answer(saved, shape):
    file, flags = SHAPES[shape]
    assert_is_the_study(analyzed(saved(*file), *flags.split()))


@pytest.mark.parametrize(
    ("file", "flags", "flag"),
    [
        (PUBLISHED, "--group-columns t1 t2 --event relapse", "--group-events"),
        (PUBLISHED, "--group-columns t1 t2", "--group-events"),
        (PUBLISHED, "--group-columns t1 t2 --group-events relapse", "--group-events"),
        (PUBLISHED, "--group-columns t1 t1", "--group-"),
        (PUBLISHED, "--group-columns t1 t3", "--group-columns"),
        (PUBLISHED, "--time t2 --cut-off 2020-01-01", "only one of --start and --time"),
        (PRISM, "--time Weeks --group-columns A B --all-events", "--all-events"),
        (("A,B", [(5, 7), (6, 9)]), "--group-columns A B", "--group-events or --all-events"),
        (("t,A,B", [(5, 1, ""), (6, "", 2)]), "--time t --group-columns A B", "--event-value"),
        (ADTTE, ARM, "--where"),
        (BLANKS, ARM, "--blank-censored"),
        (("time,censored", [(5, 1), (6, "")]), "--blank-censored", "--event-value"),
        (ONE_TWO, ARM, "--event-value"),
        (("time,status,Arm,ARM", [(5, 1, "a", "b")]), ARM, "--group"),
        (
            ("start,died,last_seen", [("01/02/2020", "03/04/2020", "03/04/2020")]),
            "",
            "--date-order",
        ),
        (dated("x,y,z,arm", "%Y-%m-%d"), "", "--start"),
        (dated("diagnosed,died,x,arm", "%Y-%m-%d"), "--time died", "--start and --end"),
        (("diagnosed,surgery,died", [(day(0), day(1), day(2))]), "", "--start"),
        (("start,end", [(day(0), day(1)), (day(0), day(2))]), "", "--all-events"),
    ],
)
def test_doubt_is_a_question_with_its_flag(saved, file, flags, flag):
    assert f"Use {flag}" in refused(saved(*file), *flags.split())


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_a_code_stands_for_its_label(tmp_path, write):
    path = tmp_path / f"study.{write.__name__[-3:]}"
    labels = {"status": {1: "Still well", 2: "Came back"}}
    write(
        pd.DataFrame(ONE_TWO[1], columns=ONE_TWO[0].split(",")), path, variable_value_labels=labels
    )
    assert_is_the_study(analyzed(path, "--event", "status", "--event-value", "2", *ARM.split()))


def cohort_of(text, plan=None, **columns):
    table = table_of(text)
    suggestion = suggest(table, plan or plan_of(**columns))
    assert suggestion.question is None
    return build_cohort(table, suggestion.plan)


@pytest.mark.parametrize("word", ["?", "missing", "[Unknown]", "#VALUE!"])
@pytest.mark.parametrize(
    "days", [("2020-01-01", "2020-01-21"), ("43831", "43851"), ("01JAN2020", "21JAN2020")]
)
def test_an_unknown_event_date_is_not_survival(word, days):
    a, b = days
    text = f"x,y,z|{a},{b},{b}|{a},{word},{b}|{a},NA,{b}"
    cohort = cohort_of(text, dates=Dates(start="x", end="y", last_seen="z"))
    assert cohort.excluded.to_numpy().tolist() == [[3, f"end date is a placeholder ({word})"]]
    assert (cohort.data.time.tolist(), cohort.data.event.tolist()) == ([20, 20], [True, False])


def test_a_death_without_a_date_is_not_survival():
    a, b = day(0), day(1)
    cohort = cohort_of(
        f"diagnosed,died,last seen,status|{a},{b},,Dead|{a},,{b},Dead|{a},,{b},Alive"
    )
    assert cohort.read_back == "2 patients: 1 died, 1 censored, 1 excluded"


def test_an_unknown_status_is_not_a_blank():
    cohort = cohort_of("time,died|1,1|2,|3,?", blank_censored=True)
    assert cohort.data.event.tolist() == [True, False]
    assert cohort.excluded.to_numpy().tolist() == [[4, "status is unknown (?)"]]


def test_exclusions_name_the_row_and_the_column_and_pairs_stay_with_their_patients():
    text = "pair,z,a,relapse|1,5,-1,1|2,,7,0|3,6+,8,|4,9,3,1|5,2,,|6,,,"
    cohort = cohort_of(text, group_columns=("z", "a"), group_events=(None, "relapse"))
    assert cohort.excluded.to_numpy().tolist() == [
        [2, "time is negative (-1) under 'a'"],
        [3, "time is missing under 'z'"],
        [4, "status is missing under 'a'"],
        [7, "every group's column is blank"],
    ]
    pairs = cohort.table.frame["pair"].iloc[cohort.positions]
    assert list(zip(pairs, cohort.group, cohort.data.time, cohort.data.event, strict=True)) == [
        (1, "z", 5, True),
        (2, "a", 7, False),
        (3, "z", 6, False),
        (4, "z", 9, True),
        (4, "a", 3, True),
        (5, "z", 2, True),
    ]
    assert cohort.labels == ("z", "a")


@pytest.mark.parametrize("seed", range(5))
def test_every_status_cell_is_used_excluded_or_filtered(seed):
    rng = random.Random(seed)
    kinds = [1, 2, 3, "", -1], [0, 1, ""], [0, 1, ""], ["F", "M"]
    rows = [[rng.choice(kind) for kind in kinds] for _ in range(60)]
    text = "time,A,B,sex|" + "|".join(",".join(map(str, row)) for row in rows)
    plan = plan_of(time="time", group_columns=("A", "B")).changed("selection.filters", ["sex=F"])
    cohort = cohort_of(text, plan)
    expected = [
        (t, e, g)
        for t, a, b, sex in rows
        for e, g in ((a, "A"), (b, "B"))
        if t in {1, 2, 3} and e != "" and sex == "F"
    ]
    assert list(zip(cohort.data.time, cohort.data.event, cohort.group, strict=True)) == expected
    entries = sum(max(1, (a != "") + (b != "")) for _, a, b, _ in rows)
    assert len(expected) + len(cohort.excluded) + cohort.n_filtered == entries


def test_a_chosen_layout_sets_other_choices_aside():
    text = f"time,status,a,b|5,1,{day(0)},{day(1)}|6,0,{day(0)},{day(2)}"
    plan = plan_of(time="time", dates=Dates(start="a", end="b"))
    for layout, times in (("dates", [7, 14]), ("duration", [5, 6])):
        assert cohort_of(text, plan.changed("columns.layout", layout)).data.time.tolist() == times
    with pytest.raises(InputError, match="Remove one"):
        build_cohort(table_of(text), plan)


def test_a_damaged_row_excludes_each_of_its_patients():
    table = replace(table_of("A,B|5,6|7,8+"), damaged={2: "extra cells"})
    cohort = build_cohort(table, plan_of(group_columns=("A", "B")))
    assert (cohort.excluded["row"].tolist(), cohort.data.time.tolist()) == ([2, 2], [7, 8])


@pytest.mark.parametrize(
    ("text", "wording"),
    [
        ("time,relapse|1,1|2,0", "relapsed"),
        ("time,status|1,Progressed|2,Censored", "progressed"),
        ("time,Recurrence|1,yes|2,no", "had a recurrence"),
        ("time,relapse or death|1,1|2,0", "had the event"),
        ("time,dead|1,1|2,0", "died"),
    ],
)
def test_the_event_is_named_in_the_files_words(text, wording):
    assert cohort_of(text).event_name == wording
