"""Turn columns of text into numbers where every cell is one, and find the decimal mark."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells import headers
from survdash.intake.cells.spelling import (
    Numbers,
    Texts,
    matches,
    parse_numbers,
    spelled_missing,
    trim,
)
from survdash.intake.files.plain_numbers import SAMPLE, Plain, plain_numbers
from survdash.intake.threads import for_each
from survdash.once import once
from survdash.plan.reading import DecimalMark

# 007 and a 16-digit record number are names, which a float would change.
_CODE = r"^(?:0\d+|\d{16,})$"
# Between commas "1,2" may be a list, and between semicolons 174.9 may be a code. Such a mark
# proves nothing about the other columns.
_UNEXPECTED_MARK: dict[str | None, str] = {",": ",", ";": "."}
# Spellings of missing that say "not known", where a blank may say "did not happen".
_UNKNOWN = (
    r"(?i)^(?:\?|\(?missing\)?|k\.a\.|#.*[!?]|not available"
    r"|\[(?:unknown|pending|discrepancy|not (?:available|reported|evaluated))\])$"
)
_DATE = (
    r"^[1-7]\d{4}$|^(?:19|20)\d{6}$|\d[-/. 年]+\w+[-/. 月]+\d|\d\pL{3}\d|\pL \d+\pL*,? \d"
    r"|^[0-3]?\d(?:0[1-9]|[12]\d|3[01])(?:19|20)?\d\d$|^\d\d(?:0[1-9]|1[0-2])[0-3]\d$"
)
_OUTCOME_NAMES = headers.DATE_WORDS | headers.EVENT_DATE_WORDS | headers.STATUS_WORDS


def spelled_unknown(trimmed: Texts) -> NDArray[np.bool_]:
    return spelled_missing(trimmed) & matches(trimmed, _UNKNOWN)


@dataclass(frozen=True, eq=False)
class Typed:
    columns: dict[str, Any]
    decimal: DecimalMark | None
    notices: tuple[str, ...]
    # The cells of each column that say "not known", by position.
    unknowns: dict[str, pd.Series]


class _Column:
    """A column's distinct texts, and what they are as numbers."""

    def __init__(self, cells: Texts, plain: Plain | None = None) -> None:
        self.codes: NDArray[np.intp] | slice = slice(None)
        self.numbers: Numbers | None = None
        self.plain = plain.values if plain else None
        self.marks: set[DecimalMark] = {plain.mark} if plain and plain.mark else set()
        if self.plain is not None:
            return
        head = cells[:SAMPLE]
        varied = len(cells) > SAMPLE and 2 * len(head.unique()) > SAMPLE
        if not varied:
            encoded = cells.dictionary_encode()
            cells, self.codes = encoded.dictionary, encoded.indices.to_numpy()
        self.texts = trim(cells)
        self.missing = spelled_missing(self.texts)
        if varied and 2 * parse_numbers(trim(head)).valid.sum() < (~self.missing[:SAMPLE]).sum():
            return
        numbers = parse_numbers(self.texts)
        if 2 * numbers.valid.sum() > (~self.missing).sum():
            self.marks = numbers.marks
            self.numbers = numbers

    @once
    def _unknown(self) -> NDArray[np.bool_]:
        unknown = self.missing.copy()
        unknown[self.missing] = matches(self.texts.filter(self.missing), _UNKNOWN)
        return unknown

    def unknown_cells(self) -> pd.Series | None:
        if self.plain is not None:
            return None
        # Among words, the user may yet say that "NA" is a label.
        wanted = self._unknown
        if self.numbers is None and isinstance(self.codes, np.ndarray):
            wanted = self.missing & matches(self.texts, ".")
        if not wanted.any():
            return None
        positions = np.flatnonzero(wanted[self.codes])
        places = positions if isinstance(self.codes, slice) else self.codes[positions]
        return pd.Series(pd.array(self.texts.take(places), dtype="str"), index=positions)

    def _unknowns_to_keep(self, name: str, dated: bool) -> NDArray[np.bool_]:
        """A blank event date, status or bound can mean "no event", so "?" must not become one."""
        unknown = self._unknown
        if not unknown.any() or dated:
            return unknown
        header = headers.Header.of(name)
        named = header.has(_OUTCOME_NAMES) and not header.has(headers.UNIT_WORDS | {"time", "age"})
        named |= any(header.names_bound(side) for pair in headers.BOUND_SIDES for side in pair)
        dates = matches(self.texts.filter(~self.missing)[:SAMPLE], _DATE)
        return unknown & (named or 2 * dates.sum() > len(dates))

    def typed(self, name: str, decimal: DecimalMark | None, *, dated: bool) -> Any:
        if self.plain is not None:
            return whole_if_possible(self.plain)
        kept = self._unknowns_to_keep(name, dated)
        if (
            self.numbers is not None
            and not kept.any()
            and (self.numbers.valid | self.missing).all()
            and not matches(self.texts, _CODE).any()
            and (distinct := self.numbers.values(decimal)) is not None
        ):
            return whole_if_possible(distinct)[self.codes]
        texts = pd.Index(pd.array(pc.if_else(self.missing & ~kept, None, self.texts), dtype="str"))
        if isinstance(self.codes, slice):
            return texts.array
        merged, labels = pd.factorize(texts)
        return pd.Categorical.from_codes(merged[self.codes], categories=labels)


