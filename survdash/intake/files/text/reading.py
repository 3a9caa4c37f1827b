"""From a CSV or text file to a table."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from survdash.intake import limits
from survdash.intake.files.alignment import align
from survdash.intake.files.column_types import type_columns
from survdash.intake.files.grid import Grid
from survdash.intake.files.layout.rows import find_layout
from survdash.intake.files.prefixed_cells import without_prefixes
from survdash.intake.files.text.decoding import decode
from survdash.intake.files.text.from_r import printed_cells, quotes_row_numbers
from survdash.intake.files.text.separator import (
    SPACES,
    UNIT_SEPARATOR,
    checked,
    find_separator,
    take_declaration,
    with_aligned_names,
)
from survdash.intake.files.text.splitting import split
from survdash.intake.table import Contents
from survdash.notices import Notice
from survdash.plan.reading import Reading


def read_text(content: bytes, reading: Reading, progress: Callable[[float], None]) -> Contents:
    decoded = decode(content, reading.encoding)
    text, declared = take_declaration(decoded.utf8)
    separator = checked(reading.separator or declared or find_separator(text))
    progress(0.1)
    grid, split_notices = _grid(text, separator, reading.header_row)
    progress(0.5)
    layout = find_layout(grid, reading)
    aligned = align(
        grid,
        layout,
        gaps_vanish=separator in SPACES,
        cut=not text.endswith(b"\n"),
        from_r=quotes_row_numbers(text),
    )
    aligned = aligned if reading.as_written else without_prefixes(aligned)
    limits.check_shape(len(layout.rows), len(aligned.columns))
    progress(0.7)
    typed = type_columns(aligned.columns, reading.decimal, separator=separator)
    return Contents(
        frame=pd.DataFrame(typed.columns, index=pd.Index(layout.rows + 1), copy=False),
        reading=Reading(
            encoding=decoded.encoding,
            separator=separator,
            decimal=typed.decimal,
            header_row=layout.header_row,
            as_written=False if layout.headed or aligned.prefixes else None,
        ),
        notices=decoded.notices + split_notices + layout.notices + aligned.notices + typed.notices,
        damaged=aligned.damaged,
        unknowns=typed.unknowns,
        other_header_rows=layout.other_header_rows,
        prefixes=aligned.prefixes,
    )


def _grid(text: bytes, separator: str, header_row: int | None) -> tuple[Grid, tuple[Notice, ...]]:
    if header_row == 0:
        return split(text, separator)
    if separator in SPACES and (printed := printed_cells(text)):
        grid, notices = split(printed, UNIT_SEPARATOR)
        return grid, (
            *notices,
            Notice("row_names", "The first column has no name, so it is read as row names."),
        )
    return split(with_aligned_names(text, separator), separator)
