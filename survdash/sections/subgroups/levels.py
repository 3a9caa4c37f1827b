"""A column of the file as the levels of a subgroup analysis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from survdash.cohort import variables
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.cuts import cut_points, read_bands, rule_text
from survdash.errors import InputError
from survdash.intake.ledger import Mask
from survdash.intake.wording import joined, quoted, rows
from survdash.notices.message import Message, advised, private
from survdash.plan.selection import Cut
from survdash.plan.subgroups import MOST_LEVELS, SubgroupVariable
from survdash.sections.shared.cox.columns import suggestion


@dataclass(frozen=True, eq=False)
class Levels:
    # For each row of `cohort.data`.
    values: pd.Categorical[Any]
    # For a number, completes "age was cut at ...".
    cut: str
    # Spreadsheet rows of the compared patients who have no level.
    missing_rows: tuple[int, ...]
    notices: tuple[str, ...]


def is_number(cohort: Cohort, variable: SubgroupVariable) -> bool:
    return (variable.kind or suggestion(cohort, variable.column)[0]) == "number"


def _rows(cohort: Cohort, marked: Mask) -> tuple[int, ...]:
    return tuple(np.unique(cohort.table.frame.index.take(cohort.positions[marked])).tolist())


def rows_text(rows: tuple[int, ...]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {joined(map(str, rows))}"


def _bands(cohort: Cohort, variable: SubgroupVariable, used: Mask) -> Levels:
    read = variables.read_numbers(cohort, variable.column)
    numbers, kept = read.values.to_numpy(dtype=float), used & ~read.missing
    counts = None if cohort.data.weight is None else cohort.data.weight.astype(float)
    cut = Cut(column=variable.column, at=variable.at, closed=variable.closed)
    points = cut_points(cut, numbers[kept], None if counts is None else counts[kept])
    bands, of_bands = read_bands(cut, numbers, kept, counts)
    notices = list[str](of_bands)
    if unreadable := _rows(cohort, read.unreadable & used):
        notices.append(
            Message(
                f"{quoted(variable.column)} is not a number in {rows(len(unreadable))}",
                private(f" ({rows_text(unreadable)})"),
                ", which counts as missing.",
            )
        )
    values = pd.Categorical.from_codes(bands.codes, pd.Index(bands.names))
    return Levels(values, rule_text(cut, points), _rows(cohort, used & ~kept), tuple(notices))


@per_cohort
def read_levels(cohort: Cohort, variable: SubgroupVariable, groups: tuple[str, str]) -> Levels:
    """A median is that of the patients in the two `groups`."""
    name = quoted(variable.column)
    if variable.column in cohort.plan.columns.in_use:
        raise InputError(Message(f"{name} is part of the outcome, so it cannot define subgroups."))
    used = np.asarray(cohort.group.isin(groups))
    if cohort.data.weight is not None:
        used = used & (cohort.data.weight > 0)
    number = is_number(cohort, variable)
    read = (variables.read_numbers if number else variables.read_categories)(
        cohort, variable.column
    )
    if read.missing[used].all():
        raise InputError(
            advised(f"None of these patients has a value for {name}.", "Choose another column.")
        )
    if number:
        return _bands(cohort, variable, used)
    values = pd.Categorical(read.values)
    if len(values.categories) > MOST_LEVELS:
        raise InputError(
            advised(
                f"{name} has {len(values.categories):,} different values, and at most "
                f"{MOST_LEVELS} subgroups can be shown.",
                "Cut it if it is a measurement, or choose another column.",
            )
        )
    return Levels(values, "", _rows(cohort, used & read.missing), read.notices)
