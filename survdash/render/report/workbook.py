"""The report as an Excel workbook: contents, text, and a sheet of numbers for each table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO

import numpy as np
import pandas as pd
from xlsxwriter import Workbook

from survdash.render.forest_layout import BOLD
from survdash.render.report.column_names import column_headings
from survdash.render.report.outline import Paragraph, Part, Table, outline, writable
from survdash.render.report.printed_table import printed_columns, printed_footnote
from survdash.render.report.sheet import (
    FONT,
    HEADING,
    LEFT,
    PLAIN,
    QUIET,
    RIGHT,
    STRONG,
    TITLE,
    Book,
    Look,
    Sheet,
    alignment,
    digits_wide,
)
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading, Note

# A tenth of Excel's own limit. A sheet is built in memory, where a full one would take gigabytes.
ROWS_PER_SHEET = 100_000
TEXT_SHEET, ROUNDED_SHEET = "Text", "Rounded tables"
_LONGEST_NAME = 31
_NARROWEST, _WIDEST, _NOTE_WIDTH = 11.0, 48.0, 70.0
_LINK: Look = {"font_color": "#1D5A8A", "underline": 1}
_READING = (
    "Each table's sheet holds its numbers at full precision, with probabilities from 0 to 1. A "
    "blank cell is not estimable, not reached or not applicable. Units and confidence levels are "
    "in the rounded tables. Tables numbered with an S are in this workbook only."
)


@dataclass(frozen=True, eq=False)
class _Page:
    """A table's sheet."""

    name: str
    part: str
    table: Table
    values: pd.DataFrame
    # Which rows these are, if not all.
    extent: str


def _sheet_name(label: str, title: str) -> str:
    """The label makes it unique. Whole words of the title follow while Excel allows."""
    name = label
    for word in re.findall(r"[^\W_]+(?:[-.][^\W_]+)*", title):
        longer = f"{name} {word}"
        if len(longer.encode("utf-16-le")) > 2 * _LONGEST_NAME:
            break
        name = longer
    return name


def _tables(parts: Sequence[Part]) -> list[tuple[str, Table]]:
    return [(part.title, item) for part in parts for item in part.items if isinstance(item, Table)]


def _pages(parts: Sequence[Part]) -> Iterator[_Page]:
    for part, table in _tables(parts):
        result, extent = table.result, ""
        if len(result.values) > ROWS_PER_SHEET:
            extent = (
                f"Only the first {ROWS_PER_SHEET:,} of {len(result.values):,} rows are here. "
                f"The dashboard's download, {result.name}.csv, has them all."
            )
        name = _sheet_name(table.label, result.title)
        yield _Page(name, part, table, result.values.head(ROWS_PER_SHEET), extent)


def _number_look(name: str, values: pd.Series) -> tuple[Look, float]:
    """How a column is shown, and the width that keeps Excel from showing ####."""
    values = values.infer_objects()
    if not pd.api.types.is_numeric_dtype(values) or pd.api.types.is_bool_dtype(values):
        texts = values.dropna().astype(str).unique()
        return LEFT, max(map(digits_wide, texts), default=0.0) + 1
    sizes = np.abs(values.to_numpy(dtype=float, na_value=np.nan))
    sizes = sizes[np.isfinite(sizes)]
    largest = sizes.max(initial=0.0)
    if largest >= 1e12:
        return {**RIGHT, "num_format": "0.000E+00"}, 10
    decimals = 0 if (sizes % 1 == 0).all() else 2 if largest >= 100 else 4
    pattern = f"#,##0.{'0' * decimals}".rstrip(".")
    if name in ("p", "p_adjusted") or name.endswith("p_value"):
        pattern = "[<0.0001]0.0E+00;0.0000"
    elif decimals and ((sizes > 0) & (sizes < 10 ** (1 - decimals))).any():
        # A small number must not look like zero.
        small = f"{10 ** (1 - decimals):f}".rstrip("0")
        pattern = f"[>={small}]{pattern};[=0]0;General" if values.min() >= 0 else "General"
    return {**RIGHT, "num_format": pattern}, len(f"-{largest:,.{decimals}f}")


def _heading_width(heading: str) -> float:
    """Enough for its longest word, and for all of it in about three lines."""
    return BOLD * max([digits_wide(heading) / 2.4, *map(digits_wide, heading.split())]) + 3


