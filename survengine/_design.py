"""The design matrix of every regression: covariates and terms in, columns of numbers out."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._columns import read_labels, refuse_rows
from survengine._data import SurvivalData
from survengine._splines import harrell_knots, restricted_cubic_basis
from survengine._terms import Spline, column_of, list_effects

_MOST_TERMS = 500
_MOST_CELLS = 200_000_000
_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal"}
_LABELS = {"string", "boolean", "categorical", "empty"}
_TIMES = " \N{MULTIPLICATION SIGN} "


@dataclass(frozen=True)
class Term:
    """One column of the matrix. `level` is None for a number, and a pair in an interaction."""

    name: str
    covariate: Hashable
    level: Hashable | None


@dataclass(frozen=True)
class Coding:
    """How one covariate becomes terms: as a number, a category or a spline."""

    name: Hashable
    levels: tuple[Hashable, ...] | None = None  # the reference first
    knots: tuple[float, ...] | None = None

    @property
    def width(self) -> int:
        """The number of terms."""
        return max(len(self.levels or self.knots or ()) - 1, 1)

    def terms(self) -> list[Term]:
        if self.levels is None:
            return [Term(str(self.name) + "'" * k, self.name, None) for k in range(self.width)]
        # A category with one level keeps a term, all 0, so that a result can name it as constant.
        levels = self.levels[1:] or self.levels
        return [Term(f"{self.name}: {level}", self.name, level) for level in levels]

    def expand(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """A column for each term, from numbers or from positions in `levels`."""
        if self.levels is not None:
            return [values == 1 + k for k in range(self.width)]
        if self.knots is not None:
            return restricted_cubic_basis(values, np.array(self.knots))
        return [values]


Effect = tuple[Coding, ...]  # one covariate, or the two of an interaction


@dataclass(frozen=True, eq=False)
class Design:
    """`matrix` is rows by terms, in input order and the user's units, not centred."""

    matrix: FloatArray
    terms: tuple[Term, ...]
    codings: dict[Hashable, Coding]  # by column
    effects: dict[Hashable, Effect]  # by the `covariate` of their terms, in order
    notices: tuple[Notice, ...]

    def columns_of(self, covariate: Hashable) -> list[int]:
        """The positions of the terms of a covariate or an interaction."""
        return [index for index, term in enumerate(self.terms) if term.covariate == covariate]

    def encode(self, rows: pd.DataFrame) -> FloatArray:
        """New rows as a matrix with the same terms, levels and knots. Columns are found by name."""
        _require_frame(rows)
        values = {}
        for name, coding in self.codings.items():
            if name not in rows.columns:
                raise SurvivalError(f"{_named(name)} is not given. Give a value for it.")
            column, levels = rows[name], coding.levels
            _refuse_missing(column)
            values[name] = _numbers(column) if levels is None else _codes(column, levels)
        return _assemble(values, list(self.effects.values()), len(rows))


def build_design(
    covariates: pd.DataFrame, data: SurvivalData, terms: Sequence[Hashable] | None = None
) -> Design:
    """Check the columns that `terms` use, by default all of them, and expand them."""
    _require_frame(covariates)
    if len(covariates) != len(data):
        raise SurvivalError(
            f"covariates has {len(covariates):,} rows but time has length {len(data):,}. "
            "Give one row for each row of the data."
        )
    if not len(covariates.columns):
        raise SurvivalError("covariates has no columns. Give at least one.")
    asked = list_effects(terms, covariates.columns.tolist())
    codings: dict[Hashable, Coding] = {}
    values: dict[Hashable, NDArray[Any]] = {}
    notices: list[Notice] = []
    for part in (effect[0] for effect in asked if len(effect) == 1):
        name = column_of(part)
        column = covariates[name]
        _refuse_missing(column)
        if isinstance(part, Spline):
            values[name] = _numbers(column)
            codings[name] = Coding(name, knots=_place_knots(part, values[name], data))
        elif _holds_numbers(column):
            values[name], codings[name] = _numbers(column), Coding(name)
        else:
            values[name], codings[name], own = _read_category(column, name, data)
            notices += own
    effects = [tuple(_coding_of(part, codings) for part in effect) for effect in asked]
    _refuse_too_many_terms(effects, len(data))
    listed = tuple(term for effect in effects for term in _terms(effect))
    _refuse_repeats([term.name for term in listed])
    _refuse_repeats([_label(effect) for effect in effects])
    matrix = _assemble(values, effects, len(data))
    matrix.flags.writeable = False
    return Design(matrix, listed, codings, {_label(e): e for e in effects}, tuple(notices))


