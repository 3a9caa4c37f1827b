import hashlib

import numpy as np
import pandas as pd
import pytest

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import limits
from survdash.intake.cells.values import to_labels, to_numbers
from survdash.intake.files.read import read_table
from survdash.plan.reading import Reading

HEADER = "time,status,arm\n"
BODY = "13,1,A\n9,0,B\n28,1,A\n5,1,B\n"
EXPECTED = {"time": [13, 9, 28, 5], "status": [1, 0, 1, 1], "arm": list("ABAB")}


def read(text, **settings):
    content = text.encode() if isinstance(text, str) else text
    return read_table(content, "trial.csv", Reading(**settings))


def said(table):
    return " ".join(table.notices)


def test_a_clean_file():
    shares, content = [], (HEADER + BODY).encode()
    table = read_table(content, "trial.csv", progress=shares.append)
    assert table.frame.to_dict("list") == EXPECTED
    assert table.frame.index.tolist() == [2, 3, 4, 5]
    assert table.reading == Reading(encoding="utf-8", separator=",", header_row=1)
    assert table.digest == hashlib.sha256(content).hexdigest()
    assert (table.notices, table.damaged) == ((), {})
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("AML trial\n\n", ""),
        ("AML trial, final, March\n", "\nSource: registry, 2020, by post, checked\n"),
        ("Study:,AML\nExported,2024-01-31\nN,4\n,,\n", "Total,3,\n"),
        ("#Time,Status,Arm\n#NUMBER,NUMBER,STRING\n", "# end\n"),
        ("Outcome,,Treatment\n", "(4 rows)\n"),
        ("2024\n", ",,\nMean,0.75,\nA = active,,\n"),
        ("note\n" * 40, "\n\n"),
    ],
)
def test_titles_and_footers_are_skipped_and_named(above, below):
    table = read(above + HEADER + BODY + below)
    assert table.frame.to_dict("list") == EXPECTED
    assert table.frame.index[0] == above.count("\n") + 2
    assert "above the table" in said(table)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + (HEADER + BODY).replace(",", ";"),
        HEADER + BODY.replace("\n", ",\n"),
        HEADER.replace("\n", ",,\n") + BODY,
        (HEADER + BODY).replace(",", ",,"),
        (HEADER + BODY).replace(",", " , "),
        'time, "status", "arm"\n13, 1, "A"\n9, 0, "B"\n28, 1, "A"\n5, 1, "B"',
        "  time status  arm\n    13      1    A\n     9 0 B \n28\t1 A\n5 1 B\n",
        HEADER + BODY + "\x1a",
    ],
)
def test_harmless_differences(text):
    table = read(text)
    assert table.frame.to_dict("list") == EXPECTED
    assert table.frame.index.tolist() == [2, 3, 4, 5]
    assert (table.notices, table.damaged) == ((), {})


def test_rows_are_numbered_as_a_spreadsheet_does():
    table = read(HEADER + '13,1,"two\nlines"\n\n# checked\n9,0,B\n' + HEADER + "5,1,B\n")
    assert table.frame["time"].to_dict() == {2: 13, 5: 9, 7: 5}
    assert table.frame["arm"][2] == "two\nlines"
    assert "row 4: comments" in said(table)
    assert "row 6: a repeat" in said(table)


@pytest.mark.parametrize("last", ["see notes,0,A", "P9,,", ",,B", "NA,NA,NA", "#N/A,,", "7"])
def test_a_poor_last_row_is_not_a_footer(last):
    assert len(read(HEADER + BODY + last + "\n").frame) == 5


@pytest.mark.parametrize("first", ["13,1,A", "see notes,1,A", "NA,1,A", "13,,"])
def test_no_header_loses_no_patient(first):
    table = read(first + "\n" + BODY)
    assert table.frame.shape == (5, 3)
    assert table.reading.header_row == 0
    assert "No column names" in said(table)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("time,time,", ["time", "time (2)", "Column 3"]),
        ("x,x,x (2)", ["x", "x (3)", "x (2)"]),
        (",time,arm", ["Column 1", "time", "arm"]),
        ("Weeks,10,arm", ["Weeks", "10", "arm"]),
        ("#,time,arm", ["#", "time", "arm"]),
        ("#id,time,arm", ["#id", "time", "arm"]),
        ('"Time\n(days)",NA,arm', ["Time (days)", "NA", "arm"]),
    ],
)
def test_column_names(header, names):
    frame = read(header + "\n" + BODY).frame
    assert (list(frame), len(frame)) == (names, 4)


@pytest.mark.parametrize("last", ["Max,3,1", "SD,3,1", "N,3,1", "#2,NA,1"])
def test_a_patient_is_not_a_summary_or_a_comment(last):
    text = f"name,time,status\nAnn,1,1\nBob,2,0\n{last}\n"
    assert len(read(text).frame) == 3
    assert len(read(text + "Mean,2,0.7\nMaximum,3,1\nMin,1,0\n").frame) == 3


