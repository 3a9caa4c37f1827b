"""Checks that turn a caller's columns into arrays. Nothing is guessed, dropped or repaired."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from survengine._base import BoolArray, FloatArray, SurvivalError
from survengine._counting import count_by_code

_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}
_DATES = {"date", "datetime", "datetime64", "time", "timedelta", "timedelta64", "period"}
_LARGEST_EXACT_COUNT = 2.0**53
_WIDEST_WEIGHT_RATIO = 1e12
_FILL_IN = "Fill in or leave out those rows."


def refuse_rows(bad: BoolArray, problem: str, remedy: str) -> None:
    """Raise if any row is marked, saying how many are and where the first one is."""
    count = np.count_nonzero(bad)
    if count:
        rows = "1 row, at" if count == 1 else f"{count:,} rows, first at"
        raise SurvivalError(f"{problem} in {rows} index {int(np.argmax(bad))}. {remedy}")


def check_choice(value: object, name: str, choices: Collection[str]) -> None:
    """Raise unless `value` is one of the named options."""
    if not isinstance(value, str) or value not in choices:
        raise SurvivalError(f"{name} is {value!r}. Choose one of {', '.join(map(repr, choices))}.")


def check_flag(value: object, name: str) -> None:
    """Raise unless `value` is True or False, since the text "no" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise SurvivalError(f"{name} is {value!r}. Give True or False.")


def read_asked_times(times: ArrayLike) -> FloatArray:
    """The times at which a result is wanted: one number or several."""
    return read_times(times if pd.api.types.is_list_like(times) else np.ravel(times), "times")


def read_times(values: ArrayLike, name: str, length: int | None = None) -> FloatArray:
    """A fresh array of finite, non-negative times."""
    remedy = "Give the time since the start of follow-up as a number."
    column = _numeric_column(values, name, length, remedy)
    if column.dtype.kind == "b":
        raise SurvivalError(f"{name} holds True and False. {remedy}")
    return _non_negative(column, name)


def read_bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Fresh arrays of non-negative bounds, of which only the upper may be infinite."""
    if_missing = {
        "lower": "Give 0 where the event had already happened at the first examination.",
        "upper": "Give infinity (numpy.inf) where the event had not happened when last examined.",
    }
    remedy = "Give the time since the start of follow-up as a number."
    columns = []
    for name, values in (("lower", lower), ("upper", upper)):
        column = _numeric_column(values, name, None, remedy, if_missing[name])
        if column.dtype.kind == "b":
            raise SurvivalError(f"{name} holds True and False. {remedy}")
        refuse_rows(np.isnan(column), f"{name} is missing", if_missing[name])
        columns.append(column)
    lows, highs = columns
    if len(lows) != len(highs):
        raise SurvivalError(
            f"upper has length {len(highs):,} but lower has length {len(lows):,}. "
            "Give one value for each row."
        )
    refuse_rows(np.isneginf(lows), "lower is minus infinity", if_missing["lower"])
    refuse_rows(highs < 0, "upper is negative", "Correct or leave out those rows.")
    return _non_negative(lows, "lower"), np.add(highs, 0.0, dtype=np.float64)


def read_events(values: ArrayLike, length: int) -> BoolArray:
    """A fresh array of event flags."""
    remedy = "Give True or 1 for an event and False or 0 for censoring, such as status == 'dead'."
    column = _numeric_column(values, "event", length, remedy)
    event: BoolArray = column.astype(np.bool_)
    if column.dtype.kind != "b" and (column != event).any():
        _refuse_missing(np.isnan(column), "event")
        refuse_rows(column != event, "event is neither 0 nor 1", remedy)
    return event


def read_counts(values: ArrayLike, length: int) -> NDArray[np.int64]:
    """A fresh array of whole, non-negative counts."""
    remedy = "Give the number of patients that each row stands for."
    counts = _non_negative(_numeric_column(values, "weight", length, remedy), "weight")
    refuse_rows(counts != np.floor(counts), "weight is not a whole number", remedy)
    if counts.max() > _LARGEST_EXACT_COUNT or counts.sum() > _LARGEST_EXACT_COUNT:
        raise SurvivalError(f"weight adds up to more than can be counted exactly. {remedy}")
    return counts.astype(np.int64)


def read_case_weights(values: ArrayLike, length: int) -> FloatArray:
    """A fresh array of finite, positive weights."""
    remedy = "Give a positive number for each row, and leave out rows that are not to count."
    weights = _non_negative(_numeric_column(values, "case_weight", length, remedy), "case_weight")
    refuse_rows(weights == 0, "case_weight is 0", remedy)
    refuse_rows(
        weights < weights.max() / _WIDEST_WEIGHT_RATIO,
        "case_weight is under a trillionth of the largest",
        "Sums would lose such rows to rounding: trim the weights or leave those rows out.",
    )
    return weights


def read_mask(values: ArrayLike, length: int) -> BoolArray:
    """A True or False for each row."""
    remedy = "Give True for each row to keep and False for the others."
    column = _numeric_column(values, "mask", length, remedy)
    if column.dtype.kind != "b":
        raise SurvivalError(f"mask holds values other than True and False. {remedy}")
    return column


def read_labels(values: Any, name: str, length: int) -> tuple[NDArray[Any], list[Hashable]]:
    """Each row's position in the ordered labels, and those labels, some possibly unused."""
    if isinstance(getattr(values, "dtype", None), pd.CategoricalDtype):
        categorical = pd.Categorical(values)
        codes, labels = categorical.codes, categorical.categories.tolist()
    elif (counted := _count_labels(values)) is not None:
        codes, labels = counted
    else:
        in_row_order = pd.api.types.is_list_like(values, allow_sets=False)
        if not in_row_order or getattr(values, "ndim", 1) != 1:
            raise SurvivalError(f"{name} is not a single column. Give one label for each row.")
        try:
            codes, distinct = pd.factorize(pd.Series(values, copy=False), sort=True)
        except TypeError as error:
            raise SurvivalError(
                f"{name} holds labels that cannot be put in order. Give text or numbers."
            ) from error
        labels = distinct.tolist()
    _check_length(codes, name, length)
    _refuse_missing(codes < 0, name)
    # Narrow codes sort in linear time and stay in the processor's cache.
    return codes.astype(np.min_scalar_type(-len(labels)), copy=False), labels


