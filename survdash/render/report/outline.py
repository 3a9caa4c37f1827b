"""What a report holds and how it is numbered, the same in every format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import Literal

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.render.paper import figure_file, print_warnings
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable, Sentence

# The text of an A4 page with margins of 20 mm.
TEXT_WIDTH_MM = 170
# What XML forbids, and the other control characters but for tabs and line breaks.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def _paragraphs(sentences: list[Sentence]) -> Iterator[Paragraph]:
    texts = []
    for sentence in sentences:
        texts.append(sentence.text)
        if sentence.ends_paragraph or sentence is sentences[-1]:
            yield Paragraph(" ".join(texts))
            texts = []


def writable(text: str) -> str:
    """Leaves a visible mark, so that a label never silently turns into another."""
    return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def _with_stop(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True, eq=False)
class Figure:
    number: str
    drawing: Chart | Forest

    @property
    def description(self) -> str:
        drawing = self.drawing
        if isinstance(drawing, Forest):
            return f"Forest plot: {drawing.x.title}"
        return f"{drawing.y.title} against {drawing.x.title}"

    @property
    def caption(self) -> str:
        given = [text for text in (self.drawing.title, self.drawing.caption) if text]
        return " ".join(map(_with_stop, given or [self.description]))

    @property
    def _untitled(self) -> Chart | Forest:
        """The caption carries the title."""
        return replace(self.drawing, title="")

    def image(self, style: Style, kind: Literal["svg", "png"]) -> bytes | Note:
        """A figure that cannot be drawn says why, and does not cost the whole report."""
        try:
            return figure_file(self._untitled, style, kind=kind, width_mm=TEXT_WIDTH_MM, dpi=300)
        except InputError as error:
            return Note(f"Figure {self.number} could not be drawn. {error}", "problem")

    def png_notes(self, style: Style) -> list[Note]:
        """Such as a label in a script that no installed font can draw."""
        warnings = print_warnings(self._untitled, style, width_mm=TEXT_WIDTH_MM)
        return [Note(text) for text in warnings if "PNG" in text]


@dataclass(frozen=True, eq=False)
class Table:
    # Detail tables count apart, as S1, S2, so that Table 3 is the same table in every format.
    number: str
    result: ResultTable

    @property
    def label(self) -> str:
        return f"Table {self.number}"


Item = Paragraph | Note | Heading | Figure | Table


@dataclass(frozen=True, eq=False)
class Part:
    title: str
    items: tuple[Item, ...]


def _wanted(block: Block, details: bool) -> bool:
    if isinstance(block, ResultTable):
        return not block.patient_rows and (details or not block.detail)
    return True


def outline(document: Document, *, details: bool = False) -> list[Part]:
    figures, tables, supplements = count(1), count(1), count(1)

    def items(blocks: list[Block]) -> Iterator[Item]:
        for is_sentence, group in groupby(blocks, lambda block: isinstance(block, Sentence)):
            run = list(group)
            if is_sentence:
                yield from _paragraphs([one for one in run if isinstance(one, Sentence)])
            for block in run:
                if isinstance(block, ResultTable):
                    yield Table(
                        f"S{next(supplements)}" if block.detail else f"{next(tables)}", block
                    )
                elif isinstance(block, Chart | Forest):
                    yield Figure(str(next(figures)), block)
                elif isinstance(block, Note | Heading):
                    yield block

    return [
        Part(section.title, tuple(items([b for b in section.blocks if _wanted(b, details)])))
        for section in document.sections
    ]
