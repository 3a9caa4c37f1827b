from pathlib import Path

import pytest

from tests.command import analyzed, refused, run

AML = Path(__file__).parents[2] / "datasets" / "aml.csv"


def test_json_has_the_contracted_keys_and_the_answers_of_r():
    result = analyzed(AML, "--group", "arm")
    assert (result["rows_used"], result["excluded"]) == (23, [])
    assert [(g["label"], g["n"], g["events"], g["median"]) for g in result["groups"]] == [
        ("Maintained", 11, 7, 31),
        ("Nonmaintained", 12, 11, 23),
    ]
    assert result["groups"][0]["median_conf_high"] is None
    expected = {"statistic": 3.396389, "df": 1, "p_value": 0.065339}
    assert (result["logrank"].pop("test"), result["logrank"].pop("strata")) == ("logrank", [])
    assert result["logrank"] == pytest.approx(expected, abs=5e-7)


def test_without_a_group_there_is_one_and_no_test():
    result = analyzed(AML)
    assert [(group["n"], group["median"]) for group in result["groups"]] == [(23, 27)]
    assert result["logrank"] is None


def test_text_reads_back_and_prints_what_was_inferred():
    status, output, messages = run(AML, "--group", "arm")
    assert status == 0
    assert output.startswith("23 patients: 18 ")
    assert "χ² = 3.40 on 1 df, p = 0.065" in output
    assert "column 'weeks'" in messages


def test_excluded_rows_are_listed(tmp_path):
    (file := tmp_path / "a.csv").write_text("time,status\n3,1\n-4,1\n5,0\n")
    assert analyzed(file)["excluded"] == [{"row": 3, "reason": "time is negative (-4)"}]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "empty"),
        ("name,colour\na,red\nb,blue\n", "--time"),
        ("time,status\n1,1\n2,2\n3,2\n", "--event-value"),
        ("time\n1\n2\n", "--all-events"),
    ],
)
def test_doubt_stops_with_one_message(tmp_path, text, said):
    (file := tmp_path / "a.csv").write_text(text)
    message = refused(file)
    # The possible answers follow, after an empty line.
    asked = message.partition("\n\n")[0].strip()
    assert said in asked
    assert "\n" not in asked


def test_a_missing_file_is_named(tmp_path):
    assert "none.csv" in refused(tmp_path / "none.csv")


def test_cells_cannot_drive_the_terminal(tmp_path):
    (file := tmp_path / "a.csv").write_text("time,status,arm\n1,1,a\x1b[2J\n2,1,b\n3,0,b\n")
    _, output, messages = run(file, "--group", "arm")
    assert "\x1b" not in output + messages
