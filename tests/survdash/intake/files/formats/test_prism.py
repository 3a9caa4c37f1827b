import pytest

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import limits
from survdash.intake.files.read import sheet_names
from tests.command import analyzed
from tests.survdash.intake.files.formats.files import read, said, zipped

pytestmark = pytest.mark.usefixtures("readers_in_this_process")


def column(tag, title, *subcolumns):
    """Cells are separated by |, and a * marks an excluded one."""

    def cell(text):
        return f'<d Excluded="1">{text[:-1]}</d>' if text.endswith("*") else f"<d>{text}</d>"

    cells = ("".join(map(cell, each.split("|"))) for each in subcolumns)
    body = "".join(f"<Subcolumn>{each}</Subcolumn>" for each in cells)
    return f"<{tag}><Title>{title}</Title>{body}</{tag}>"


def table(title, *columns, kind="Survival"):
    return f'<Table TableType="{kind}"><Title>{title}</Title>{"".join(columns)}</Table>'


def pzfx(*tables, prolog=""):
    root = 'GraphPadPrismFile xmlns="http://graphpad.com/prism/Prism.htm"'
    return f'<?xml version="1.0"?>{prolog}<{root}>{"".join(tables)}</GraphPadPrismFile>'.encode()


MICE = table(
    "Mice",
    column("XColumn", "Weeks", "3|1,125|8||4|6|9|7*|5|2"),
    column("YColumn", "Vehicle", "1|1|1"),
    column("YColumn", "<B>Drug</B><BR/>10 mg", "||||1|0|1|1|1*"),
)


def test_a_survival_table_is_analysed_by_group(tmp_path):
    path = tmp_path / "mice.pzfx"
    path.write_bytes(pzfx(table("Weights", column("YColumn", "g", "20|21"), kind="OneWay"), MICE))
    result = analyzed(path, "--group", "Group")
    found = {
        group["label"]: (group["n"], group["events"], group["median"]) for group in result["groups"]
    }
    assert found == {"Vehicle": (3, 3, 3), "Drug 10 mg": (3, 2, 9)}
    reasons = {row["row"]: row["reason"] for row in result["excluded"]}
    assert list(reasons) == [8, 9, 10]
    assert reasons[8] == reasons[9] == "its value is excluded in Prism"
    assert read(path.read_bytes()).frame["Weeks"][2] == 1.125


def test_a_row_can_hold_a_patient_of_each_group():
    columns = column("XColumn", "", "5|7"), column("YColumn", "", "1|0"), column("YColumn", "", "0")
    found = read(pzfx(table("Shared", *columns)))
    assert found.frame.to_dict("list") == {
        "Time": [5, 5, 7],
        "Status": [1, 0, 0],
        "Group": ["Data set 1", "Data set 2", "Data set 1"],
    }
    assert "numbered anew" in said(found)


def test_start_and_end_dates(tmp_path):
    dates = column("XAdvancedColumn", "", "1-Jan-2020|1-Feb-2020", "11-Jan-2020|2-Mar-2020")
    path = tmp_path / "dates.pzfx"
    path.write_bytes(pzfx(table("Dates", dates, column("YColumn", "All", "1|1"))))
    assert analyzed(path, "--unit", "days")["groups"][0]["median"] == (10 + 30) / 2


def test_several_survival_tables_are_a_question():
    content = pzfx(MICE, table("Empty", column("YColumn", "A", "")), MICE)
    with pytest.raises(ChoiceNeededError, match="several survival tables") as asked:
        read(content)
    assert asked.value.flag == "--sheet"
    assert sheet_names(content) == ("Mice", "Mice (2)")
    assert read(content, sheet="Mice (2)").reading.sheet == "Mice (2)"
    with pytest.raises(InputError, match='no survival table called "Rats"'):
        read(content, sheet="Rats")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pzfx(table("Weights", column("YColumn", "g", "20"), kind="OneWay")), "no survival table"),
        (pzfx(MICE)[:-40], "cut short"),
        (pzfx(MICE, prolog='<!DOCTYPE a [<!ENTITY word "text">]>'), "XML entities"),
        (b"PCFFGRA4\0\0", "as a .pzfx file"),
        (zipped({"document.json": "{}", "data/sheets/1/sheet.json": "{}"}), "as a .pzfx file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_the_size_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PRISM_BYTES", 100)
    with pytest.raises(InputError, match="Prism file is larger"):
        read(pzfx(MICE))
