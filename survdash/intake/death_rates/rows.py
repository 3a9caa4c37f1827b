"""The rows of an uploaded life table as ages and numbers, with every bad row named."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import wording
from survdash.intake.cells.values import is_missing, to_labels, to_numbers
from survdash.intake.death_rates.ages import Age, read_age
from survdash.intake.death_rates.columns import RateColumns
from survdash.intake.table import Table
from survdash.notices import Notice

MOST_ROWS = 200_000
MOST_TABLES = 2_000


@dataclass(frozen=True, eq=False)
class Schedule:
    """One population's values in order of age, as the file gives them. NaN is an empty cell."""

    label: str
    column: str
    rows: list[int]
    ages: list[Age]
    values: NDArray[np.float64]
    # Every cell carries a percent sign.
    percent: bool


def named_rows(rows: list[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {wording.joined(map(str, sorted(rows)))}"


def _refuse(cells: pd.Series, bad: NDArray[np.bool_], problem: str, remedy: str) -> None:
    if bad.any():
        texts = cells[bad].astype("str").fillna("")
        named = [
            f"{row} ({wording.quoted(text) if text else 'empty'})" for row, text in texts.items()
        ]
        raise InputError(
            f"Column {wording.quoted(str(cells.name))} {problem} in "
            f"{'row' if len(named) == 1 else 'rows'} {wording.joined(named)}. {remedy}"
        )


def _numbers(cells: pd.Series, table: Table) -> tuple[NDArray[np.float64], bool]:
    missing = is_missing(cells)
    texts = cells.astype("str").str.strip()
    signed = texts.str.endswith("%", na=False).to_numpy(dtype=bool)
    percent = bool(signed.any() and (signed | missing).all())
    if not percent:
        _refuse(cells, signed, "has a percent sign only", "Write all its values in one way.")
    numbers = to_numbers(texts.str.removesuffix("%") if percent else cells, table)
    _refuse(cells, np.isnan(numbers) & ~missing, "is not a number", "Correct those cells.")
    _refuse(cells, numbers < 0, "is negative", "Correct those cells.")
    return numbers, percent


def _check_choices(table: Table, columns: RateColumns) -> str:
    if len(table.frame) > MOST_ROWS:
        raise InputError(f"The file has over {MOST_ROWS:,} rows. Keep the years that you need.")
    if columns.age is None or not columns.values:
        raise ChoiceNeededError("Choose the column of ages and the column of death probabilities.")
    used = [name for name in (columns.age, columns.sex, columns.year, *columns.values) if name]
    if len(set(used)) < len(used):
        raise InputError("One column is chosen twice. Give each column one meaning.")
    return columns.age


def read_schedules(table: Table, columns: RateColumns) -> tuple[list[Schedule], list[Notice]]:
    """Every population in the file, and notices about rows that belong to none."""
    age_column, frame = _check_choices(table, columns), table.frame
    labels = to_labels(frame[age_column])
    known = [*map(read_age, labels.categories), None]
    ages = [known[code] for code in labels.codes]
    ageless = np.array([age is None for age in ages], dtype=bool)
    empty = np.logical_and.reduce([is_missing(frame[name]) for name in columns.values])
    remarks, notices = ageless & empty, []
    if remarks.any():
        notices.append(
            Notice(
                "rows_without_age",
                f"Left out, with no age or value: {named_rows(list(frame.index[remarks]))}.",
            )
        )
    frame = frame[~remarks]
    if damaged := [row for row in table.damaged if row in frame.index]:
        raise InputError(
            f"The cells may be in the wrong columns in {named_rows(damaged)}: "
            f"{table.damaged[damaged[0]].rstrip('.')}. Correct the file."
        )
    remedy = "Write whole years, as 7, 5-9 or 110+. A spreadsheet may have turned 5-9 into a date."
    _refuse(frame[age_column], ageless[~remarks], "is not an age", remedy)
    kept = [age for age in ages if age]
    numbers = {name: _numbers(frame[name], table) for name in columns.values}
    rows, schedules = frame.index.tolist(), []
    for group, places in _groups(frame, columns).items():
        order = sorted(places, key=lambda place: kept[place].start)
        for name, (values, percent) in numbers.items():
            parts = (name, *group) if len(numbers) > 1 or not group else group
            own_rows, own_ages = [rows[n] for n in order], [kept[n] for n in order]
            label = ", ".join(parts)
            schedules.append(Schedule(label, name, own_rows, own_ages, values[order], percent))
    if not schedules:
        raise InputError("No row has an age. Choose another column of ages.")
    return schedules, notices


def _groups(frame: pd.DataFrame, columns: RateColumns) -> dict[tuple[str, ...], list[int]]:
    keys = []
    for name in filter(None, (columns.sex, columns.year)):
        _refuse(frame[name], is_missing(frame[name]), "has no value", "Fill in every row.")
        keys.append(list(to_labels(frame[name])))
    groups: dict[tuple[str, ...], list[int]] = {}
    for place in range(len(frame)):
        groups.setdefault(tuple(key[place] for key in keys), []).append(place)
    if len(groups) * len(columns.values) > MOST_TABLES:
        raise InputError(f"These columns make over {MOST_TABLES:,} tables. Check sex and year.")
    return groups


def is_open(age: Age) -> bool:
    return age.width == math.inf
