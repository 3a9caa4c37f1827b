"""Sort a grid's rows into names, data and what is skipped."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake.cells.spelling import flags, matches
from survdash.intake.files.grid import Grid, Positions, name_rows, without
from survdash.intake.files.layout.descriptions import DESCRIPTIONS, find_descriptions
from survdash.intake.files.layout.footer import find_footer
from survdash.intake.files.layout.header import find_header, other_header_rows, portal_header
from survdash.intake.files.layout.headings import headed_names
from survdash.intake.files.layout.repeats import find_repeats
from survdash.intake.files.layout.sample import Sample, depth
from survdash.intake.limits import HEAD_ROWS
from survdash.notices import Notice
from survdash.plan.reading import Reading

_COMMENTS, _FOOTER = "comments", "notes or totals below the table"


@dataclass(frozen=True, eq=False)
class Layout:
    # Positions in the grid.
    header: int | None
    rows: Positions
    # One for each column of the grid; none without a header.
    names: list[str]
    notices: tuple[Notice, ...]
    # Whether headings became part of the names.
    headed: bool
    # As in `Table`.
    other_header_rows: tuple[int, ...]

    @property
    def header_row(self) -> int:
        """As a spreadsheet numbers it, or 0 if there is none."""
        return 0 if self.header is None else self.header + 1


def find_layout(grid: Grid, reading: Reading) -> Layout:
    header_row = reading.header_row
    everything = np.arange(len(grid.widths))
    rows = without(everything, grid.blank(everything))
    if not len(rows):
        raise InputError("The file is empty. Choose a file with a row for each patient.")
    if header_row and header_row - 1 not in rows:
        raise InputError(
            f"Row {header_row} is empty, so it cannot hold the column names. Choose another row.",
            flag="--header-row",
        )
    below = rows[rows >= (header_row or 0)]
    head = Sample(grid, (below if len(below) else rows)[: depth(grid, 2 * HEAD_ROWS)])
    notices: list[Notice] = []
    if header_row is None:
        header, start = find_header(head, notices)
    elif header_row:
        # Whichever of a portal's five rows gives the names, the others are no patients.
        portal = portal_header(Sample(grid, rows[: depth(grid, HEAD_ROWS)]))
        header, start = header_row - 1, max(header_row, (portal or 0) + 1)
    else:
        header, start = None, 0
    titles = rows[rows < (start if header is None else header)]
    skipped = {"above the table": titles}
    between = without(rows[rows < start], titles)[1:]
    rows = rows[rows >= start]
    names, headings = list[str](), list[int]()
    if header is not None:
        names, headings = (
            (grid.row(header), []) if reading.as_written else headed_names(grid, header)
        )
        if headings:
            skipped["above the table"] = without(titles, np.array(headings))
            notices.append(
                Notice(
                    "headings_joined",
                    f"Column names that are blank or repeated in row {header + 1} take the "
                    f"headings in {name_rows(np.array(headings))}.",
                )
            )
        repeats = find_repeats(grid, rows, header, head, notices)
        rows = without(rows, repeats)
        descriptions = find_descriptions(grid, rows, head)
        rows = rows[sum(map(len, descriptions.values())) :]
        skipped |= {"a repeat of the column names": repeats} | descriptions
        skipped[DESCRIPTIONS] = np.union1d(between, descriptions.get(DESCRIPTIONS, between))
    skipped[_COMMENTS] = _comments(grid, rows, head, notices)
    rows = without(rows, skipped[_COMMENTS])
    skipped[_FOOTER] = find_footer(grid, rows, head)
    rows = without(rows, skipped[_FOOTER])
    if not len(rows):
        raise InputError(
            "The file has column names but no rows of data. "
            "Choose a file with a row for each patient."
        )
    notices += [_skipped_notice(at, why) for why, at in skipped.items() if len(at)]
    notices += _gap_notice(rows, np.concatenate(list(skipped.values())))
    others = other_header_rows(head, header) if header_row is None and header is not None else ()
    return Layout(header, rows, names, tuple(notices), bool(headings), others)


def _skipped_notice(rows: Positions, why: str) -> Notice:
    # A patient can be mistaken for a comment or a total, but hardly for a title.
    code = "notes_skipped" if why in {_COMMENTS, _FOOTER} else "titles_skipped"
    return Notice(code, f"Skipped {name_rows(rows)}: {why}.")


def _comments(grid: Grid, rows: Positions, head: Sample, notices: list[Notice]) -> Positions:
    marked = rows[flags(pc.starts_with(grid.columns[0], "#"))[rows]]
    marked = marked[~matches(grid.columns[0].take(marked), r"^#[A-Z/0]+[!?]?$")]  # #N/A
    # When most rows have it, the sign is part of an identifier.
    if not len(marked) or (len(marked) > HEAD_ROWS and 2 * len(marked) > len(rows)):
        return rows[:0]
    sample = Sample(grid, marked, head)
    full = sample.n_filled >= head.usual_fill
    is_data = (sample.n_values > sample.n_words) | (full & (sample.n_values > 0))
    if is_data.any() and len(marked) < len(rows):
        notices.append(
            Notice(
                "marked_rows_read",
                f"Read as data, although marked with #: {name_rows(marked[is_data])}.",
            )
        )
    return np.compress(~is_data & ((sample.n_filled == 1) | (sample.n_words > 0)), marked)


def _gap_notice(rows: Positions, skipped: Positions) -> list[Notice]:
    after_gap = rows[1:][np.diff(rows) > 1]
    after_gap = after_gap[~np.isin(after_gap - 1, skipped)]
    if not len(after_gap) or 2 * len(after_gap) > len(rows) > 3:
        return []
    return [
        (
            Notice(
                "rows_after_gap",
                f"The table goes on after empty rows, at {name_rows(after_gap)}. "
                "Check that what follows is patients, and not totals or a second table.",
            )
        )
    ]
