"""Split UTF-8 text into a grid, keeping every row and every cell."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.grid import Grid
from survdash.intake.files.text.separator import head_rows, with_single_separator
from survdash.notices import Notice

BLOCK_BYTES = 2**24
# Each thread takes one block at a time. A row that is longer than this is left to one thread.
SHARED_BLOCK_BYTES = 2**20
# Each block has a cost for every column, so a wide table takes larger ones.
BLOCK_BYTES_PER_COLUMN = 2**12


def split(text: bytes, separator: str) -> tuple[Grid, tuple[Notice, ...]]:
    head_widths = Counter(map(len, head_rows(text, separator)))
    width = max(head_widths, key=head_widths.__getitem__, default=1)
    limits.check_shape(0, max(head_widths, default=0))
    if not text.endswith(b"\n"):
        text += b"\n"
    n_lines = _count_lines(text)
    if b'"' not in text:
        limits.check_shape(n_lines - limits.HEAD_ROWS, width)
    text, separator = with_single_separator(text, separator)
    text = _without_spaces_before_quotes(text, separator)
    # Checking quotes is slow, and needless when each line turns out to be a row.
    if n_lines <= limits.MAX_ROWS and n_lines * width <= limits.MAX_CELLS:
        with suppress(InputError):
            grid = _parse(text, separator, width)
            _check_quotes(text[text.rfind(b"\n", 0, -1) + 1 :], separator, width)
            if len(grid.widths) == n_lines:
                return grid, ()
    notices, n_breaks = _check_quotes(text, separator, width)
    limits.check_shape(n_lines - n_breaks - limits.HEAD_ROWS, width)
    return _parse(text, separator, width), notices


def _count_lines(text: bytes) -> int:
    """Several times quicker than `text.count`."""
    codes, step = np.frombuffer(text, np.uint8), 2**18
    blocks = (codes[start : start + step] for start in range(0, len(codes), step))
    return sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)


def _without_spaces_before_quotes(text: bytes, separator: str) -> bytes:
    """In `1, "a, b"` the quotes are meant, though a strict reader takes them as letters."""
    mark = re.escape(separator.encode())
    if b'"' not in text or b" " not in text or separator.encode() + b' "' not in text:
        return text
    cell = rb'(?<![^\n%b]) *("(?:[^"]|"")*+")(?= *[\n%b])' % (mark, mark)
    return re.sub(cell, rb"\1", text)


def _check_quotes(text: bytes, separator: str, width: int) -> tuple[tuple[Notice, ...], int]:
    """Make sure that no stray quotation mark swallows rows, and count line breaks in cells."""
    mark = re.escape(separator.encode())
    # Passes over all that is harmless, and stops at a quoted cell that runs past its line.
    harmless = re.compile(rb'(?:[^"]++|(?<=[^\n%b])"|"(?:[^"\n]++|"")*+")*+' % mark)
    closed = re.compile(rb'"(?:[^"]++|"")*+"(?= *[\n%b])' % mark)
    holds_a_number = re.compile(rb"(?:^|%b)[\d.]+%b" % (mark, mark))
    at = n_breaks = 0
    notices: tuple[Notice, ...] = ()
    while (skipped := harmless.match(text, at)) and (at := skipped.end()) < len(text):
        cell = closed.match(text, at)
        if cell is None:
            row = text.count(b"\n", 0, at) - n_breaks + 1
            raise InputError(
                f"A quotation mark in row {row} is never closed. Either the file has been cut "
                "short, or the mark is a stray one: remove it and try again."
            )
        lines = text[at : text.find(b"\n", cell.end())].split(b"\n")[1:]
        if not notices and all(
            line.count(separator.encode()) == width - 1 and holds_a_number.search(line)
            for line in lines
        ):
            row = text.count(b"\n", 0, at) - n_breaks + 1
            notices = (
                (
                    Notice(
                        "rows_in_quotes",
                        f"A cell in row {row} is in quotation marks and runs over lines that look "
                        "like rows of data. If they are patients, remove the marks and load the "
                        "file again.",
                    )
                ),
            )
        at, n_breaks = cell.end(), n_breaks + len(lines)
    return notices, n_breaks


def _parse(text: bytes, separator: str, width: int) -> Grid:
    odd: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    if len(text) > SHARED_BLOCK_BYTES and b'"' not in text:
        with suppress(pa.ArrowInvalid):  # at the first row of another width
            return _regular_rows(text, separator, width, None)
    try:
        regular = _regular_rows(text, separator, width, set_aside)
    except pa.ArrowInvalid:
        # Arrow's own message quotes the row, which may identify a patient.
        raise InputError(
            "The file cannot be split into rows. Save the data as CSV and try again."
        ) from None
    return _with_odd_rows(regular, odd, separator) if odd else regular


def _regular_rows(
    text: bytes, separator: str, width: int, set_aside: Callable[[Any], str] | None
) -> Grid:
    """With `set_aside`, one thread reads: only then are the other rows numbered."""
    names = [str(number) for number in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text),
        pyarrow.csv.ReadOptions(
            column_names=names,
            use_threads=set_aside is None,
            block_size=max(
                BLOCK_BYTES if set_aside else SHARED_BLOCK_BYTES, BLOCK_BYTES_PER_COLUMN * width
            ),
        ),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=b'"' in text,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()), check_utf8=False
        ),
    )
    columns = [column.combine_chunks() for column in table.columns]
    return Grid(columns, np.full(table.num_rows, width))


def _with_odd_rows(regular: Grid, odd: dict[int, str], separator: str) -> Grid:
    """Put the rows of another width back in their places."""
    rows = list(csv.reader(odd.values(), delimiter=separator))
    n_regular = len(regular.widths)
    width = max(len(regular.columns), *map(len, rows))
    limits.check_shape(n_regular + len(rows) - limits.HEAD_ROWS, width)
    extra = Grid.from_rows(rows)
    is_odd = np.zeros(n_regular + len(rows), dtype=bool)
    is_odd[list(odd)] = True
    order = np.where(is_odd, n_regular + is_odd.cumsum(), (~is_odd).cumsum()) - 1
    columns = [
        pa.concat_arrays(
            [
                part.columns[at] if at < len(part.columns) else pa.repeat("", len(part.widths))
                for part in (regular, extra)
            ]
        ).take(order)
        for at in range(width)
    ]
    return Grid(columns, np.concatenate([regular.widths, extra.widths])[order])