def _count_labels(values: Any) -> tuple[NDArray[Any], list[Hashable]] | None:
    """Codes and labels for small whole numbers, which need no hashing; otherwise None."""
    dtype = getattr(values, "dtype", None)
    is_plain = type(values) in (np.ndarray, pd.Series) and isinstance(dtype, np.dtype)
    if not is_plain or values.dtype.kind not in "biu" or values.ndim != 1 or not len(values):
        return None
    column = np.asarray(values)
    if column.min() < 0 or (most := int(column.max())) > len(column):
        return None
    numbers = column.astype(np.min_scalar_type(-most - 1))
    is_used = count_by_code(numbers, most + 1, None) > 0
    labels = np.flatnonzero(is_used).astype(column.dtype).tolist()
    if is_used.all():
        return numbers, labels
    return (np.cumsum(is_used) - 1).astype(numbers.dtype).take(numbers), labels


def _refuse_missing(missing: BoolArray, name: str, remedy: str = _FILL_IN) -> None:
    refuse_rows(missing, f"{name} is missing", remedy)


def _check_length(column: NDArray[Any], name: str, length: int | None) -> None:
    if length is not None and len(column) != length:
        raise SurvivalError(
            f"{name} has length {len(column):,} but time has length {length:,}. "
            "Give one value for each row."
        )


def _numeric_column(
    values: ArrayLike, name: str, length: int | None, remedy: str, if_missing: str = _FILL_IN
) -> NDArray[Any]:
    not_a_column = f"{name} is not a single column. Give a list, array or Series of values."
    try:
        column = np.asarray(values)
    except ValueError as error:
        raise SurvivalError(not_a_column) from error
    if column.ndim != 1:
        raise SurvivalError(not_a_column)
    _check_length(column, name, length)
    if isinstance(values, np.ma.MaskedArray):
        _refuse_missing(np.ma.getmaskarray(values), name, if_missing)
    if column.dtype.kind in "biuf":
        return column
    content = pd.api.types.infer_dtype(column, skipna=True)
    if content in _DATES:
        raise SurvivalError(f"{name} holds dates or durations. {remedy}")
    if content not in _NUMBERS:
        raise SurvivalError(f"{name} holds text or other values that are not numbers. {remedy}")
    _refuse_missing(pd.isna(column), name, if_missing)
    return column.astype(np.bool_ if content == "boolean" else np.float64)


def _non_negative(column: NDArray[Any], name: str) -> FloatArray:
    values: FloatArray = np.add(column, 0.0, dtype=np.float64)  # copies, and turns -0.0 into 0.0
    if len(values) and not (values.min() >= 0 and values.max() < np.inf):
        _refuse_missing(np.isnan(values), name)
        refuse_rows(np.isinf(values), f"{name} is infinite", "Correct or leave out those rows.")
        refuse_rows(values < 0, f"{name} is negative", "Correct or leave out those rows.")
    return values
