import numpy as np
import pytest

from survdash.cohort import variables
from survdash.errors import InputError
from tests.cohorts import from_csv

FILE = """time,status,arm,site,dose,blank
1,1,a,Leeds,5,
-2,1,a,Hull,1,
3,0,b,leeds ,high,
4,1,b,n/a,7,
5,1,a,Leeds,,
6,1,b,York,2.5,
"""
CHOICES = {"columns.time": "time", "columns.event": "status", "grouping.columns": ["arm"]}


@pytest.fixture
def cohort():
    return from_csv(FILE, CHOICES)[0]


def test_categories_follow_the_cohorts_rows_and_merge_spellings(cohort):
    site = variables.read_categories(cohort, "site")
    assert list(site.values.cat.categories) == ["Leeds", "York"]
    assert site.values.cat.codes.tolist() == [0, 0, -1, 0, 1]
    assert "'Leeds' includes 'leeds'" in site.notices[0]
    apart = from_csv(FILE, CHOICES | {"grouping.merge_spellings": False})[0]
    assert variables.read_categories(apart, "site").values.nunique() == 3


def test_every_row_left_out_has_its_number_and_reason(cohort):
    chosen = [variables.read_categories(cohort, "site"), variables.read_numbers(cohort, "dose")]
    np.testing.assert_array_equal(chosen[1].values, [5, np.nan, 7, np.nan, 2.5])
    rows = variables.complete_rows(cohort, chosen, "the model")
    assert rows.data.time.tolist() == [1, 6]
    assert rows.left_out.to_numpy().tolist() == [
        [4, "'dose' is not a number"],
        [5, "'site' is missing"],
        [6, "'dose' is missing"],
    ]
    assert rows.notices[0].startswith("3 of the 5 patients are left out of the model")
    assert rows.notices[0].endswith("rows 4, 5 and 6.")


def test_an_absent_or_empty_column_is_refused(cohort):
    with pytest.raises(InputError, match="no column 'ward'"):
        variables.read_categories(cohort, "ward")
    empty = from_csv(FILE.replace("Hull,1,", "Hull,1,x"), CHOICES)[0]
    with pytest.raises(InputError, match="Every patient lacks a value for 'blank'"):
        variables.complete_rows(empty, [variables.read_categories(empty, "blank")], "the model")


def test_columns_in_use_are_not_free(cohort):
    assert variables.free_columns(cohort)[:2] == ["site", "dose"]
    assert not {"time", "status", "arm"} & set(variables.free_columns(cohort))
