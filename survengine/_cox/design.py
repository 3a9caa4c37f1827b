"""Covariates as a matrix of terms: a number is one term, a category one for each later level."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._blocks import blocks, in_blocks
from survengine._columns import read_labels, refuse_rows
from survengine._data import SurvivalData

_BLOCK = 8192  # rows that stay in the processor's cache
_MOST_TERMS = 500
_MOST_CELLS = 200_000_000
_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal"}
_LABELS = {"string", "boolean", "categorical", "empty"}

Levels = tuple[Hashable, ...] | None  # the reference first; None for a number


@dataclass(frozen=True)
class Term:
    """One column of the design. `level` is None for a number."""

    name: str
    covariate: Hashable
    level: Hashable | None


@dataclass(frozen=True, eq=False)
class Design:
    """`matrix` is rows by terms, in input order and the user's units, not centred."""

    matrix: FloatArray
    terms: tuple[Term, ...]
    levels: dict[Hashable, Levels]  # by covariate, in column order
    notices: tuple[Notice, ...]

    def columns_of(self, covariate: Hashable) -> list[int]:
        """The positions of a covariate's terms."""
        return [index for index, term in enumerate(self.terms) if term.covariate == covariate]

    def encode(self, rows: pd.DataFrame) -> FloatArray:
        """New rows as a matrix with the same terms. Columns are found by name."""
        _require_frame(rows)
        columns = []
        for name, levels in self.levels.items():
            if name not in rows.columns:
                raise SurvivalError(f"{_named(name)} is not given. Give a value for it.")
            column = rows[name]
            _refuse_missing(column)
            columns.append(_numbers(column) if levels is None else _codes(column, levels))
        return _assemble(columns, self.levels, len(rows))


def build_design(covariates: pd.DataFrame, data: SurvivalData) -> Design:
    """Check the covariates and expand categories against their first level that has patients."""
    _require_frame(covariates)
    if len(covariates) != len(data):
        raise SurvivalError(
            f"covariates has {len(covariates):,} rows but time has length {len(data):,}. "
            "Give one row for each row of the data."
        )
    if not len(covariates.columns):
        raise SurvivalError("covariates has no columns. Give at least one.")
    if (design := _plain_design(covariates)) is not None:
        return design
    columns: list[NDArray[Any]] = []
    levels: dict[Hashable, Levels] = {}
    notices: list[Notice] = []
    for name, column in covariates.items():
        _refuse_missing(column)
        if _holds_numbers(column):
            columns.append(_numbers(column))
            levels[name] = None
            continue
        codes, labels = read_labels(column, _named(name), len(data))
        used = np.bincount(codes, data.weight, len(labels)) > 0
        columns.append(np.where(used, np.cumsum(used) - 1, 0).take(codes))
        levels[name] = tuple(labels[index] for index in np.flatnonzero(used))
        if not used[0]:
            message = (
                f"No patient has {name} = {labels[0]}, so the reference level is "
                f"{labels[int(used.argmax())]}."
            )
            notices.append(Notice(message, "empty_reference"))
    terms = _checked_terms(levels, len(data))
    matrix = _assemble(columns, levels, len(data))
    matrix.flags.writeable = False
    return Design(matrix, terms, levels, tuple(notices))


def _plain_design(covariates: pd.DataFrame) -> Design | None:
    """The quick way, for finite floats that are stored row by row and so slow to read by column."""
    if any(dtype != np.float64 for dtype in covariates.dtypes):
        return None
    if covariates.iloc[:, 0].to_numpy().flags.contiguous:
        return None
    levels: dict[Hashable, Levels] = dict.fromkeys(covariates.columns)
    terms = _checked_terms(levels, len(covariates))
    given, matrix = covariates.to_numpy(), np.empty(covariates.shape)

    def copy_if_finite(rows: slice) -> bool:
        matrix[rows] = given[rows]
        return bool(np.isfinite(matrix[rows]).all())

    are_finite = all(in_blocks(copy_if_finite, len(matrix), _BLOCK))
    matrix.flags.writeable = False
    return Design(matrix, terms, levels, ()) if are_finite else None


