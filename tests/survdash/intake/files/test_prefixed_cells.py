import pytest

from survdash.intake.files.read import read_table
from tests.survdash.intake.files.formats.files import xlsx
from tests.survdash.intake.tables import table_of


def test_a_column_takes_the_name_that_its_cells_carry():
    rows = [
        ["sample", "a", "b"],
        ["GSM1", "os (months): 3.5", "status:dead"],
        ["GSM2", "os (months): 12", "status:alive"],
        ["GSM3", "os (months): NA", "status:dead"],
    ]
    text = table_of("|".join(map(",".join, rows)))
    for table in (text, read_table(xlsx(Data=rows), "samples.xlsx")):
        assert list(table.frame) == ["sample", "os (months)", "status"]
        assert table.frame["os (months)"].dropna().tolist() == [3.5, 12]
        assert table.frame["status"].tolist() == ["dead", "alive", "dead"]
        assert "name: value" in " ".join(table.notices)


def test_characteristics_that_moved_left_return_to_their_columns():
    frame = table_of(
        ",characteristics_ch1,characteristics_ch1.1,characteristics_ch1.2"
        "|S1,age: 60,days: 30,dead: 1|S2,days: 45,dead: 0,|S3,age: 52,days: 8,dead: 1"
    ).frame
    assert frame.fillna(-1).to_dict("list") == {
        "Column 1": ["S1", "S2", "S3"],
        "age": [60, -1, 52],
        "days": [30, 45, 8],
        "dead": [1, 0, 1],
    }


@pytest.mark.parametrize(
    "cells",
    [
        ["1:DECEASED", "1:DEAD", "1:DECEASED"],
        ["Arm A: surgery", "Arm B: drug", "Arm A: surgery"],
        ["Arm A: surgery"] * 3,
        ["Note: moved", "", ""],
        ["Note: moved", "Note: ill", "well"],
        ["https://a.example", "https://b.example", "https://c.example"],
        ["10:30", "10:45", "10:50"],
    ],
)
def test_other_colons_are_left_alone(cells):
    frame = table_of("time,x|" + "|".join(f"5,{cell}" for cell in cells)).frame
    assert frame["x"].dropna().tolist() == [cell for cell in cells if cell]
