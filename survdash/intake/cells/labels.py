"""A column as labels, with different spellings of one value merged."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import MOST_LISTED, listed, quoted
from survdash.notices import Notice
from survdash.plan.selection import Grouping

_NUMBER = re.compile(r"((?:^-)?\d+(?:\.\d+)?)")
_TYPED_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")
# Only these get NFKC, which would also turn 10² into 102.
_OTHER_WIDTH = re.compile("[\uff01-\uffee]+")
_FINAL_STOP = re.compile(r"(?<=[^.。])[.。]$")
_ROMAN = re.compile(r"\b(iv|i{1,3}|vi{0,3}|ix)(?=[abc]?\d?\b)")
_ROMAN_ORDER = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


@dataclass(frozen=True, eq=False)
class Labels:
    # For each row, its place in `names`, or -1 if the cell is missing.
    codes: NDArray[np.intp]
    # In natural order.
    names: tuple[str, ...]
    # For each name, every way in which it was typed.
    spellings: tuple[tuple[str, ...], ...]

    def counts(self, among: Mask | None = None) -> dict[str, int]:
        codes = self.codes if among is None else self.codes[among]
        tally = np.bincount(codes + 1, minlength=len(self.names) + 1)[1:]
        return dict(zip(self.names, tally.tolist(), strict=True))

    def where(self, test: Callable[[str], bool]) -> Mask:
        # The last entry serves the code -1.
        return np.array([*map(test, self.names), False])[self.codes]

    def only(self, among: Mask) -> Labels:
        """Without the labels that none of these rows has. Their cells count as missing."""
        kept = np.flatnonzero(list(self.counts(among).values()))
        recode = np.full(len(self.names) + 1, -1, dtype=np.intp)
        recode[kept] = np.arange(len(kept))
        names = tuple(self.names[place] for place in kept)
        return Labels(recode[self.codes], names, tuple(self.spellings[place] for place in kept))

    def merge_notices(self, column: str) -> list[Notice]:
        merges = [
            f"{quoted(name)} includes {listed(typed for typed in spellings if typed != name)}"
            for name, spellings in zip(self.names, self.spellings, strict=True)
            if len(spellings) > 1
        ]
        if len(merges) > MOST_LISTED:
            merges[MOST_LISTED:] = [f"and {len(merges) - MOST_LISTED} more"]
        notice = Notice(
            "spellings_merged",
            f"Spellings were merged in column {quoted(column)}: {'; '.join(merges)}.",
            column=quoted(column),
        )
        return [notice] if merges else []


def spelling_key(text: str) -> str:
    """Equal for texts that differ only in case, spaces, letter width or a final full stop."""
    text = _OTHER_WIDTH.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return _FINAL_STOP.sub("", "".join(unicodedata.normalize("NFC", text).casefold().split()))


def label_key(grouping: Grouping) -> Callable[[str], str]:
    """Equal for texts that count as one value."""
    return spelling_key if grouping.merge_spellings else str.strip


def typed_number(text: str, table: Table) -> float | None:
    """A number that the user typed. A comma is a decimal mark only if it is one in the file."""
    text = text.strip().replace("−", "-")
    if table.reading.decimal == ",":
        text = text.replace(",", ".")
    return float(text) if _TYPED_NUMBER.fullmatch(text) else None


def value_codes(table: Table, column: str) -> dict[str, float]:
    """The number that stands behind each label of an SPSS, Stata or SAS column."""
    codes = table.value_codes.get(column, {})
    numbers = {label.strip(): typed_number(code, table) for code, label in codes.items()}
    return {label: number for label, number in numbers.items() if number is not None}


def labels_of_code(table: Table, column: str, wanted: str) -> list[str]:
    """The labels whose code, a number or a text, is `wanted`."""
    number = typed_number(wanted, table)
    return [
        label.strip()
        for code, label in table.value_codes.get(column, {}).items()
        if spelling_key(code) == spelling_key(wanted)
        or (number is not None and typed_number(code, table) == number)
    ]


def find_label(
    wanted: str | None, labels: Sequence[str], table: Table, grouping: Grouping
) -> str | None:
    """The group that the user means, who may type "<=65" for "≤ 65" or a code for its label."""
    if wanted is None or wanted in labels:
        return wanted
    key, number = label_key(grouping), typed_number(wanted, table)
    with_signs = wanted.replace("<=", "≤").replace(">=", "≥")
    found = [label for label in labels if key(label) in {key(wanted), key(with_signs)}]
    if not found and number is not None:
        found = [label for label in labels if typed_number(label, table) == number]
    if not found and len(grouping.columns) == 1:
        coded = labels_of_code(table, grouping.columns[0], wanted)
        found = [label for label in labels if label in coded]
    return next(iter(found), None)


def natural_key(label: str) -> tuple[list[tuple[int, float, str]], str]:
    """Sorts "Arm 2" before "Arm 10", "Stage IV" before "Stage IX" and "<65" before "65+"."""
    text = _ROMAN.sub(lambda found: str(_ROMAN_ORDER.index(found[1]) + 1), label.casefold())
    # Letters that only look like numerals, as in arms "C", "I" and "P", keep their place.
    if not re.match(r"stage|grade|class|type|phase", text):
        text = label.casefold()
    bound = re.match(r"([<≤]|[>≥])=?\s*(?=\d)", text)
    side = 0.0 if bound is None else -1.0 if bound[1] in "<≤" else 1.0
    pieces = _NUMBER.split(text[bound.end() :] if bound else text)
    parts = [
        (0, float(piece), "") if place % 2 else (1, 0.0, piece.strip())
        for place, piece in enumerate(pieces)
        if piece
    ]
    return [*parts[:1], (0, side, ""), *parts[1:]], label


def merge_labels(typed: pd.Categorical, key: Callable[[str], str] = spelling_key) -> Labels:
    """Each merged value is named by its commonest spelling."""
    codes = typed.codes.astype(np.intp) + 1
    spellings = [str(category) for category in typed.categories]
    counts = np.bincount(codes, minlength=len(spellings) + 1)[1:]
    alike: dict[str, list[int]] = {}
    for place in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        alike.setdefault(key(spellings[place]), []).append(place)
    named = {spellings[places[0]]: places for places in alike.values()}
    names = tuple(sorted(named, key=natural_key))
    recode = np.full(len(spellings) + 1, -1, dtype=np.intp)
    for code, name in enumerate(names):
        recode[np.add(named[name], 1)] = code
    return Labels(
        recode[codes],
        names,
        tuple(tuple(spellings[place] for place in named[name]) for name in names),
    )
