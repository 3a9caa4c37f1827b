"""A report as plain data, ready to be written in any format."""

from __future__ import annotations

from dataclasses import dataclass

from survdash.sections.blocks.section import Section


@dataclass(frozen=True, eq=False)
class Document:
    title: str
    subtitle: str
    sections: tuple[Section, ...]
