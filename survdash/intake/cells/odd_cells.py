"""Cells that may not mean what they seem to: codes for unknown, and words among numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from survdash.intake.cells.dates.column import DateColumn
from survdash.intake.cells.durations import Numbers, rough_numbers
from survdash.intake.cells.headers import Header
from survdash.intake.cells.labels import spelling_key
from survdash.intake.cells.sampling import holds_dates
from survdash.intake.cells.values import cell_text, is_missing, to_labels
from survdash.intake.ledger import Mask
from survdash.intake.table import Table, per_table

# "code": a number such as 999. "word": text among numbers or dates. "gap": "NA" among short labels.
Kind = Literal["code", "word", "gap"]

MOST_ODD_TEXTS = 30
_HIGH_CODES = np.array(
    [
        *(99, 99.9, 99.99, 777, 888, 998, 999, 999.9, 999.99, 7777, 8888, 9998, 9999, 9999.9),
        *(9999.99, 88888, 99999, 999999, 9999999),
    ]
)
_LOW_CODES = np.array([-1, -2, -4, -7, -8, -9, -77, -88, -98, -99, -777, -888, -998, -999, -9999])
# A code stands this many times beyond every real value, or is this many times as common as any
# value within a tenth of it.
_CODE_GAP, _CODE_HEAP = 1.5, 3
_LONGEST_ABBREVIATION = 4


@dataclass(frozen=True)
class OddCell:
    text: str
    kind: Kind
    count: int
    first_row: int


@per_table
def odd_cells(table: Table, column: str) -> tuple[OddCell, ...]:
    """The commonest first, leaving out those whose meaning the user has given."""
    settled = {spelling_key(each.text) for each in table.meanings if each.column == column}
    found = (odd for odd in _odd_cells(table, column) if spelling_key(odd.text) not in settled)
    return tuple(sorted(found, key=lambda odd: -odd.count))


def _odd_cells(table: Table, column: str) -> Iterator[OddCell]:
    cells = table.frame[column]
    if pd.api.types.is_bool_dtype(cells):
        return
    if not pd.api.types.is_numeric_dtype(cells) and holds_dates(cells):
        dates = DateColumn.of(cells)
        no_date = ~dates.readable | dates.days.placeholder
        yield from _tallied(cells, (no_date & ~dates.blank)[dates.codes], "word")
        if Header.of(column).is_event_date:
            yield from _tallied(cells, _heaped_last_day(dates), "code")
        return
    numbers, marked = rough_numbers(cells, table)
    unreadable = np.isnan(numbers) & ~is_missing(cells)
    if np.isfinite(numbers).sum() >= max(1, unreadable.sum()):
        yield from _tallied(cells, unreadable | marked, "word")
        for code in likely_codes(numbers):
            where = numbers == code
            yield OddCell(f"{code:.10g}", "code", int(where.sum()), int(cells.index[where][0]))
    elif column in table.unknowns and _holds_abbreviations(cells):
        gaps = table.unknowns[column]
        yield from _tallied(gaps, (gaps.str.lower() == "na").to_numpy(dtype=bool), "gap")


def _heaped_last_day(dates: DateColumn) -> Mask:
    """The rows that share one late date, if too many do: the day on which the study closed."""
    counts = dates.counts() * (dates.readable & ~dates.days.placeholder)
    heap, *others = np.argsort(-counts, kind="stable")
    day = np.fmax.reduce(list(dates.days.readings.values()))
    earliest = np.fmin.reduce(list(dates.days.readings.values()))
    usual = counts[others[0]] if others else 0
    heaped = usual > 0 and counts[heap] >= max(_CODE_HEAP * usual, counts.sum() / 10)
    latest = counts[earliest > day[heap]].sum() <= counts.sum() / 5
    found: Mask = (dates.codes == heap) & bool(heaped and latest)
    return found


def _holds_abbreviations(cells: pd.Series) -> bool:
    """Beside EU and SA, "NA" may be North America. Beside M and F it is a gap."""
    labels = to_labels(cells).categories
    return any(1 < len(label) <= _LONGEST_ABBREVIATION and label.isupper() for label in labels)


def _tallied(cells: pd.Series, where: Mask, kind: Kind) -> Iterator[OddCell]:
    odd = cells[where].astype(object)
    for value, count in odd.value_counts().head(MOST_ODD_TEXTS).items():
        yield OddCell(cell_text(value).strip(), kind, int(count), int(odd.index[odd == value][0]))


def likely_codes(numbers: Numbers) -> Iterator[float]:
    high, low = np.isin(numbers, _HIGH_CODES), np.isin(numbers, _LOW_CODES)
    others = numbers[~high & (numbers >= 0)]
    if not len(others):
        return
    highest = others.max()
    # Beside other negative numbers, or beside 0 and 1 alone, -1 is a value like them.
    negative = np.unique(numbers[numbers < 0])
    if highest > 1 and len(negative) <= 2 and low.sum() == (numbers < 0).sum():
        yield from negative.tolist()
    for code, count in zip(*np.unique(numbers[high], return_counts=True), strict=True):
        near = others[np.abs(others - code) <= code / 10]
        commonest = np.unique(near, return_counts=True)[1].max(initial=1)
        # In a large study, values recorded as whole numbers heap beside those that are not.
        whole = np.count_nonzero(others == np.floor(others)) / len(others)
        usual = max(commonest, whole * len(near) / (code / 5))
        if code > _CODE_GAP * highest or count >= _CODE_HEAP * usual:
            yield float(code)
