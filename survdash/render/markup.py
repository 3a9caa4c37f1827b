"""HTML for sentences and tables. Every piece of text is escaped here, so labels stay literal."""

from __future__ import annotations

import re
from html import escape

import pandas as pd

# What a column of results holds besides digits and signs.
_NUMBER_WORDS = re.compile(
    r"\bnot (reached|estimable|testable)\b|\b(to|reference)\b|(?<=\d)e(?=[-+−]\d)", re.IGNORECASE
)
_BEFORE_BRACKET = re.compile(r" (?=\()")


def paragraph(text: str, css_class: str = "") -> str:
    return element("p", text, css_class)


def element(tag: str, text: str, css_class: str = "") -> str:
    return f"<{tag}{_attribute(css_class)}>{escape(text)}</{tag}>"


def _attribute(css_class: str) -> str:
    return f' class="{css_class}"' if css_class else ""


def is_text(column: list[str]) -> bool:
    """Whether most cells are words. A stray word among numbers does not move the column."""
    wordy = [any(map(str.isalpha, _NUMBER_WORDS.sub("", cell))) for cell in column if cell]
    return 2 * sum(wordy) > len(wordy)


def _cell(text: str, css_class: str) -> str:
    """A result may break before its interval, but not within it or within "< 0.001"."""
    if css_class or " " not in text or is_text([text]):
        return element("td", text, css_class)
    return f"<td>{' '.join(element('span', part) for part in _BEFORE_BRACKET.split(text))}</td>"


def table(cells: pd.DataFrame, title: str = "") -> str:
    caption = element("caption", title) if title else ""
    texts = [
        [cell if isinstance(cell, str) else "" if pd.isna(cell) else str(cell) for cell in row]
        for row in zip(*(column.tolist() for _, column in cells.items()), strict=True)
    ]
    classes = ["sd-text" * is_text([row[n] for row in texts]) for n in range(cells.shape[1])]
    head = "".join(
        f'<th scope="col"{_attribute(css_class)}>{escape(str(name))}</th>'
        for name, css_class in zip(cells.columns, classes, strict=True)
    )
    rows = ("".join(map(_cell, row, classes)) for row in texts)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return (
        f'<div class="sd-table"><table>{caption}<thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
    )
