"""A close look at a few rows: which cells are values, and which are words."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.intake.cells.spelling import DASHES, MISSING, flags, matches, trim
from survdash.intake.files.grid import Grid, Positions

# A number, a date or 13+, in any notation.
_VALUE = r"^[-+−<>]?[.,]?\p{Nd}(?:[\p{Nd}\p{Zs}.,．'’/:+TZ-]|[eE][-+]?\d|[A-Za-z]{3}[ -]?\d\d)*$"
# The patterns of "Jo de Vries", "O'Neil" and "Lee, A.".
_PERSON = re.compile(r"(?=.*A)[A9]([,.'’ -]+[Aa9])?[,.'’ -]+(A|9\.)")


class Sample:
    """What kind of thing is in each cell of a few rows."""

    def __init__(self, grid: Grid, positions: Positions, like: Sample | None = None) -> None:
        shape = (len(grid.columns), len(positions))
        raw = grid.cells(positions)
        cells = trim(raw)
        self.positions = positions
        self.text = cells.to_numpy(zero_copy_only=False).reshape(shape).T
        self.filled = self.text != ""
        self.indented = flags(pc.starts_with(raw, " ")).reshape(shape).sum(axis=0) > 0
        self.first = self.text[np.arange(len(positions)), self.filled.argmax(axis=1)]
        self.comment = np.array([text.startswith("#") for text in self.first], dtype=bool)
        self.value = value = matches(cells, _VALUE).reshape(shape).T
        gap = pc.is_in(pc.ascii_lower(cells), pa.array([*MISSING, *DASHES]))
        self.word = ~value & ~flags(gap).reshape(shape).T
        self.n_filled = self.filled.sum(axis=1)
        # Of the rows that are more than a line of prose, the lower half is the likeliest data.
        tabular = (self.n_filled > 1) | value.any(axis=1)
        lower = np.flatnonzero(tabular if tabular.sum() > 1 else self.n_filled)
        lower = lower[len(lower) // 2 :]
        self.widths = grid.widths[positions]
        self.usual_width = np.bincount(self.widths[lower]).argmax()
        self.n_used = np.count_nonzero(self.filled[lower].any(axis=0))
        self.value_columns: np.ndarray = (
            like.value_columns if like else value[lower].sum(axis=0) > self.word[lower].sum(axis=0)
        )
        self.usual_fill: int = like.usual_fill if like else int(np.median(self.n_filled[lower]))
        # Of the cells where data have a number or a date: how many hold one, and how many a word.
        self.n_values = value[:, self.value_columns].sum(axis=1)
        self.n_words = self.word[:, self.value_columns].sum(axis=1)

    def repeats_a_category(self, at: int) -> bool:
        """Whether a word of this row comes again lower in a column of words, as a patient's do."""
        categories = self.word[at] & ~self.value_columns
        return bool((self.text[at + 1 :, categories] == self.text[at, categories]).any())


def depth(grid: Grid, most: int) -> int:
    """How many rows to sample. Fewer rows of a very wide table tell as much."""
    return min(most, max(20, 200_000 // len(grid.columns)))


def pattern_of(text: str) -> str:
    """What identifiers in one column share: "P-017" and "TX-9B" are both "9-9"."""

    def kind(found: re.Match[str]) -> str:
        word = found[0]
        if not word.isalpha() or word.isupper():
            return "9"
        return "a" if word.islower() else "A"

    pattern = re.sub(r"[^\W_]+", kind, text)
    return "A" if _PERSON.fullmatch(pattern) else pattern
