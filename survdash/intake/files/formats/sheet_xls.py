"""Survey a sheet of an xls workbook."""

from __future__ import annotations

import io

import xlrd

from survdash.intake.files.formats.survey import ANY_ERROR, ERRORS, Survey, clock_styles


def survey_xls(content: bytes, name: str) -> Survey:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        sheet = book.sheet_by_name(name)
    except Exception:  # noqa: BLE001 - xlrd fails in many ways on files that calamine can read
        return Survey(failed=True)
    codes = {number: each.format_str for number, each in book.format_map.items() if each.format_str}
    clocks = clock_styles([style.format_key for style in book.xf_list], codes)
    survey = Survey(hidden=[row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden])
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                text = ERRORS.get(sheet.cell_value(row, column), ANY_ERROR)
                survey.errors[row + 1, column + 1] = text
            elif kind == xlrd.XL_CELL_DATE and sheet.cell_xf_index(row, column) in clocks:
                survey.add_clock(row + 1, column + 1, sheet.cell_value(row, column))
    return survey
