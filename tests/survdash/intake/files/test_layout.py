import pytest

from survdash.errors import InputError
from survdash.intake.files.read import read_table
from survdash.plan.reading import Reading
from tests.survdash.intake.files.formats.files import xlsx
from tests.survdash.intake.tables import table_of


@pytest.mark.parametrize("units", ["-,-,", "(months),0/1,", "[d],,-", "days,y/n,", "---,---,---"])
def test_a_row_of_units_is_not_a_patient(units):
    table = table_of(f"time,status,arm|{units}|5,1,A|7,0,B")
    assert table.frame["time"].to_dict() == {3: 5, 4: 7}
    assert "Skipped row 2: units below the column names." in table.notices


def test_a_patient_with_gaps_is_not_a_row_of_units():
    assert len(table_of("time,status,arm|-,-,A|5,1,A|7,0,B").frame) == 3


def read(text, **settings):
    return read_table(text.replace("|", "\n").encode() + b"\n", "trial.txt", Reading(**settings))


def said(table):
    return " ".join(table.notices)


@pytest.mark.parametrize("separator", "\t,")
@pytest.mark.parametrize("priorities", ["#1~1~1~1", "#0~9~~", "#1~1~1~1|#PATIENT~a~b~c"])
def test_names_under_a_block_of_comments_that_ends_in_numbers(priorities, separator):
    text = (
        "#Patient~Age~Overall Survival (Months)~Status|#Who~How old~How long~Dead or not"
        f"|#STRING~NUMBER~NUMBER~STRING|{priorities}|PATIENT_ID~AGE~OS_MONTHS~OS_STATUS"
        "|P-1~61~4.5~1:DECEASED|P-2~~20.25~0:LIVING|P-3~48~7~0:LIVING"
    )
    table = read(text.replace("~", separator))
    assert list(table.frame) == ["PATIENT_ID", "AGE", "OS_MONTHS", "OS_STATUS"]
    assert table.frame["OS_MONTHS"].tolist() == [4.5, 20.25, 7]
    assert table.frame["OS_STATUS"].tolist() == ["1:DECEASED", "0:LIVING", "0:LIVING"]


@pytest.mark.parametrize("priorities", ["", "|1,9,1"])
def test_a_portal_file_that_lost_its_first_column(priorities):
    table = read(
        f"Age,Months,Status|How old,How long,Dead or not|NUMBER,NUMBER,STRING{priorities}"
        "|AGE,OS_MONTHS,OS_STATUS|61,4.5,1:DECEASED|50,20,0:LIVING|48,7,0:LIVING"
    )
    assert list(table.frame) == ["AGE", "OS_MONTHS", "OS_STATUS"]
    assert table.frame["AGE"].tolist() == [61, 50, 48]


def test_identifiers_that_start_with_a_hash_are_not_a_block_of_comments():
    assert len(read("#id,time,status|#1,5,1|#2,7,0|#3,9,1|Total,all,none").frame) == 3


PATIENTS = "P1,5,1,A|P2,7,0,B|P3,9,1,A|P4,2,1,B"


@pytest.mark.parametrize("settings", [{}, {"header_row": 1}])
@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        ("string,continuous,0 1,A B|meta,,class,", "types"),
        ("s,c,d,d|m,,c,", "types"),
        ("STRING,NUMBER,NUMBER,STRING", "types"),
        ("<chr>,<dbl>,<int>,<fct>", "types"),
        ("varchar(8),float64,BOOLEAN,category", "types"),
        ("text,numeric,numeric,text|,(days),0/1,", "units"),
        (",months,0=alive 1=dead,", "units"),
        ("Patient,Months since surgery,1 = dead; 0 = alive,", "descriptions"),
        ("Patient number,Days followed,Died or not,Treatment given", "descriptions"),
        ("barcode,days_to,vital,drug|CDE_ID:20,CDE_ID:,CDE_ID:5,CDE_ID:", "descriptions"),
    ],
)
def test_rows_that_describe_the_columns_are_not_patients(rows, kind, settings):
    table = read(f"id,time,status,arm|{rows}|{PATIENTS}", **settings)
    assert list(table.frame) == ["id", "time", "status", "arm"]
    assert table.frame["time"].tolist() == [5, 7, 9, 2]
    assert f"{kind} below the column names" in said(table)


@pytest.mark.parametrize(
    "first", ["P0,lost,moved,C", "x,12 mo,yes,C", "x,unknown,unclear,C", "x,lost,moved,A", "P0,,,"]
)
def test_a_first_patient_without_numbers_is_kept(first):
    assert len(read(f"id,time,status,arm|{first}|{PATIENTS}").frame) == 5


def test_names_that_are_also_types_are_names_under_a_title():
    table = read("Mice,second run|date,time,class|May,5,dead|June,7,alive|May,9,dead")
    assert list(table.frame) == ["date", "time", "class"]


@pytest.mark.parametrize(
    "again", ["ID,Time,STATUS,arm", "Unnamed: 0,time,status,arm", "id,,status,arm"]
)
def test_names_repeated_with_a_harmless_change(again):
    table = read(f"id,time,status,arm|{PATIENTS}|{again}|{PATIENTS}")
    assert table.frame["time"].tolist() == [5, 7, 9, 2] * 2
    assert table.notices == ("Skipped row 6: a repeat of the column names.",)


