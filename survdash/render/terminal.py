"""Sections as plain text for a terminal."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from survdash.cohort.cohort import Cohort
from survdash.notices.message import in_terminal
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.section import Heading, Note, ResultTable, Section, Sentence
from survdash.sections.data.read_back import left_aside

EXCLUSIONS_SHOWN = 20


def printable(text: str) -> str:
    """Control characters in a file's cells must not drive the terminal."""
    return "".join(
        "\N{REPLACEMENT CHARACTER}" if char != "\n" and unicodedata.category(char) == "Cc" else char
        for char in text
    )


def _forest_lines(forest: Forest) -> Iterator[str]:
    """The plot's text columns, with a line for each series."""
    table = [(forest.label_heading, *(" ".join(name.split()) for name in forest.columns))]
    for row in forest.rows:
        cells = (row.cell(column).split("\n") for column in range(len(forest.columns)))
        table += zip_longest(["  " * row.indented + row.label], *cells, fillvalue="")
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield f"\n{forest.title}".rstrip()
    for label, *texts in table:
        yield "  ".join([label.ljust(widths[0]), *map(str.rjust, texts, widths[1:])]).rstrip()
    if len(forest.series) > 1:
        yield f"In order: {'; '.join(forest.series)}."


def _section_lines(section: Section) -> Iterator[str]:
    yield f"\n{section.title}\n{'=' * len(section.title)}"
    tabled = any(isinstance(block, ResultTable) and not block.detail for block in section.blocks)
    for block in section.blocks:
        if isinstance(block, Sentence | Note | Heading):
            yield block.text
        elif isinstance(block, Forest) and not tabled:
            # Beside a table, a forest plot would print the same numbers twice.
            yield from _forest_lines(block)
        elif isinstance(block, ResultTable) and not block.detail:
            cells = block.present(block.values).to_string(index=False)
            yield f"\n{block.title}\n{cells}\n{block.footnote}".rstrip()


def result_text(cohort: Cohort, sections: Sequence[Section]) -> str:
    lines = [cohort.read_back, *left_aside(cohort), *cohort.table.notices, *cohort.notices]
    shown = cohort.excluded.head(EXCLUSIONS_SHOWN)
    lines += [f"Row {row}: {why}" for row, why in zip(shown["row"], shown["reason"], strict=True)]
    if len(shown) < len(cohort.excluded):
        lines.append(f"--json lists all {len(cohort.excluded):,} excluded rows.")
    for section in sections:
        lines += _section_lines(section)
    return printable("\n".join(map(in_terminal, lines)))
