"""Find the header and the rows of data in a grid, among titles, comments and footers."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.errors import InputError
from survdash.intake.cells.spelling import DASHES, MISSING, flags, matches, trim
from survdash.intake.files.grid import Grid, Positions, holding, name_rows, without
from survdash.intake.limits import HEAD_ROWS

TAIL_ROWS = 50
# A number, a date or 13+, in any notation.
_VALUE = r"^[-+−<>]?[.,]?\p{Nd}(?:[\p{Nd}\p{Zs}.,．'’/:+TZ-]|[eE][-+]?\d|[A-Za-z]{3}[ -]?\d\d)*$"
_CAPTION = re.compile(r"[^\W\d][\w ]*:(\s|$)")
_UNIT = re.compile(
    r"[-–—=:]*|\(\D*\)|\[\D*\]|(in )?(days|weeks|months|years)|[dmy]{2,4}([./-][dmy]{2,4}){2}"
    r"|[(\[]?(0/1|1/0|y/n|yes/no)[)\]]?|%|kg|cm|mm",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|totale?|sum|summe|gesamt|mean|average|median|mittelwert|moyenne|sd"
    r"|std\.? ?dev|min|max|minimum|maximum|count|n|合计|合計|平均|итого)\s*([:=(].*)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Layout:
    # Positions in the grid.
    header: int | None
    rows: Positions
    notices: tuple[str, ...]

    @property
    def header_row(self) -> int:
        """As a spreadsheet numbers it, or 0 if there is none."""
        return 0 if self.header is None else self.header + 1


class _Sample:
    """What kind of thing is in each cell of a few rows."""

    def __init__(self, grid: Grid, positions: Positions, like: _Sample | None = None) -> None:
        shape = (len(grid.columns), len(positions))
        raw = grid.cells(positions)
        cells = trim(raw)
        self.positions = positions
        self.text = cells.to_numpy(zero_copy_only=False).reshape(shape).T
        self.filled = self.text != ""
        self.indented = flags(pc.starts_with(raw, " ")).reshape(shape).sum(axis=0) > 0
        self.first = self.text[np.arange(len(positions)), self.filled.argmax(axis=1)]
        self.comment = np.array([text.startswith("#") for text in self.first], dtype=bool)
        value = matches(cells, _VALUE).reshape(shape).T
        gap = pc.is_in(pc.ascii_lower(cells), pa.array([*MISSING, *DASHES]))
        self.word = ~value & ~flags(gap).reshape(shape).T
        self.n_filled = self.filled.sum(axis=1)
        # Of the rows that are more than a line of prose, the lower half is the likeliest data.
        tabular = (self.n_filled > 1) | value.any(axis=1)
        lower = np.flatnonzero(tabular if tabular.sum() > 1 else self.n_filled)
        lower = lower[len(lower) // 2 :]
        self.widths = grid.widths[positions]
        self.usual_width = np.bincount(self.widths[lower]).argmax()
        self.n_used = np.count_nonzero(self.filled[lower].any(axis=0))
        self.value_columns: np.ndarray = (
            like.value_columns if like else value[lower].sum(axis=0) > self.word[lower].sum(axis=0)
        )
        self.usual_fill: int = like.usual_fill if like else int(np.median(self.n_filled[lower]))
        # Of the cells where data have a number or a date: how many hold one, and how many a word.
        self.n_values = value[:, self.value_columns].sum(axis=1)
        self.n_words = self.word[:, self.value_columns].sum(axis=1)


def find_layout(grid: Grid, header_row: int | None) -> Layout:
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
    # Fewer rows of a very wide table tell as much.
    head = _Sample(grid, (below if len(below) else rows)[: _depth(grid, 2 * HEAD_ROWS)])
    notices: list[str] = []
    if header_row is None:
        header, start = _find_header(head, notices)
    else:
        header, start = (header_row - 1 if header_row else None), header_row
    titles = rows[rows < (start if header is None else header)]
    rows = rows[rows >= start]
    skipped = {"above the table": titles}
    skipped["a repeat of the column names"] = _repeats(grid, rows, header)
    rows = without(rows, skipped["a repeat of the column names"])
    skipped["units below the column names"] = _units(grid, rows, header)
    rows = without(rows, skipped["units below the column names"])
    skipped["comments"] = _comments(grid, rows, head, notices)
    rows = without(rows, skipped["comments"])
    skipped["notes or totals below the table"] = _footer(grid, rows, head)
    rows = without(rows, skipped["notes or totals below the table"])
    if not len(rows):
        raise InputError(
            "The file has column names but no rows of data. "
            "Choose a file with a row for each patient."
        )
    notices += [f"Skipped {name_rows(at)}: {why}." for why, at in skipped.items() if len(at)]
    notices += _gap_notice(rows, np.concatenate(list(skipped.values())))
    return Layout(header, rows, tuple(notices))


def _depth(grid: Grid, most: int) -> int:
    return min(most, max(20, 200_000 // len(grid.columns)))


def _find_header(head: _Sample, notices: list[str]) -> tuple[int | None, int]:
    """The position of the header, if there is one, and the position where the data start."""
    wide = 2 * head.n_filled >= head.usual_fill + (head.usual_fill == 2)
    if head.value_columns.any():
        is_data = head.n_values > head.n_words
        full = np.flatnonzero(is_data & (head.n_filled >= head.usual_fill))
        above = np.arange(full[0] if len(full) else len(wide))
        choices = [at for at in above if wide[at] and head.n_words[at] and not is_data[at]]
        is_data[[at for at in choices if _repeats_a_category(head, at)]] = True
        choices = [at for at in choices if not is_data[at]]
    else:
        is_data = wide
        choices = list(np.flatnonzero(wide)[:TAIL_ROWS])
    if choices:
        best = _best_header(head, choices)
        if head.n_values[best]:
            notices.append(_numeric_names(head.positions[best]))
        return int(head.positions[best]), int(head.positions[best]) + 1
    first = int((wide & is_data).argmax())
    position = int(head.positions[first])
    if head.n_words[first] and not _repeats_a_category(head, first):
        notices.append(_numeric_names(position))
        return position, position + 1
    notices.append(
        f"No column names were found, so row {position + 1} is read as data and the columns are "
        "numbered. If it holds the names, set it as the header row."
    )
    # A sparse first row is still a patient.
    return None, int(head.positions[min(first, int(is_data.argmax()))])


def _numeric_names(position: int) -> str:
    return (
        f"Row {position + 1} is read as the column names, although some are numbers. "
        "If it is data, set the header row to 0."
    )


def _repeats_a_category(head: _Sample, at: int) -> bool:
    """Whether a row of both words and numbers is a patient with a mistyped cell."""
    categories = head.word[at] & ~head.value_columns
    again = head.text[at + 1 :, categories] == head.text[at, categories]
    return bool(head.n_values[at] and again.any())


def _best_header(head: _Sample, choices: list[int]) -> int:
    # A title can have more parts than the table has columns; a header ends where its rows do.
    width = max(
        (head.n_filled[at] for at in choices if head.widths[at] == head.usual_width), default=0
    )

    def merit(at: int) -> tuple[int, ...]:
        # An index column has no name.
        names = head.word[at].sum() + (not head.filled[at, 0])
        names = min(names, max(head.n_used, width))
        comment = head.comment[at] and head.first[at] != "#"
        touches_next = at + 1 < len(head.positions) and np.diff(head.positions[at : at + 2])[0] == 1
        prose = head.indented[at] or head.first[at].endswith(":")
        # "# at risk" is a name, but a comment gives way to any rival that names as many columns.
        return int(names), not comment, touches_next, not prose, at if comment else -at

    if not head.value_columns.any():
        return max(choices, key=lambda at: (head.n_filled[at], not head.comment[at], -at))
    return max(choices, key=merit)


def _repeats(grid: Grid, rows: Positions, header: int | None) -> Positions:
    if header is None:
        return rows[:0]
    for column, name in zip(grid.columns, grid.row(header), strict=True):
        if len(rows):
            rows = holding(column, rows, name)
    return rows


def _units(grid: Grid, rows: Positions, header: int | None) -> Positions:
    """The first row, if it holds only units or the rule that is drawn under a header."""
    if header is None or len(rows) < 2 or len(grid.columns) < 2:
        return rows[:0]
    first, second = (all(map(_UNIT.fullmatch, grid.row(at))) for at in rows[:2])
    return rows[: int(first and not second)]


def _comments(grid: Grid, rows: Positions, head: _Sample, notices: list[str]) -> Positions:
    marked = rows[flags(pc.starts_with(grid.columns[0], "#"))[rows]]
    marked = marked[~matches(grid.columns[0].take(marked), r"^#[A-Z/0]+[!?]?$")]  # #N/A
    # When most rows have it, the sign is part of an identifier.
    if not len(marked) or (len(marked) > HEAD_ROWS and 2 * len(marked) > len(rows)):
        return rows[:0]
    sample = _Sample(grid, marked, head)
    full = sample.n_filled >= head.usual_fill
    is_data = (sample.n_values > sample.n_words) | (full & (sample.n_values > 0))
    if is_data.any() and len(marked) < len(rows):
        notices.append(f"Read as data, although marked with #: {name_rows(marked[is_data])}.")
    return np.compress(~is_data & ((sample.n_filled == 1) | (sample.n_words > 0)), marked)


def _footer(grid: Grid, rows: Positions, head: _Sample) -> Positions:
    if len(rows) < 2 or head.usual_fill < 2:
        return rows[:0]
    tail = _Sample(grid, rows[-_depth(grid, TAIL_ROWS) :], head)
    gaps = np.flatnonzero(np.diff(tail.positions) > 1)
    # Where blank rows are the habit of the file, they set nothing apart.
    habit = 2 * len(gaps) > len(tail.positions) > 6
    data = np.flatnonzero(tail.n_values > tail.n_words)
    gaps = gaps[gaps >= (data[-1] if len(data) else 0)] if len(gaps) > 1 else gaps
    apart = gaps[0] + 1 if len(gaps) and not habit else len(tail.positions)
    start = len(tail.positions)
    while start > 1 and _is_note(grid, tail, start - 1, apart=start - 1 >= apart):
        start -= 1
    return tail.positions[start:]


def _is_note(grid: Grid, tail: _Sample, at: int, *, apart: bool) -> bool:
    column = int(tail.filled[at].argmax())
    first = tail.first[at]
    if _SUMMARY.fullmatch(first):
        # "N" and "Average" can be categories, but then they come more than once.
        once = pc.sum(pc.equal(grid.columns[column], first)).as_py() <= 1
        # Max is also a name, and SD stable disease: these need a gap or another summary above.
        doubtful = first.lower() in {"n", "sd", "min", "max"}
        return bool(once and (not doubtful or apart or _SUMMARY.fullmatch(tail.first[at - 1])))
    if apart and _CAPTION.match(first) and ":" not in tail.first[0]:
        return True
    if tail.n_values[at] or not (tail.word[at, column] or first.startswith("--")):
        return False
    sparse = tail.n_filled[at] == 1 or tail.widths[at] < tail.usual_fill
    # A lone identifier is a patient with nothing filled in.
    return bool((apart and " " in first) or (sparse and (apart or not re.fullmatch(r"\w+", first))))


def _gap_notice(rows: Positions, skipped: Positions) -> list[str]:
    after_gap = rows[1:][np.diff(rows) > 1]
    after_gap = after_gap[~np.isin(after_gap - 1, skipped)]
    if not len(after_gap) or 2 * len(after_gap) > len(rows) > 3:
        return []
    return [
        (
            f"The table goes on after empty rows, at {name_rows(after_gap)}. "
            "Check that what follows is patients, and not totals or a second table."
        )
    ]
