"""From an Excel or ODS workbook to a table."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.spelling import Texts
from survdash.intake.files.alignment import align
from survdash.intake.files.column_types import type_columns, whole_if_possible
from survdash.intake.files.formats import sheet_loading
from survdash.intake.files.formats.isolation import Progress, isolated
from survdash.intake.files.formats.records import duration_notice
from survdash.intake.files.formats.sheet_loading import DATE, DURATION, NUMBER, TEXT
from survdash.intake.files.formats.survey import Survey
from survdash.intake.files.grid import Grid, Positions, name_rows
from survdash.intake.files.layout.rows import find_layout
from survdash.intake.files.prefixed_cells import without_prefixes
from survdash.intake.table import Contents
from survdash.notices import Notice
from survdash.plan.reading import Reading

_FAILURE = (
    "The workbook cannot be read. It may be damaged, cut short or protected by a password, or "
    "have a stray cell far from the table. Copy the table to a new workbook and try again."
)


def list_sheets(content: bytes) -> tuple[str, ...]:
    return isolated(sheet_loading.list_sheets, content, progress=lambda _: None, failure=_FAILURE)


def read_workbook(content: bytes, reading: Reading, progress: Progress) -> Contents:
    sheet = isolated(
        sheet_loading.load_sheet,
        content,
        reading.sheet,
        progress=lambda share: progress(0.8 * share),
        failure=_FAILURE,
    )
    texts = [
        pc.split_pattern(pa.array([joined]), sheet_loading.BETWEEN_CELLS).flatten()
        for joined, _ in sheet.columns
    ]
    grid = Grid(texts, np.full(len(texts[0]), len(texts)), sheet.merged)
    layout = find_layout(grid, reading)
    aligned = align(grid, layout)
    aligned = aligned if reading.as_written else without_prefixes(aligned)
    kinds = {
        name: np.frombuffer(sheet.columns[at][1], np.uint8)[layout.rows]
        for name, at in aligned.sources.items()
    }
    progress(0.9)
    # A true number has no decimal mark, so it is no evidence of how the typed ones are meant.
    typed = type_columns(
        {name: pc.if_else(kinds[name] == TEXT, c, "") for name, c in aligned.columns.items()},
        reading.decimal,
        dated=[name for name in kinds if DATE in kinds[name]],
    )
    columns = {
        name: _with_true_values(typed.columns[name], cells, kinds[name])
        for name, cells in aligned.columns.items()
    }
    return Contents(
        frame=pd.DataFrame(columns, index=pd.Index(layout.rows + 1), copy=False),
        reading=Reading(
            sheet=sheet.name,
            decimal=typed.decimal,
            header_row=layout.header_row,
            as_written=False if layout.headed or aligned.prefixes else None,
        ),
        notices=(
            *sheet.notices,
            *layout.notices,
            *aligned.notices,
            *typed.notices,
            *_survey_notices(sheet.survey, layout.rows),
            *(duration_notice(name) for name in kinds if DURATION in kinds[name]),
        ),
        sheets=sheet.sheets,
        unknowns=typed.unknowns,
        other_header_rows=layout.other_header_rows,
        prefixes=aligned.prefixes,
    )


def _with_true_values(typed: Any, cells: Texts, kinds: NDArray[np.uint8]) -> Any:
    """Join a column's typed cells with its true numbers and dates."""
    is_date, is_number = kinds == DATE, np.isin(kinds, (NUMBER, DURATION))
    if not (is_date.any() or is_number.any()):
        return typed
    if nothing_typed := pd.isna(typed).all():
        typed = np.full(len(kinds), np.nan)
    if nothing_typed and not is_number.any():
        dates = pc.cast(pc.if_else(is_date, cells, None), pa.timestamp("us"))
        return dates.to_numpy(zero_copy_only=False)
    numeric = isinstance(typed, np.ndarray)
    values = np.array(typed, dtype=np.float64 if numeric else object)
    values[is_number] = pc.cast(cells.filter(is_number), pa.float64()).to_numpy()
    if numeric and not is_date.any():
        return whole_if_possible(values)
    values = values.astype(object)
    values[is_date] = cells.filter(is_date).to_pylist()
    return values


def _survey_notices(survey: Survey, rows: Positions) -> list[Notice]:
    notices = []
    if survey.failed:
        notices.append(
            Notice(
                "sheet_unchecked",
                "The sheet could not be checked for errors such as #VALUE!, which are read as "
                "empty cells. To be sure, save it again from Excel as xlsx.",
            )
        )
    if len(hidden := rows[np.isin(rows + 1, survey.hidden)]):
        notices.append(
            Notice(
                "hidden_rows",
                "Rows that the sheet hides or filters out are read like the rest: "
                f"{name_rows(hidden)}.",
            )
        )
    if len(errors := rows[np.isin(rows + 1, [row for row, _ in survey.errors])]):
        notices.append(
            Notice(
                "formula_errors",
                f"Errors such as #DIV/0! are read as missing in {name_rows(errors)}.",
            )
        )
    return notices
