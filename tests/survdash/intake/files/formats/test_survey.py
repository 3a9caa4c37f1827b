"""Times past a day, errors and hidden rows, which calamine alone gets wrong or does not tell."""

import datetime as dt
import io
import struct
import zipfile
from pathlib import Path

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.survdash.intake.files.formats.files import read, said, xlsx, zipped

pytestmark = pytest.mark.usefixtures("readers_in_this_process")

DAYS = [0.25, 1.25, -0.25, 2]
# Row 5 is hidden.
ROWS = [["hours", "result"], *map(list, zip(DAYS, [1, "#VALUE!", None, 4], strict=True))]


def as_xlsx(shown="h:mm", *, mac=False):
    def change(book):
        book.epoch = CALENDAR_MAC_1904 if mac else book.epoch
        book["Data"].row_dimensions[5].hidden = True
        for cell in book["Data"]["A"]:
            cell.number_format = shown

    return xlsx(change, Data=ROWS)


def as_xls():
    """ROWS, as xlwt wrote them."""
    return Path(__file__).with_name("awkward.xls").read_bytes()


def record(kind, body=b""):
    start = [kind] if kind < 128 else [kind % 128 + 128, kind // 128]
    return bytes([*start, len(body)]) + body


def as_xlsb():
    def cell(kind, column, value, style=0):
        return record(kind, struct.pack("<II", column, style) + value)

    def text(column, word):
        return cell(6, column, struct.pack("<I", len(word)) + word.encode("utf-16-le"))

    def number(column, value, style=0):
        return cell(5, column, struct.pack("<d", value), style)

    def hundredths(value):
        return cell(2, 0, struct.pack("<i", value << 2 | 3), style=1)

    rows = [
        text(0, "hours") + text(1, "result"),
        number(0, 0.25, style=1) + number(1, 1),
        number(0, 1.25, style=1) + cell(11, 1, b"\x0f" + bytes(10)),  # a formula's error
        hundredths(-25),
        cell(2, 0, struct.pack("<d", 2)[4:], style=1) + number(1, 4),
    ]
    sheet = record(129) + record(148, struct.pack("<4I", 0, 4, 0, 1)) + record(145)
    for at, cells in enumerate(rows):
        sheet += record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 16 * (at == 4), 0, 0)) + cells
    styles = b"".join(record(47, struct.pack("<HH12x", 0, shown)) for shown in (0, 20))
    with zipfile.ZipFile(Path(__file__).with_name("trial.xlsb")) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet1.bin"] = sheet + record(146) + record(130)
    parts["xl/styles.bin"] = record(617, struct.pack("<I", 2)) + styles + record(618)
    return zipped(parts)


@pytest.mark.parametrize("written", [as_xlsx, as_xls, as_xlsb])
def test_every_excel_format_tells_the_same(written):
    table = read(written())
    assert table.frame["hours"].tolist() == DAYS
    assert table.unknowns["result"].to_dict() == {3: "#VALUE!"}
    for words in ("missing in row 3", "like the rest: row 5", '"hours" are read as days'):
        assert words in said(table)


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("shown", ["hh:mm:ss", "mm:ss", "[$-F400]h:mm AM/PM", 'd "day" h:mm'])
def test_any_format_that_shows_a_clock(shown, mac):
    assert read(as_xlsx(shown, mac=mac)).frame["hours"].tolist() == DAYS


def test_dates_stay_dates():
    def change(book):
        for cell in book["Data"]["A"]:
            cell.number_format = "h:mm"

    seen, born = dt.datetime(2020, 3, 1, 14), dt.datetime(1902, 5, 6, 7)
    frame = read(xlsx(change, Data=[["seen", "born"], [seen, born], [seen, born]])).frame
    assert frame.loc[2].tolist() == [seen, born]


def test_a_sheet_that_cannot_be_surveyed_says_so():
    with zipfile.ZipFile(io.BytesIO(as_xlsx())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/Sheet1.xml"] = parts.pop("xl/worksheets/sheet1.xml")
    assert "could not be checked for errors" in said(read(zipped(parts)))
