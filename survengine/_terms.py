"""How a regression is told to use its columns: as they are, as a curve or in an interaction."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import SurvivalError

_FEWEST_KNOTS, _MOST_KNOTS = 3, 10


@dataclass(frozen=True, init=False)
class Spline:
    """A numeric column as a restricted cubic spline: a smooth curve with straight tails.

    With k knots it has k - 1 terms, named `age`, `age'`, `age''` and so on. The first is the
    column itself (Harrell, Regression Modeling Strategies, 2015).

    Parameters
    ----------
    column : hashable
        The column's name.
    knots : int or array-like
        From 3 to 10 knots: their number, which places them at Harrell's quantiles, or all their
        positions in increasing order, the outer two included.

    Examples
    --------
    >>> se.Spline("age", knots=[45, 60, 70])
    Spline(column='age', knots=(45.0, 60.0, 70.0))
    """

    column: Hashable
    knots: int | tuple[float, ...]

    def __init__(self, column: Hashable, knots: int | ArrayLike = 4) -> None:
        _require_name(column, "column")
        object.__setattr__(self, "column", column)
        object.__setattr__(self, "knots", _read_knots(knots))


@dataclass(frozen=True)
class Interaction:
    """Two columns, each of whose effects may depend on the other.

    It adds the product of every term of the first with every term of the second. A column that
    the model does not otherwise hold is added too, as by `first * second` in R.

    Parameters
    ----------
    first : hashable or Spline
        A column's name, or a `Spline` of a column.
    second : hashable or Spline
        The same for another column.

    Examples
    --------
    >>> se.Interaction("arm", "sex")
    Interaction(first='arm', second='sex')
    """

    first: Hashable
    second: Hashable

    def __post_init__(self) -> None:
        _require_name(column_of(self.first), "first")
        _require_name(column_of(self.second), "second")
        if column_of(self.first) == column_of(self.second):
            raise SurvivalError(
                f"first and second are both {column_of(self.first)!r}. Give two different "
                "columns, or use Spline for a curved effect."
            )


def column_of(part: Hashable) -> Hashable:
    """The name of the column that a name or a spline reads."""
    return part.column if isinstance(part, Spline) else part


def list_effects(terms: object, columns: Sequence[Hashable]) -> list[tuple[Hashable, ...]]:
    """The model's effects in order: one name or spline each, or two for an interaction."""
    if terms is None:
        return [(name,) for name in columns]
    if not isinstance(terms, list | tuple | pd.Index) or not len(terms):
        raise SurvivalError(
            "terms is not a list of terms. Give at least one, such as ['sex', Spline('age')]."
        )
    asked = [(t.first, t.second) if isinstance(t, Interaction) else (t,) for t in terms]
    for name in (column_of(part) for effect in asked for part in effect):
        if not pd.api.types.is_hashable(name) or name not in set(columns):
            raise SurvivalError(
                f"terms names {name!r}, which is not a column of covariates. Check the spelling."
            )
    _refuse_repeats(asked)
    forms = {column_of(effect[0]): effect[0] for effect in asked if len(effect) == 1}
    effects: list[tuple[Hashable, ...]] = []
    for effect in asked:
        for part in effect:
            if (name := column_of(part)) not in forms:
                forms[name] = part
                effects.append((part,))
            elif isinstance(part, Spline) and part != forms[name]:
                raise SurvivalError(
                    f"terms has {name!r} in two forms. List the interaction's Spline as the "
                    "column's own term too."
                )
        effects.append(effect)
    return effects


def _refuse_repeats(effects: Sequence[tuple[Hashable, ...]]) -> None:
    seen = set()
    for effect in effects:
        names = [column_of(part) for part in effect]
        if frozenset(names) in seen:
            raise SurvivalError(
                f"terms has {' with '.join(map(repr, names))} twice. Give it once: a Spline "
                "already holds the straight line."
            )
        seen.add(frozenset(names))


def _require_name(name: object, argument: str) -> None:
    if not pd.api.types.is_hashable(name) or isinstance(name, Spline | Interaction):
        raise SurvivalError(f"{argument} is a {type(name).__name__}. Give a column's name.")


def _read_knots(knots: object) -> int | tuple[float, ...]:
    allowed = range(_FEWEST_KNOTS, _MOST_KNOTS + 1)
    if isinstance(knots, Integral) and int(knots) in allowed:
        return int(knots)
    if pd.api.types.is_list_like(knots, allow_sets=False) and getattr(knots, "ndim", 1) == 1:
        positions = np.asarray(pd.Series(knots, dtype=object).infer_objects())
        is_numeric = positions.dtype.kind in "iuf" and np.isfinite(positions).all()
        if is_numeric and len(positions) in allowed and (positions[1:] > positions[:-1]).all():
            return tuple(map(float, positions))
    raise SurvivalError(
        f"knots is {knots!r}. Give a number from {_FEWEST_KNOTS} to {_MOST_KNOTS}, or that many "
        "positions in increasing order."
    )
