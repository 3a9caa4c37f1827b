"""What the columns hold, for the controls that filter and group on them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import streamlit as st

from survdash.cohort.suggest import status_values, suggest
from survdash.errors import InputError
from survdash.intake.cells.dates.column import looks_like_dates
from survdash.intake.cells.durations import rough_numbers
from survdash.intake.cells.labels import label_key, merge_labels
from survdash.intake.cells.sampling import sample_of
from survdash.intake.cells.values import is_missing, to_labels
from survdash.intake.infer.status_coding import status_key
from survdash.intake.table import Table
from survdash.plan import Plan
from survdash.sections.data.read_back import status_columns
from survdash.ui import state

MOST_OFFERED = 200
# A score from 0 to 10 is still a set of groups.
MANY_NUMBERS = 11


@dataclass(frozen=True)
class ColumnValues:
    # In natural order, or None when there are too many to list.
    labels: tuple[str, ...] | None
    numeric: bool
    dates: bool = False

    @property
    def continuous(self) -> bool:
        return self.numeric and (self.labels is None or len(self.labels) > MANY_NUMBERS)


@dataclass
class _Known:
    key: tuple[object, ...]
    table: Table
    columns: dict[str, ColumnValues] = field(default_factory=dict)
    blanks: dict[str, bool] = field(default_factory=dict)
    asked: tuple[Plan, InputError | None] | None = None


def _known() -> _Known:
    current = state.loaded()
    key = (current.as_meant, current.plan.grouping.merge_spellings)
    known: _Known | None = st.session_state.get("column_values")
    if known is None or known.key != key:
        known = st.session_state["column_values"] = _Known(key, current.as_meant)
    return known


def table() -> Table:
    """The table whose columns can be filtered or grouped on."""
    return _known().table


def open_question() -> InputError | None:
    """The first thing about the outcome that neither the plan nor the file settles."""
    known, plan = _known(), state.plan()
    if known.asked is None or known.asked[0] != plan:
        question = suggest(known.table, plan).question
        known.asked = plan, question and question.with_traceback(None)
    return known.asked[1]


def options() -> dict[str | None, str]:
    return {name: name for name in table().frame.columns}


def of(column: str) -> ColumnValues:
    known = _known()
    if column not in known.columns:
        known.columns[column] = _describe(known.table, column)
    return known.columns[column]


def has_blanks(column: str) -> bool:
    """Whether a column has a missing cell."""
    known = _known()
    frame = known.table.frame
    if column not in known.blanks:
        known.blanks[column] = column in frame.columns and bool(is_missing(frame[column]).any())
    return known.blanks[column]


def _describe(source: Table, column: str) -> ColumnValues:
    if column not in source.frame.columns:
        return ColumnValues((), numeric=False)
    cells, sample = source.frame[column], sample_of(source, column)
    present = sample[~is_missing(sample)]
    numeric = pd.api.types.is_numeric_dtype(cells) or bool(
        len(present) and np.isfinite(rough_numbers(present, source)[0]).mean() >= 0.8
    )
    # Numbers such as 45000 could be Excel's dates, but are as likely to be counts or costs.
    dates = looks_like_dates(cells) and (not numeric or column in state.plan().columns.date_columns)
    if sample.nunique() > MOST_OFFERED or cells.nunique() > MOST_OFFERED:
        return ColumnValues(None, numeric, dates)
    labels = merge_labels(to_labels(cells), label_key(state.plan().grouping))
    return ColumnValues(labels.names, numeric, dates)


def status_options(chosen: tuple[str, ...]) -> list[str]:
    """The values of the status columns. `chosen` is always offered, so that none acts unseen."""
    current = state.loaded()
    offered = {status_key(value): value for value in chosen}
    for name in status_columns(current.plan.columns):
        with suppress(InputError):  # the read-back says what is wrong with the column
            for label in status_values(current.as_meant, name):
                offered.setdefault(status_key(label), label)
    return sorted({*offered.values(), *chosen}, key=_in_order)


def _in_order(label: str) -> tuple[int, str]:
    return int(label) if label.isdecimal() and len(label) < 10 else 10**10, label.casefold()