def _add_table(book: Book, page: _Page) -> None:
    columns = [(str(name), values) for name, values in page.values.items()]
    looks = [_number_look(name, values) for name, values in columns]
    headings = column_headings(page.table.result)
    widths = [
        min(max(_NARROWEST, width + 2, _heading_width(heading)), _WIDEST)
        for heading, (_, width) in zip(headings, looks, strict=True)
    ]
    # The title and notes get a readable width, however narrow or wide the table is.
    if sum(widths) < _NOTE_WIDTH:
        widths.append(_NOTE_WIDTH - sum(widths))
    span = min(int((np.cumsum(widths) < _NOTE_WIDTH).sum()) + 1, len(widths))
    sheet = Sheet(book, page.name, widths)
    sheet.paragraph(f"{page.table.label}. {page.table.result.title}", TITLE, span)
    sheet.paragraph(f"{page.part}. {page.extent}" if page.extent else page.part, QUIET, span)
    sheet.cells.repeat_rows(sheet.row)
    aligned = [{**HEADING, **alignment(look)} for look, _ in looks]
    sheet.line(headings, aligned)
    sheet.cells.freeze_panes(sheet.row, 0)
    for index, ((_, values), (look, _)) in enumerate(zip(columns, looks, strict=True)):
        sheet.column(index, values, look)
    sheet.row += len(page.values)
    sheet.line([""] * len(columns), [{"top": 1}] * len(columns))
    if page.table.result.footnote:
        sheet.paragraph(page.table.result.footnote, QUIET, span)


def _add_contents(book: Book, document: Document, entries: Sequence[tuple[str, str, str]]) -> None:
    sheet = Sheet(book, "Contents", (34, 56, 34))
    sheet.paragraph(document.title, TITLE, 3)
    sheet.paragraph(document.subtitle, QUIET, 3)
    sheet.paragraph(_READING, PLAIN, 3)
    sheet.line(("Sheet", "Holds", "Part of the report"), [HEADING] * 3)
    for name, holds, part in entries:
        sheet.line(("", holds, part), [PLAIN] * 3)
        sheet.cells.write_url(sheet.row - 1, 0, f"internal:'{name}'!A1", book.format(_LINK), name)


def _add_text(book: Book, parts: Sequence[Part]) -> None:
    sheet = Sheet(book, TEXT_SHEET, (110,))
    for part in parts:
        sheet.paragraph(part.title, TITLE)
        for item in part.items:
            if isinstance(item, Paragraph | Heading):
                sheet.paragraph(item.text, STRONG if isinstance(item, Heading) else PLAIN)
            elif isinstance(item, Note):
                sheet.paragraph(item.text, {**QUIET, "italic": True})
            elif isinstance(item, Table):
                sheet.paragraph(f"See {item.label}. {item.result.title}", QUIET)
        sheet.row += 1


def _add_rounded(book: Book, tables: Sequence[Table]) -> None:
    """The tables as the other formats print them, with units and intervals spelled out."""
    printed = [printed_columns(table.result) for table in tables]
    sheet = Sheet(book, ROUNDED_SHEET, [34] + [22] * max(3, *(len(c) - 1 for c in printed)))
    for table, columns in zip(tables, printed, strict=True):
        sheet.paragraph(f"{table.label}. {table.result.title}", STRONG, 4)
        looks = [PLAIN if column.is_text else RIGHT for column in columns]
        sheet.line([column.heading for column in columns], [{**HEADING, **look} for look in looks])
        for row in zip(*(column.cells for column in columns), strict=True):
            sheet.line(row, looks)
        if footnote := printed_footnote(table.result):
            sheet.paragraph(footnote, QUIET, 4)
        sheet.row += 1


def workbook_file(document: Document) -> bytes:
    parts = outline(document, details=True)
    pages = list(_pages(parts))
    main_tables = [table for _, table in _tables(parts) if not table.result.detail]
    entries = [(TEXT_SHEET, "The report's paragraphs and notices", "")]
    if main_tables:
        entries.append((ROUNDED_SHEET, "The main tables as the report prints them", ""))
    for page in pages:
        title = page.table.result.title
        entries.append((page.name, f"{title}. {page.extent}" if page.extent else title, page.part))
    file = BytesIO()
    # Without in_memory, each sheet passes through a temporary file.
    with Workbook(file, {"in_memory": True, "default_format_properties": FONT}) as workbook:
        workbook.set_properties({"title": writable(document.title)})
        book = Book(workbook)
        _add_contents(book, document, entries)
        _add_text(book, parts)
        if main_tables:
            _add_rounded(book, main_tables)
        for page in pages:
            _add_table(book, page)
    return file.getvalue()
