"""Load a survival table from a GraphPad Prism .pzfx file. Runs isolated."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import limits
from survdash.intake.files.formats.isolation import Progress
from survdash.intake.wording import listed


class Cell(NamedTuple):
    text: str = ""
    excluded: bool = False


@dataclass(frozen=True)
class SurvivalTable:
    name: str
    # Of every survival table in the file.
    names: tuple[str, ...]
    row_titles: list[Cell]
    time_title: str
    # One column of times, or one of start dates and one of end dates.
    times: list[list[Cell]]
    # Each group's title and status codes. The title is empty if none was typed.
    groups: list[tuple[str, list[Cell]]]


def list_tables(content: bytes, _progress: Progress) -> tuple[str, ...]:
    return tuple(_survival_tables(content))


def load_table(content: bytes, wanted: str | None, _progress: Progress) -> SurvivalTable:
    tables = _survival_tables(content)
    name = _chosen(list(tables), wanted)
    table = tables[name]
    # XColumn holds what Prism analyses, and XAdvancedColumn what was typed.
    typed = _subcolumns(table.find("XAdvancedColumn"))
    times = typed if len(typed) == 2 else _subcolumns(table.find("XColumn"))[:2]
    groups = [
        (_title(column), cells)
        for column in table.iterfind("YColumn")
        for cells in _subcolumns(column)
    ]
    limits.check_shape(max(len(cells) for _, cells in groups), len(groups))
    return SurvivalTable(
        name=name,
        names=tuple(tables),
        row_titles=next(iter(_subcolumns(table.find("RowTitlesColumn"))), []),
        time_title=_title(table.find("XColumn")),
        times=times or [[]],
        groups=groups,
    )


def _parse(content: bytes) -> Element:
    def refuse_entity(*_: object) -> NoReturn:
        raise InputError(
            "The file defines XML entities, which are not read. Open it in Prism and save it again."
        )

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    # An entity could name another file, or expand without end.
    parser.EntityDeclHandler = refuse_entity
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(content, True)
    return builder.close()


def _survival_tables(content: bytes) -> dict[str, Element]:
    """Those that hold any status, each under a name of its own."""
    tables: dict[str, Element] = {}
    for table in _parse(content).iter():
        is_survival = table.tag in ("Table", "HugeTable") and table.get("TableType") == "Survival"
        if is_survival and any(map(_text, table.iterfind("YColumn/Subcolumn/d"))):
            title = _title(table) or "Table"
            names = (title if copy == 1 else f"{title} ({copy})" for copy in count(1))
            tables[next(name for name in names if name not in tables)] = table
    return tables


def _chosen(names: list[str], wanted: str | None) -> str:
    if not names:
        raise InputError(
            "The Prism file has no survival table with data. "
            "Export the table that you want from Prism as CSV, and try again."
        )
    if wanted is None and len(names) > 1:
        raise ChoiceNeededError(
            f"The Prism file has several survival tables: {listed(names)}. Choose one.",
            flag="--sheet",
        )
    if wanted is None or wanted in names:
        return wanted or names[0]
    raise InputError(
        f'The Prism file has no survival table called "{wanted}". It has {listed(names)}.',
        flag="--sheet",
    )


def _subcolumns(column: Element | None) -> list[list[Cell]]:
    return [
        [Cell(_text(cell), cell.get("Excluded") == "1") for cell in cells.iterfind("d")]
        for cells in (() if column is None else column.iterfind("Subcolumn"))
    ]


def _title(element: Element | None) -> str:
    title = None if element is None else element.find("Title")
    return "" if title is None else _text(title)


def _text(element: Element) -> str:
    """Without the fonts and line breaks that Prism allows in any cell."""
    for line_break in element.iter("BR"):
        line_break.text = " "
    return " ".join("".join(element.itertext()).split())
