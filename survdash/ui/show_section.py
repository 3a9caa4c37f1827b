"""A section on the screen: its blocks in order, and the tools under each figure."""

from __future__ import annotations

import streamlit as st

from survdash.plan.display import Style
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable, Section, Sentence
from survdash.server.containers import DeltaGenerator
from survdash.ui import show, state


def _tool(label: str, icon: str, name: str) -> DeltaGenerator | None:
    """A popover's body, or None while it is shut: unseen widgets cost time."""
    key = f"{label}:{name}"
    popover = st.popover(label, type="tertiary", icon=icon, key=key, on_change="rerun")
    return popover.container(key=f"sd-tool:{key}") if popover.open else None


def _figure_tools(built: Chart | Forest, shown: Chart | Forest, style: Style) -> None:
    workspace = state.workspace()
    # Edits go to the plan, so they cannot reach a figure that is drawn in some other style.
    editable = workspace is not None and style is workspace.plan.style
    with st.container(horizontal=True, gap="medium", key=f"sd-figure-tools:{built.name}"):
        export = _tool("Export", ":material/download:", built.name)
        look = _tool("Edit figure", ":material/edit:", built.name) if editable else None
    # Imported late: matplotlib would slow the first page.
    if export:
        from survdash.ui import figure_export

        with export:
            figure_export.draw(shown, style)
    if look:
        from survdash.ui import figure_look

        with look:
            figure_look.draw(built)


def chart(built: Chart | Forest, style: Style) -> None:
    """`built` is as its section made it. Pass the plan's own style to let the user edit it."""
    figure = edited(built, style)
    show.plot(figure, style, f"chart:{figure.name}", figure.caption or None)
    if figure.caption:
        show.caption(figure.caption)
    # A row of tools under each panel would crowd a grid, so its page offers one for them all.
    if not (isinstance(figure, Chart) and figure.panel):
        _figure_tools(built, figure, style)


def block(item: Block, style: Style) -> None:
    match item:
        case Sentence(aside=True):
            show.caption(item.text)
        case Sentence():
            show.sentence(item.text)
        case Heading():
            show.heading(item.text)
        case Note():
            show.note(item)
            if remedy := item.remedy:
                key = f"remedy:{item.text}"
                st.button(
                    remedy.label, key, on_click=state.choose, args=(remedy.path, remedy.value)
                )
        case ResultTable():
            show.table(item)
        case _:
            chart(item, style)


def section(result: Section, style: Style) -> None:
    for item in result.opening:
        block(item, style)
    for item in result.blocks[len(result.opening) :]:
        block(item, style)
