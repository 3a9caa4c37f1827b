"""Seeded tables written in random dialects, whole and damaged."""

import csv
import io
import random

import numpy as np
import pytest

from survdash.errors import InputError
from survdash.intake.cells.values import to_labels, to_numbers
from survdash.intake.files.read import read_table

ARMS = ["None", "Low dose", "a, b", "x;y", '5" port', "two\nlines", "Traité", ">65", "p|q", "#2"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def random_file(rng):
    n = rng.randint(3, 40)
    decimal, gap = rng.choice(".,"), rng.choice(["", "NA", "n/a", ".", "#N/A"])
    times = [rng.randint(1, 300_000) / 100 for _ in range(n)]
    times[rng.randrange(n)] = np.nan
    arms = rng.choices(rng.sample(ARMS, 3), k=n)
    style, marks = (
        rng.choice([".2f", ",.2f"]),
        str.maketrans(".,", ",." if decimal == "," else ".,"),
    )
    columns = {
        "id": [f"P{i}" for i in range(n)],
        "time": [gap if np.isnan(t) else format(t, style).translate(marks) for t in times],
        "status": rng.choices("01", k=n),
        "study arm": arms,
    }
    names = rng.sample(list(columns), 4)
    rows = rng.choice([[], [["A trial"]], [["# exported"], []], [["Trial", "", "", ""], [""] * 4]])
    rows.append(names)
    row_numbers, trailing = [], rng.choice([[], [""]])
    for i in range(n):
        if rng.random() < 0.05:
            rows.append([])
        rows.append([columns[name][i] for name in names] + trailing)
        row_numbers.append(len(rows))
    rows += rng.choice([[], [[], ["Source: the registry"]], [[""] * 4]])
    out = io.StringIO()
    csv.writer(
        out,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=csv.QUOTE_ALL if "two\nlines" in arms else rng.choice([0, csv.QUOTE_ALL]),
    ).writerows(rows)
    return out.getvalue().encode(rng.choice(ENCODINGS)), names, row_numbers, times, arms


def check_round_trip(seed):
    content, names, row_numbers, times, arms = random_file(random.Random(seed))
    table = read_table(content, "trial.csv")
    assert list(table.frame) == names, seed
    assert table.frame.index.tolist() == row_numbers, seed
    assert not table.damaged, seed
    np.testing.assert_array_equal(to_numbers(table.frame["time"], table), times, str(seed))
    assert list(to_labels(table.frame["study arm"])) == arms, seed
    assert read_table(content, "trial.csv", table.reading).frame.equals(table.frame), seed


def check_damage(seed):
    rng = random.Random(seed)
    content = bytearray(random_file(rng)[0])
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        stop = rng.choice([at, at + 1, at + 30, len(content)])
        content[at:stop] = rng.choice([b"", b'"', b",", b"\n", b"\0", rng.randbytes(5)])
    try:
        table = read_table(bytes(content), "trial.csv")
    except InputError as error:
        message = str(error)
    else:
        assert table.frame.size, seed
        assert table.frame.columns.is_unique, seed
        assert set(table.damaged) <= set(table.frame.index), seed
        return
    assert message.endswith("."), seed


@pytest.mark.parametrize("check", [check_round_trip, check_damage])
@pytest.mark.parametrize("start", [0, 50])
def test_random_files(check, start):
    for seed in range(start, start + 50):
        check(seed)
