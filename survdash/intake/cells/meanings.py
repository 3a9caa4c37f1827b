"""A table with its cells read as the user says that they are meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from survdash.intake.cells.durations import rough_numbers
from survdash.intake.cells.labels import labels_of_code, spelling_key, typed_number
from survdash.intake.cells.sampling import holds_dates
from survdash.intake.cells.values import AS_MEANT, cell_text, is_missing
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import joined, quoted, rows
from survdash.plan.meanings import BLANK, NOT_KNOWN, CellMeaning

_LATEST = "as meant"


def as_meant(table: Table, meanings: tuple[CellMeaning, ...]) -> Table:
    """The same table is returned for the same meanings, so that results kept on it are too."""
    if table.meanings == meanings:
        return table
    latest: Table | None = table.results.get(_LATEST)
    if latest is None or latest.meanings != meanings:
        frame, unknowns = table.frame.copy(deep=False), dict(table.unknowns)
        for column in {meaning.column for meaning in meanings} & set(frame.columns):
            own = [meaning for meaning in meanings if meaning.column == column]
            frame[column], unknowns[column] = _reread(table, column, own)
        latest = replace(table, frame=frame, unknowns=unknowns, meanings=meanings)
        table.results[_LATEST] = latest
    return latest


def rows_holding(table: Table, column: str, text: str) -> Mask:
    """Case and spacing aside. A number is found however it is written, and by its label."""
    codes, distinct = pd.factorize(table.as_typed(column, np.arange(len(table.frame))))
    keys = {spelling_key(each) for each in (text, *labels_of_code(table, column, text))}
    number = typed_number(text, table)
    same = [
        spelling_key(typed) in keys or (number is not None and typed_number(typed, table) == number)
        for typed in map(cell_text, distinct.tolist())
    ]
    found: Mask = np.array([*same, False])[codes]
    return found


def meaning_sentences(table: Table, meanings: Sequence[CellMeaning]) -> Iterator[str]:
    """`table` is the file as it was read."""
    for column in dict.fromkeys(meaning.column for meaning in meanings):
        if column in table.frame.columns:
            said = (
                f"{quoted(each.text)} is {_in_words(each)} "
                f"({rows(int(rows_holding(table, column, each.text).sum()))})"
                for each in meanings
                if each.column == column
            )
            yield f"In column {quoted(column)}, as you chose, {joined(said)}."


def _in_words(meaning: CellMeaning) -> str:
    if meaning.read_as == meaning.text:
        return "a real value"
    special = {BLANK: "a blank", NOT_KNOWN: "not known"}
    return f"read as {special.get(meaning.read_as, quoted(meaning.read_as))}"


def _reread(table: Table, column: str, meanings: list[CellMeaning]) -> tuple[pd.Series, pd.Series]:
    """The column's cells, and those of them that are not known."""
    before = table.frame[column]
    cells = before.astype(object)
    gaps = table.unknowns.get(column, pd.Series(dtype="str")).reindex(cells.index).astype(object)
    said = np.zeros(len(cells), dtype=bool)
    for meaning in meanings:
        where = rows_holding(table, column, meaning.text)
        value = meaning.read_as.strip()
        gaps[where] = NOT_KNOWN if value == NOT_KNOWN else None
        if value in {BLANK, NOT_KNOWN}:
            # Among dates a blank means "no event", so "?" has to stay in sight.
            cells[where] = NOT_KNOWN if value and holds_dates(before) else None
        else:
            number = typed_number(value, table)
            cells[where] = value if number is None else number
            said |= where
    return _typed(cells, said, table), gaps.dropna().astype("str")


def _typed(cells: pd.Series, said: Mask, table: Table) -> pd.Series:
    if all(isinstance(value, int | float) for value in cells.dropna().unique()):
        return cells.astype(np.float64)
    missing = is_missing(cells)
    if (said & missing).any() and not np.isfinite(rough_numbers(cells, table)[0]).any():
        labels = cells.mask(missing & ~said).map(cell_text, na_action="ignore")
        names = pd.Index(labels.dropna().unique(), dtype="str", name=AS_MEANT)
        return labels.astype(pd.CategoricalDtype(names))
    return cells
