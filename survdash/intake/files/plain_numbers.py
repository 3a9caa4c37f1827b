"""The quick way to read columns of numbers that need no cleaning."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.spelling import Texts, flags, matches
from survdash.intake.files.batches import SAMPLE, in_batches
from survdash.plan.reading import DecimalMark

_GAPS = ("", "NA", "NaN", "nan")
_MARKS: tuple[DecimalMark, ...] = (".", ",")
_PLAIN = {
    mark: rf"^(?:{'|'.join(_GAPS)}|-?(?:0|[1-9]\d*)(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?)$"
    for mark in _MARKS
}
_DOUBTFUL = r"^-?[1-9]\d{0,2}[.,]\d{3}$"
MOST_DIGITS = 15


@dataclass(frozen=True, eq=False)
class Plain:
    values: NDArray[np.float64]
    # None for whole numbers.
    mark: DecimalMark | None
    # Whether each mark could also be a thousands mark, as in 1.234.
    doubtful: bool


def plain_numbers(columns: Mapping[str, Texts]) -> dict[str, Plain]:
    """The numbers in those of these columns, all of one length, that need no closer look."""
    found: dict[str, Plain] = {}
    for mark in _MARKS:
        rest = {name: cells for name, cells in columns.items() if name not in found}
        plains = in_batches(partial(_read, mark=mark), rest)
        found |= {name: plain for name, plain in plains.items() if plain}
    return found


def _read(columns: Sequence[Texts], mark: DecimalMark) -> list[Plain | None]:
    """Of one long column, or of several that are no longer than their heads."""

    def in_any(cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.asarray(cells.reshape(len(columns), -1).any(axis=1))

    heads = pa.concat_arrays(columns) if len(columns) > 1 else columns[0][:SAMPLE]
    plain = ~in_any(~matches(heads, _PLAIN[mark]))
    if not plain.any():
        return [None] * len(columns)
    marked = flags(pc.match_substring(heads, mark))
    has_mark = in_any(marked)
    doubtful = has_mark & ~in_any(marked & ~matches(heads, _DOUBTFUL))
    cells = heads if len(columns) > 1 else columns[0]
    if mark == ",":
        plain &= has_mark & ~in_any(flags(pc.match_substring(cells, ".")))
        cells = pc.replace_substring(cells, ",", ".")
    gaps = flags(pc.is_in(cells, pa.array(_GAPS))) | np.repeat(~plain, len(columns[0]))
    try:
        present = pc.if_else(gaps, None, cells) if gaps.any() else cells
        numbers = pc.cast(present, pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:  # below the head of a long column
        return [None] * len(columns)
    plain &= ~in_any(np.isinf(numbers))
    if (plain & ~has_mark).any():
        plain &= has_mark | ~in_any(~(_is_whole(cells) | np.isnan(numbers)))
    return [
        Plain(values.copy(), mark if has_mark[at] else None, bool(doubtful[at]))
        if plain[at]
        else None
        for at, values in enumerate(numbers.reshape(len(columns), -1))
    ]


def _is_whole(cells: Texts) -> NDArray[np.bool_]:
    """007 and a 16-digit record number are not: a float would change them."""
    digits = pc.ascii_ltrim(cells, "-") if pc.any(pc.starts_with(cells, "-")).as_py() else cells
    lengths: NDArray[np.int32] = pc.binary_length(digits).to_numpy()
    padded = flags(pc.starts_with(digits, "0")) & (lengths > 1)
    return flags(pc.ascii_is_decimal(digits)) & ~padded & (lengths <= MOST_DIGITS)
