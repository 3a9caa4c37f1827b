"""The report as one HTML file that runs nothing and fetches nothing."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from html import escape

from survdash.plan.display import Style
from survdash.render.markup import element, paragraph
from survdash.render.report.outline import Figure, Item, Paragraph, Table, outline, writable
from survdash.render.report.printed_table import SMALL, Panel, panels, printed_footnote
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading, Note

_CSS = """
html { color: #1c1f23; background: #fff; color-scheme: light; }
body { max-width: 46rem; margin: 3.5rem auto; padding: 0 1.25rem; overflow-wrap: break-word;
  font: 1.05rem/1.55 Charter, Georgia, "Times New Roman", serif; }
h1, h2, h3, nav, table, figcaption, .subtitle, .note, .footnote {
  font-family: Arial, Helvetica, sans-serif; }
h1, h2, h3 { line-height: 1.25; break-after: avoid; }
h1 { font-size: 1.9rem; margin: 0 0 .4rem; }
h2 { font-size: 1.3rem; margin: 2.75rem 0 .75rem; }
h3 { font-size: 1.02rem; margin: 1.75rem 0 .5rem; }
p { margin: .75rem 0; orphans: 2; widows: 2; }
.subtitle { color: #545b63; margin: 0; font-size: .95rem; }
nav { margin: 1.5rem 0; padding: .8rem 0; border-block: 1px solid #d4d8dc; font-size: .88rem; }
nav ul { columns: 2 14rem; margin: 0; padding: 0; list-style: none; }
nav li { padding: .1rem 0; break-inside: avoid; }
a { color: #1d5a8a; text-decoration: none; }
a:hover { text-decoration: underline; }
.note { font-size: .86rem; padding: .1rem 0 .1rem .8rem; border-left: 3px solid #c98a1b;
  break-inside: avoid; }
.hint { border-color: #c3c9cf; color: #545b63; }
.problem { border-color: #b3372f; }
figure, .table { margin: 1.75rem 0; }
figure, tr, .short { break-inside: avoid; }
img { display: block; width: 100%; height: auto; }
figcaption, caption { font-size: .86rem; line-height: 1.45; text-align: left; padding: .45rem 0; }
.panel { overflow-x: auto; }
.panel + .panel { margin-top: 1rem; }
table { width: 100%; border-collapse: collapse; border-bottom: 1.5px solid; font-size: .84rem;
  line-height: 1.35; font-variant-numeric: tabular-nums; }
.small table { font-size: .75rem; }
.narrow table { max-width: 27rem; }
thead { border-top: 1.5px solid; border-bottom: 1px solid; }
th, td { padding: .3em .45em; text-align: right; vertical-align: top; white-space: pre-wrap; }
th { vertical-align: bottom; }
.text { text-align: left; }
.long { overflow-wrap: anywhere; min-width: 7em; }
.footnote { font-size: .78rem; line-height: 1.45; color: #545b63; margin: .45rem 0 0;
  break-before: avoid; }
@page { margin: 20mm; @bottom-center { content: counter(page); font: 9pt Arial, sans-serif; } }
@media print {
  html { font-size: 10.5pt; }
  th, td { padding: .2em .35em; }
  body { max-width: none; margin: 0; padding: 0; }
  a { color: inherit; }
  .panel { overflow: visible; }
  img { max-height: 215mm; object-fit: contain; }
}
"""
_POLICY = (
    "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
    f"style-src 'sha256-{b64encode(sha256(_CSS.encode()).digest()).decode()}'"
)
# A table of this many rows is kept on one printed page.
_SHORT = 20
_LONG_WORD = 20


def _cell(tag: str, text: str, is_text: bool) -> str:
    long = any(len(word) > _LONG_WORD for word in text.split())
    classes = " ".join(["text"] * is_text + ["long"] * long)
    attributes = ' scope="col"' * (tag == "th") + f' class="{classes}"' * bool(classes)
    return f"<{tag}{attributes}>{escape(text)}</{tag}>"


def _panel(panel: Panel, caption: str) -> Iterator[str]:
    classes = "panel" + " small" * (panel.size == SMALL) + " narrow" * panel.narrow
    yield f'<div class="{classes}"><table><caption>{caption}</caption><thead><tr>'
    yield from (_cell("th", column.heading, column.is_text) for column in panel.columns)
    yield "</tr></thead><tbody>"
    for row in panel.rows:
        cells = zip(row, panel.columns, strict=True)
        yield f"<tr>{''.join(_cell('td', text, column.is_text) for text, column in cells)}</tr>"
    yield "</tbody></table></div>"


def _table(table: Table) -> Iterator[str]:
    fitted = panels(table.result)
    short = sum(len(panel.rows) for panel in fitted) <= _SHORT
    yield f'<div class="table{" short" * short}">'
    for index, panel in enumerate(fitted):
        title = "Continued" if index else escape(table.result.title)
        yield from _panel(panel, f"<b>{table.label}.</b> {title}")
    if footnote := printed_footnote(table.result):
        yield paragraph(footnote, "footnote")
    yield "</div>"


def _figure(figure: Figure, style: Style) -> str:
    image = figure.image(style, "svg")
    if isinstance(image, Note):
        return _item(image, style)
    # As an image, a drawing can run nothing, and its ids cannot clash with another's.
    source = f"data:image/svg+xml;base64,{b64encode(image).decode()}"
    return (
        f'<figure><img alt="{escape(figure.description)}" src="{source}">'
        f"<figcaption><b>Figure {figure.number}.</b> {escape(figure.caption)}</figcaption></figure>"
    )


def _item(item: Item, style: Style) -> str:
    match item:
        case Paragraph():
            return paragraph(item.text)
        case Heading():
            return element("h3", item.text)
        case Note():
            return paragraph(item.text, f"note {item.kind}")
        case Figure():
            return _figure(item, style)
        case Table():
            return "".join(_table(item))


def _lines(document: Document, style: Style) -> Iterator[str]:
    parts = list(enumerate(outline(document), 1))
    yield '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"{element('title', document.title)}<style>{_CSS}</style></head><body><header>"
    yield element("h1", document.title)
    if document.subtitle:
        yield paragraph(document.subtitle, "subtitle")
    yield "</header>"
    if len(parts) > 1:
        yield '<nav aria-label="Contents"><ul>'
        yield from (f'<li><a href="#part-{n}">{escape(part.title)}</a></li>' for n, part in parts)
        yield "</ul></nav>"
    yield "<main>"
    for n, part in parts:
        yield f'<section id="part-{n}">{element("h2", part.title)}'
        yield from (_item(item, style) for item in part.items)
        yield "</section>"
    yield "</main></body></html>\n"


def html_file(document: Document, style: Style) -> bytes:
    return writable("\n".join(_lines(document, style))).encode()
