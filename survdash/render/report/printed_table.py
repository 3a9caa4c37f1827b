"""A table's rounded text, fitted to the width of a page. Lengths are in points."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from survdash.render.forest_layout import BOLD
from survdash.render.markup import is_text
from survdash.render.report.outline import TEXT_WIDTH_MM, writable
from survdash.render.text import text_width, widest
from survdash.sections.blocks.section import ResultTable

PAGE_WIDTH = TEXT_WIDTH_MM * 72 / 25.4
NARROW_WIDTH = 0.6 * PAGE_WIDTH
CELL_MARGIN = 4.0
# About ten pages.
MOST_ROWS = 500
LARGE, SMALL = 9.0, 8.0
# In ems. A longer word, such as a web address, is broken.
_LONGEST_WORD = 11.0
_LONGEST_LINE = 24.0


@dataclass(frozen=True)
class Column:
    heading: str
    cells: list[str]
    is_text: bool

    def widths(self, size: float) -> tuple[float, float, float]:
        """The width that keeps whole each word, then each cell, then the heading too."""
        words = list({word for cell in self.cells for word in cell.split()})
        word = max(widest(words, size), widest(self.heading.split(), size * BOLD))
        heading = text_width(self.heading, size * BOLD)
        # Four lines are enough for any heading.
        least = min(max(word, heading / 4), _LONGEST_WORD * size)
        cell = max(least, min(widest(self.cells, size), _LONGEST_LINE * size))
        whole = max(cell, min(heading, _LONGEST_LINE * size))
        margins = 2 * CELL_MARGIN + 1
        return least + margins, cell + margins, whole + margins


@dataclass(frozen=True)
class Panel:
    """As many of a table's columns as fit across the page."""

    columns: list[Column]
    widths: list[float]
    size: float

    @property
    def narrow(self) -> bool:
        return sum(self.widths) < NARROW_WIDTH + 1

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def printed_columns(result: ResultTable) -> list[Column]:
    columns: list[Column] = []
    for heading, column in result.present(result.values.head(MOST_ROWS)).items():
        cells = ["" if pd.isna(cell) else writable(str(cell)) for cell in column]
        # The first column names the rows, even where the names are numbers.
        columns.append(Column(writable(str(heading)), cells, not columns or is_text(cells)))
    return columns


def printed_footnote(result: ResultTable) -> str:
    if len(result.values) <= MOST_ROWS:
        return result.footnote
    return (
        f"These are the first {MOST_ROWS} of {len(result.values):,} rows; the dashboard's "
        f"download, {result.name}.csv, has them all. {result.footnote}"
    ).rstrip()


def _fitted(columns: list[Column], size: float) -> Panel:
    least, *roomier = zip(*(column.widths(size) for column in columns), strict=True)
    widths = list(least)
    for wanted in roomier:
        # Small wants are met in full, and the larger ones share what is left equally.
        wants = sorted((wanted[index] - width, index) for index, width in enumerate(widths))
        for served, (want, index) in enumerate(wants):
            share = max(PAGE_WIDTH - sum(widths), 0) / (len(wants) - served)
            widths[index] += min(want, share)
    # Across the whole page, the eye would lose its row in a table of two short columns.
    total = PAGE_WIDTH if 2 * sum(widths) > PAGE_WIDTH or len(widths) > 3 else NARROW_WIDTH
    spare = (total - sum(widths)) / len(widths)
    return Panel(columns, [width + spare for width in widths], size)


def panels(result: ResultTable) -> list[Panel]:
    """One panel, or several that each repeat the columns that name the rows."""
    columns = printed_columns(result)
    if not columns:
        return []
    if sum(column.widths(LARGE)[1] for column in columns) <= PAGE_WIDTH:
        return [_fitted(columns, LARGE)]
    first = columns[0].cells
    naming = 1 if len(set(first) - {""}) == len(first) else 2
    runs = [columns[:naming]]
    used = start = sum(column.widths(SMALL)[0] for column in columns[:naming])
    for column in columns[naming:]:
        width = column.widths(SMALL)[0]
        if used + width > PAGE_WIDTH:
            runs.append(columns[:naming])
            used = start
        runs[-1].append(column)
        used += width
    return [_fitted(run, SMALL) for run in runs]