def _coding_of(part: Hashable, codings: dict[Hashable, Coding]) -> Coding:
    """A bare name in an interaction is the straight line, even if its own effect is a spline."""
    coding = codings[column_of(part)]
    return coding if isinstance(part, Spline) else replace(coding, knots=None)


def _read_category(
    column: pd.Series[Any], name: Hashable, data: SurvivalData
) -> tuple[NDArray[Any], Coding, list[Notice]]:
    """The reference is the first level that has patients."""
    codes, labels = read_labels(column, _named(name), len(data))
    used = np.bincount(codes, data.weight, len(labels)) > 0
    levels = tuple(labels[index] for index in np.flatnonzero(used))
    notices = []
    if not used[0]:
        message = f"No patient has {name} = {labels[0]}, so the reference level is {levels[0]}."
        notices.append(Notice(message, "empty_reference"))
    return np.where(used, np.cumsum(used) - 1, 0).take(codes), Coding(name, levels), notices


def _place_knots(spline: Spline, x: FloatArray, data: SurvivalData) -> tuple[float, ...]:
    if isinstance(spline.knots, tuple):
        return spline.knots
    count = np.ones(len(x)) if data.weight is None else data.weight.astype(np.float64)
    if data._subject_code is not None:
        # A subject's value counts once, however many rows repeat it.
        count[pd.DataFrame({"subject": data._subject_code, "x": x}).duplicated().to_numpy()] = 0
    knots = harrell_knots(x, count, spline.knots)
    if not (np.diff(knots) > 0).all():
        raise SurvivalError(
            f"{_named(spline.column)} has too many equal values for {spline.knots} knots at its "
            "quantiles. Give the positions of the knots, use fewer, or treat it as a category."
        )
    return tuple(knots.tolist())


def _label(effect: Effect) -> Hashable:
    return effect[0].name if len(effect) == 1 else _TIMES.join(str(part.name) for part in effect)


def _terms(effect: Effect) -> list[Term]:
    if len(effect) == 1:
        return effect[0].terms()
    return [
        Term(_TIMES.join(t.name for t in pair), _label(effect), tuple(t.level for t in pair))
        for pair in product(*(part.terms() for part in effect))
    ]


def _width(effect: Effect) -> int:
    return math.prod(part.width for part in effect)


def _assemble(
    values: dict[Hashable, NDArray[Any]], effects: list[Effect], n_rows: int
) -> FloatArray:
    matrix = np.empty((n_rows, sum(map(_width, effects))), order="F")
    columns = iter(matrix.T)
    for effect in effects:
        with np.errstate(over="ignore", invalid="ignore"):
            for factors in product(*(part.expand(values[part.name]) for part in effect)):
                (column := next(columns))[:] = reduce(np.multiply, factors)
                problem = f"{_named(_label(effect))} is too large to compute"
                refuse_rows(~np.isfinite(column), problem, "Use a larger unit.")
    return matrix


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


def _refuse_too_many_terms(effects: list[Effect], n_rows: int) -> None:
    total, most = sum(map(_width, effects)), min(_MOST_TERMS, _MOST_CELLS // n_rows)
    if total > most:
        parts = (part for effect in effects for part in effect)
        widest = max(parts, key=lambda part: len(part.levels or ()))
        remedy = "Use fewer covariates."
        if widest.levels and widest.width > 1:
            remedy = (
                f"{_named(widest.name)} has {len(widest.levels):,} levels: merge some, "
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