def whole_if_possible(values: NDArray[np.float64]) -> NDArray[Any]:
    whole = (values == np.rint(values)).all() and np.abs(values).max() < 2**53
    return values.astype(np.int64) if whole else values


def _shown(marks: set[DecimalMark], separator: str | None) -> DecimalMark | None:
    """The file's decimal mark, if those that its columns need leave no doubt."""
    return min(marks) if len(marks) == 1 and marks != {_UNEXPECTED_MARK.get(separator)} else None


def _columns(
    cells: Mapping[str, Texts], decimal: DecimalMark | None, separator: str | None
) -> dict[str, _Column]:
    def closely(names: list[str]) -> dict[str, _Column]:
        return dict(zip(names, for_each(_Column, [cells[name] for name in names]), strict=True))

    plains = plain_numbers(cells)
    columns = closely([name for name in cells if name not in plains])
    columns |= {name: _Column(cells[name], plain) for name, plain in plains.items()}
    doubtful = {name: plain.mark for name, plain in plains.items() if plain.doubtful}
    marks = {mark for name in columns.keys() - doubtful for mark in columns[name].marks}
    if decimal is None and not marks and separator == ",":
        decimal = "."
    known = decimal or _shown(marks, separator)
    columns |= closely([name for name, mark in doubtful.items() if mark != known])
    return {name: columns[name] for name in cells}


def type_columns(
    cells: Mapping[str, Texts],
    decimal: DecimalMark | None,
    *,
    separator: str | None = None,
    dated: Collection[str] = (),
) -> Typed:
    """`dated` names the columns that have true dates besides these texts."""
    columns = _columns(cells, decimal, separator)
    notices = []
    if decimal is None:
        doubtful = {
            name: column.texts.filter(column.numbers.ambiguous)
            for name, column in columns.items()
            if column.numbers is not None and column.numbers.ambiguous.any()
        }
        marks = {mark for column in columns.values() for mark in column.marks}
        if (
            separator == ","
            and not marks
            and any(matches(t, "[.]").any() for t in doubtful.values())
        ):
            marks = {"."}
        decimal = _shown(marks, separator)
        for name, texts in doubtful.items():
            own = columns[name].marks
            notices += _thousands_notice(
                name, texts, decimal or (min(own) if len(own) == 1 else None)
            )
    typed = {
        name: column.typed(name, decimal, dated=name in dated) for name, column in columns.items()
    }
    unknowns = {
        name: found
        for name, column in columns.items()
        if (found := column.unknown_cells()) is not None
    }
    return Typed(typed, decimal, tuple(notices), unknowns)


def _thousands_notice(name: str, doubtful: Texts, decimal: DecimalMark | None) -> list[str]:
    thousands = "," if decimal == "." else "."
    if decimal is None or not matches(doubtful, f"[{thousands}]").any():
        return []
    return [
        (
            f'In column "{name}", a number such as 1{thousands}234 is read as 1234, '
            f'because other numbers in the file have "{decimal}" as their decimal mark.'
        )
    ]
