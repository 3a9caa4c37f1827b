"""One column of a table as numbers or as labels. The work is done once per distinct value."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.spelling import Texts, parse_numbers, spelled_missing, trim
from survdash.intake.cells.units import Measures, measures
from survdash.intake.table import Table, per_table

_UNREPEATED = 1000
# The name of categories that are all meant as they stand, even "NA".
AS_MEANT = "as meant"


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
    measured = None if parsed.valid.all() else measures(texts, str(column.name))
    if measured is not None:
        parsed = parse_numbers(measured.numbers)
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
    if measured is not None:
        values = values * measured.scale + measured.extra
    return np.append(values, np.nan)[codes]


@per_table
def cell_measures(table: Table, column: str) -> Measures | None:
    """The units that are typed in a column's cells, if they can be read."""
    cells = table.frame[column]
    if pd.api.types.is_numeric_dtype(cells):
        return None
    return measures(_texts(pd.factorize(without_marks(cells)[0])[1]), column)


def without_marks(cells: pd.Series) -> tuple[pd.Series, NDArray[np.bool_]]:
    """The cells without the marks of a censored time, as in `13+` or `>13`, and which had one."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells, np.zeros(len(cells), dtype=bool)
    text = cells.astype("str").str.strip()
    marked = text.str.endswith("+") | text.str.startswith(">")
    if not (where := marked.to_numpy(dtype=bool, na_value=False)).any():
        return cells, where
    bare = text.str.removesuffix("+").str.removeprefix(">").str.strip()
    # A sheet's true numbers stay numbers: as text, 1.125 could be taken for 1125.
    return cells.mask(where, bare) if cells.dtype == object else bare, where


def is_missing(column: pd.Series) -> NDArray[np.bool_]:
    if pd.api.types.is_numeric_dtype(column) or _is_as_meant(column):
        return column.isna().to_numpy(dtype=bool, copy=True)
    if seldom_repeats(column):
        return spelled_missing(_texts(pd.Index(column.fillna(""))))
    codes, distinct = pd.factorize(column)
    return np.append(spelled_missing(_texts(distinct)), True)[codes]


def to_labels(column: pd.Series) -> pd.Categorical:
    """Trimmed text, with 1.0 as "1". Numbers are in rising order, and text as it first appears."""
    if _is_as_meant(column):
        return pd.Categorical(column).remove_unused_categories()
    codes, distinct = pd.factorize(column, sort=pd.api.types.is_numeric_dtype(column))
    texts = _texts(distinct)
    merged, labels = pd.factorize(pd.Series(texts, dtype="str").mask(spelled_missing(texts)))
    narrow = np.append(merged, -1).astype(np.min_scalar_type(-len(labels) - 1))
    return pd.Categorical.from_codes(narrow.take(codes), categories=labels)


def _is_as_meant(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.name == AS_MEANT


def _texts(distinct: pd.Index) -> Texts:
    if isinstance(distinct, pd.CategoricalIndex):
        distinct = distinct.astype(distinct.categories.dtype)
    if isinstance(distinct.dtype, pd.StringDtype):
        return trim(pa.array(distinct.array))
    return trim(pa.array([cell_text(value) for value in distinct.tolist()], pa.string()))


def cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value)
