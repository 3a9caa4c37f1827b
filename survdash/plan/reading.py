"""Choices that turn a file's bytes into a table."""

from __future__ import annotations

from typing import Literal

from pydantic import NonNegativeInt

from survdash.plan.base import Choices

DecimalMark = Literal[".", ","]


class Reading(Choices):
    """How bytes become a table. None leaves a setting to detection."""

    # The name of a workbook's sheet.
    sheet: str | None = None
    # A name that Python's codecs know, such as "utf-8" or "cp1252".
    encoding: str | None = None
    # One character or its name ("tab"). " " is any run of spaces, and "  " a run of two or more.
    separator: str | None = None
    decimal: DecimalMark | None = None
    # The row of column names, as a spreadsheet numbers it. 0 means that there is none.
    header_row: NonNegativeInt | None = None
    # True keeps headings out of the column names, and cells such as "status: dead" whole.
    # Among the settings that were used, False says that the file had one or the other.
    as_written: bool | None = None
