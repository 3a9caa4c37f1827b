"""The generator repeats itself, and the judge tells a right reading from a wrong one."""

from dataclasses import replace

import pytest

from benchmarks.clinic_sheets import main
from tests.clinic_sheets.judge import judge
from tests.clinic_sheets.sheets import Sheet, make_sheet
from tests.clinic_sheets.study import LISTED, Fate, Record

FATES = {2: Fate(5, True), 3: Fate(8, False), 4: LISTED, 5: Fate(13, True)}


def small_sheet(fates=FATES, header="time_days,event", **record):
    content = f"{header}\n5,1\n8,0\n,1\n13,1\n".encode()
    return Sheet("a.csv", content, header.split(","), Record("", [], [], **record), fates, [])


def test_a_seed_fixes_the_sheets():
    first, again, other = ([make_sheet(seed, n).content for n in range(20)] for seed in (1, 1, 2))
    assert first == again
    assert not set(first) & set(other)


def test_every_layout_and_file_type_turns_up():
    sheets = [make_sheet(1, number) for number in range(200)]
    assert len({sheet.record.layout for sheet in sheets}) == 8
    assert {sheet.name.rpartition(".")[2] for sheet in sheets} == {"csv", "tsv", "xlsx"}


def test_the_true_reading_is_right(tmp_path):
    assert judge(small_sheet(), tmp_path).kind == "right"


@pytest.mark.parametrize(
    ("change", "detail"),
    [
        ({2: Fate(6, True)}, "Row 2 is dead at 5, not dead at 6"),
        ({3: Fate(8, True)}, "Row 3 is alive at 8, not dead at 8"),
        ({4: Fate(2, True)}, "Row 4 is sound but excluded"),
        ({5: LISTED}, "Row 5 is used but should be listed"),
        ({6: LISTED}, "Row 6 is neither used nor listed"),
        ({2: replace(FATES[2], time=6, may_be_listed=True)}, "Row 2 is dead at 5"),
    ],
)
def test_one_row_that_differs_is_wrong(change, detail, tmp_path):
    verdict = judge(small_sheet(FATES | change), tmp_path)
    assert verdict.kind == "wrong"
    assert detail in verdict.detail


@pytest.mark.parametrize("record", [{"unit": "months"}, {"needs_question": True}])
def test_another_unit_or_a_lucky_guess_is_wrong(record, tmp_path):
    assert judge(small_sheet(**record), tmp_path).kind == "wrong"


def test_a_stop_is_a_question(tmp_path):
    verdict = judge(small_sheet(), tmp_path, "--time", "absent")
    assert verdict.kind == "asked"
    assert "absent" in verdict.detail


def test_the_benchmark_counts_every_sheet_and_keeps_the_files(tmp_path, capsys):
    main(["--sheets", "4", "--seed", "3", "--keep", str(tmp_path / "kept")])
    counts = capsys.readouterr().out.splitlines()[-1].partition(": ")[2]
    assert sum(int(count.split()[0]) for count in counts.split(", ")) == 4
    assert len(list((tmp_path / "kept").iterdir())) == 4
