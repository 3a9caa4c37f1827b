"""The report as a Word file with real headings, captions and tables."""

from __future__ import annotations

from io import BytesIO

from docx.document import Document as WordDocument
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Length, Mm, Pt
from docx.table import Table as WordTable
from docx.text.paragraph import Paragraph as WordParagraph

from survdash.plan.display import Style
from survdash.render.report.outline import (
    TEXT_WIDTH_MM,
    Figure,
    Item,
    Paragraph,
    Table,
    outline,
    writable,
)
from survdash.render.report.printed_table import CELL_MARGIN, Panel, panels, printed_footnote
from survdash.render.report.word_template import CELL_STYLES, add_field, blank_document, rule, tag
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading, Note

# Leaves room on the page for the caption.
_TALLEST_FIGURE = Mm(220)
# A table of this many rows is kept on one page.
_SHORT = 20


def _add_caption(word: WordDocument, kind: str, number: str, text: str) -> WordParagraph:
    caption = word.add_paragraph(style="Caption")
    caption.add_run(f"{kind} ", "Strong")
    add_field(caption, f"SEQ {kind} \\* ARABIC", number, "Strong")
    caption.add_run(".", "Strong")
    caption.add_run(f" {writable(text)}")
    return caption


def _add_figure(word: WordDocument, figure: Figure, style: Style) -> None:
    image = figure.image(style, "png")
    if isinstance(image, Note):
        _add(word, image, style)
        # Its caption keeps Word's own count of the later figures right.
        _add_caption(word, "Figure", figure.number, figure.caption)
        return
    run = word.add_paragraph(style="Figure").add_run()
    picture = run.add_picture(BytesIO(image), width=Mm(TEXT_WIDTH_MM))
    if picture.height > _TALLEST_FIGURE:
        picture.width = Length(picture.width * _TALLEST_FIGURE // picture.height)
        picture.height = _TALLEST_FIGURE
    # LibreOffice would otherwise push the picture into the margin.
    run.element.xpath(".//wp:inline")[0].attrib.update({"distL": "0", "distR": "0"})
    run.element.xpath(".//wp:docPr")[0].set("descr", writable(figure.description))
    caption = _add_caption(word, "Figure", figure.number, figure.caption)
    caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(4), Pt(12)
    for note in figure.png_notes(style):
        _add(word, note, style)


def _ruled_table(word: WordDocument, panel: Panel) -> WordTable:
    table: WordTable = word.add_table(0, len(panel.columns))
    for column, width in zip(table.columns, panel.widths, strict=True):
        column.width = Pt(width)
    margins = (tag(side, w=Pt(CELL_MARGIN).twips, type="dxa") for side in ("left", "right"))
    # Set on the table and not in a style, so that the rules survive pasting into a manuscript.
    table._tbl.tblPr[:] = [
        tag("tblW", w=Pt(sum(panel.widths)).twips, type="dxa"),
        tag("tblBorders", rule("top", 1), rule("bottom", 1)),
        tag("tblLayout", type="fixed"),
        tag("tblCellMar", *margins),
        tag("tblLook", val="0020", firstRow=1),
    ]
    return table


def _add_panel(word: WordDocument, panel: Panel) -> None:
    table = _ruled_table(word, panel)
    # Looking a style up by name for every cell is slow.
    style_id = word.styles[CELL_STYLES[panel.size]].style_id
    rows = [tuple(column.heading for column in panel.columns), *panel.rows]
    for index, texts in enumerate(rows):
        row = table.add_row()  # type: ignore[no-untyped-call]
        row._tr.get_or_add_trPr().extend([tag("cantSplit"), *[tag("tblHeader")] * (index == 0)])
        for cell, text, column in zip(row.cells, texts, panel.columns, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style_id
            if len(panel.rows) <= _SHORT or index < 2 or index >= len(rows) - 2:
                paragraph.paragraph_format.keep_with_next = True
            if not column.is_text:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            run = paragraph.add_run(text)
            if index == 0:
                run.bold = True
                under = tag("tcBorders", rule("bottom", 0.5))
                cell._tc.get_or_add_tcPr().extend([under, tag("vAlign", val="bottom")])


def _add_table(word: WordDocument, table: Table) -> None:
    for index, panel in enumerate(panels(table.result)):
        if index:
            caption = word.add_paragraph(style="Caption")
            caption.add_run(f"{table.label}.", "Strong")
            caption.add_run(" Continued")
        else:
            caption = _add_caption(word, "Table", table.number, table.result.title)
        caption.paragraph_format.keep_with_next = True
        _add_panel(word, panel)
    # Even when empty, it parts the table from what follows and lets the page break there.
    footnote = word.add_paragraph(writable(printed_footnote(table.result)), "Table Note")
    if not footnote.text:
        footnote.paragraph_format.space_after = footnote.paragraph_format.space_before = Pt(0)


def _add(word: WordDocument, item: Item, style: Style) -> None:
    match item:
        case Paragraph():
            word.add_paragraph(writable(item.text))
        case Heading():
            word.add_heading(writable(item.text), 2)
        case Note():
            word.add_paragraph(writable(item.text), "Note")
        case Figure():
            _add_figure(word, item, style)
        case Table():
            _add_table(word, item)


def word_file(document: Document, style: Style) -> bytes:
    word = blank_document(document.title)
    word.add_paragraph(writable(document.title), "Title")
    if document.subtitle:
        word.add_paragraph(writable(document.subtitle), "Subtitle")
    for part in outline(document):
        word.add_heading(writable(part.title), 1)
        for item in part.items:
            _add(word, item, style)
    file = BytesIO()
    word.save(file)
    return file.getvalue()
