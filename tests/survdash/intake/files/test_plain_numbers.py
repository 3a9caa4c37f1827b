import numpy as np
import pandas as pd
import pytest

from survdash.intake.files import batches, column_types, distinct_texts, plain_numbers
from survdash.intake.files.read import read_table
from survdash.plan.reading import Reading

KINDS = [
    *(["1", "-2", "0"], ["1.5", "NA", "-0.25"], ["1,5", "", "2"], ["1.234", "12.500", "7"]),
    *(["1,234", "7", "NaN"], ["007", "8", "9"], ["1234567890123456", "2", "3"], ["1e3", "2", "3"]),
    *(["1e999", "1.5", "2"], ["A", "1", "2"], ["1,5", "2,5", "1.234"], ["", "NA", ""]),
]


def table(columns, separator, **settings):
    frame = pd.DataFrame({f"c{at}": cells for at, cells in enumerate(columns)})
    content = frame.to_csv(sep=separator, index_label="n").encode()
    return read_table(content, "wide.csv", Reading(separator=separator, header_row=1, **settings))


def test_each_column_of_a_wide_table_keeps_its_own_numbers(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CELLS", 70)
    numbers = np.random.default_rng(1).normal(size=(50, 10)).round(4)
    columns = [list("abcdefghij") if at % 9 == 0 else row for at, row in enumerate(numbers)]
    frame = table(columns, ",").frame
    assert [frame[f"c{at}"].tolist() for at in range(50)] == list(map(list, columns))


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("decimal", [None, ".", ","])
@pytest.mark.parametrize("sample", [2, 1000])
def test_the_quick_way_agrees_with_the_close_look(separator, decimal, sample, monkeypatch):
    for module in batches, distinct_texts, plain_numbers:
        monkeypatch.setattr(module, "SAMPLE", sample)
    chance = np.random.default_rng(2)
    for _ in range(12):
        columns = [KINDS[at] for at in chance.choice(len(KINDS), 3)]
        quick = table(columns, separator, decimal=decimal)
        with monkeypatch.context() as patch:
            patch.setattr(column_types, "plain_numbers", lambda _: {})
            close = table(columns, separator, decimal=decimal)
        assert (quick.reading, quick.notices) == (close.reading, close.notices), columns
        pd.testing.assert_frame_equal(cells(quick), cells(close))


def cells(table):
    """Text is text, whether or not it is stored as categories."""
    frame = table.frame.dropna(axis=1, how="all")
    return frame.astype(dict.fromkeys(frame.select_dtypes("category"), "str"))


@pytest.mark.parametrize("batch_cells", [3, 2**18])
def test_a_column_of_text_is_read_by_itself_in_any_batch(batch_cells, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CELLS", batch_cells)
    columns = [["AG", "NA", " AG"], ["-", "+", "AG"], ["7", "-", "8"], ["7", "?", "007"]]
    found = table(columns, "\t")
    expected = [["AG", None, "AG"], ["-", "+", "AG"], [7, None, 8], ["7", None, "007"]]
    frame = found.frame.iloc[:, 1:].astype(object)
    assert frame.where(frame.notna(), None).T.to_numpy().tolist() == expected
    assert {name: gaps.to_dict() for name, gaps in found.unknowns.items()} == {
        "c0": {3: "NA"},
        "c3": {3: "?"},
    }
