"""Choose a workbook's sheet and load its cells. Runs isolated, so it imports little."""

from __future__ import annotations

import datetime as dt
import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import limits
from survdash.intake.files.formats.isolation import Progress
from survdash.intake.files.formats.sheet_xlsb import survey_xlsb
from survdash.intake.files.formats.sheet_xml import survey_ods, survey_xlsx
from survdash.intake.files.formats.survey import Survey, require_calculated
from survdash.notices import Notice

TEXT, NUMBER, DATE, DURATION = range(4)
# No cell holds it.
BETWEEN_CELLS = "\0"
SHEETS_NAMED = 12
# How much a sheet looks like data.
_EMPTY, _WORDS, _TABLE = range(3)
_VALUE = re.compile(r"\s*[-+]?\d[\d\s.,/:-]*\+?\s*")
_ODS_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")


@dataclass(frozen=True)
class LoadedSheet:
    name: str
    sheets: tuple[str, ...]
    # For each column: its cells joined into one text, and a byte for the kind of each cell.
    columns: list[tuple[str, bytes]]
    # As in `Grid`.
    merged: dict[tuple[int, int], int]
    survey: Survey
    notices: tuple[Notice, ...]


def list_sheets(content: bytes, _progress: Progress) -> tuple[str, ...]:
    survey_ods(content)  # refuses what is too large to open
    return tuple(_worksheets(CalamineWorkbook.from_filelike(io.BytesIO(content))))


