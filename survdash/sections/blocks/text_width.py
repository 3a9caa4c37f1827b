"""The width of text, without a font engine."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

# Upper bounds on Arial's widths, in ems.
_WIDTHS = (
    (" .,:;!|'/[]ijlftI", 0.28),
    ("()-r", 0.34),
    ("cksvxyzJ", 0.5),
    ("0123456789abdeghnopquL$#?_", 0.56),
    ("+<=>≤≥−", 0.59),
    ("mM%", 0.89),
    ("W@—…", 1.02),
)


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    for characters, width in _WIDTHS:
        if character in characters:
            return width
    if unicodedata.combining(character):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.05
    return 0.78 if character.isupper() else 0.68


def text_width(text: str, size: float) -> float:
    """A slightly generous width of one line of Arial, in the units of `size`."""
    return size * sum(map(_ems, text))
