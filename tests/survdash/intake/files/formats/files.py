"""Small files in each format, written by libraries other than our readers where there is one."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pyreadstat

from survdash.intake.files.read import read_table
from survdash.plan.reading import Reading

TRIAL = {"time": [9, 13.5, 1.234, 28], "status": [1, 0, 1, 1], "arm": ["A", "A", "None", "None"]}
ROWS = [list(TRIAL), *map(list, zip(*TRIAL.values(), strict=True))]
WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda *given, **options: pyreadstat.write_sav(*given, compress=True, **options),
    "dta": pyreadstat.write_dta,
    "xpt": pyreadstat.write_xport,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False, engine="openpyxl"),
    "ods": lambda frame, path: frame.to_excel(path, index=False, engine="odf"),
}


def read(content, **settings):
    return read_table(content, "misnamed.csv", Reading(**settings))


def saved(folder, extension, columns=TRIAL, **options):
    # TRIAL and a column of start dates, stored as xlwt (with 1904 dates) and pyxlsbwriter wrote it.
    if extension not in WRITERS:
        return Path(__file__).with_name(f"trial.{extension}").read_bytes()
    path = folder / f"trial.{extension}"
    WRITERS[extension](pd.DataFrame(columns), str(path), **options)
    return path.read_bytes()


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets or {"Data": ROWS}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def zipped(files):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def said(table):
    return " ".join(table.notices)
