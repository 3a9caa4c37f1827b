"""One plausible reading is taken, and anything else is asked about."""

import shlex

import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.errors import ChoiceNeededError, InputError
from survdash.plan import Plan
from survdash.plan.dates import Dates
from tests.command import run
from tests.survdash.intake.infer.audit import (
    DATES,
    DAYS,
    DEATH,
    DIED,
    EXIT,
    LAST_SEEN,
    START,
    N,
    after,
    asked,
    changed,
    coded,
    csv_of,
    is_right,
    read,
    sheet,
)
from tests.survdash.intake.tables import plan_of, table_of

STATUS = {"Status": coded("Dead", "Alive")}
SHORT = [5 + patient % 7 for patient in range(N)]
TO_DEATH = [day if died else "" for day, died in zip(DAYS, DIED, strict=True)]
RELAPSED = [patient % 2 == 0 for patient in range(N)]
HALF = [day // 2 for day in DAYS]
CLEAR = {
    "dates alone": DATES,
    "a word for survivors": {**DATES, "Date of death": after(DAYS, DIED, "Alive")},
    "a mark for survivors": {**DATES, "Date of death": after(DAYS, DIED, "x")},
    "a zero date for survivors": {**DATES, "Date of death": after(DAYS, DIED, "00/00/0000")},
    "codes beside a time": {**DATES, "Time (days)": DAYS, "Status": coded(1, 2)},
    "death by a horizon": {"Follow-up (days)": DAYS, "30-day mortality": [0, 0, 1] * 8, **STATUS},
    "and beside dates": {**DATES, "30-day mortality": changed([0] * N, p1=1)},
    "a time before the study": {"time": DAYS, "status": coded(1, 0), "diagtime": SHORT},
    "an expired insurance": {**DATES, "Insurance status": ["Active", "Expired"] * 12},
    "letters": {"Survival (days)": DAYS, "Recurrence": [0, 1] * 12, "A/D": coded("D", "A")},
    "a relapse with a time of its own": {
        "Follow-up (days)": DAYS,
        "TTR": [day if on else "" for day, on in zip(HALF, RELAPSED, strict=True)],
        **STATUS,
    },
    "a failure": {"days": DAYS, "Status": coded("Failed", "Functioning")},
    "any cause": {"days": DAYS, "Death from any cause": coded(1, 0)},
    "a dotted name": {"Diagnosed": START, "D.O.D.": DEATH, "Last seen": LAST_SEEN},
    "a phrase and a status": {**DATES, "Date of death": after(DAYS, DIED, "n/k yet"), **STATUS},
    "an unrelated duration": {**DATES, "Days to surgery": SHORT, **STATUS},
    "an unheard-of duration": {**DATES, "Time to zorb (days)": SHORT},
    "an unrelated duration beside the time": {"Length of stay": SHORT, "OS days": DAYS, **STATUS},
    "an unrelated date": {**DATES, "Date of CT scan": after(9), "Date of birth": after(-20000)},
    "a birthday under another name": {**DATES, "Geb.": after(-20000)},
    "the duration of the dates": {**DATES, "Survival (days)": DAYS, **STATUS},
    "which shows the start": {**DATES, "Date of surgery": after(40), "OS (days)": DAYS, **STATUS},
    "one end date": {"Randomised": START, "Death or last contact": EXIT, **STATUS},
    "a last contact alone": {"Randomised": START, "Last seen": EXIT, **STATUS},
    "unknown names": {"Alpha": START, "Beta": DEATH, "Gamma": LAST_SEEN, **STATUS},
    "unknown words that the dates explain": {**DATES, "Outcome": coded("zorb", "quux")},
    "codes that the dates explain": {**DATES, "Status": coded(1, 2)},
    "reversed codes": {**DATES, "Status": coded(0, 1)},
    "a misspelt survivor": {**DATES, "Status": changed(STATUS["Status"], p0="Alvie")},
    "yes or a blank": {**DATES, "Died": coded("yes", "")},
    "another person's status": {"Follow-up days": DAYS, "Donor": ["Living", "Dead"] * 12, **STATUS},
    "phrases": {"days": DAYS, "Status": coded("Died of disease", "Alive, no recurrence")},
    "a denial": {"days": DAYS, "Outcome": coded("Non-survivor", "Survivor")},
    "two times": {"days_to_death": TO_DEATH, "days_to_last_followup": DAYS, **STATUS},
    "two times and no status": {"Days to death": TO_DEATH, "Days to last contact": DAYS},
    "joined names": {"id": range(N), "survivaltime": DAYS, "deathstatus": coded(1, 0)},
    "foltime": {"foltime": DAYS, "age": SHORT, "fstat": coded(1, 0)},
    "stset": {"_st": [1] * N, "_d": coded(1, 0), "_t": DAYS, "_t0": [0] * N},
    "days and months": {
        "OS days": DAYS,
        "OS months": [round(d / 30.44, 1) for d in DAYS],
        **STATUS,
    },
}


@pytest.mark.parametrize("columns", CLEAR.values(), ids=CLEAR)
def test_a_clear_sheet_is_read_right(columns):
    cohort = read(columns)
    assert is_right(cohort)
    named = cohort.plan.columns.in_use | set(cohort.unused_columns)
    assert {"Status", "Days to surgery", "Date of death", "OS months"} & set(columns) <= named


DOUBTFUL = {
    "two starts": ({**DATES, "Date of surgery": after(40)}, "--start"),
    "a date that may be the start": ({**DATES, "Date of zorb": after(40)}, "--start"),
    "two endpoints": (
        {**DATES, "Date of last contact": EXIT, "Date of relapse": after(HALF, RELAPSED)},
        "--end",
    ),
    "a time that the dates deny": (
        {**DATES, "Survival (days)": HALF, **STATUS},
        "--time or --start",
    ),
    "letters under an unknown name": (
        {"Follow-up (days)": DAYS, "Relapse": [0, 1] * 12, "Zorb": coded("D", "A")},
        "--event",
    ),
    "an unknown date in place of the last contact": (
        {
            "Diagnosed": START,
            "Relapse": after(HALF, RELAPSED),
            "Zorb": DEATH,
            "Seen": changed(LAST_SEEN, p1=EXIT[1], p5=EXIT[5]),
        },
        "--end",
    ),
    "survival, a relapse and unexplained codes": (
        {"Survival (days)": DAYS, "Relapse": [0, 1] * 12, "Zorb": coded(1, 2)},
        "--event",
    ),
    "graft survival and death": ({"Graft survival (days)": DAYS, **STATUS}, "--event"),
    "a lost graft": ({"days": DAYS, "Graft status": coded("Lost", "Surviving")}, "--event-value"),
    "deaths in DFS": ({"DFS days": DAYS, "Relapse": [0, 1] * 12, "Death": coded(1, 0)}, "--event"),
    "only an unrelated duration": ({"Days to surgery": SHORT, **STATUS}, "--time"),
    "no last contact": ({"Diagnosed": START, "Date of death": DEATH, **STATUS}, "--last-seen"),
    "undated events in unknown words": (
        {**DATES, "Date of death": changed(DEATH, p1="", p2=""), "Outcome": coded("zorb", "quux")},
        "--event-value",
    ),
    "and under an unknown name": (
        {**DATES, "Date of death": changed(DEATH, p1=""), "Wibble": coded("zorb", "quux")},
        "--event-value",
    ),
    "one odd status": (
        {**DATES, "Status": changed(STATUS["Status"], p0="Hospice")},
        "--event-value",
    ),
    "two causes of death": (
        {
            "days": DAYS,
            "Status": changed(coded("Dead of disease", "NED"), p1="Dead of other cause"),
        },
        "--event-value",
    ),
}


@pytest.mark.parametrize(("columns", "flag"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubtful_sheet_is_asked_about_and_not_analysed(columns, flag):
    table = sheet(columns)
    suggestion = suggest(table, Plan())
    assert suggestion.question.flag == flag
    with pytest.raises(ChoiceNeededError):
        build_cohort(table, suggestion.plan)


@pytest.mark.parametrize("kind", ["two starts", "two endpoints", "one odd status"])
def test_the_likeliest_answer_is_first_and_settles_it(kind):
    columns = DOUBTFUL[kind][0]
    answer = asked(columns).answers[0]
    assert is_right(read(columns, Plan(columns=answer.columns)))


def test_the_command_prints_flags_that_answer_its_question(tmp_path):
    file = tmp_path / "audit.csv"
    file.write_bytes(csv_of(DOUBTFUL["two starts"][0]))
    status, _, message = run(str(file))
    assert status == 2
    assert START[0] in message
    answers = [shlex.split(line) for line in message.splitlines() if line.startswith("  --")]
    assert [flags[1] for flags in answers] == ["Date of diagnosis", "Date of surgery"]
    assert "24 patients: 16 died" in run(str(file), *answers[0])[1]


def test_filtered_rows_give_no_evidence():
    columns = {"days": DAYS, "Status": changed(STATUS["Status"], p0="Duplicate"), "n2": range(N)}
    assert asked(columns).flag == "--event-value"
    assert read(columns, Plan().changed("selection.filters", ("n2>0",))).data.n == N - 1


def test_a_row_without_a_start_does_not_make_blanks_the_censoring():
    columns = {"Start": changed(START, p0=""), "End date": changed(EXIT, p0=""), "n2": range(N)}
    assert asked(columns).flag == "--all-events"


def test_a_row_without_a_time_raises_no_question_about_its_status():
    columns = {"days": changed(DAYS, p0=""), "Status": changed(STATUS["Status"], p0="16 deaths")}
    assert read(columns).data.event.tolist() == DIED[1:]


def test_an_unused_status_that_knows_of_more_deaths_is_pointed_out():
    columns = {**DATES, "Date of death": changed(DEATH, p1=""), "Outcome": coded("zorb", "quux")}
    columns["Date of last contact"] = EXIT
    dates = Dates(start="Date of diagnosis", end="Date of death", last_seen="Date of last contact")
    cohort = build_cohort(sheet(columns), plan_of(dates=dates))
    assert cohort.notices[0].startswith(
        "Column 'Outcome' is not used, but shows the event in row 3"
    )


def test_start_stop_rows_get_their_entry_and_no_advice_to_drop_rows():
    table = table_of("ptno,tstart,tstop,dead|1,0,5,0|1,5,9,1|2,0,4,1|3,0,3,0|3,3,12,0")
    cohort = build_cohort(table, suggest(table, Plan()).plan)
    assert cohort.data.entry.tolist() == [0, 5, 0, 0, 3]
    assert "keep them all" in cohort.notices[0]


@pytest.mark.parametrize("name", ["cases.submitter_id", "ptno", "Study No", "Hospital number"])
def test_repeated_patients_are_found_under_other_names(name):
    cohort = read({name: [f"P{row // 2}" for row in range(N)], "days": DAYS, **STATUS})
    assert "repeats an earlier patient in 12 rows" in cohort.notices[0]


def test_a_misspelt_death_is_in_the_likeliest_answer():
    question = asked({"days": DAYS, "Status": changed(STATUS["Status"], p1="Daed")})
    assert set(question.answers[0].columns.event_values) == {"Dead", "Daed"}


@pytest.mark.parametrize("mark", ["x", "00/00/0000"])
def test_a_mark_beside_blanks_may_be_either_outcome(mark):
    deaths = changed(DEATH, p0=mark, p3=mark, p6=mark)
    with pytest.raises(
        ChoiceNeededError, match=rf"Does '{mark}' in column 'Date of death' \(3 rows\)"
    ):
        read({**DATES, "Date of death": deaths})


@pytest.mark.parametrize(
    "columns",
    [
        *(columns for columns, _ in DOUBTFUL.values()),
        {"Surgery": START, "Relapse date": after(HALF, RELAPSED), "Last seen": EXIT, **STATUS},
    ],
)
def test_an_answer_is_analysed_as_it_was_described(columns):
    table = sheet(columns)
    described = [answer.columns for answer in suggest(table, Plan()).question.answers]
    followed = [suggest(table, Plan(columns=each)).plan.columns for each in described]
    assert [each.in_use for each in followed] == [each.in_use for each in described]


def test_a_closing_date_typed_for_every_survivor_is_asked_about():
    with pytest.raises(ChoiceNeededError, match="'31/12/2024' in 8 rows"):
        read({**DATES, "Date of death": after(DAYS, DIED, "31/12/2024")})


def test_a_unit_for_each_row_is_not_ignored():
    with pytest.raises(InputError, match="2 different units"):
        read({"Survival": DAYS, "Units": ["days", "months"] * 12, **STATUS})


def test_a_cause_of_death_without_a_date_is_pointed_out():
    columns = {**DATES, "Date of last contact": EXIT, "Cause of death": coded("Sepsis", "")}
    cohort = read({**columns, "Date of death": changed(DEATH, p1="")})
    assert "'Cause of death' is not used, but shows the event in row 3" in cohort.notices[0]


def test_a_guess_is_offered_but_not_called_likeliest():
    flags = {"survtime": DAYS, "menopause": [1, 2] * 12}
    assert not any(answer.proposed for answer in asked(flags).answers)
    first = asked({**flags, "censdead": coded(1, 0)}).answers[0]
    assert (first.columns.event, first.proposed) == ("censdead", True)
