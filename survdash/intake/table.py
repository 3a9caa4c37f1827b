"""A file's cells, before any column has a meaning."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.intake.gaps import Gaps
from survdash.notices import Notice
from survdash.plan.meanings import CellMeaning
from survdash.plan.reading import Reading


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of a file under unique column names.

    The index is the row number that a spreadsheet shows. A column is numeric only when every
    cell is a plain number or missing; otherwise it keeps the text that the user typed. A column of
    true date cells is datetime64; among other cells, a date is ISO text.
    """

    name: str
    frame: pd.DataFrame
    # SHA-256 of all the file's bytes.
    digest: str
    # The settings that were used, whether chosen or detected.
    reading: Reading
    notices: tuple[Notice, ...] = ()
    # Rows of `frame` whose cells may sit in the wrong columns, and why. Never analyse them.
    damaged: Mapping[int, str] = field(default_factory=dict)
    # As the user would name it: "Text", "Excel", "SPSS".
    format: str = "Text"
    # Every sheet of a workbook. `reading.sheet` is the one that was read.
    sheets: tuple[str, ...] = ()
    # For a column with value labels: each code, as text, and the label that `frame` shows for it.
    value_codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # For each column: cells such as "?", "#VALUE!" or "NA" that are read as missing, by row.
    unknowns: Mapping[str, pd.Series] = field(default_factory=dict)
    # Other rows that could pass for the header, with 0 if the file could pass for having none.
    other_header_rows: tuple[int, ...] = ()
    # Each column of `name: value` cells, by its name in the file, and the names in those cells.
    prefixes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # What the user said that cells mean. `frame` already shows them so.
    meanings: tuple[CellMeaning, ...] = ()
    # Kept by `per_table`. A copy made with `replace` starts without them.
    results: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def as_typed(self, column: str, positions: NDArray[np.intp]) -> pd.Series:
        """These cells of a column, with each "?" put back: it is missing, but it is no blank."""
        cells = self.frame[column].iloc[positions]
        if column not in self.unknowns:
            return cells
        typed = self.unknowns[column].reindex(cells.index).to_numpy(dtype=object)
        return cells.astype(object).where(pd.isna(typed), typed)


Options = ParamSpec("Options")
Result = TypeVar("Result")


def per_table(
    compute: Callable[Concatenate[Table, Options], Result],
) -> Callable[Concatenate[Table, Options], Result]:
    """Keep a small result on the table itself, so that it is never shared and goes with it."""

    @wraps(compute)
    def remembered(table: Table, /, *args: Options.args, **kwargs: Options.kwargs) -> Result:
        key = (compute, args, tuple(sorted(kwargs.items())))
        if key not in table.results:
            table.results[key] = compute(table, *args, **kwargs)
        return cast("Result", table.results[key])

    return remembered


@dataclass(frozen=True, eq=False)
class Contents:
    """The part of a `Table` that the reader of one format supplies."""

    frame: pd.DataFrame
    reading: Reading
    notices: tuple[Notice, ...]
    damaged: Mapping[int, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    value_codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    unknowns: Mapping[str, Gaps] = field(default_factory=dict)
    other_header_rows: tuple[int, ...] = ()
    prefixes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
