import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import likely_columns, status_values, suggest
from survdash.errors import ChoiceNeededError
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from tests.survdash.intake.tables import plan_of, table_of


def status_table(header, values):
    rows = "|".join(f"{time},{value}" for time, value in enumerate(values.split(","), start=5))
    return table_of(f'time,"{header}"|{rows}')


@pytest.mark.parametrize(
    ("header", "values", "events"),
    [
        ("status", "1,0,1", [1, 0, 1]),
        ("status", "0,0", [0, 0]),
        ("status", "alive,Alive", [0, 0]),
        ("status", "1.0,0,1,?", [1, 0, 1]),
        ("Event", "TRUE,FALSE", [1, 0]),
        ("Died (yes/no)", "No,Yes,y", [0, 1, 1]),
        ("Verstorben", "ja,nein", [1, 0]),
        ("Décès", "oui,non,inconnu", [1, 0]),
        ("x", "Fallecido,vivo", [1, 0]),
        ("Status", "Dead,deceased,alive,Lost to follow-up", [1, 1, 0, 0]),
        ("OS_STATUS", "1:DECEASED,0:LIVING", [1, 0]),
        ("DFS_STATUS", "1:Recurred/Progressed,0:DiseaseFree", [1, 0]),
        ("OS", "1,0", [1, 0]),
        ("CNSR", "0,1,2", [1, 0, 0]),
        ("censored", "0,1", [1, 0]),
        ("isCensored", "TRUE,TRUE", [0, 0]),
        ("Alive", "yes,no", [0, 1]),
        ("Survived", "1,0", [0, 1]),
        ("censored", "dead,alive", [1, 0]),
        ("Status (1=alive, 0=dead)", "1,0", [0, 1]),
        ("Status (alive=1 dead=2)", "1,2", [0, 1]),
        ("Status (1=dead)", "1,0", [1, 0]),
        ("Died (0=no, 1=yes)", "1,0", [1, 0]),
        ("Censored (1=yes)", "1,0", [0, 1]),
    ],
)
def test_clear_codings(header, values, events):
    table = status_table(header, values)
    suggestion = suggest(table, plan_of())
    assert suggestion.question is None
    assert build_cohort(table, suggestion.plan).data.event.tolist() == events


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("status", "1,2"),
        ("died", "2,2"),
        ("CNSR", "1,2"),
        ("CNSR", "0,1,-1"),
        ("status", "0,1,2"),
        ("status", "0,1,9"),
        ("status", "1,-1"),
        ("status", "0,0.1"),
        ("censored", "0,1,2"),
        ("cens", "0,1"),
        ("oscensored", "0,1"),
        ("isalive", "0,1"),
        ("Lost to follow-up", "0,1"),
        ("vital_status", "0,1"),
        ("status", "+,-"),
        ("Censor", "0,1"),
        ("Dead/alive", "0,1"),
        ("event_free", "0,1"),
        ("not censored", "0,1"),
        ("survival", "0,1"),
        ("Survival status", "yes,no"),
        ("Status (1=alive)", "0,1"),
        ("Status (0=dead)", "0,1,2"),
        ("status", "Dead,Alive,Daed"),
        ("status", "Dead,Alive,Dead?"),
        ("status", "Dead,Alive,Relapse"),
        ("status", "Dead,Alive,not dead"),
        ("status", "Dead,Alive,1"),
        ("status", "1,,1"),
    ],
)
def test_doubtful_codings_are_asked(header, values):
    suggestion = suggest(status_table(header, values), plan_of(event=header))
    assert isinstance(suggestion.question, ChoiceNeededError)
    assert suggestion.question.flag.endswith("--event-value")
    assert suggestion.plan.columns.event_values == ()


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("os_months,pfs_months,status|5,3,1|9,4,0", "--time"),
        ("age,status|61,1|70,0", "--time"),
        ("year,status|2019,1|2020,0", "--time"),
        ("pack_years,status|20,1|35,0", "--time"),
        ("wait_time,t2,status|20,50,1|35,80,0", "--time"),
        ("last follow-up,status|43512,1|43890,0", "--time"),
        ("time to relapse,alive|5,1|9,0", "--event"),
        ("time,lost|5,1|9,0", "--event"),
        ("name,arm|Ann,A|Bo,B", "--time"),
        ("time,died,relapse|5,1,1|9,0,1", "--event"),
        ("time,status,distant recurrence|5,1,1|9,0,1", "--event"),
        ("time,ER status|5,1|9,0", "--event"),
        ("time,sex|5,1|9,0", "--event"),
        ("PFS_MONTHS,OS_STATUS|5,1|9,0", "--event"),
        ("time,arm|5,A|9,B", "--all-events"),
    ],
)
def test_doubtful_columns_are_asked(text, flag):
    assert suggest(table_of(text), plan_of()).question.flag == flag


