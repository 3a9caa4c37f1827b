"""The command says how it got its numbers, what it keeps out, and writes JSON that stays small."""

import json

import pytest

from tests.command import analyzed, refused, run

OUTCOME = "--time", "time", "--event", "status"


def written(tmp_path, name, cell, rows=204):
    path = tmp_path / "study.csv"
    lines = (f"{i * 37 % 211 + 1},{int(i % 4 > 0)},{cell(i)}" for i in range(rows))
    path.write_text("\n".join([f"time,status,{name}", *lines]), "utf-8")
    return path


def test_text_names_the_scale_of_intervals_and_the_method_for_ties(tmp_path):
    path = written(tmp_path, "age", lambda i: 40 + i % 37)
    _, text, _ = run(path, *OUTCOME, "--covariate", "age", "--match", "sas")
    assert "on the log-log scale" in text
    assert "Breslow's method for ties" in text


def test_a_column_that_looks_identifying_is_refused_with_the_way_to_allow_it(tmp_path):
    arguments = written(tmp_path, "x", lambda i: 104_729 + 3001 * i), *OUTCOME, "--covariate", "x"
    assert "--allow-column" in refused(*arguments)
    assert analyzed(*arguments, "--allow-column", "x")["analyses"][-1]["tables"]


@pytest.mark.parametrize("name", ["hospital", "Hospital code", "surgeon_code"])
def test_many_codes_do_not_become_a_number(tmp_path, name):
    path = written(tmp_path, name, lambda i: 100 + i % 51, rows=300)
    assert "has 51 different values" in refused(path, *OUTCOME, "--covariate", name)


def test_days_in_hospital_are_a_number(tmp_path):
    path = written(tmp_path, "hospital_days", lambda i: 1 + i % 30)
    cox = analyzed(path, *OUTCOME, "--covariate", "hospital_days")["analyses"][-1]
    assert "each rise of 1 in hospital_days" in cox["sentences"][0]


def test_the_steps_of_a_curve_take_a_line_each_and_can_be_left_out(tmp_path):
    arguments = written(tmp_path, "âge", lambda i: 40 + i % 37), *OUTCOME, "--covariate", "âge"
    text = run(*arguments, "--json")[1]
    whole, brief = json.loads(text), analyzed(*arguments, "--include", "cox")
    assert text.isascii()
    assert "âge" in whole["analyses"][-1]["sentences"][0]
    assert len(whole["analyses"][0]["tables"][-1]["rows"]) == 204
    assert text.count("\n") < 3 * 204
    assert brief == whole | {"analyses": whole["analyses"][-1:]}


def test_each_analysis_in_the_json_names_the_landmark(tmp_path):
    path = written(tmp_path, "age", lambda i: 40 + i % 37)
    for analysis in analyzed(path, *OUTCOME, "--covariate", "age", "--landmark", 9)["analyses"]:
        assert any("landmark" in sentence for sentence in analysis["methods"])
