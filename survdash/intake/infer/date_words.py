"""What a word stands for where the date of an event, or the time to it, should be."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from survdash.intake.cells.labels import spelling_key
from survdash.intake.cells.values import cell_text, is_missing
from survdash.intake.cells.vocabulary import (
    EVENT_MEANINGS,
    Meaning,
    likely_meaning,
    meaning_of,
    plain,
    words,
)
from survdash.intake.ledger import Mask
from survdash.intake.table import Table

_NOTHING = words("none nil notapplicable notyet never nodeath notdead entfällt keine néant")
_STRAY_BLANKS, _STRAY_WORDS = 0.25, 2


def words_for_death(table: Table, column: str) -> Mask:
    """Cells such as "died abroad": the event happened, and nobody knows when."""
    return _words(table.frame[column], _says_event)


def words_for_no_event(table: Table, column: str, censored: Mask | None, among: Mask) -> Mask:
    """Cells such as "Alive" or "x". `censored` is from the status column, if there is one."""
    cells = table.frame[column]
    fillers = _words(cells, lambda text: not _says_event(text)) & among
    if censored is not None:
        return fillers & censored
    if not fillers.any():
        return fillers
    clear = _words(cells, _says_no_event) & among
    rest = fillers & _words(cells, lambda text: meaning_of(text) is not Meaning.UNKNOWN)
    # Unless everybody had the event, a column with next to no blanks says "no event" in a word.
    only_way = not clear.any() and _STRAY_BLANKS * rest.sum() >= (is_missing(cells) & among).sum()
    one_word = len({spelling_key(cell_text(text)) for text in cells[rest].unique()}) == 1
    return rest if only_way and one_word and rest.sum() > 1 else clear


def unexplained_word(table: Table, column: str, among: Mask) -> tuple[str, int] | None:
    """The commonest word that could stand for the event or for none, if it is no stray one."""
    cells = table.frame[column]
    unclear = _words(cells, lambda text: not _says_event(text) and likely_meaning(text) is None)
    counts = cells[unclear & among].astype("str").str.strip().value_counts()
    return (str(counts.index[0]), int(counts.iloc[0])) if counts.sum() > _STRAY_WORDS else None


def _says_event(text: str) -> bool:
    return not _says_no_event(text) and likely_meaning(text) in {*EVENT_MEANINGS, Meaning.YES}


def _says_no_event(text: str) -> bool:
    letters = "".join(filter(str.isalpha, plain(text)))
    return letters in _NOTHING or likely_meaning(text) in {Meaning.CENSORED, Meaning.NO}


def _words(cells: pd.Series, test: Callable[[str], bool]) -> Mask:
    """The filled cells without a digit that pass the test."""
    if pd.api.types.is_numeric_dtype(cells) or pd.api.types.is_datetime64_any_dtype(cells):
        return np.zeros(len(cells), dtype=bool)
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct).astype("str")
    found = ~texts.str.contains(r"\d").to_numpy(dtype=bool)
    found[found] = ~is_missing(texts[found]) & np.array([*map(test, texts[found])], dtype=bool)
    rows: Mask = np.append(found, False)[codes]
    return rows
