"""Small documents, and the text of a report as read back from each kind of file."""

from html.parser import HTMLParser
from io import BytesIO

import docx
import openpyxl
import pandas as pd

from survdash.plan.display import Style
from survdash.render.report import report_file
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.forest import Forest, ForestRow, ratio_axis
from survdash.sections.blocks.section import ResultTable, Section

KINDS = ("html", "docx", "xlsx")


def result(columns, title="Results", **options):
    return ResultTable("results", title, pd.DataFrame(columns), lambda rows: rows, **options)


def forest(labels):
    rows = tuple(ForestRow(label) for label in labels)
    return Forest("forest", ratio_axis("Hazard ratio", rows), (), rows)


def document(*blocks):
    return Document("Study", "Sample data", (Section("Findings", blocks),))


def word(report):
    return docx.Document(BytesIO(report_file(report, Style(), "docx")))


def workbook(report):
    return openpyxl.load_workbook(BytesIO(report_file(report, Style(), "xlsx")))


class Page(HTMLParser):
    def __init__(self, report):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(report_file(report, Style(), "html").decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if data.strip() and self.lasttag != "style":
            self.texts.append(data)


def word_rows(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def texts(report, kind):
    """Every paragraph and cell."""
    if kind == "html":
        return Page(report).texts
    if kind == "docx":
        file = word(report)
        cells = [text for table in file.tables for row in word_rows(table) for text in row]
        return [paragraph.text for paragraph in file.paragraphs] + cells
    rows = (row for sheet in workbook(report) for row in sheet.values)
    return [value for row in rows for value in row if isinstance(value, str)]
