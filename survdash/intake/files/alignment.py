"""Put each cell under its column name, and name the rows where that cannot be trusted."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake.cells.spelling import Texts, flags, matches, trim
from survdash.intake.files.grid import Grid, Positions, name_rows, without
from survdash.intake.files.layout.rows import Layout
from survdash.intake.files.names import unique_names
from survdash.notices import Notice

ROW_NAMES = "Row name"
_IDENTIFIER = re.compile(
    r"(^|[\W_])(id|no|nr|number)\b|id$|^(patient|subject|case)$", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Aligned:
    columns: dict[str, Texts]
    # Each column's position in the grid.
    sources: dict[str, int]
    # By spreadsheet row number.
    damaged: dict[int, str]
    notices: tuple[Notice, ...]
    # As in `Table`.
    prefixes: dict[str, tuple[str, ...]] = field(default_factory=dict)


def align(
    grid: Grid,
    layout: Layout,
    *,
    gaps_vanish: bool = False,
    cut: bool = False,
    from_r: bool = False,
) -> Aligned:
    """`gaps_vanish`: an empty cell leaves no trace. `cut`: the last line has no line end.

    `from_r`: the first cells are written as R writes row names, so they need not rise.
    """
    rows, notices = layout.rows, list[Notice]()
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    if layout.header is None:
        names = [""] * usual
    else:
        names = layout.names[: grid.widths[layout.header]]
        if usual == len(names) + 1 and _has_row_names(grid, rows, names, from_r=from_r):
            names = [ROW_NAMES, *names]
            notices.append(
                Notice(
                    "extra_first_cell",
                    "Each row has one more cell than there are column names, so the first is "
                    "read as a row name, as R writes it. Check that the names sit over the right "
                    "columns.",
                )
            )
    width = len(names)
    long = _overlong(grid, rows, width, usual)
    if 2 * len(long) > len(rows):
        raise InputError(
            f"Most rows have more cells than the {width} column names, starting with "
            f"{name_rows(long[:1])}. Give every column a name, or choose another separator or "
            "header row.",
            flag="--separator",
        )
    short = rows[widths < min(width, usual) if not gaps_vanish else widths < width]
    damaged = {
        int(at) + 1: f"the row has {grid.widths[at]} cells but the table has {width} columns"
        for at in (np.union1d(long, short) if gaps_vanish else long)
    }
    if damaged:
        notices.append(
            Notice(
                "misaligned_rows",
                "The cells do not line up with the columns in "
                f"{name_rows(np.array([*damaged]) - 1)}. Such rows are not analysed.",
            )
        )
    if cut and short.tolist() == [len(grid.widths) - 1]:
        damaged[len(grid.widths)] = "the file ends in the middle of this row"
        notices.append(
            Notice(
                "file_cut_short",
                f"The file ends in the middle of {name_rows(short)}, so it may have been cut "
                "short. Check that no patients are missing.",
            )
        )
    elif not gaps_vanish and (widths < width).any():
        notices += _short_notice(grid, rows[widths < width], names)
    used = _used_columns(grid, rows, names)
    unique = unique_names(names, [] if layout.header is None else notices, used)
    sources = dict(zip(unique, used, strict=True))
    columns = {name: used[at] for name, at in sources.items()}
    return Aligned(columns, sources, damaged, tuple(notices))


def _has_row_names(grid: Grid, rows: Positions, names: list[str], *, from_r: bool) -> bool:
    if len(grid.blank(rows, len(names))) == len(rows):
        return False
    first = trim(grid.columns[0].take(rows))
    if pc.count_distinct(first).as_py() < len(rows):
        return False
    if from_r:
        return True
    if _IDENTIFIER.search(names[0]):
        # Then the spare cell may as well be the last, unless identifiers come second too.
        second = grid.columns[1].take(rows)
        if pc.count_distinct(second).as_py() < len(rows) or not _rising_or_words(second):
            return False
    return _rising_or_words(first)


def _rising_or_words(texts: Texts) -> bool:
    if matches(texts, r"^\d{1,15}$").all():
        return bool((np.diff(pc.cast(texts, pa.int64()).to_numpy()) > 0).all())
    return bool(matches(texts, r"\pL").all())


def _overlong(grid: Grid, rows: Positions, width: int, usual: int) -> Positions:
    long = rows[grid.widths[rows] > width]
    padded = grid.blank(long, width)
    # A stray separator inside a row whose last cell is empty looks like one at its end.
    odd = padded[grid.widths[padded] > usual]
    if len(odd) and len(grid.blank(without(rows, long), width - 1, width)):
        padded = without(padded, without(odd, grid.blank(odd, width - 1, width)))
    return without(long, padded)


def _short_notice(grid: Grid, short: Positions, names: list[str]) -> list[Notice]:
    last_named = max((at for at, name in enumerate(names) if name), default=len(names) - 1)
    short = short[grid.widths[short] <= last_named]
    if not len(short):
        return []
    return [
        (
            Notice(
                "short_rows",
                f"There are fewer cells than columns in {name_rows(short)}. "
                "The last columns are read as empty there.",
            )
        )
    ]


def _used_columns(grid: Grid, rows: Positions, names: list[str]) -> dict[int, Texts]:
    """By position, the cells of each column that has a name or any content."""
    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    columns = {}
    for at, (name, whole) in enumerate(zip(names, grid.columns, strict=False)):
        cells = whole.slice(rows[0], len(rows)) if unbroken else whole.take(rows)
        if name or flags(pc.binary_length(trim(cells))).any():
            columns[at] = cells
    return columns
