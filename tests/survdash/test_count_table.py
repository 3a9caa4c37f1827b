"""The SQL and the commands of docs/large-data.md give the results of the rows."""

import csv
import re
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.sections.report import data_notices
from tests.command import analyzed, refused
from tests.tolerances import EXACT, OPTIMISED

DOC = (Path(__file__).parents[2] / "docs" / "large-data.md").read_text("utf-8")
QUERIES = re.findall(r"```sql\n(.*?)```", DOC, re.DOTALL)
FLAGS = [shlex.split(line) for line in re.findall(r"survdash analyze counts.csv (.*)", DOC)]
PATIENTS = 3000
NULLS = {"days": 40, "status": 30, "arm": 25, "all three": 7}


@pytest.fixture(scope="module")
def database():
    rng = np.random.default_rng(8)
    arm, stage = rng.integers(3, size=PATIENTS), rng.integers(2, size=PATIENTS)
    life = 20 * rng.weibull(1.4, PATIENTS) * np.exp(-0.2 * arm - 0.4 * stage)
    seen = rng.uniform(0, 40, PATIENTS)
    days = np.ceil(np.minimum(life, seen))
    columns = {
        "entry_day": np.where(days > 3, 3 * rng.integers(2, size=PATIENTS), 0),
        "days": days.astype(int),
        "status": np.where(life <= seen, "dead", "alive"),
        "arm": np.array(["A", "B", "C"])[arm],
        "stage": np.array(["early", "late"])[stage],
        "centre": rng.choice(["north", "south"], PATIENTS),
    }
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE registry ({', '.join(columns)})")
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        database.executemany("INSERT INTO registry VALUES (?, ?, ?, ?, ?, ?)", rows)
        for block, (name, n) in enumerate(NULLS.items()):
            for column in ("days", "status", "arm") if name == "all three" else (name,):
                update = f"UPDATE registry SET {column} = NULL WHERE rowid BETWEEN ? AND ?"
                database.execute(update, (100 * block + 1, 100 * block + n))
        database.execute("UPDATE registry SET stage = NULL WHERE rowid BETWEEN 1001 AND 1012")
        yield database


def export(database, query, path, null=""):
    cursor = database.execute(query)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(column[0] for column in cursor.description)
        writer.writerows([null if cell is None else cell for cell in row] for row in cursor)
    return path


def close_to(row, tolerance):
    return {k: pytest.approx(v, rel=tolerance) if type(v) is float else v for k, v in row.items()}


def tables(analysis):
    return {table["name"]: table["rows"] for table in analysis["tables"]}


@pytest.mark.parametrize(
    ("query", "flags"), [*zip(QUERIES, FLAGS, strict=True)], ids=["plain", "more"]
)
def test_the_count_table_gives_the_results_of_the_rows(database, tmp_path, query, flags):
    exact = ["curves", "test", "effects", "rates", "life-table"]
    fitted = ["cox", "cox-checks", "parametric-model", "parametric-groups"]
    every_row = re.sub(r", COUNT.*|GROUP BY.*", "", query)
    counts, rows = (
        analyzed(export(database, sql, tmp_path / "file.csv"), *flags, "--include", *exact, *fitted)
        for sql in (query, every_row)
    )
    assert counts["rows_read"] < rows["rows_read"] / 2
    assert counts["groups"] == rows["groups"]
    assert counts["logrank"]["statistic"] == pytest.approx(rows["logrank"]["statistic"], rel=EXACT)
    assert {analysis["key"] for analysis in counts["analyses"]} == {*exact, *fitted}
    for ours, theirs in zip(counts["analyses"], rows["analyses"], strict=True):
        tolerance = EXACT if ours["key"] in exact else OPTIMISED
        assert tables(ours).keys() == tables(theirs).keys() != set()
        for name, table in tables(theirs).items():
            assert tables(ours)[name] == [close_to(row, tolerance) for row in table], name
        assert ours["sentences"] == theirs["sentences"]


