"""Units, words and codes in cells: read where they are clear, and otherwise as the user says."""

import json

import numpy as np
import pytest

from survdash.cohort.variables import read_numbers
from survdash.intake.cells.meanings import as_meant
from survdash.intake.cells.odd_cells import odd_cells
from survdash.intake.cells.values import to_numbers
from survdash.plan import Plan
from survdash.plan.meanings import CellMeaning
from survdash.sections.blocks.section import Section
from survdash.sections.report.methods import methods_section
from tests.command import run
from tests.survdash.intake.infer.audit import (
    DATES,
    DAYS,
    DEATH,
    N,
    changed,
    coded,
    csv_of,
    is_right,
    read,
    sheet,
)

STATUS = {"status": coded("Dead", "Alive")}
NAN = float("nan")


def meaning(column, text, read_as):
    return Plan(meanings=(CellMeaning(column=column, text=text, read_as=read_as),))


@pytest.mark.parametrize(
    ("name", "cells", "numbers"),
    [
        ("t", ["12 mo", "7mo.", "3.5 months"], [12, 7, 3.5]),
        ("t", ["6 mo", "8 mo", "2 yrs", "1y 3m"], [6, 8, 24, 15]),
        ("weeks", ["3", "4", "5", "14 d"], [3, 4, 5, 2]),
        ("t", ["3", "4", "5", "14 d"], [3, 4, 5, NAN]),
        ("Ki-67", ["45%", "5 %", "0"], [45, 5, 0]),
        ("Ki-67", ["45%", "5%", "0.3"], [NAN, NAN, 0.3]),
        ("size", ["2 cm", "20 mm"], [NAN, NAN]),
        ("stage", ["1a", "2a"], [NAN, NAN]),
        ("nodes", [">15", "3", "4"], [NAN, 3, 4]),
    ],
)
def test_units_are_read_only_where_they_are_clear(name, cells, numbers):
    table = sheet({name: cells, "other": ["a"] * len(cells)})
    np.testing.assert_allclose(to_numbers(table.frame[name], table), numbers)


def test_the_cells_unit_is_the_files_and_is_converted_to_another():
    columns = {"Survival": [f"{day} weeks" for day in DAYS], **STATUS}
    assert (is_right(read(columns)), read(columns).unit) == (True, "weeks")
    in_days = read(columns, Plan().changed("columns.unit", "days"))
    assert in_days.data.time.tolist() == [7 * day for day in DAYS]


def test_more_than_a_time_is_censored_there():
    assert is_right(read({"days": changed(DAYS, p0=f">{DAYS[0]}"), **STATUS}))


@pytest.mark.parametrize(
    ("cells", "odd"),
    [
        ([60, 70, -1, 80, 90, -1], ["-1"]),
        ([41, 45, 999, 52, 63, 70], ["999"]),
        ([-1, -3, 2, 5, 0, 4], []),
        ([-1, 1, 1, -1, 0, 1], []),
        ([3, ">15", 4, 0, "many", "many"], ["many", ">15"]),
        (["EU", "NA", "AS", "EU", "NA", "AS"], ["NA"]),
        (["male", "NA", "female", "male", "NA", "male"], []),
    ],
)
def test_odd_cells_are_pointed_out(cells, odd):
    assert [each.text for each in odd_cells(sheet({"x": cells, "y": range(6)}), "x")] == odd


def test_a_code_in_a_covariate_is_noticed_until_it_is_marked_missing():
    columns = {"days": DAYS, "score": changed(range(50, 50 + N), p2=-1), **STATUS}
    assert "holds -1 in 1 row" in read_numbers(read(columns), "score").notices[0]
    marked = read_numbers(read(columns, meaning("score", "-1", "?")), "score")
    assert (marked.notices, np.flatnonzero(marked.missing).tolist()) == ((), [2])
    real = read_numbers(read(columns, meaning("score", "-1", "-1")), "score")
    assert (real.notices, real.values[2]) == ((), -1)


def test_a_code_in_a_filter_is_noticed():
    columns = {"days": DAYS, "age": changed(range(50, 50 + N), p2=999), **STATUS}
    cohort = read(columns, Plan().changed("selection.filters", ("age>=60",)))
    assert any("holds 999" in notice for notice in cohort.notices)


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"days": changed(DAYS, p1="<1"), **STATUS}, ("days", "<1", str(DAYS[1]))),
        (
            {"days": DAYS, "status": changed(STATUS["status"], p1="gone")},
            ("status", "gone", "Dead"),
        ),
        ({**DATES, "Date of death": changed(DEATH, p0="abroad")}, ("Date of death", "abroad", "")),
        (
            {**DATES, "Date of death": changed(DEATH, p1="July")},
            ("Date of death", "july", DEATH[1]),
        ),
    ],
)
def test_a_cell_in_any_role_is_read_as_the_user_says(columns, said):
    cohort = read(columns, meaning(*said))
    assert is_right(cohort)
    assert "(1 row)" in cohort.meanings[0]


def test_a_date_that_is_not_known_is_no_blank():
    columns = {**DATES, "Date of death": changed(DEATH, p0="abroad")}
    assert read(columns, meaning("Date of death", "abroad", "?")).excluded["row"].tolist() == [2]


def test_the_file_as_read_is_left_alone():
    table = sheet({"x": [1, 999], "y": [1, 2]})
    assert np.isnan(as_meant(table, meaning("x", "999", "?").meanings).frame["x"].iloc[1])
    assert table.frame["x"].tolist() == [1, 999]


def test_na_is_kept_as_a_label_and_saved(tmp_path):
    file, saved = tmp_path / "audit.csv", str(tmp_path / "audit.json")
    file.write_bytes(csv_of({"days": DAYS, "region": ["EU", "NA", "n/a"] * 8, **STATUS}))
    flags = "--group", "region", "--read-as", "region", "NA", "NA", "--save-plan", saved
    for arguments in (flags, ("--plan", saved)):
        result = json.loads(run(str(file), *arguments, "--json")[1])
        assert [(group["label"], group["n"]) for group in result["groups"]] == [
            ("EU", 8),
            ("NA", 8),
        ]


def test_cells_outweigh_a_name_that_they_all_contradict():
    cohort = read({"Days": changed([f"{day} mo" for day in DAYS], p1=DAYS[1]), **STATUS})
    assert (is_right(cohort), cohort.unit) == (True, "months")


def test_methods_say_what_was_recoded_without_quoting_a_word():
    columns = {"days": changed(DAYS, p1="<1", p2="ask the ward"), **STATUS}
    said = (*meaning("days", "<1", "0.5").meanings, *meaning("days", "ask the ward", "40").meanings)
    cohort = read(columns, Plan(meanings=said))
    methods = methods_section(cohort, cohort.plan, [Section("Patients", ())])
    told = "In days, '<1' was treated as 0.5. In days, one entry was corrected."
    assert told in methods.blocks[0].text