def _checked_terms(levels: dict[Hashable, Levels], n_rows: int) -> tuple[Term, ...]:
    _refuse_too_many_terms(levels, n_rows)
    terms = tuple(term for name, found in levels.items() for term in _terms(name, found))
    _refuse_repeats([term.name for term in terms])
    return terms


def _named(name: Hashable) -> str:
    return f"Covariate {name!r}"


def _require_frame(frame: object) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise SurvivalError(
            f"covariates is a {type(frame).__name__}. Give a DataFrame with a column for each."
        )
    _refuse_repeats(frame.columns.tolist())


def _refuse_repeats(names: list[Any]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise SurvivalError(f"{_named(name)} appears {count} times. Give each its own name.")


def _refuse_missing(column: pd.Series[Any]) -> None:
    problem = f"{_named(column.name)} is missing"
    refuse_rows(column.isna().to_numpy(), problem, "Fill in or leave out those rows.")


def _refuse_too_many_terms(levels: dict[Hashable, Levels], n_rows: int) -> None:
    widths = {name: _width(found) for name, found in levels.items()}
    total, most = sum(widths.values()), min(_MOST_TERMS, _MOST_CELLS // n_rows)
    if total > most:
        widest = max(widths, key=widths.__getitem__)
        remedy = "Use fewer covariates."
        if widths[widest] > 1:
            remedy = (
                f"{_named(widest)} has {widths[widest] + 1:,} levels: merge some, "
                "use it as strata or leave it out."
            )
        raise SurvivalError(f"The model has {total:,} terms, and {most} is the most. {remedy}")


def _holds_numbers(column: pd.Series[Any]) -> bool:
    content = pd.api.types.infer_dtype(column)
    if content not in _NUMBERS | _LABELS:
        raise SurvivalError(
            f"{_named(column.name)} holds dates, durations or a mix of kinds of value. "
            "Give only numbers, only text or a Categorical."
        )
    return content in _NUMBERS


def _numbers(column: pd.Series[Any]) -> FloatArray:
    name = _named(column.name)
    if not _holds_numbers(column):
        raise SurvivalError(f"{name} is a number in the model. Give numbers for it.")
    values: FloatArray = column.to_numpy(dtype=np.float64)
    refuse_rows(np.isinf(values), f"{name} is infinite", "Correct or leave out those rows.")
    return values


def _codes(column: pd.Series[Any], levels: tuple[Hashable, ...]) -> NDArray[Any]:
    position = {level: index for index, level in enumerate(levels)}
    codes, labels = pd.factorize(column)
    for label in labels.tolist():
        if label not in position:
            raise SurvivalError(
                f"{_named(column.name)} has no level {label!r} in the model. "
                f"Choose one of {', '.join(map(repr, levels))}."
            )
    return np.array([position[label] for label in labels.tolist()], dtype=np.intp).take(codes)


def _width(levels: Levels) -> int:
    return 1 if levels is None else max(len(levels) - 1, 1)


def _terms(name: Hashable, levels: Levels) -> list[Term]:
    if levels is None:
        return [Term(str(name), name, None)]
    # A category with one level keeps a term, all 0, so that the result can name it as constant.
    return [Term(f"{name}: {level}", name, level) for level in levels[1:] or levels]


def _assemble(
    columns: list[NDArray[Any]], levels: dict[Hashable, Levels], n_rows: int
) -> FloatArray:
    terms: list[NDArray[Any]] = []
    for column, found in zip(columns, levels.values(), strict=True):
        terms += [column] if found is None else [column == 1 + k for k in range(_width(found))]
    matrix = np.empty((n_rows, len(terms)))
    for rows in blocks(n_rows, _BLOCK):
        for index, term in enumerate(terms):
            matrix[rows, index] = term[rows]
    return matrix
