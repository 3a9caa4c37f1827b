"""One column of a table as numbers or as labels. The work is done once per distinct value."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.spelling import Texts, parse_numbers, spelled_missing, trim
from survdash.intake.table import Table

_UNREPEATED = 1000


def seldom_repeats(column: pd.Series) -> bool:
    """Whether it is text such as timestamps, in which looking for repeats would not pay."""
    long = isinstance(column.dtype, pd.StringDtype) and len(column) > _UNREPEATED
    return long and column.iloc[:_UNREPEATED].dropna().is_unique


def to_numbers(column: pd.Series, table: Table) -> NDArray[np.float64]:
    """The column's numbers, with NaN where a cell is missing or is not a finite number."""
    if pd.api.types.is_numeric_dtype(column):
        numbers = column.to_numpy(dtype=np.float64, na_value=np.nan)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    codes, distinct = pd.factorize(column)
    texts = _texts(distinct)
    parsed = parse_numbers(texts)
    values = parsed.values(table.reading.decimal)
    # A sheet can mix text with true numbers, whose point is never a thousands mark.
    if distinct.dtype == object:
        true = np.array([isinstance(value, float) for value in distinct], dtype=bool)
        parsed.with_comma[true] = parsed.with_point[true]
        values = parsed.values(table.reading.decimal)
    if values is None:
        first = int(parsed.ambiguous.argmax())
        raise ChoiceNeededError(
            f'In column "{column.name}", {texts[first].as_py()} could mean '
            f"{parsed.with_point[first]:g} or {parsed.with_comma[first]:g}. "
            "Say whether the decimal mark is a point or a comma.",
            flag="--decimal",
        )
    return np.append(values, np.nan)[codes]


def is_missing(column: pd.Series) -> NDArray[np.bool_]:
    if pd.api.types.is_numeric_dtype(column):
        return column.isna().to_numpy(dtype=bool, copy=True)
    if seldom_repeats(column):
        return spelled_missing(_texts(pd.Index(column.fillna(""))))
    codes, distinct = pd.factorize(column)
    return np.append(spelled_missing(_texts(distinct)), True)[codes]


def to_labels(column: pd.Series) -> pd.Categorical:
    """Trimmed text, with 1.0 as "1". Numbers are in rising order, and text as it first appears."""
    codes, distinct = pd.factorize(column, sort=pd.api.types.is_numeric_dtype(column))
    texts = _texts(distinct)
    merged, labels = pd.factorize(pd.Series(texts, dtype="str").mask(spelled_missing(texts)))
    narrow = np.append(merged, -1).astype(np.min_scalar_type(-len(labels) - 1))
    return pd.Categorical.from_codes(narrow.take(codes), categories=labels)


def _texts(distinct: pd.Index) -> Texts:
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = distinct.astype(distinct.categories.dtype)
    if isinstance(distinct.dtype, pd.StringDtype):
        return trim(pa.array(distinct.array))
    return trim(pa.array([_text(value) for value in distinct.tolist()], pa.string()))


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value)
