"""Survey a sheet of an xlsb workbook. Records are as in Microsoft's specification, [MS-XLSB]."""

from __future__ import annotations

import struct
import zipfile
from collections.abc import Iterator

from survdash.intake.files.formats.sheet_xml import linked_part
from survdash.intake.files.formats.survey import ANY_ERROR, ERRORS, Survey, clock_styles

_ROW, _SHORT_NUMBER, _NUMBERS, _ERRORS = 0, 2, (5, 9), (3, 11)
_FORMAT, _STYLE, _SHEET, _CELL_STYLES = 44, 47, 156, 617
_ROW_IS_HIDDEN = 0x10


def survey_xlsb(archive: zipfile.ZipFile, name: str) -> Survey:
    path = _sheet_path(archive, name)
    if path is None:
        return Survey(failed=True)
    survey, clocks, row = Survey(), _clock_styles(archive), 0
    for kind, record in _records(archive.read(path)):
        if kind == _ROW:
            row = _whole(record[:4]) + 1
            survey.hidden += [row] if record[11] & _ROW_IS_HIDDEN else []
        elif kind in _ERRORS:
            survey.errors[row, _whole(record[:4]) + 1] = ERRORS.get(record[8], ANY_ERROR)
        elif (kind == _SHORT_NUMBER or kind in _NUMBERS) and _whole(record[4:7]) in clocks:
            days = _short_number(record[8:12]) if kind == _SHORT_NUMBER else _number(record[8:16])
            survey.add_clock(row, _whole(record[:4]) + 1, days)
    return survey


def _sheet_path(archive: zipfile.ZipFile, name: str) -> str | None:
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, rest = _text(record[8:])
            if _text(rest)[0] == name:
                return linked_part(archive, "xl/_rels/workbook.bin.rels", link)
    return None


def _clock_styles(archive: zipfile.ZipFile) -> set[int]:
    codes, styles = dict[int, str](), list[int]()
    has_styles = "xl/styles.bin" in archive.namelist()
    for kind, record in _records(archive.read("xl/styles.bin") if has_styles else b""):
        if kind == _FORMAT:
            codes[_whole(record[:2])] = _text(record[2:])[0]
        elif kind == _CELL_STYLES:  # Those before are named styles, which cells do not point to.
            styles.clear()
        elif kind == _STYLE:
            styles.append(_whole(record[2:4]))
    return clock_styles(styles, codes)


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _seven_bit(part, at)
        size, at = _seven_bit(part, at)
        yield kind, part[at : at + size]
        at += size


def _seven_bit(part: bytes, at: int) -> tuple[int, int]:
    """A number in up to four bytes, each of whose top bit says that another follows."""
    number = 0
    for count, byte in enumerate(part[at : at + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, at + count + 1
    return number, at + 4


def _whole(raw: bytes) -> int:
    return int.from_bytes(raw, "little")


def _number(raw: bytes) -> float:
    return float(struct.unpack("<d", raw)[0])


def _short_number(raw: bytes) -> float:
    """30 bits of an integer or of a float, and flags for which, and for hundredths."""
    bits = int.from_bytes(raw, "little", signed=True)
    number = bits >> 2 if bits & 2 else _number(struct.pack("<ii", 0, bits & ~3))
    return number / 100 if bits & 1 else number


def _text(raw: bytes) -> tuple[str, bytes]:
    """The text at the start, and what follows it."""
    end = 4 + 2 * _whole(raw[:4])
    return raw[4:end].decode("utf-16-le", "replace"), raw[end:]
