"""A small run of the benchmark: no sheet is misread, and three in four need no question."""

from collections import Counter

import pytest

from tests.clinic_sheets.judge import judge
from tests.clinic_sheets.sheets import make_sheet

pytestmark = pytest.mark.usefixtures("readers_in_this_process")

SEED, SHEETS = 1, 60


def test_no_sheet_is_misread_and_three_in_four_are_read_without_a_question(tmp_path):
    verdicts = {number: judge(make_sheet(SEED, number), tmp_path) for number in range(SHEETS)}
    assert {number: v.detail for number, v in verdicts.items() if v.kind == "wrong"} == {}
    assert Counter(verdict.kind for verdict in verdicts.values())["right"] >= 0.75 * SHEETS
