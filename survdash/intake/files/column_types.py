"""Turn columns of text into numbers where every cell is one, and find the decimal mark."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells import headers
from survdash.intake.cells.spelling import (
    Texts,
    matches,
)
from survdash.intake.files.batches import SAMPLE, in_batches
from survdash.intake.files.distinct_texts import Distinct, distinct_texts
from survdash.intake.files.plain_numbers import Plain, plain_numbers
from survdash.intake.gaps import Gaps
from survdash.notices import Notice
from survdash.plan.reading import DecimalMark

# Between commas "1,2" may be a list, and between semicolons 174.9 may be a code. Such a mark
# proves nothing about the other columns.
_UNEXPECTED_MARK: dict[str | None, str] = {",": ",", ";": "."}
_DATE = (
    r"^[1-7]\d{4}$|^(?:19|20)\d{6}$|\d[-/. 年]+\w+[-/. 月]+\d|\d\pL{3}\d|\pL \d+\pL*,? \d"
    r"|^[0-3]?\d(?:0[1-9]|[12]\d|3[01])(?:19|20)?\d\d$|^\d\d(?:0[1-9]|1[0-2])[0-3]\d$"
)
Categories = Callable[..., pd.CategoricalDtype]
_STRINGS = pd.StringDtype("pyarrow", na_value=np.nan)
_OUTCOME_NAMES = headers.DATE_WORDS | headers.EVENT_DATE_WORDS | headers.STATUS_WORDS


@dataclass(frozen=True, eq=False)
class Typed:
    columns: dict[str, Any]
    decimal: DecimalMark | None
    notices: tuple[Notice, ...]
    # The cells of each column that say "not known", by position.
    unknowns: dict[str, Gaps]


class _Column:
    """A column that needs a close look at each of its distinct texts."""

    def __init__(self, distinct: Distinct) -> None:
        self.distinct = distinct
        self.numbers = distinct.numbers()
        self.marks = self.numbers.marks if self.numbers else set()

    def unknown_cells(self) -> Gaps | None:
        distinct, codes = self.distinct, self.distinct.codes
        # Among words, the user may yet say that "NA" is a label.
        wanted = distinct.unknown
        if self.numbers is None and isinstance(codes, np.ndarray):
            wanted = distinct.missing & ~distinct.blank
        if not wanted.any():
            return None
        positions = np.flatnonzero(wanted[codes])
        if isinstance(codes, slice):
            return Gaps(positions, distinct.texts.take(positions).to_numpy(zero_copy_only=False))
        return Gaps(positions, distinct.words[codes[positions]])

    def _unknowns_to_keep(self, name: str, dated: bool) -> NDArray[np.bool_]:
        """A blank event date, status or bound can mean "no event", so "?" must not become one."""
        distinct, unknown = self.distinct, self.distinct.unknown
        if not unknown.any() or dated:
            return unknown
        header = headers.Header.of(name)
        named = header.has(_OUTCOME_NAMES) and not header.has(headers.UNIT_WORDS | {"time", "age"})
        named |= any(header.names_bound(side) for pair in headers.BOUND_SIDES for side in pair)
        dates = matches(distinct.texts.filter(~distinct.missing)[:SAMPLE], _DATE)
        return unknown & (named or 2 * dates.sum() > len(dates))

    def typed(
        self, name: str, decimal: DecimalMark | None, categories: Categories, *, dated: bool
    ) -> Any:
        distinct, codes = self.distinct, self.distinct.codes
        kept = self._unknowns_to_keep(name, dated)
        shown = ~distinct.missing | kept
        if (
            self.numbers is not None
            and not kept.any()
            and (self.numbers.valid | distinct.missing).all()
            and not distinct.has_code()
            and (values := self.numbers.values(decimal)) is not None
        ):
            return whole_if_possible(values)[codes]
        if isinstance(codes, slice):
            return _strings(distinct.texts, shown)
        merged, labels = pd.factorize(np.where(shown, distinct.words, np.nan))
        return pd.Categorical.from_codes(merged[codes], dtype=categories(*labels), validate=False)


def _categories(*labels: str) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(labels, dtype=_STRINGS))


def _strings(texts: Texts, shown: NDArray[np.bool_]) -> Any:
    if not shown.all():
        texts = pc.if_else(shown, texts, None)
    return pd.array(texts, dtype=_STRINGS)


def whole_if_possible(values: NDArray[np.float64]) -> NDArray[Any]:
    whole = (values == np.rint(values)).all() and np.abs(values).max() < 2**53
    return values.astype(np.int64) if whole else values


def _shown(marks: set[DecimalMark], separator: str | None) -> DecimalMark | None:
    """The file's decimal mark, if those that its columns need leave no doubt."""
    return min(marks) if len(marks) == 1 and marks != {_UNEXPECTED_MARK.get(separator)} else None


