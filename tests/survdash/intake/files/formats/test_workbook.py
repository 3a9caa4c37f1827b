import datetime as dt
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.values import to_numbers
from survdash.intake.files.read import sheet_names
from tests.command import analyzed
from tests.survdash.intake.files.formats.files import ROWS, TRIAL, read, said, saved, xlsx, zipped

pytestmark = pytest.mark.usefixtures("readers_in_this_process")


def test_the_only_table_is_found_wherever_it_starts():
    def change(book):
        book["Data"].merge_cells("B2:D2")
        book["Data"].row_dimensions[6].hidden = True
        book["Old"].sheet_state = "hidden"

    data = [[], [None, "Trial of 2020"], [], *([None, *row] for row in ROWS)]
    table = read(xlsx(change, Notes=[["Exported by", "the registry"]], Data=data, Old=ROWS))
    assert table.frame.to_dict("list") == TRIAL
    assert list(table.frame.index) == [5, 6, 7, 8]
    assert (table.reading.sheet, table.sheets) == ("Data", ("Notes", "Data", "Old"))
    for words in ('No table was found in "Notes"', 'chosen: "Old"', "like the rest: row 6"):
        assert words in said(table)


def test_a_workbook_with_macros_is_read_and_they_are_ignored():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_vba_project(io.BytesIO(b"\xd0\xcf\x11\xe0 never opened"), is_stream=True)
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
    with zipfile.ZipFile(content) as archive:
        assert b"macroEnabled" in archive.read("[Content_Types].xml")
    assert read(content.getvalue()).frame.to_dict("list") == TRIAL


def test_several_tables_are_a_question():
    content = xlsx(First=ROWS, Second=ROWS[:3])
    with pytest.raises(ChoiceNeededError, match='"First", "Second"') as asked:
        read(content)
    assert asked.value.flag == "--sheet"
    assert sheet_names(content) == ("First", "Second")
    assert sheet_names(b"time,status") == ()
    assert len(read(content, sheet="second").frame) == 2
    with pytest.raises(InputError, match='no sheet called "Third"'):
        read(content, sheet="Third")


@pytest.mark.parametrize("mac", [False, True])
def test_kinds_of_cell(mac):
    def change(book):
        book.epoch = CALENDAR_MAC_1904 if mac else book.epoch
        book["Data"].merge_cells("F2:F3")

    day, noon = dt.date(2020, 1, 2), dt.datetime(2021, 3, 4, 12)
    rows = [
        ["time", "dead", "start", "end", "stay", "arm"],
        [1.234, True, day, day, dt.timedelta(hours=36), "A"],
        ["2,5", False, noon, "ongoing", dt.time(6)],
        ["#DIV/0!", True, "NA", noon, dt.timedelta(days=3), "B"],
    ]
    table = read(xlsx(change, Data=rows))
    frame = table.frame
    assert frame["time"].tolist() == pytest.approx([1.234, 2.5, float("nan")], nan_ok=True)
    assert frame["dead"].tolist() == ["TRUE", "FALSE", "TRUE"]
    assert frame["start"].tolist() == [pd.Timestamp(day), pd.Timestamp(noon), pd.NaT]
    assert frame["end"].tolist() == ["2020-01-02", "ongoing", "2021-03-04 12:00:00"]
    assert frame["stay"].tolist() == [1.5, 0.25, 3]
    assert frame["arm"].tolist() == ["A", "A", "B"]
    for words in ("missing in row 4", '"stay" are read as days', "merged over rows"):
        assert words in said(table)


def test_true_numbers_say_nothing_of_a_typed_decimal_mark():
    content = xlsx(Data=[["time", "status"], [2.5, 1], [1.234, 0], ["1,500", 1]])
    table = read(content)
    with pytest.raises(ChoiceNeededError, match="1,500"):
        to_numbers(table.frame["time"], table)
    assert read(content, decimal=",").frame["time"].tolist() == [2.5, 1.234, 1.5]


def with_formula(*result):
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        sheet.write_formula("A2", "=4+5", None, *result)
    return out.getvalue()


def test_formulas_need_saved_results():
    assert read(with_formula(9)).frame.to_dict("list") == TRIAL
    for content in (with_formula(), xlsx(lambda book: book["Data"].cell(2, 1, "=4+5"))):
        with pytest.raises(InputError, match="never saved, as in cell A2"):
            read(content)


def test_a_stray_far_cell_is_named():
    with pytest.raises(InputError, match="column XFD and row 1,048,576"):
        read(xlsx(lambda book: book["Data"].cell(2**20, 2**14, "x")))


def test_an_empty_workbook():
    with pytest.raises(InputError, match="workbook is empty"):
        read(xlsx(One=[], Two=[]))


def test_ods_hidden_rows_durations_and_stray_cells(tmp_path):
    with zipfile.ZipFile(io.BytesIO(saved(tmp_path, "ods"))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def with_rows(xml):
        end = "</table:table>"
        return zipped(
            parts | {"content.xml": parts["content.xml"].decode().replace(end, xml + end)}
        )

    one = '<table:table-cell office:value-type="float" office:value="1"/>'
    hours = '<table:table-cell office:value-type="time" office:time-value="PT36H00M00S"/>'
    table = read(
        with_rows(f'<table:table-row table:visibility="filter">{hours}{one}</table:table-row>')
    )
    assert table.frame["time"][6] == 1.5
    assert "like the rest: row 6" in said(table)
    gap = '<table:table-row table:number-rows-repeated="999994"/>'
    far = f'<table:table-cell table:number-columns-repeated="701"/>{one}'
    with pytest.raises(InputError, match="column ZZ and row 1,000,000"):
        read(with_rows(f"{gap}<table:table-row>{far}</table:table-row>"))


def test_true_numbers_among_words_for_missing_are_a_numeric_column():
    time = read(xlsx(Data=[*ROWS, ["n/a", 1, "A"], ["-", 0, "A"]])).frame["time"]
    assert time.dtype == float
    assert time.dropna().tolist() == TRIAL["time"]


def test_a_question_mark_among_true_dates_does_not_mean_no_event(tmp_path):
    start, end = dt.date(2020, 1, 1), dt.date(2020, 3, 1)
    rows = [["a", "b", "c"], [start, end, None], [start, "?", end], [start, None, end]]
    path = tmp_path / "dates.xlsx"
    path.write_bytes(xlsx(Data=rows))
    result = analyzed(path, "--start", "a", "--end", "b", "--last-seen", "c")
    assert [row["row"] for row in result["excluded"]] == [3]
