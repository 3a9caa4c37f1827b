"""The patients' characteristics, as the first table of a paper describes them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from survengine._base import Notice, SurvivalError
from survengine._display import result_repr

_COLUMNS = ["variable", "level", "n", "n_missing", "proportion", "median", "q1", "q3"]


@dataclass(frozen=True, eq=False)
class BaselineSummary:
    """The characteristics of a set of patients, as in the first table of a paper."""

    _frame: pd.DataFrame = field(repr=False)
    notices: tuple[Notice, ...] = ()

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each number and each category.

        `n` counts the patients in the category, or those who have the number. `proportion` is
        of the patients who have a value.
        """
        return self._frame.copy()


def baseline_summary(
    variables: pd.DataFrame, *, weight: ArrayLike | None = None
) -> BaselineSummary:
    """Median and quartiles (R's default, type 7) of numeric columns, and counts of the others.

    Parameters
    ----------
    variables : DataFrame
        A Categorical keeps its empty categories, so that the summaries of groups line up.
    weight : array-like, optional
        The number of patients that each row stands for.

    Returns
    -------
    BaselineSummary
        `to_frame()` has a row for each numeric column and for each category.

    Examples
    --------
    >>> summary = se.baseline_summary(pd.DataFrame({"age": [50, 60, 80]}))
    >>> summary.to_frame()["median"].round(3).tolist()
    [60.0]
    """
    if not isinstance(variables, pd.DataFrame):
        raise SurvivalError("variables is not a DataFrame. Give one with a column per variable.")
    counts = _counts(weight, len(variables))
    rows = [row for name, values in variables.items() for row in _rows(str(name), values, counts)]
    frame = pd.DataFrame(rows, columns=_COLUMNS)
    return BaselineSummary(frame.astype({"level": "str"}))


def _counts(weight: ArrayLike | None, length: int) -> NDArray[np.int64]:
    if weight is None:
        return np.ones(length, np.int64)
    refusal = "weight must hold one whole number of patients, 0 or more, for each row."
    try:
        given = np.asarray(weight, dtype=float)
    except (TypeError, ValueError):
        raise SurvivalError(refusal) from None
    whole = np.isfinite(given) & (given >= 0) & (given == np.floor(given))
    if given.shape != (length,) or not whole.all():
        raise SurvivalError(refusal)
    return given.astype(np.int64)


def _rows(name: str, values: pd.Series, counts: NDArray[np.int64]) -> Iterator[dict[str, object]]:
    known = values.notna().to_numpy()
    missing, counts, values = int(counts[~known].sum()), counts[known], values[known]
    n, common = int(counts.sum()), {"variable": name, "n_missing": missing}
    if pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values):
        numbers = values.to_numpy(dtype=float)
        if np.isinf(numbers).any():
            raise SurvivalError(f"'{name}' has an infinite value. Mark it as missing instead.")
        q1, median, q3 = _quartiles(numbers, counts) if n else np.full(3, np.nan)
        yield {**common, "n": n, "median": median, "q1": q1, "q3": q3}
        return
    categories = pd.Categorical(values)
    sizes = np.bincount(categories.codes, counts, len(categories.categories))
    for level, size in zip(categories.categories, sizes, strict=True):
        share = size / n if n else math.nan
        yield {**common, "level": str(level), "n": int(size), "proportion": share}


def _quartiles(numbers: NDArray[np.float64], counts: NDArray[np.int64]) -> NDArray[np.float64]:
    """As if each row were repeated, without repeating it."""
    if (counts == 1).all():  # Sorting the values alone is several times faster.
        ordered, reached = np.sort(numbers), np.arange(1, len(numbers) + 1)
    else:
        order = np.argsort(numbers)
        ordered, reached = numbers[order], np.cumsum(counts[order])
    place = (reached[-1] - 1) * np.array([0.25, 0.5, 0.75])
    below = ordered[np.searchsorted(reached, np.floor(place), side="right")]
    above = ordered[np.searchsorted(reached, np.ceil(place), side="right")]
    return np.asarray(below + (place % 1) * (above - below))
