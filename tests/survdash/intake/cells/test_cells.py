import numpy as np
import pandas as pd
import pytest

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.values import is_missing, to_labels, to_numbers
from survdash.intake.table import Table
from survdash.plan.reading import Reading

NAN = np.nan


def numbers(cells, decimal=None, dtype=None):
    column = pd.Series(cells, name="time", dtype=dtype)
    return to_numbers(column, Table("t", column.to_frame(), "", Reading(decimal=decimal)))


@pytest.mark.parametrize("dtype", ["str", "category", object])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            [" 13 ", "\u00a04.5", "−2", "１２．５", "1e3", "+7", ".5"],
            [13, 4.5, -2, 12.5, 1e3, 7, 0.5],
        ),
        (["13,5", "1.234", "1.234,5"], [13.5, 1234, 1234.5]),
        (["13.5", "1,234", "1,234,567", "1,23,456"], [13.5, 1234, 1234567, 123456]),
        (["1 234,5", "1\u202f234", "1'234"], [1234.5, 1234, 1234]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["13,5", "14.5"], [13.5, 14.5]),
        (["13+", "inf", "1e999", "10²", "1 2", "1.2.3", "0x1", "NA", None], [NAN] * 9),
        ([None], [NAN]),
        ([], []),
    ],
)
def test_numbers(cells, expected, dtype):
    np.testing.assert_array_equal(numbers(cells, dtype=dtype), expected)


@pytest.mark.parametrize("cells", [["1.234", "987"], ["1,234"], ["1,5", "2.5", "1,234"]])
def test_a_doubtful_mark_is_asked_about(cells):
    with pytest.raises(ChoiceNeededError, match='"time"') as caught:
        numbers(cells)
    assert caught.value.flag == "--decimal"


def test_the_decimal_mark_settles_the_doubt():
    assert numbers(["1.234", "1,234"], ".").tolist() == [1.234, 1234]
    assert numbers(["1.234", "1,234"], ",").tolist() == [1234, 1.234]


def test_true_numbers_are_never_read_again():
    np.testing.assert_array_equal(numbers([1.234, np.inf], ","), [1.234, NAN])
    assert numbers([1.234, "2,5"], ",").tolist() == [1.234, 2.5]


def test_missing():
    assert is_missing(pd.Series(["", " ", "NA", "n/a", ".", "#N/A", "[Not Available]", None])).all()
    assert not is_missing(pd.Series(["None", "no", "0", "Unknown", "+", "-"])).any()
    assert is_missing(pd.Series(["12", "-"])).tolist() == [False, True]
    assert is_missing(pd.Series([0, NAN])).tolist() == [False, True]


def test_labels():
    labels = to_labels(pd.Series(["b ", "B", "NA", " b", "None", None]))
    assert list(labels.categories) == ["b", "B", "None"]
    assert labels.codes.tolist() == [0, 1, -1, 0, 2, -1]
    labels = to_labels(pd.Series([10.0, 1.0, NAN, 2.5]))
    assert list(labels.categories) == ["1", "2.5", "10"]
    assert labels.codes.tolist() == [2, 0, -1, 1]
    assert to_labels(pd.Series([NAN])).isna().all()
