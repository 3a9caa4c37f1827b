import pytest

from tests.survdash.intake.tables import table_of


@pytest.mark.parametrize("units", ["-,-,", "(months),0/1,", "[d],,-", "days,y/n,", "---,---,---"])
def test_a_row_of_units_is_not_a_patient(units):
    table = table_of(f"time,status,arm|{units}|5,1,A|7,0,B")
    assert table.frame["time"].to_dict() == {3: 5, 4: 7}
    assert "Skipped row 2: units below the column names." in table.notices


def test_a_patient_with_gaps_is_not_a_row_of_units():
    assert len(table_of("time,status,arm|-,-,A|5,1,A|7,0,B").frame) == 3