def test_inferences_are_stated_and_no_group_is_set():
    table = table_of(
        "id,age,Follow-up (weeks),ER status,Status,Arm|1,60,5,1,Dead,A|2,7,9,0,Alive,B"
    )
    suggestion = suggest(table, plan_of())
    assert suggestion.plan == plan_of(
        time="Follow-up (weeks)", unit="weeks", event="Status", event_values=("Dead",)
    )
    assert suggestion.inferences == (
        "Time: column 'Follow-up (weeks)'",
        "Status: column 'Status'",
        "Time unit: weeks, from the column's name",
        "Event: 'Dead'; censored: 'Alive'",
    )
    assert suggest(table, suggestion.plan).inferences == ()


@pytest.mark.parametrize("endpoint", ["OS", "DFS"])
def test_a_time_finds_the_status_of_its_own_endpoint(endpoint):
    table = table_of("OS_MONTHS,OS_STATUS,DFS_MONTHS,DFS_STATUS|5,1,3,1|9,0,4,1")
    columns = suggest(table, plan_of(time=f"{endpoint}_MONTHS")).plan.columns
    assert (columns.event, columns.unit) == (f"{endpoint}_STATUS", "months")


def test_choices_already_made_stay():
    plan = plan_of(time="days", unit="years", event="status", event_values=("0",))
    assert suggest(table_of("days,time,status|1,2,1|3,4,0"), plan).plan == plan


def test_plus_marks_need_no_status():
    suggestion = suggest(table_of("time,arm|5,A|9+,B"), plan_of())
    assert suggestion.question is None
    assert "marked with +" in suggestion.inferences[-1]


def test_likely_columns_are_best_first():
    table = table_of(
        "id,age,sex,days,dead,Treatment|1,61,0,5,1,A|2,72,1,9,0,B|3,55,1,7,1,A|4,48,0,8,0,B"
    )
    likely = likely_columns(table)
    assert (likely.time[0], likely.event, likely.group, likely.arm) == (
        "days",
        ("dead", "sex"),
        ("Treatment", "sex"),
        "Treatment",
    )
    assert likely_columns(table_of("time,sex|1,F|2,M|3,F|4,M")).arm is None


def test_status_values_are_merged_and_leave_out_unknowns():
    table = status_table("status", "Dead,dead ,Dead,Alive,unknown,")
    assert status_values(table, "status") == {"Alive": 1, "Dead": 3}


def test_an_unused_columns_decimal_mark_is_not_asked():
    table = table_of('time,status,cost,n|5,1,"1,250","2,500"|9,0,"3,500","1,000"')
    suggestion = suggest(table, plan_of())
    assert suggestion.question.flag == "--count or --no-count"
    assert suggest(table, plan_of(no_count=True)).question is None
    assert build_cohort(table, suggestion.plan).data.time.tolist() == [5, 9]


@pytest.mark.parametrize(
    ("last", "flag"), [("0,", "--group-columns, or else --event"), ("0,1", "--event")]
)
def test_a_status_column_for_each_group_is_proposed_only_if_each_row_fills_one(last, flag):
    table = read_table(f"Weeks,A,B\n13,1,\n33,,1\n16,,0\n9,{last}\n".encode(), "a.csv")
    assert suggest(table, Plan()).question.flag == flag
