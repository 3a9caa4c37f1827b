"""Follow-up typed as in a textbook: `6` is an event, `9+` is censored, `(3,5]` enters at 3."""

from __future__ import annotations

import re
from typing import NamedTuple

from survdash.errors import InputError
from survdash.intake.wording import shortened

MOST_VALUES = 1000
_TIME = r"(?:[0-9]{1,12}(?:\.[0-9]{1,12})?|\.[0-9]{1,12})"
_VALUE = re.compile(rf"(?:\(\s*({_TIME})\s*,\s*({_TIME})\s*\]|({_TIME}))(\+?)")
_BRACKETS = re.compile(r"\([^(\]]*\]")
_PIECE = re.compile(rf"{_BRACKETS.pattern}[^\s,;]*|[^\s,;]+")


class TypedPatient(NamedTuple):
    time: float
    event: bool
    entry: float | None


def read_typed(text: str, box: str) -> list[TypedPatient]:
    """The patients in the box called `box`; none if it is empty."""
    pieces = _PIECE.findall(text)
    if len(pieces) > MOST_VALUES:
        raise InputError(
            f"{box} has {len(pieces):,} values, and a box takes {MOST_VALUES:,}. "
            "Open them as a file on the Data page."
        )
    patients = [_patient(piece, box) for piece in pieces]
    if _has_doubtful_comma(_BRACKETS.sub("()", text).strip(), len(pieces)):
        raise InputError(
            f"{box} has a comma that could be part of a number. Write decimals with a point, "
            "no thousands mark, and a space between values: 1.5 6 1200+."
        )
    return patients


def _has_doubtful_comma(text: str, n_values: int) -> bool:
    """In `6,6,7` commas separate; in `1,5 2,5`, `1,5` and `1,000,000` they may not."""
    if not re.search(r"\d,\d", text):
        return False
    return n_values == 2 or bool(re.search(r"[\s;]|\d,0\d", text))


def _patient(piece: str, box: str) -> TypedPatient:
    found = _VALUE.fullmatch(piece)
    if found is None:
        if re.match(r"[-−]\.?\d", piece):
            advice = "A time cannot be negative."
        elif piece.startswith("+"):
            advice = "Put the + straight after its time, with no space: 9+."
        elif piece.startswith(("(", "[")):
            advice = "Write a late entry as (3,5], or as (3,5]+ if censored."
        else:
            advice = "Type times of up to 12 digits, with + after a censored one: 6 6 6+ 7 9+."
        raise InputError(f'{box} has "{shortened(piece)}", which cannot be read. {advice}')
    entry, end, time, censored = found.groups()
    if entry and float(entry) >= float(end):
        raise InputError(f'{box} has "{piece}". Entry, the first number, must be before exit.')
    return TypedPatient(float(end or time), not censored, float(entry) if entry else None)
