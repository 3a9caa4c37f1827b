"""Ages as life tables print them: 7, 5-9, 0–1, <1, 110+, 100 and over."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from survdash.errors import ChoiceNeededError, InputError

OLDEST = 150
WIDEST_BAND = 10
BANDS_LABEL = "Rows are age bands"

_FILLER = re.compile(r"\b(?:aged?|of)\b|(?<![a-z])(?:years?|yrs?|y)\b|\s")
_SINGLE = re.compile(r"(\d{1,3})(?:[.,]0+)?")
_RANGE = re.compile(r"(\d{1,3})(?:[-–—−]|to)(\d{1,3})")
_UNDER = re.compile(r"(?:<|under|lessthan)(\d{1,2})")
_OPEN = re.compile(r"(\d{1,3})(?:\+|plus|(?:and|or|&)(?:over|older|above|more|up))|(?:>=|≥)(\d+)")


@dataclass(frozen=True)
class Age:
    start: int
    # The second number of a range, which may be the band's last age or the next band's first.
    upper: int | None = None
    # Known from the label alone; infinite for "and over".
    width: float | None = None


def read_age(label: str) -> Age | None:
    text, age = _FILLER.sub("", label.casefold()), None
    if found := _SINGLE.fullmatch(text):
        age = Age(int(found[1]))
    elif (found := _RANGE.fullmatch(text)) and int(found[1]) <= int(found[2]):
        age = Age(int(found[1]), upper=int(found[2]))
    elif (found := _UNDER.fullmatch(text)) and int(found[1]):
        age = Age(0, width=int(found[1]))
    elif found := _OPEN.fullmatch(text):
        age = Age(int(found[1] or found[2]), width=math.inf)
    return age if age and age.start <= OLDEST else None


def look_abridged(ages: Sequence[Age]) -> bool:
    """Plain ages that step by 5 or by 10, after 0, 1 and 5 if they like."""
    starts = sorted({age.start for age in ages})
    steps = {later - start for start, later in pairwise(starts) if start >= 10}
    early = {start for start in starts if start < 10}
    plain = all(age.upper is None for age in ages)
    return plain and steps in ({5}, {10}) and early <= {0, 1, 5}


def band_widths(ages: Sequence[Age], rows: Sequence[int], *, bands: bool) -> list[float]:
    """For ages in rising order. `bands` says that a plain age stands for all ages to the next."""
    for (age, row), (later, later_row) in pairwise(zip(ages, rows, strict=True)):
        if age.start == later.start:
            raise InputError(
                f"Age {age.start} is in row {row} and again in row {later_row}. Choose the sex and "
                "year columns that tell such rows apart, or remove the repeat."
            )
    abridged = look_abridged(ages)
    if abridged and not bands:
        raise ChoiceNeededError(
            f'The ages go up in steps of several years. Tick "{BANDS_LABEL}" if each row '
            "covers all ages up to the next. One-year values at selected ages cannot make a life "
            "table: give every age."
        )
    widths = _stepped(ages) if abridged else _labelled(ages)
    for age, width, later, row in zip(ages, widths, ages[1:], rows, strict=False):
        end = age.start + width
        if end > later.start:
            raise InputError(
                f"The ages in row {row} overlap the band that starts at {later.start}. "
                "Remove totals, so that each age is in one row."
            )
        if end < later.start:
            last = later.start - 1
            missing = f"Age {last} is" if end == last else f"Ages {end:g} to {last} are"
            raise InputError(
                f"{missing} missing after row {row}. Survivors cannot be carried across a gap: "
                "add the missing rows, or write bands as 5-9."
            )
    for width, row in zip(widths, rows, strict=True):
        if WIDEST_BAND < width < math.inf:
            raise InputError(
                f"The band in row {row} is {width:g} years wide, too coarse for a life table. "
                f"Give bands of at most {WIDEST_BAND} years, and write the last as 85+ if open."
            )
    return widths


def _stepped(ages: Sequence[Age]) -> list[float]:
    steps = [float(later.start - age.start) for age, later in pairwise(ages)]
    return [age.width or step for age, step in zip(ages, [*steps, steps[-1]], strict=True)]


def _labelled(ages: Sequence[Age]) -> list[float]:
    # 5-9 is followed by 10, but 5–10 is too. The table's usual way decides, so a gap shows.
    jumps = [later.start - age.upper for age, later in pairwise(ages) if age.upper is not None]
    inclusive = jumps.count(1) >= jumps.count(0)
    starts = {age.start for age in ages}

    def width(age: Age) -> float:
        if age.upper is None or (age.upper == 1 and 1 in starts):
            return age.width or 1.0
        return max(age.upper - age.start + inclusive, 1.0)

    return [width(age) for age in ages]
