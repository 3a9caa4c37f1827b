import datetime as dt
import decimal
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from survdash.errors import InputError
from tests.survdash.intake.files.formats.files import read, said, saved

pytestmark = pytest.mark.usefixtures("readers_in_this_process")


def parquet_of(columns):
    parquet.write_table(pa.table(columns), out := io.BytesIO())
    return out.getvalue()


def test_labels_and_missing_codes(tmp_path):
    columns = {"time": [5, 999, 7, 60, 8], "status": [1, 2, 9, 2, 1], "arm": [0, 1, 1, 0, 0]}
    labels = {
        "time": {999: "Unknown", 60: "60 or more"},
        "status": {1: "Alive", 2: "Dead", 9: "Lost"},
        "arm": {1: "Drug"},
    }
    content = saved(
        tmp_path, "sav", columns, variable_value_labels=labels, missing_ranges={"status": [9]}
    )
    table = read(content)
    np.testing.assert_array_equal(table.frame["time"], [5, np.nan, 7, 60, 8])
    assert table.frame["status"].dropna().to_dict() == {
        1: "Alive",
        2: "Dead",
        4: "Dead",
        5: "Alive",
    }
    assert table.frame["arm"].tolist() == ["0", "Drug", "Drug", "0", "0"]
    assert table.value_codes["status"]["2"] == "Dead"
    assert "time" not in table.value_codes
    for words in ('9 in "status"', '999 ("Unknown") is read as missing', '60 ("60 or more")'):
        assert words in said(table)


def test_stata_from_another_writer():
    frame = pd.DataFrame(
        {
            "time": np.array([0.1, np.nan], "float32"),
            "status": pd.Categorical(["Alive", "Décédé"]),
            "start": pd.to_datetime(["2020-01-02", None]),
        }
    )
    frame.to_stata(out := io.BytesIO(), write_index=False, convert_dates={"start": "td"})
    table = read(out.getvalue())
    assert table.frame.loc[1].tolist() == [0.1, "Alive", pd.Timestamp("2020-01-02")]
    assert table.frame.loc[2].isna().tolist() == [True, False, True]
    assert table.value_codes == {"status": {"0": "Alive", "1": "Décédé"}}


def test_parquet_types():
    late = dt.datetime(2020, 1, 1, 23, tzinfo=dt.UTC)
    columns = {
        "id": [2**60 + 1],
        "time": [decimal.Decimal("1.234")],
        "dead": [True],
        "seen": pa.array([late], pa.timestamp("ns", "Asia/Tokyo")),
        "stay": [dt.timedelta(hours=36)],
        "arm": pa.array(["A"]).dictionary_encode(),
        "visits": [[1, 2]],
    }
    table = read(parquet_of(columns))
    expected = [str(2**60 + 1), 1.234, "TRUE", pd.Timestamp("2020-01-02 08:00"), 1.5, "A"]
    assert table.frame.loc[1].tolist() == expected
    assert 'left out: "visits"' in said(table)


def test_parquet_past_the_row_limit():
    with pytest.raises(InputError, match="10,000,000 rows"):
        read(parquet_of({"time": pa.nulls(10_000_001, pa.int8())}))


def stata_13(encoding, name, *words):
    """pandas writes this version in Latin-1, which lets any bytes through."""
    name, *words = (text.encode(encoding).decode("latin-1") for text in (name, *words))
    frame = pd.DataFrame({"days": [5, 7], "arm": words, "status": pd.Categorical(words[::-1])})
    frame.to_stata(out := io.BytesIO(), write_index=False, version=117)
    return out.getvalue().replace(b"days".ljust(33, b"\0"), name.encode("latin-1").ljust(33, b"\0"))


@pytest.mark.parametrize(
    ("encoding", "chosen", "text"),
    [
        ("utf-8", None, "Durée Décédé Traité"),
        ("utf-8", None, "Время Умер Жив"),
        ("cp1251", None, "Время Умер Контроль"),
        ("cp1252", None, "Durée Décédé Traité"),
        ("latin-1", "latin-1", "Durée Décédé Traité"),
        ("mac_roman", "mac_roman", "Durée Décédé Traité"),
        ("koi8_r", "koi8_r", "Время Умер Жив"),
        ("euc_jp", "euc_jp", "生存期間 死亡 生存"),
    ],
)
def test_text_without_a_stated_encoding(encoding, chosen, text):
    name, *words = text.split()
    table = read(stata_13(encoding, name, *words), encoding=chosen)
    assert table.frame.to_dict("list") == {name: [5, 7], "arm": words, "status": words[::-1]}
    assert table.reading.encoding == encoding
    assert (f"read as {encoding}" in said(table)) == (chosen is None)


@pytest.mark.parametrize("extension", ["sav", "xpt", "dta"])
def test_a_chosen_encoding_overrules_the_stated_one(extension, tmp_path):
    content = saved(tmp_path, extension, {"days": [5], "arm": ["QQQQ"]})
    content = content.replace(b"QQQQ", "Умер".encode("koi8_r"))
    assert read(content, encoding="koi8_r").frame["arm"].tolist() == ["Умер"]


@pytest.mark.parametrize(("encoding", "words"), [("utf-8", "not valid"), ("rot13", "not a known")])
def test_a_wrong_encoding_is_not_called_damage(encoding, words):
    with pytest.raises(InputError, match=words) as caught:
        read(stata_13("cp1251", "days", "Умер", "Жив"), encoding=encoding)
    assert caught.value.flag == "--encoding"
