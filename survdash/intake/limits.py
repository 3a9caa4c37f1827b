"""The largest input that is read."""

from __future__ import annotations

from survdash.errors import InputError

MAX_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_PRISM_BYTES = 50 * 2**20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 25_000
# Rows times columns. A few long rows would otherwise pad a small file to any size.
MAX_CELLS = 500_000_000
MAX_SHEET_CELLS = 100_000_000
MAX_SPARSE_CELLS = 5_000_000
# Titles and the header lie within this many rows of the top.
HEAD_ROWS = 300


def check_size(n_bytes: int) -> None:
    if n_bytes > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. "
            "Save a copy with only the columns that you need."
        )


def check_prism(n_bytes: int) -> None:
    if n_bytes > MAX_PRISM_BYTES:
        raise InputError(
            f"The Prism file is larger than the limit of {MAX_PRISM_BYTES // 2**20} MB. "
            "Export its survival table as CSV."
        )


def check_shape(n_rows: int, n_columns: int) -> None:
    for count, limit, noun in (
        (n_rows, MAX_ROWS, "rows"),
        (n_columns, MAX_COLUMNS, "columns"),
        (n_rows * n_columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"The file has more than the limit of {limit:,} {noun}. "
                "Save a copy with only the rows and columns that you need."
            )


def check_unpacked(n_bytes: int) -> None:
    if n_bytes > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**30} GB. "
            "Save a copy with only the rows and columns that you need."
        )


def check_sheet(sheet: str, last_column: str, last_row: int, area: int, n_filled: int) -> None:
    """A sheet is held as a full rectangle, so one far cell costs as much as a table that size."""
    if area > MAX_SPARSE_CELLS and area > 100 * n_filled:
        raise InputError(
            f'Sheet "{sheet}" reaches column {last_column} and row {last_row:,} but is nearly '
            "empty, so it has a stray cell far from the table. Delete that cell, or copy the "
            "table to a new workbook."
        )
    if area > MAX_SHEET_CELLS:
        raise InputError(
            f'Sheet "{sheet}" has more than the limit of {MAX_SHEET_CELLS:,} cells. '
            "Save it as CSV, or save a copy with only the columns that you need."
        )
