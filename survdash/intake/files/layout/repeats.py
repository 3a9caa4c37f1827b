"""The column names again further down, as where files were joined."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake.cells.spelling import flags, trim
from survdash.intake.files.grid import Grid, Positions, holding, without
from survdash.intake.files.layout.sample import Sample, depth
from survdash.intake.limits import HEAD_ROWS
from survdash.intake.wording import shortened
from survdash.notices import Notice

_NO_NAME = re.compile(r"|unnamed: \d+|\.\.\.\d+|(x|v|column ?)\.?\d*")
_TIME_UNIT = re.compile(r"(?<![a-z])(hour|day|week|month|year)s?(?![a-z])")


def find_repeats(
    grid: Grid, rows: Positions, header: int, head: Sample, notices: list[Notice]
) -> Positions:
    names = grid.row(header)
    alike = _alike(grid, rows, names, head)
    same = rows if alike is None else alike
    for column, name in zip(grid.columns, names, strict=True):
        if len(same):
            same = holding(column, same, name)
    if alike is None or not len(others := without(alike, same)):
        return same
    sample = Sample(grid, others[: depth(grid, HEAD_ROWS)], head)
    lower = [name.lower() for name in names]
    named, changed, changes = set(lower) - {""}, [], []
    for at, position in enumerate(sample.positions):
        cells = [cell.lower() for cell in sample.text[at]]
        if not sample.n_values[at] and 2 * len(named.intersection(cells)) >= max(len(named), 2):
            changed.append(position)
            changes += _changes(position, names, list(sample.text[at]), named)
    notices += changes[:1]
    return np.union1d(same, np.array(changed, dtype=np.intp))


def _alike(grid: Grid, rows: Positions, names: list[str], head: Sample) -> Positions | None:
    """Rows with a name in either of the first two columns of values, or None without one."""
    columns = [int(at) for at in np.flatnonzero(head.value_columns) if names[at][:1].isalpha()][:2]
    if not columns:
        return None
    wanted = pc.ascii_lower(pa.array([name for name in names if name[:1].isalpha()]))
    found = np.zeros(len(grid.widths), dtype=bool)
    for at in columns:
        found |= flags(pc.is_in(pc.ascii_lower(trim(grid.columns[at])), wanted))
    return rows[found[rows]]


def _changes(position: int, names: list[str], cells: list[str], named: set[str]) -> list[Notice]:
    """A notice for each changed name. Raises if the rows below cannot join those above."""
    notices = []
    for name, cell in zip(names, cells, strict=True):
        old, new = name.lower(), cell.lower()
        if old == new or _NO_NAME.fullmatch(new):
            continue
        change = f'Row {position + 1} repeats the column names, but has "{shortened(cell)}" ' + (
            f'in place of "{shortened(name)}".' if name else "in a column that had no name."
        )
        units = {found[1] for text in (old, new) if (found := _TIME_UNIT.search(text))}
        if new in named or len(units) > 1:
            raise InputError(
                f"{change} Give both parts of the table the same columns, in the same order and "
                "units, and try again."
            )
        notices.append(
            Notice(
                "header_changed",
                f"{change} Check that the rows below it hold the same thing there.",
            )
        )
    return notices
