"""A report on the screen, with the numbering of its files."""

from __future__ import annotations

import streamlit as st

from survdash.plan.display import Style
from survdash.render import markup
from survdash.render.report.outline import Figure, Item, Paragraph, Table, outline
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Heading
from survdash.ui import show

HEIGHT = 680


def preview(document: Document, style: Style) -> None:
    """It scrolls by itself, so that what follows it stays within reach."""
    with st.container(border=True, height=HEIGHT):
        show.heading(document.title)
        show.caption(document.subtitle)
        for part in outline(document):
            show.heading(part.title)
            for item in part.items:
                _item(item, style)


def _item(item: Item, style: Style) -> None:
    match item:
        case Paragraph():
            show.sentence(item.text)
        case Heading():
            show.divider(item.text)
        case Figure():
            _figure(item, style)
        case Table():
            _table(item)
        case _:
            show.note(item)


def _figure(figure: Figure, style: Style) -> None:
    """Not `show_section.chart`: the report's figures have had the user's edits already."""
    show.plot(figure.drawing, style, f"report-figure:{figure.number}", figure.description)
    show.caption(f"Figure {figure.number}. {figure.caption}")


def _table(table: Table) -> None:
    result = table.result
    shown = result.present(result.values.iloc[: show.ROWS_PER_PAGE])
    st.html(markup.table(shown, f"{table.label}. {result.title}"))
    rest = len(result.values) - show.ROWS_PER_PAGE
    more = f"The file has {rest:,} more {'row' if rest == 1 else 'rows'}. " if rest > 0 else ""
    if more or result.footnote:
        show.caption(more + result.footnote)
