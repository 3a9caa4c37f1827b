"""A report as one HTML, Word or Excel file, made in memory."""

from __future__ import annotations

from typing import Literal

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.sections.blocks.document import Document

ReportKind = Literal["html", "docx", "xlsx"]
MEDIA_TYPES: dict[ReportKind, str] = {
    "html": "text/html",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def report_file(document: Document, style: Style, kind: ReportKind) -> bytes:
    # Each writer brings a heavy library, so only the one in use is imported.
    if kind == "html":
        from survdash.render.report.web_page import html_file

        return html_file(document, style)
    if kind == "docx":
        from survdash.render.report.word import word_file

        return word_file(document, style)
    if kind == "xlsx":
        from survdash.render.report.workbook import workbook_file

        return workbook_file(document)
    raise InputError(f'A report cannot be a "{kind}" file. Choose html, docx or xlsx.')