def test_a_row_of_units_does_not_replace_the_names():
    assert list(read(HEADER + "weeks,0 or 1,name\n" + BODY).frame) == list(EXPECTED)


def test_text_only_with_a_title():
    frame = read("Trial\nstatus,arm\ndead,A\nalive,None\n").frame
    assert frame.to_dict("list") == {"status": ["dead", "alive"], "arm": ["A", "None"]}


def test_chosen_settings_are_obeyed():
    table = read("a;b\n1,234;é\n".encode("mac_roman"), encoding="mac_roman", decimal=",")
    assert table.frame.to_dict("list") == {"a": [1.234], "b": ["é"]}
    assert read(HEADER + BODY, header_row=0).frame.shape == (5, 3)
    assert list(read(HEADER + BODY, header_row=2).frame) == ["13", "1", "A"]
    assert list(read(HEADER + BODY, separator="tab").frame) == ["time,status,arm"]


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_row_names_from_r(separator):
    text = '"time" "status"\n"1" 13 1\n"2" 9 0\n"5" 28 NA\n'.replace(" ", separator)
    table = read(text)
    assert table.frame["time"].tolist() == [13, 9, 28]
    assert "row name" in said(table)


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_row_names_from_r_after_sorting(separator):
    text = '"id" "time"\n"7" 1 9\n"2" 1 13\n"5" 2 28\n'.replace(" ", separator)
    assert read(text).frame.to_dict("list") == {
        "Row name": [7, 2, 5],
        "id": [1, 1, 2],
        "time": [9, 13, 28],
    }


@pytest.mark.parametrize("row_names", [[12, 3, 140], ["Jo Ng", "Al Lee", "Bo"]])
def test_a_printed_table_is_split_where_its_names_end(row_names):
    columns = {"id": [1, 1, 2], "days": [9, 13000, 28], "arm": ["Low dose", "B", "B"]}
    table = read(pd.DataFrame(columns, index=row_names).to_string() + "\n")
    assert table.frame.to_dict("list") == {"Row name": row_names, **columns}


def test_a_table_printed_by_r_after_sorting():
    text = "   time status note\n14    3      1  a b\n2    11      0     \n9   150      1    c\n"
    frame = read(text).frame
    assert frame[["time", "status"]].to_numpy().tolist() == [[3, 1], [11, 0], [150, 1]]
    assert frame["note"].tolist()[::2] == ["a b", "c"]


def test_aligned_columns_keep_single_spaces():
    table = read("Follow up   Dead   Arm\n13          1      Low dose\n9           0      None\n")
    assert table.frame.to_dict("list") == {
        "Follow up": [13, 9],
        "Dead": [1, 0],
        "Arm": ["Low dose", "None"],
    }


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (HEADER + "13,5,1,A\n" + BODY, 2),
        (HEADER + BODY + "4,1,\n13,5,1,\n", 7),
        (HEADER + BODY + "13,1", 6),
        ((HEADER + "1,A\n" + BODY).replace(",", " "), 2),
    ],
)
def test_rows_out_of_line_are_kept_and_listed(text, row):
    table = read(text)
    assert list(table.damaged) == [row]
    assert row in table.frame.index
    assert f"row {row}" in said(table)


def test_short_rows_are_padded_and_named():
    table = read(HEADER + "4,1\n" + BODY)
    assert to_labels(table.frame["arm"]).isna().tolist() == [True] + [False] * 4
    assert "fewer cells than columns in row 2" in said(table)


def test_ditto_marks_that_swallow_a_row_are_named():
    assert "row 2" in said(read(HEADER + '4,1,"\n7,0,"\n' + BODY))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t\n13\n9\n", [13, 9]),
        ("t\n13,5\n9\n", [13.5, 9]),
        ("t,s\n1.234,1\n987,0\n", [1.234, 987]),
        ("t,s\n1.234,1\n2.345,0\nlost,1\n", [1.234, 2.345, np.nan]),
        ('t,s\n"1,234",1.5\n987,0\n', [1234, 987]),
        ('t,s\n"13,5",1\n"1,234",0\n', [13.5, 1.234]),
        ("t;s\n1.234;1,5\n987;0\n", [1234, 987]),
        ("t;s, x\n1,5;a, b\n2,5;c, d\n", [1.5, 2.5]),
        ("t,s\n1,a;b;c\n2,d;e;f\n", [1, 2]),
    ],
)
def test_decimal_marks(text, expected):
    table = read(text)
    np.testing.assert_array_equal(to_numbers(table.frame["t"], table), expected)


@pytest.mark.parametrize(
    "text",
    [
        "t;s\n1.234;1\n987;0\n",
        't,s\n"1,234",1\n987,0\n',
        "t;s;code\n1.234;1;174.9\n987;0;162.3\n",
        't,s,sites\n1.234,1,"1,2"\n987,0,3\n',
    ],
)
def test_a_doubtful_column_is_asked_about_only_when_used(text):
    table = read(text)
    assert to_numbers(table.frame["s"], table).tolist() == [1, 0]
    with pytest.raises(ChoiceNeededError):
        to_numbers(table.frame["t"], table)


