"""Count the invented clinic sheets that are read right without flags, asked about, or misread.

Run from the project root: python -m benchmarks.clinic_sheets --sheets 200 --seed 1
The sheets and their judge are in tests/clinic_sheets.
"""

from __future__ import annotations

import argparse
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tests.clinic_sheets.judge import VERDICTS, judge
from tests.clinic_sheets.sheets import make_sheet


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sheets", type=int, default=200, metavar="N")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the files here")
    return parser


def _report(seed: int, sheets: int, folder: Path) -> None:
    by_layout: dict[str, Counter[str]] = {}
    for number in range(sheets):
        sheet = make_sheet(seed, number)
        verdict = judge(sheet, folder)
        by_layout.setdefault(sheet.record.layout, Counter())[verdict.kind] += 1
        if verdict.kind != "right":
            outcome = ", ".join(f"{c.role} = {c.name}" for c in sheet.record.columns)
            print(f"{verdict.kind.upper()} {sheet.name}: {sheet.record.layout}")
            print(f"  Header: {sheet.header}")
            print(f"  Truth: {outcome}; deaths {sheet.record.deaths}; bad rows {sheet.slips}")
            print(f"  {verdict.detail}\n", flush=True)
    for layout, counts in sorted(by_layout.items()):
        print(f"{layout}: {_tally(counts)}")
    print(f"All {sheets} sheets: {_tally(sum(by_layout.values(), Counter()))}")


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[kind]} {kind}" for kind in VERDICTS)


def main(argv: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        _report(options.seed, options.sheets, folder)


if __name__ == "__main__":
    main()
