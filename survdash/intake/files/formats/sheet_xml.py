"""Survey a sheet of an xlsx or ODS workbook, and refuse one that is too large to load."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.parsers import expat

from survdash.intake import limits
from survdash.intake.files.formats.survey import ANY_ERROR, ERRORS, Survey, clock_styles

CHUNK_BYTES = 2**22
_START = rb"<(?:\w+:)?c\s"
_PLACE = rb'[^>]*?\br="([A-Z]+)(\d+)"'
_CELL = _START + _PLACE
_PAST_FORMULA = rb"[^>]*>\s*(?:<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*<[^>]*>)\s*)?"
_VALUE = rb"<(?:\w+:)?v\b[^>/]*>"
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_ERROR = re.compile(
    _START + rb'(?=[^>]*\bt="e")' + _PLACE + _PAST_FORMULA + rb"(?:%b([^<]*))?" % _VALUE
)
_FORMULA = re.compile(
    _CELL
    + rb"([^>]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*<[^>]*>)\s*(?:<(?:\w+:)?v\b[^>/]*>([^<]*))?"
)
_HIDDEN = re.compile(rb'<(?:\w+:)?row\s(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_MOST_REPEATS = 2**20


def survey_xlsx(archive: zipfile.ZipFile, sheet: str) -> Survey:
    if "xl/workbook.xml" in archive.namelist():
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        for entry in book.iterfind(".//{*}sheet"):
            if entry.get("name") == sheet:
                link = next(value for key, value in entry.items() if key.endswith("}id"))
                if path := linked_part(archive, "xl/_rels/workbook.xml.rels", link):
                    return _survey_part(archive, path, sheet)
    return Survey(failed=True)


def linked_part(archive: zipfile.ZipFile, links: str, link: str) -> str | None:
    if links not in archive.namelist():
        return None
    found = ElementTree.fromstring(archive.read(links))
    targets = {each.get("Id"): each.get("Target", "") for each in found}
    path = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
    return path if path in archive.namelist() else None


def _clock_cells(archive: zipfile.ZipFile) -> re.Pattern[bytes] | None:
    """A pattern for the numbers that are shown as a time, if any style shows one."""
    if "xl/styles.xml" not in archive.namelist():
        return None
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {
        int(each.get("numFmtId", 0)): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    styles = [int(each.get("numFmtId", 0)) for each in root.iterfind("{*}cellXfs/{*}xf")]
    if not (clocks := clock_styles(styles, codes)):
        return None
    styled = rb'(?=[^>]*\bs="(?:%b)")(?![^>]*\bt="[^n])' % "|".join(map(str, clocks)).encode()
    return re.compile(
        _START + styled + _PLACE + _PAST_FORMULA + _VALUE + rb"\s*(-?[\d.]+(?:[eE][-+]?\d+)?)"
    )


def _whole_rows(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(path) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end
    yield rest


def _survey_part(archive: zipfile.ZipFile, path: str, sheet: str) -> Survey:
    survey, clock_cells = Survey(), _clock_cells(archive)
    letters: set[bytes] = set()
    rows: list[int] = []
    n_filled, first_formula, all_zero = 0, None, True
    for xml in _whole_rows(archive, path):
        if filled := _FILLED.findall(xml):
            n_filled += len(filled)
            letters.update(column for column, _ in filled)
            rows += [int(filled[0][1]), int(filled[-1][1])]
        if b'hidden="' in xml:
            survey.hidden += map(int, _HIDDEN.findall(xml))
        if b't="e"' in xml:
            for column, row, value in _ERROR.findall(xml):
                text = value.decode() if value.decode() in ERRORS.values() else ANY_ERROR
                survey.errors[int(row), _column_number(column)] = text
        for column, row, value in clock_cells.findall(xml) if clock_cells else ():
            survey.add_clock(int(row), _column_number(column), float(value))
        for column, row, attributes, value in _FORMULA.findall(xml) if b"f>" in xml else ():
            first_formula = first_formula or (column + row).decode()
            all_zero &= value == b"0"
            if not value and b't="str"' not in attributes:
                survey.uncalculated = survey.uncalculated or (column + row).decode()
    # Some programs store 0 for every formula, and leave the sums to Excel.
    if all_zero and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml"):
        survey.uncalculated = first_formula
    if rows:
        last = max(letters, key=_column_number)
        area = max(rows) * (_column_number(last) - min(map(_column_number, letters)) + 1)
        limits.check_sheet(sheet, last.decode(), max(rows), area, n_filled)
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else "") + chr(65 + last)


class _OdsWalk:
    """Follows the position in one sheet, where a row or a cell can stand for many."""

    def __init__(self, sheet: str) -> None:
        self.sheet = sheet
        self.survey = Survey()
        self.rows = range(1, 1)
        self.column = self.last_row = self.last_column = self.n_filled = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table-row":
            repeats = min(int(attributes.get("table:number-rows-repeated", 1)), _MOST_REPEATS)
            self.rows, self.column = range(self.rows.stop, self.rows.stop + repeats), 0
            if attributes.get("table:visibility", "visible") != "visible":
                self.survey.hidden += self.rows
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        self.column += repeats
        if "office:value-type" in attributes:
            self.n_filled += repeats * len(self.rows)
            self.last_row, self.last_column = self.rows[-1], max(self.last_column, self.column)
        if attributes.get("calcext:value-type") == "error":
            limits.check_shape(len(self.rows), repeats)
            columns = range(self.column - repeats + 1, self.column + 1)
            self.survey.errors |= dict.fromkeys(product(self.rows, columns), ANY_ERROR)


def survey_ods(content: bytes) -> dict[str, Survey]:
    """Every sheet of an ODS file, because opening one loads them all. Nothing for Excel."""
    walks: list[_OdsWalk] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            walks.append(_OdsWalk(attributes.get("table:name", "")))
        elif walks:
            walks[-1].start(tag, attributes)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as stream:
                    parser.ParseFile(stream)
    for walk in walks:
        if area := walk.last_row * walk.last_column:
            last = _column_letters(walk.last_column)
            limits.check_sheet(walk.sheet, last, walk.last_row, area, walk.n_filled)
    return {walk.sheet: walk.survey for walk in walks}