def test_a_changed_name_is_pointed_out():
    table = read(f"id,time,status,arm|{PATIENTS}|id,followed,status,arm|{PATIENTS}")
    assert len(table.frame) == 8
    assert 'has "followed" in place of "time"' in said(table)


@pytest.mark.parametrize("again", ["id,status,months,arm", "id,days,status,arm"])
def test_parts_in_another_order_or_unit_are_not_joined(again):
    with pytest.raises(InputError, match="Row 6 repeats the column names, but has"):
        read(f"id,months,status,arm|{PATIENTS}|{again}|{PATIENTS}")


def test_cells_that_equal_their_column_names_are_data():
    assert len(read("time,Dead,Male|5,Dead,Male|,Dead,Male|7,Alive,Female|8,Dead,Male").frame) == 4


HEADED = ["ID", "Relapse Months", "Relapse Status", "Death Months", "Death Status", "Age"]


@pytest.mark.parametrize("settings", [{}, {"header_row": 2}])
@pytest.mark.parametrize(
    "names",
    [
        "ID,Relapse,,Death,,|,Months,Status,Months,Status,Age",
        ",Relapse,,Death,,|ID,Months,Status,Months,Status,Age",
        "ID,Relapse,,Death,,Age|,Months,Status,Months,Status,",
        "ID,Relapse,Relapse,Death,Death,Age|ID,Months,Status,Months,Status,Age",
    ],
)
def test_repeated_names_carry_their_heading(names, settings):
    table = read(f"{names}|1,2,1,9,0,60|2,4,1,12,1,55|3,6,0,6,0,71", **settings)
    assert list(table.frame) == HEADED
    assert table.frame["Death Months"].tolist() == [9, 12, 6]
    assert "take the headings in row 1" in said(table)


def test_a_few_names_under_a_heading_among_many_without():
    table = read("ID,Age,Sex,Arm,Outcome,|,,,,Months,Status|1,60,F,A,9,0|2,55,M,B,12,1|3,7,F,A,6,0")
    assert list(table.frame) == ["ID", "Age", "Sex", "Arm", "Months", "Status"]
    assert len(table.frame) == 3


def test_a_merged_heading_covers_only_its_own_columns():
    def merge(book):
        for cells in ("B2:B3", "C2:D2", "F2:H2"):
            book["Data"].merge_cells(cells)

    rows = [
        ["Audit"],
        ["ID", "Surgery", None, None, "Relapse"],
        [None, "Type", "Margin", "Day", "Day", "Site", "Proven"],
        *([number, "open", 2, 30, 400, "liver", 1] for number in range(4)),
    ]
    table = read_table(xlsx(merge, Data=[[None, *row] for row in rows]), "audit.xlsx")
    assert list(table.frame) == [
        *("ID", "Type", "Margin", "Day"),
        *("Relapse Day", "Relapse Site", "Relapse Proven"),
    ]


@pytest.mark.parametrize("title", ["Trial,,", "Trial,,2020", "Study:,AML,"])
def test_a_title_is_no_heading(title):
    assert list(read(f"{title}|day,day,arm|1,2,A|3,4,B").frame) == ["day", "day (2)", "arm"]


@pytest.mark.parametrize("gap", ["", "|"])
@pytest.mark.parametrize("name", ["P-0{}", "TCGA-2A-A8V{}", "Case {}", "2019/{} b", "Ann Le{}"])
def test_last_rows_with_only_an_identifier_are_patients(name, gap):
    names = [name.format("abcde"[at] if "Ann" in name else at) for at in range(5)]
    rows = [f"{each},5,1" for each in names[:3]] + [f"{gap}{each},," for each in names[3:]]
    table = read("|".join(["id,time,status", *rows, "Checked by the registry in May,,"]))
    assert table.frame["id"].tolist() == names


@pytest.mark.parametrize(
    "text",
    [
        "months dead arm|" + "|".join(f"{1.5 * n:5.1f}  1  A" for n in range(1, 80)),
        "months dead arm|" + "|".join(f"{1.5 * n:5.1f}  1  Low dose" for n in range(1, 80)),
        "months dead  arm|" + "|".join(f"{1.5 * n:5.1f}  1  Low dose" for n in range(1, 80)),
        "   months dead arm|" + "|".join(f"{n:<2} {1.5 * n:6.1f}    1   A" for n in range(1, 80)),
        "    months dead arm|" + "|".join(f"{n:<2}  {1.5 * n:6.1f}    1 Low" for n in range(1, 80)),
    ],
    ids=["plain", "spaces in cells", "partly aligned", "printed by R", "printed tightly"],
)
def test_aligned_rows_under_names_with_single_spaces(text):
    frame = read(text).frame
    assert list(frame)[-3:] == ["months", "dead", "arm"]
    assert frame["months"].tolist() == [1.5 * n for n in range(1, 80)]


def test_last_rows_with_only_a_name_are_patients():
    table = read("name;time|Ann Lee;5|Bo Chan;7|Jo de Vries;|O'Neil;|Roy, A.;|Typed in by Ann;")
    assert table.frame["name"].tolist()[2:] == ["Jo de Vries", "O'Neil", "Roy, A."]