def test_codes_stay_text():
    frame = read("id,nhs,t\n007,12345678901234567,1\n07,12345678901234568,2\n").frame
    assert frame["id"].tolist() == ["007", "07"]
    assert frame["nhs"].nunique() == 2


@pytest.mark.parametrize("last", ["1.5", "NA", "lost", "1,5"])
def test_a_long_column_is_exact_whatever_ends_it(last):
    times = np.random.default_rng(1).exponential(100, 3000).tolist()
    table = read("id;t\n" + "".join(f"P{i};{t!r}\n" for i, t in enumerate(times)) + f"Q;{last}\n")
    expected = [*times, 1.5 if last[0] == "1" else np.nan]
    np.testing.assert_array_equal(to_numbers(table.frame["t"], table), expected)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1252", "Überlebenszeit Verstorben Größe"),
        ("cp1252", "Durée Décès Traité"),
        ("cp1252", "Días Niño µg"),
        ("mac_roman", "Durée Décès Traité"),
        ("mac_roman", "Días Defunción Niño"),
        ("mac_roman", "Años Estado Sí"),
        ("mac_roman", "Monate Todesfälle männlich"),
        ("mac_roman", "Tid Död Kön"),
        ("mac_roman", "Durée état Traitement"),
        ("cp1252", "Follow–up Patient’s Dose–escalation"),
        ("cp850", "Überleben Größe männlich"),
        ("cp1250", "Przeżycie Zgon Mężczyźni"),
        ("cp1250", "Přežití Úmrtí Léčba"),
        ("cp1254", "Sağkalım Ölüm İlaç"),
        ("cp1251", "Время Статус Контроль"),
        ("koi8_r", "Время Статус Контроль"),
        ("cp1253", "Χρόνος Κατάσταση Ομάδα"),
        ("cp1255", "זמן מצב קבוצה"),
        ("cp1256", "الوقت الحالة المجموعة"),
        ("cp932", "生存期間 転帰 プラセボ"),
        ("euc_jp", "生存期間 転帰 プラセボ"),
        ("iso2022_jp", "生存期間 転帰 プラセボ"),
        ("gbk", "生存时间 状态 治疗组"),
        ("big5", "存活時間 狀態 治療組"),
        ("cp949", "생존기간 상태 치료군"),
        ("utf-16-be", "生存時間 Статус é"),
        ("utf-32-le", "生存時間 Статус é"),
    ],
)
def test_encodings_from_three_words(encoding, words):
    time, status, arm = words.split()
    frame = read(f"{time},{status},arm\n{BODY.replace('A', arm)}".encode(encoding)).frame
    assert list(frame) == [time, status, "arm"]
    assert frame["arm"][2] == arm


def test_mixed_encodings_do_not_split_a_group():
    table = read((HEADER + "1,1,Traité\n2,1,Contrôle\n").encode() + b"3,0,Trait\xe9\n")
    assert table.frame["arm"].tolist() == ["Traité", "Contrôle", "Traité"]


@pytest.mark.parametrize(
    ("content", "settings", "message", "flag"),
    [
        ("", {}, "empty", None),
        ("\ufeff \n,,\n", {}, "empty", None),
        (HEADER, {}, "no rows", None),
        (bytes(range(256)) * 9, {}, "not a table", None),
        (b"%PDF-1.7", {}, "PDF", None),
        ((HEADER + BODY).encode("utf-16")[:-1], {}, "cut short", None),
        (HEADER + BODY + '4,1,"Mainta', {}, "row 6 is never closed", None),
        (HEADER + '4,1,"big\n5,1,"small"\n' + BODY, {}, "row 2 is never closed", None),
        ("time,status\n13,5,1\n9,5,0\n28,5,1\n", {}, "more cells", "--separator"),
        ("id,time\n1,13,1\n2,9,0\n3,28,1\n", {}, "more cells", "--separator"),
        ("Title\n13,1\n9,0\n", {}, "two columns", "--separator"),
        (HEADER + BODY, {"separator": "ab"}, "one character", "--separator"),
        (HEADER + BODY, {"encoding": "rot13"}, "not a known", "--encoding"),
        (b"a,b\n1,\xe9\n", {"encoding": "utf-8"}, "not valid", "--encoding"),
        (HEADER + BODY, {"header_row": 99}, "Row 99", "--header-row"),
    ],
)
def test_refusals(content, settings, message, flag):
    with pytest.raises(InputError, match=message) as caught:
        read(content, **settings)
    assert caught.value.flag == flag


def test_limits(monkeypatch):
    with pytest.raises(InputError, match="25,000 columns"):
        read("a," * 25_000 + "a\n")
    with pytest.raises(InputError, match="10,000,000 rows"):
        read("t\n" + "1\n" * 10_001_000)
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than"):
        read(HEADER + BODY)
