"""Columns to a grid of cells with its headings and notes, and the grid to a file."""

import csv
import datetime
import io
import re

import xlsxwriter

from tests.clinic_sheets import words
from tests.clinic_sheets.bad_rows import Swapped
from tests.clinic_sheets.words import pick

_DATE_FORMATS = {
    "%d/%m/%Y": 30,
    "%Y-%m-%d": 22,
    "%m/%d/%Y": 16,
    "%d.%m.%Y": 12,
    "%d-%b-%Y": 6,
    "%d-%b-%y": 4,
    "%d/%m/%y": 4,
    "%m/%d/%y": 2,
    "%d %B %Y": 2,
    "%Y-%m-%d 00:00:00": 2,
}


def header(rng, columns):
    """The names in one house style. A legend keeps its punctuation."""

    def parts(name):
        return re.findall(r"\w+", name)

    styles = {
        str: 66,
        str.lower: 5,
        str.upper: 5,
        lambda name: "_".join(parts(name)).lower(): 12,
        lambda name: "_".join(parts(name)).upper(): 3,
        lambda name: "".join(part[0].upper() + part[1:] for part in parts(name)): 3,
        lambda name: ".".join(parts(name)): 2,
        lambda name: "\n".join(name.rsplit(" ", 1)): 2,
        lambda name: f"{name} ": 2,
    }
    [style] = rng.choices(list(styles), list(styles.values()))
    return [column.name if "=" in column.name else style(column.name) for column in columns]


def grid(rng, names, columns):
    """(rows of cells, the row number of each patient)"""
    above = []
    shape = rng.random()
    if shape < 0.2:
        above = [[pick(rng, words.TITLES)], *rng.choice([[], [[]], [["Updated March 2024"], []]])]
    elif shape < 0.27:
        outcome = next(i for i, c in enumerate(columns) if c.role not in (None, "identifier"))
        above = [[{0: "Patient", outcome: "Clinical course"}.get(i) for i in range(len(names))]]
    rows, numbers = [*above, names], []
    gap = rng.randrange(5, 20) if rng.random() < 0.05 else None
    for place, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        if place == gap:
            rows.append([])
        rows.append(list(cells))
        numbers.append(len(rows))
    if rng.random() < 0.1:
        rows += [[], [pick(rng, words.FOOTNOTES)]]
    margin = [None] * (rng.random() < 0.05)
    return [margin + row + [None] * (len(names) - len(row)) for row in rows], numbers


def as_file(rng, rows):
    """(extension, bytes)"""
    [dates] = rng.choices(list(_DATE_FORMATS), list(_DATE_FORMATS.values()))
    if rng.random() < 0.5:
        return "xlsx", _workbook(rows, dates, typed_dates=rng.random() < 0.8)
    [separator] = rng.choices(",;\t", [75, 18, 7])
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"]))
    point = "," if separator == ";" else "."
    writer.writerows([_text(cell, dates, point) for cell in row] for row in rows)
    encoding = rng.choice(["utf-8", "utf-8", "utf-8-sig", "cp1252"])
    return "tsv" if separator == "\t" else "csv", text.getvalue().encode(encoding)


def _text(cell, dates, point="."):
    if isinstance(cell, Swapped):
        swapped = re.sub("%[dm]", lambda part: {"%d": "%m", "%m": "%d"}[part[0]], dates)
        return f"{cell.date:{swapped if '%m' in dates else '%m.%d.%Y'}}"
    if isinstance(cell, datetime.date):
        return f"{cell:{dates}}"
    if isinstance(cell, float):
        return str(cell).replace(".", point)
    return "" if cell is None else str(cell)


def _workbook(rows, dates, typed_dates):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2024, 3, 1)})
        sheet, as_date = book.add_worksheet(), book.add_format({"num_format": "dd/mm/yyyy"})
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if isinstance(cell, datetime.date) and typed_dates:
                    sheet.write_datetime(down, across, cell, as_date)
                elif isinstance(cell, int | float):
                    sheet.write_number(down, across, cell)
                elif cell is not None:
                    sheet.write_string(down, across, _text(cell, dates))
    return content.getvalue()
