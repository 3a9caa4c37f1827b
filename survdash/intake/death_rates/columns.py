"""Which columns of an uploaded life table hold what, and what their names suggest."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from survdash.intake.table import Table

Kind = Literal["probability", "rate"]

_AGE = re.compile(r"\b(ages?|agegroup|alter|edad|âge|idade|x)\b")
_SEX = re.compile(r"\b(sex|gender|sexe|sexo|geschlecht)\b")
_YEAR = re.compile(r"\b(year|period|yr|jahr|année|año)\b")
_PROBABILITY = re.compile(r"\b(n? ?qx?|prob\w*|risk|chance)\b")
# A "mortality rate" is a probability to an actuary and a rate to a demographer, so it is asked.
_RATE = re.compile(r"\b(n? ?mx|hazard|death rates?|central|person years)\b")
_VAGUE = re.compile(r"\b(rates?|mortality|dying|(fe)?males?|(wo)?men|both|total)\b")
_OTHER_MEASURE = re.compile(
    r"\b(surviv\w*|n?px|n?[ldte]x|expect\w*|number|lives|se|error|lower|upper|daily)\b"
)
_SCALES = (
    (100_000, re.compile(r"100[ ,.]?000|100k")),
    (10_000, re.compile(r"10[ ,.]?000")),
    (1_000, re.compile(r"1[ ,.]?000|‰|per ?mille|thousand")),
    (100, re.compile(r"%|per ?cent|pct|per[ _]?100")),
)


@dataclass(frozen=True)
class RateColumns:
    """None is not yet chosen. It holds the user's column names, so it never goes in an address."""

    age: str | None = None
    # Several when each sex or year has a column of its own.
    values: tuple[str, ...] = ()
    sex: str | None = None
    year: str | None = None
    kind: Kind | None = None
    # The values are per this many people.
    per: int | None = None
    # A plain age stands for all ages up to the next row's.
    bands: bool = False


def _words(name: str) -> str:
    return re.sub(r"[\W_\d]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).casefold())


def suggest_columns(table: Table) -> RateColumns:
    free = {str(name): _words(str(name)) for name in table.frame.columns}

    def matching(pattern: re.Pattern[str]) -> list[str]:
        return [name for name, words in free.items() if pattern.search(words)]

    def take(pattern: re.Pattern[str]) -> str | None:
        measures = {*matching(_PROBABILITY), *matching(_RATE), *matching(_OTHER_MEASURE)}
        name = next((name for name in matching(pattern) if name not in measures), None)
        free.pop(name or "", None)
        return name

    age, sex, year = take(_AGE), take(_SEX), take(_YEAR)
    for name in matching(_OTHER_MEASURE):
        del free[name]
    lone = list(free) if len(free) == 1 else []
    values = matching(_PROBABILITY) or matching(_RATE) or matching(_VAGUE) or lone
    bands = any(re.search(r"\bn ?[qm]x\b", free[name]) for name in values)
    return RateColumns(age, tuple(values), sex, year, bands=bands)


def named_kind(name: str) -> Kind | None:
    if _PROBABILITY.search(_words(name)):
        return "probability"
    return "rate" if _RATE.search(_words(name)) else None


def named_scale(name: str) -> int:
    return next((per for per, pattern in _SCALES if pattern.search(name.casefold())), 1)