def test_the_risk_table_is_what_the_database_counts(database, tmp_path):
    path = export(database, QUERIES[0], tmp_path / "counts.csv")
    curves = analyzed(path, *FLAGS[0], "--include", "curves")["analyses"][0]
    at_risk = "SELECT COUNT(*) FROM registry WHERE arm = ? AND days >= ? AND status IS NOT NULL"
    rows = [row for table in tables(curves).values() for row in table if "n_risk" in row]
    assert len(rows) > 100
    for row in rows:
        assert (row["n_risk"],) == database.execute(at_risk, (row["group"], row["time"])).fetchone()


@pytest.mark.parametrize("null", ["", "NULL", r"\N"])
@pytest.mark.parametrize("order", ["ASC", "DESC"])
def test_every_patient_with_a_null_is_accounted_for(database, tmp_path, null, order):
    query = QUERIES[0].replace(";", f" ORDER BY days {order}, status {order}, arm {order}")
    result = analyzed(export(database, query, tmp_path / "counts.csv", null), *FLAGS[0])
    lost = sum(NULLS.values())
    assert [group["label"] for group in result["groups"]] == ["A", "B", "C"]
    assert sum(group["n"] for group in result["groups"]) == PATIENTS - lost
    notice = f"The exclusions leave out {lost} patients, counted in {len(result['excluded'])} rows."
    assert notice in result["notices"]


def test_the_read_back_and_the_report_tell_rows_from_patients():
    table = read_table(b"days,died,n_patients\n1,1,40\n2,0,9\n,1,300\n4,1,0\n", "counts.csv")
    cohort = build_cohort(table, suggest(table, Plan()).plan)
    assert cohort.read_back == "49 patients: 40 died, 9 censored, 2 rows excluded"
    assert "The excluded rows stand for 300 patients." in data_notices(cohort)


def small_file(folder, header, cells=(40, 1, 9)):
    path = folder / "counts.csv"
    path.write_text(f"days,died,{header}\n" + "5,1,{}\n8,0,{}\n9,1,{}\n".format(*cells))
    return path


@pytest.mark.parametrize("name", ["n_patients", "COUNT(*)", "patient_count", "Number of patients"])
def test_a_clear_count_is_used_unless_it_is_declined(tmp_path, name):
    path = small_file(tmp_path, name)
    result = analyzed(path)
    assert result["groups"][0]["n"] == 50
    assert f"Patients in each row: column '{name}'" in result["inferred"]
    assert analyzed(path, "--no-count")["groups"][0]["n"] == 3


@pytest.mark.parametrize("name", ["count", "n", "cnt", "Freq", "total", "patients", "weight"])
def test_a_doubtful_count_is_asked_about(tmp_path, name):
    path = small_file(tmp_path, name)
    message = refused(path)
    assert f"'{name}'" in message
    assert "--count or --no-count" in message
    assert analyzed(path, "--count", name)["groups"][0]["n"] == 50
    assert "contradict" in refused(path, "--count", name, "--no-count")


def test_serial_numbers_are_not_taken_for_a_count(tmp_path):
    assert "--no-count" in refused(small_file(tmp_path, "Subjects No", (1, 2, 3)))


@pytest.mark.parametrize(("header", "cells"), [("N", (0, 2, 1)), ("id,n", ("a,4", "b,2", "c,7"))])
def test_rows_of_single_patients_get_only_a_notice(tmp_path, header, cells):
    result = analyzed(small_file(tmp_path, header, cells))
    assert result["groups"][0]["n"] == 3
    assert any("looks like a count" in notice for notice in result["notices"])


def test_a_flag_overrides_the_saved_choice_either_way(tmp_path):
    path, plan = small_file(tmp_path, "n_patients"), tmp_path / "plan.json"
    analyzed(path, "--save-plan", plan)
    assert analyzed(path, "--plan", plan, "--no-count")["groups"][0]["n"] == 3
    analyzed(path, "--no-count", "--save-plan", plan)
    assert analyzed(path, "--plan", plan)["groups"][0]["n"] == 3
    assert analyzed(path, "--plan", plan, "--count", "n_patients")["groups"][0]["n"] == 50
