"""Text in Plotly figures, which would otherwise read tags, entities, templates and TeX in it."""

from __future__ import annotations

from collections.abc import Iterable

# Arial or a font with its widths, which the layout relies on.
FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"
LINE_SPACING = 1.3

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "\n": " "})


def literal(text: str) -> str:
    return text.translate(_ENTITIES).replace("%{", "&#37;{")


def literal_lines(lines: Iterable[str]) -> str:
    return "<br>".join(map(literal, lines))
