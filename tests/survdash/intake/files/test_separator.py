"""Spaces and other separators inside cells never outvote the one that the file uses."""

import pytest

from survdash.intake.files.read import read_table

CELLS = [
    "1 Mar 2019",
    "12 March 2019 10:30",
    "Mar 1 2019",
    "2019-03-01 10:30:00",
    "1 2 3 4 5 6",
    "1  2  3  4",
    "Arm 2 10 20",
    "5 mg 2 times",
    "1,2,3,4,5",
    "1;2;3;4;5",
    "1|2|3|4|5",
]
SHAPES = [
    ("t~dead~x", "0.5~0~{}"),
    ("t~x", "5~{}"),
    ("x~t", "{}~5"),
    ("id~x", "P~{}"),
    ("t~x~dead", "5~{}~1"),
    ("Follow up~dead~x", "5~0~{}"),
]


def read(lines, separator):
    return read_table("\n".join([*lines, ""]).replace("~", separator).encode(), "trial.csv")


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(("header", "row"), SHAPES)
@pytest.mark.parametrize("above", [[], ["Relapse in the trial", ""]])
def test_cells_with_spaces_or_marks_under_a_short_header(separator, header, row, above):
    for cell in (cell for cell in CELLS if separator not in cell):
        table = read([*above, header, *[row.format(cell)] * 30], separator)
        assert (list(table.frame), len(table.frame)) == (header.split("~"), 30), cell
        assert table.reading.separator == separator, cell
        assert set(table.frame["x"]) == {cell}


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("row", ["0.5~0~1 Mar 2019", "5~1 Mar 2019", "5~0~2019-03-01 10:30"])
def test_dates_with_spaces_and_no_header(separator, row):
    table = read([row] * 30, separator)
    assert table.reading.separator == separator
    assert table.frame.shape == (30, row.count("~") + 1)


@pytest.mark.parametrize("separator", " ;\t")
@pytest.mark.parametrize("above", [[], ["AML trial, final"]])
def test_decimal_commas_do_not_become_the_separator(separator, above):
    table = read([*above, "time~dead", *["1,5~1", "2,25~0"] * 15], separator)
    assert table.reading.separator == separator
    assert table.frame.iloc[-2:, :2].astype(str).to_numpy()[:, 1].tolist() == ["1", "0"]