def _columns(
    cells: Mapping[str, Texts], decimal: DecimalMark | None, separator: str | None
) -> tuple[dict[str, Plain], dict[str, _Column]]:
    """The columns of plain numbers, and the others."""

    def closely(names: Iterable[str]) -> dict[str, _Column]:
        return in_batches(
            lambda batch: list(map(_Column, distinct_texts(batch))),
            {name: cells[name] for name in names},
        )

    plains = plain_numbers(cells)
    columns = closely(name for name in cells if name not in plains)
    marks = _marks(plains.values(), columns.values())
    if decimal is None and not marks and separator == ",":
        decimal = "."
    known = decimal or _shown(marks, separator)
    doubtful = [name for name, plain in plains.items() if plain.doubtful and plain.mark != known]
    # The rest of a long column may settle the doubt. A short one has been seen whole.
    columns |= closely(name for name in doubtful if known or len(cells[name]) > SAMPLE)
    return (
        {name: plain for name, plain in plains.items() if name not in columns},
        {name: columns[name] for name in cells if name in columns},
    )


def _marks(plains: Iterable[Plain], columns: Iterable[_Column]) -> set[DecimalMark]:
    certain = {plain.mark for plain in plains if plain.mark and not plain.doubtful}
    return certain.union(*(column.marks for column in columns))


def type_columns(
    cells: Mapping[str, Texts],
    decimal: DecimalMark | None,
    *,
    separator: str | None = None,
    dated: Collection[str] = (),
) -> Typed:
    """`dated` names the columns that have true dates besides these texts."""
    plains, columns = _columns(cells, decimal, separator)
    notices = []
    if decimal is None:
        doubtful = {
            name: column.distinct.texts.filter(ambiguous)
            for name, column in columns.items()
            if column.numbers is not None and (ambiguous := column.numbers.ambiguous).any()
        }
        marks = _marks(plains.values(), columns.values())
        if (
            separator == ","
            and not marks
            and (
                any(plain.mark for plain in plains.values())
                or any(matches(texts, "[.]").any() for texts in doubtful.values())
            )
        ):
            marks = {"."}
        decimal = _shown(marks, separator)
        for name, texts in doubtful.items():
            own = columns[name].marks
            notices += _thousands_notice(
                name, texts, decimal or (min(own) if len(own) == 1 else None)
            )
    # Thousands of genotypes share a few sets of labels.
    categories = cache(_categories)
    typed: dict[str, Any] = {}
    for name, texts in cells.items():
        if (plain := plains.get(name)) is None:
            typed[name] = columns[name].typed(name, decimal, categories, dated=name in dated)
        elif plain.doubtful and decimal is None:
            typed[name] = _strings(texts, ~np.isnan(plain.values))
        else:
            typed[name] = whole_if_possible(plain.values)
    unknowns = {
        name: found
        for name, column in columns.items()
        if (found := column.unknown_cells()) is not None
    }
    return Typed(typed, decimal, tuple(notices), unknowns)


def _thousands_notice(name: str, doubtful: Texts, decimal: DecimalMark | None) -> list[Notice]:
    thousands = "," if decimal == "." else "."
    if decimal is None or not matches(doubtful, f"[{thousands}]").any():
        return []
    return [
        (
            Notice(
                "thousands_mark",
                f'In column "{name}", a number such as 1{thousands}234 is read as 1234, '
                f'because other numbers in the file have "{decimal}" as their decimal mark.',
            )
        )
    ]