def _worksheets(book: CalamineWorkbook) -> dict[str, bool]:
    """Each sheet that is not a chart, and whether it is in view."""
    return {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def load_sheet(content: bytes, wanted: str | None, progress: Progress) -> LoadedSheet:
    surveys = survey_ods(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = _worksheets(book)
    names = list(visible) if wanted is None else [_named(wanted, list(visible))]
    # Hidden sheets are looked at only when those in view hold no table.
    names.sort(key=lambda name: not visible[name])
    found: dict[str, int] = {}
    best: tuple[CalamineSheet, Survey] | InputError | None = None
    for number, name in enumerate(names):
        if not visible[name] and _TABLE in found.values() and visible[names[0]]:
            break
        loaded, found[name] = _load(book, content, name, surveys.get(name))
        if max(found, key=found.__getitem__) == name:
            best = loaded
        progress(0.5 * (number + 1) / len(names))
    tables = [name for name, rank in found.items() if rank == max(found.values()) != _EMPTY]
    if len(tables) > 1:
        raise ChoiceNeededError(
            f"The workbook has several sheets that could hold the data: {_quoted(tables)}. "
            "Choose one.",
            flag="--sheet",
        )
    if isinstance(best, InputError):
        raise best
    if best is None or not tables:
        raise InputError(
            f"The {'workbook' if wanted is None else 'sheet'} is empty. "
            "Choose one with a row for each patient."
        )
    sheet, survey = best
    require_calculated(survey, sheet.name)
    notices = _sheet_notices(sheet.name, visible) if wanted is None else []
    columns = _columns(sheet, survey, notices, progress)
    left = sheet.start[1] if sheet.start else 0
    merged = {
        (row, column - left): last - left + 1
        for (row, column), (_, last) in sheet.merged_cell_ranges or ()
    }
    return LoadedSheet(sheet.name, tuple(visible), columns, merged, survey, tuple(notices))


def _load(
    book: CalamineWorkbook, content: bytes, name: str, survey: Survey | None
) -> tuple[tuple[CalamineSheet, Survey] | InputError, int]:
    """The sheet, or why it is refused, and how much it looks like data."""
    try:
        survey = survey or _survey_excel(content, name)
        sheet = book.get_sheet_by_name(name)
        limits.check_shape(sheet.height, sheet.width)
        if sheet.height * sheet.width > limits.MAX_SPARSE_CELLS and sheet.end:
            n_filled = sum(len(row) - row.count("") for row in sheet.iter_rows())
            row, column = sheet.end
            limits.check_sheet(name, str(column + 1), row + 1, sheet.height * sheet.width, n_filled)
    except InputError as refusal:
        return refusal, _TABLE
    if sheet.start is None:
        return (sheet, survey), _WORDS if survey.uncalculated else _EMPTY
    rows = (row for row in sheet.iter_rows() if any(cell != "" for cell in row))
    columns = zip(*islice(rows, 2 * limits.HEAD_ROWS), strict=True)
    return (sheet, survey), _TABLE if any(map(_holds_values, columns)) else _WORDS


def _survey_excel(content: bytes, name: str) -> Survey:
    if not content.startswith(b"PK"):
        from survdash.intake.files.formats.sheet_xls import survey_xls

        return survey_xls(content, name)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        binary = "xl/workbook.bin" in archive.namelist()
        return survey_xlsb(archive, name) if binary else survey_xlsx(archive, name)


def _holds_values(cells: Sequence[Any]) -> bool:
    n_words = sum(isinstance(c, str) and c != "" and not _VALUE.fullmatch(c) for c in cells)
    n_values = len(cells) - cells.count("") - n_words
    return n_values >= 2 and (n_values > n_words or n_values > 5)


def _named(wanted: str, names: list[str]) -> str:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise InputError(
        f'The workbook has no sheet called "{wanted}". It has {_quoted(names)}.', flag="--sheet"
    )


def _quoted(names: list[str]) -> str:
    more = f" and {len(names) - SHEETS_NAMED} more" if len(names) > SHEETS_NAMED else ""
    return ", ".join(f'"{name}"' for name in names[:SHEETS_NAMED]) + more


def _sheet_notices(chosen: str, visible: dict[str, bool]) -> list[Notice]:
    notices = []
    if others := [name for name in visible if visible[name] and name != chosen]:
        notices.append(
            Notice(
                "sheet_chosen",
                f'Sheet "{chosen}" is read. No table was found in {_quoted(others)}.',
            )
        )
    if not visible[chosen]:
        notices.append(Notice("sheet_hidden", f'Sheet "{chosen}" is hidden in the workbook.'))
    if hidden := [name for name in visible if not visible[name] and name != chosen]:
        notices.append(
            Notice(
                "hidden_sheets_unread",
                f"Hidden sheets are not read unless chosen: {_quoted(hidden)}.",
            )
        )
    return notices


def _columns(
    sheet: CalamineSheet, survey: Survey, notices: list[Notice], progress: Progress
) -> list[tuple[str, bytes]]:
    top, left = sheet.start or (0, 0)
    rows: list[list[Any]] = sheet.to_python()
    notices += _fill_merged(sheet, rows, top, left)
    # calamine gives an error as an empty cell, and an empty cell can mean "no event".
    for (row, column), value in (survey.errors | survey.durations).items():
        if 0 < row - top <= len(rows) and 0 < column - left <= sheet.width:
            cells = rows[row - top - 1]
            if isinstance(value, str):
                cells[column - left - 1] = value
            elif isinstance(cells[column - left - 1], dt.date | dt.time):
                cells[column - left - 1] = dt.timedelta(days=max(value, dt.timedelta.min.days))
    columns = []
    for number in range(sheet.width):
        cells = [_cell("")] * top + [_cell(each[number]) for each in rows]
        texts = BETWEEN_CELLS.join([text for text, _ in cells])
        columns.append((texts, bytes([kind for _, kind in cells])))
        if number % (1 + sheet.width // 20) == 0:
            progress(0.5 + 0.5 * number / sheet.width)
    return columns


def _fill_merged(sheet: CalamineSheet, rows: list[list[Any]], top: int, left: int) -> list[Notice]:
    """A label merged down a column belongs to each row. A repeated time would add a patient."""
    filled = []
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        inside = 0 <= first - top < len(rows) and 0 <= column - left < sheet.width
        if inside and last > first and column == last_column:
            label = rows[first - top][column - left]
            if isinstance(label, str) and label and not _VALUE.fullmatch(label):
                filled.append(first + 1)
                for row in rows[first - top : last - top + 1]:
                    row[column - left] = label
    if not filled:
        return []
    return [
        Notice(
            "merged_cells",
            f"Text in cells merged over rows, as from row {min(filled)}, is read for each row.",
        )
    ]


def _cell(value: Any) -> tuple[str, int]:
    if isinstance(value, str):
        if value.startswith(("PT", "-PT")) and (parts := _ODS_DURATION.fullmatch(value)):
            hours, minutes, seconds = map(float, parts.groups()[1:])
            duration = dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
            return _cell(-duration if parts[1] else duration)
        return value.replace(BETWEEN_CELLS, ""), TEXT
    if isinstance(value, bool):
        return str(value).upper(), TEXT
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0"), NUMBER
    if isinstance(value, dt.date):
        return str(value).removesuffix(" 00:00:00"), DATE
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    return repr(value / dt.timedelta(days=1)), DURATION
