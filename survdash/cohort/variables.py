"""Further columns of the file, such as strata and covariates, read for the cohort's rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.cohort.cell_notices import code_notices, label_notices, number_notices
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.filters import column_numbers
from survdash.errors import InputError
from survdash.intake.cells.labels import label_key, merge_labels
from survdash.intake.cells.values import is_missing, to_labels
from survdash.intake.ledger import Mask
from survdash.intake.wording import joined, listed, quoted
from survdash.notices import Notice
from survdash.notices.message import advised
from survdash.once import once


@dataclass(frozen=True, eq=False)
class Variable:
    """One value for each row of `cohort.data`, or NaN where the cell cannot be used."""

    column: str
    # Floats, or categories in natural order of which none is empty.
    values: pd.Series
    # Rows whose cell is filled, but not with a number.
    unreadable: Mask
    notices: tuple[Notice, ...] = ()

    @once
    def missing(self) -> Mask:
        return self.values.isna().to_numpy(dtype=bool)


@dataclass(frozen=True, eq=False)
class CompleteRows:
    """The part of a cohort that has a value for every variable, and an account of the rest."""

    # For each row of `cohort.data`.
    kept: Mask
    data: se.SurvivalData
    # Columns `row` (as the spreadsheet numbers it) and `reason`. It quotes no cell.
    left_out: pd.DataFrame
    notices: tuple[Notice, ...]


def free_columns(cohort: Cohort) -> list[str]:
    """The columns that have no part in the outcome or the groups."""
    taken = {*cohort.plan.columns.in_use, *cohort.plan.grouping.columns}
    return [name for name in cohort.table.frame.columns if name not in taken]


def _cells(cohort: Cohort, column: str) -> pd.Series:
    if column not in cohort.table.frame.columns:
        raise InputError(
            advised(f"The file has no column {quoted(column)}.", "Remove it from the choices.")
        )
    return cohort.table.frame[column]


@per_cohort
def read_categories(cohort: Cohort, column: str) -> Variable:
    """Spellings are merged as those of the groups are."""
    cells = _cells(cohort, column)
    values = to_labels(cells)[cohort.positions].remove_unused_categories()
    notices = list(code_notices(cohort.table, column))
    if not pd.api.types.is_numeric_dtype(cells):
        labels = merge_labels(values, label_key(cohort.plan.grouping))
        values = pd.Categorical.from_codes(labels.codes, pd.Index(labels.names, dtype="str"))
        notices = [*labels.merge_notices(column), *label_notices(cohort.table, column)]
    return Variable(column, pd.Series(values), np.zeros(len(values), bool), tuple(notices))


@per_cohort
def read_numbers(cohort: Cohort, column: str) -> Variable:
    """A labelled value counts as its code."""
    filled = ~is_missing(_cells(cohort, column))[cohort.positions]
    numbers = column_numbers(cohort.table, column, "--plan")[cohort.positions]
    notices = tuple(number_notices(cohort.table, column))
    return Variable(column, pd.Series(numbers), filled & np.isnan(numbers), notices)


def combinations(variables: Sequence[Variable], kept: Mask) -> NDArray[np.intp]:
    """For each kept row, a code that rows share when they agree on every variable."""
    codes = np.zeros(np.count_nonzero(kept), np.intp)
    for variable in variables:
        own, distinct = pd.factorize(variable.values[kept])
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes


def complete_rows(cohort: Cohort, variables: Sequence[Variable], analysis: str) -> CompleteRows:
    """`analysis` completes "left out of ...". Raises InputError if nobody is left."""
    kept = np.ones(len(cohort.data), bool)
    causes = np.zeros(len(kept), np.intp)
    reasons: list[str] = []
    for variable in variables:
        for bad, fault in ((variable.unreadable, "not a number"), (variable.missing, "missing")):
            causes[bad & kept] = len(reasons)
            reasons.append(f"{quoted(variable.column)} is {fault}")
            kept &= ~bad
    numbers = cohort.table.frame.index.take(cohort.positions[~kept]).to_numpy(dtype=np.int64)
    why = pd.array(np.array(reasons, dtype=object)[causes[~kept]], dtype="str")
    left_out = pd.DataFrame({"row": numbers, "reason": why})
    notices = tuple(notice for variable in variables for notice in variable.notices)
    if kept.all():
        return CompleteRows(kept, cohort.data, left_out, notices)
    gappy = [variable.column for variable in variables if variable.missing.any()]
    if not (kept if cohort.data.weight is None else cohort.data.weight[kept]).any():
        raise InputError(
            advised(
                f"Every patient lacks a value for {listed(gappy, 'or')}, so nobody is left for "
                f"{analysis}.",
                "Choose other columns.",
            )
        )
    data = cohort.data.subset(kept)
    distinct = np.unique(numbers)
    lost = cohort.data.n - data.n
    lacking = "a usable value" if any(each.unreadable.any() for each in variables) else "a value"
    account = (
        f"{lost:,} of the {cohort.data.n:,} patients {'is' if lost == 1 else 'are'} left out of "
        f"{analysis} for lack of {lacking} for {listed(gappy, 'or')}"
    )
    which = f"{'row' if len(distinct) == 1 else 'rows'} {joined(map(str, distinct.tolist()))}"
    notice = Notice("incomplete_rows", f"{account}: {which}.", account=account)
    return CompleteRows(kept, data, left_out, (notice, *notices))
