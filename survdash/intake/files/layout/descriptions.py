"""Rows under the column names that describe the columns: units, types and longer names."""

from __future__ import annotations

import re

from survdash.intake.cells.vocabulary import Meaning, meaning_of
from survdash.intake.files.grid import Grid, Positions
from survdash.intake.files.layout.sample import Sample, depth, pattern_of

MOST_ROWS = 5
UNITS = "units below the column names"
TYPES = "types below the column names"
DESCRIPTIONS = "descriptions below the column names"
_UNIT = re.compile(
    r"[-–—=:]*|\(\D*\)|\[\D*\]|(in )?(days|weeks|months|years)|[dmy]{2,4}([./-][dmy]{2,4}){2}"
    r"|[(\[]?(0/1|1/0|y/n|yes/no)[)\]]?|%|kg|cm|mm",
    re.IGNORECASE,
)
# As Orange, R, pandas, databases, TCGA and Qualtrics write them.
_TYPE = re.compile(
    r"[<(\[]?(continuous|discrete|categor(y|ical)|nominal|ordinal|binary|scale|numeric(al)?|number"
    r"|num|u?int(eger)?\d*|(big|small|tiny)int|float\d*|double|dbl|real|decimal|bool(ean)?|logical"
    r"|lgl|str(ing)?|text|n?(var)?char(acter)?|chr|factor|fct|object|date|datetime(64)?|dttm|time"
    r"|timestamp|class|meta|ignore|weight|feature|target)(\([\d, ]+\)|\[\w+\])?[>)\]]?"
    r'|CDE_ID:\d*|\{"ImportId".*',
    re.IGNORECASE,
)
_TYPE_LETTERS = frozenset("cdstmiw")
_KEY = re.compile(r"[(\[]?(\d ?[=:] ?\D+){2,}")  # 0 = alive, 1 = dead
_LIST_OF_CODES = re.compile(r"\d( \d)+")


def find_descriptions(grid: Grid, rows: Positions, head: Sample) -> dict[str, Positions]:
    """Of the first of `rows`, those that describe the columns, by what they hold."""
    found = dict[str, list[int]]()
    if len(rows) < 2 or len(grid.columns) < 2:
        return {}
    top = Sample(grid, rows[: depth(grid, 100)], head)
    for at in range(min(MOST_ROWS, len(top.positions) - 1)):
        if _is_units(top, at) and not _is_units(top, at + 1):
            kind = UNITS
        elif is_types(top, at):
            kind = TYPES
        elif _is_description(top, at):
            kind = DESCRIPTIONS
        else:
            break
        found.setdefault(kind, []).append(at)
    return {kind: rows[places] for kind, places in found.items()}


def _is_units(sample: Sample, at: int) -> bool:
    return all(_UNIT.fullmatch(cell) or _KEY.fullmatch(cell) for cell in sample.text[at])


def is_types(sample: Sample, at: int) -> bool:
    cells = sample.text[at]
    values = cells[sample.value[at] & sample.value_columns]
    if not sample.value_columns.any() or not all(map(_LIST_OF_CODES.fullmatch, values)):
        return False
    if sample.repeats_a_category(at):
        return False
    filled = cells[sample.filled[at]]
    if len(filled) > 1 and set(filled) <= _TYPE_LETTERS:
        return True
    # Beside "continuous", Orange lists the categories of the other columns.
    words = cells[sample.word[at]]
    return "continuous" in words or (bool(len(words)) and all(map(_TYPE.fullmatch, words)))


def _is_description(sample: Sample, at: int) -> bool:
    """Whether it has words over all the values, and nothing that resembles a patient's cells."""
    over_values = sample.text[at, sample.value_columns]
    has_key = any(map(_KEY.fullmatch, sample.text[at]))
    used = sample.value_columns if has_key else sample.filled[at + 1 :].any(axis=0)
    if len(set(over_values)) < 2 or not sample.word[at, used].all():
        return False
    if not has_key and any(
        re.match(r"\W*\d", text) or meaning_of(text) == Meaning.UNKNOWN for text in over_values
    ):
        return False
    identifiers = (
        (sample.text[at, column], sample.text[-1, column])
        for column in (~sample.value_columns).nonzero()[0]
    )
    return not sample.repeats_a_category(at) and not any(
        re.search(r"\d", own) and pattern_of(own) == pattern_of(other) for own, other in identifiers
    )
