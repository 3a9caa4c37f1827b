"""How numbers and missing values are written. Works on whole Arrow arrays of text."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.plan.reading import DecimalMark

Texts: TypeAlias = Any  # an Arrow array of strings without nulls; pyarrow has no type stubs

# "None", "no" and "unknown" are left out on purpose: each is a real arm or category somewhere.
MISSING = frozenset(
    {"", ".", "..", "?", "--", "---", "'--", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan"}
    | {"nat", "null", "\\n", "missing", "(missing)", "(blank)", "k.a.", "not available"}
    | {"#n/a", "#na", "#nv", "#null!", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#wert!"}
    | {"[not available]", "[not applicable]", "[not evaluated]", "[not reported]", "[unknown]"}
    | {"[discrepancy]", "[pending]", "#error!"}
)
DASHES = ("-", "–", "—", "−")
_MISSING = pa.array(sorted(MISSING))
# Spellings of missing that say "not known", where a blank may say "did not happen".
UNKNOWN = (
    r"(?i)^(?:\?|\(?missing\)?|k\.a\.|#.*[!?]|not available"
    r"|\[(?:unknown|pending|discrepancy|not (?:available|reported|evaluated))\])$"
)

# Not NFKC, which would turn 10² into 102.
_TO_ASCII = (
    {0xFF01 + offset: 0x21 + offset for offset in range(94)}
    | {zero + digit: ord("0") + digit for zero in (0x660, 0x6F0) for digit in range(10)}
    | dict.fromkeys(map(ord, "−–‐‑"), ord("-"))
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" "))
    | {ord("’"): ord("'")}
)
_SPACES = " \t\r\n\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def _number_pattern(decimal: str, thousands: str) -> str:
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in (thousands, " ", "'"))
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    return (
        rf"^[-+]?(?:(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
        rf"|(?:{grouped}{lakhs})(?:[{decimal}]\d*)?)$"
    )


WITH_POINT = _number_pattern(".", ",")
WITH_COMMA = _number_pattern(",", ".")


def flags(booleans: Any) -> NDArray[np.bool_]:
    return np.array(booleans.to_numpy(zero_copy_only=False), dtype=bool)


def matches(texts: Texts, pattern: str) -> NDArray[np.bool_]:
    return flags(pc.match_substring_regex(texts, pattern))


def trim(texts: Texts) -> Texts:
    return pc.utf8_trim(texts, _SPACES)


def spelled_missing(trimmed: Texts) -> NDArray[np.bool_]:
    missing = flags(pc.is_in(pc.ascii_lower(trimmed), _MISSING))
    dashes = flags(pc.is_in(trimmed, pa.array(DASHES)))
    if dashes.any():
        # Among numbers or dates a dash is a gap. Beside "+" or words it is a result.
        others = trimmed.filter(~(missing | dashes))
        signed = matches(others, r"\+$").any()
        if not signed and 2 * matches(others, r"^[-−]?\d").sum() >= len(others):
            missing |= dashes
    return missing


def spelled_unknown(trimmed: Texts) -> NDArray[np.bool_]:
    return spelled_missing(trimmed) & matches(trimmed, UNKNOWN)


@dataclass(frozen=True)
class Numbers:
    """Each text read with a decimal point and with a decimal comma; NaN where that fails."""

    with_point: NDArray[np.float64]
    with_comma: NDArray[np.float64]

    @property
    def valid(self) -> NDArray[np.bool_]:
        return ~(np.isnan(self.with_point) & np.isnan(self.with_comma))

    @property
    def ambiguous(self) -> NDArray[np.bool_]:
        return np.abs(self.with_point - self.with_comma) > 0

    @property
    def marks(self) -> set[DecimalMark]:
        """The decimal marks that some text cannot be read without."""
        point, comma = ~np.isnan(self.with_point), ~np.isnan(self.with_comma)
        needed: dict[DecimalMark, NDArray[np.bool_]] = {".": point & ~comma, ",": comma & ~point}
        return {mark for mark, where in needed.items() if where.any()}

    def values(self, decimal: DecimalMark | None) -> NDArray[np.float64] | None:
        """The numbers, or None if neither `decimal` nor the texts themselves settle a doubt."""
        marks = {decimal} if decimal else self.marks
        if len(marks) != 1 and self.ambiguous.any():
            return None
        if marks == {","}:
            return np.where(np.isnan(self.with_comma), self.with_point, self.with_comma)
        return np.where(np.isnan(self.with_point), self.with_comma, self.with_point)


def parse_numbers(trimmed: Texts) -> Numbers:
    if not flags(pc.string_is_ascii(trimmed)).all():
        trimmed = pa.array([text.translate(_TO_ASCII) for text in trimmed.to_pylist()])
    return Numbers(_parse(trimmed, WITH_POINT, ".", ","), _parse(trimmed, WITH_COMMA, ",", "."))


def _parse(texts: Texts, pattern: str, decimal: str, thousands: str) -> NDArray[np.float64]:
    valid = matches(texts, pattern)
    plain = texts.filter(valid)
    for old, new in ((thousands, ""), (" ", ""), ("'", ""), (decimal, ".")):
        plain = pc.replace_substring(plain, old, new)
    values = np.full(len(texts), np.nan)
    values[valid] = pc.cast(plain, pa.float64()).to_numpy(zero_copy_only=False)
    values[np.isinf(values)] = np.nan
    return values
