"""Units that are typed beside the numbers of a column: "12 mo", "2y 3m", "45%"."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survdash.intake.cells.headers import TIME_UNITS, Header
from survdash.intake.cells.spelling import Texts, parse_numbers
from survdash.intake.cells.vocabulary import plain, words
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit

_SHORT_FORMS: dict[TimeUnit, str] = {
    "days": "d dy dys tag jour día giorno",
    "weeks": "w woche semaine semana",
    "months": "m mon mons mnth mnths monat mes mese",
    "years": "y yo jahr año anno",
}
_TIME_UNIT_OF: dict[str, TimeUnit] = {
    word: unit for unit, names in TIME_UNITS.items() for word in names | words(_SHORT_FORMS[unit])
}
# A list, because the letters of "2b", "3rd" or "4 nodes+" are no units.
_OTHER_UNIT = re.compile(
    r"%|[mc]m[23]?|[kmμnp]?g|lbs?|[mdμ]?l|cc|c?gy|mmhg|bpm|kpa|h|hrs?|hours?|mins?|minutes?|°[cf]?"
    r"|(?:[kmμnp]?(?:g|mol|l|i?u|eq))/\S+"
)
_MEASURE = (
    r"^(?P<number>[-+−]?[.,]?\d[\d.,]*)\s*(?P<unit>[%°\pL][^\s,]*?)\.?"
    r"(?:,?\s*(?P<more>\d+)\s*(?P<smaller>\pL+)\.?)?$"
)


@dataclass(frozen=True, eq=False)
class Measures:
    """Texts split so that each value is `number * scale + extra`, in the column's one unit."""

    numbers: Texts
    scale: NDArray[np.float64]
    extra: NDArray[np.float64]
    unit: str
    # Whether some cells were in another unit, and whether some had none.
    converted: bool
    assumed: bool


def measures(texts: Texts, column: str) -> Measures | None:
    """None unless the cells leave no doubt about the unit of every number in the column."""
    parts = pc.extract_regex(texts, _MEASURE)
    if parts.null_count == len(parts):
        return None
    number, typed, more, smaller = (
        pc.fill_null(pc.struct_field(parts, name), "")
        for name in ("number", "unit", "more", "smaller")
    )
    units, seconds = _units(typed), _units(smaller)
    in_two_parts = np.array(pc.binary_length(more)) > 0
    timed = list(DAYS_PER_UNIT)
    units[in_two_parts & ~(np.isin(units, timed) & np.isin(seconds, timed))] = ""
    found = Counter(units[units != ""].tolist())
    if not found or (len(found) > 1 and not found.keys() <= DAYS_PER_UNIT.keys()):
        return None
    bare = parse_numbers(texts).with_point
    bare = bare[np.isfinite(bare) & (bare != 0)]
    unit, in_name = _column_unit(found, len(bare), column)
    # A spreadsheet stores 45% as 0.45.
    fractions = unit == "%" and (np.abs(bare) < 1).any()
    if fractions or (len(bare) > found.total() and not in_name):
        return None
    counted = np.array(pc.cast(pc.if_else(in_two_parts, more, "0"), pa.float64()))
    return Measures(
        numbers=pc.if_else(units != "", number, texts),
        scale=_scales(units, unit),
        extra=np.where(units != "", counted * _scales(seconds, unit), 0),
        unit=unit,
        converted=found.keys() != {unit} or bool((in_two_parts & (units != "")).any()),
        assumed=len(bare) > 0 and not in_name,
    )


def _units(typed: Texts) -> NDArray[np.object_]:
    """Each text's unit under one spelling, or "" if it is none."""
    encoded = pa.chunked_array([typed]).combine_chunks().dictionary_encode()
    keys = [plain(text) for text in encoded.dictionary.to_pylist()]
    known = [_TIME_UNIT_OF.get(key, key if _OTHER_UNIT.fullmatch(key) else "") for key in keys]
    return np.array(known, dtype=object).take(np.array(encoded.indices))


def _column_unit(found: Counter[str], n_bare: int, column: str) -> tuple[str, bool]:
    """The unit to read the column in, and whether its name states it."""
    commonest = found.most_common(1)[0][0]
    if commonest in DAYS_PER_UNIT:
        named = Header.of(column).unit
        # Under "Days", a column of "59 mo" has outgrown its name.
        if named is None or (named not in found and found.total() > n_bare):
            return commonest, False
        return named, True
    return commonest, bool(re.search(rf"(?<![a-z]){re.escape(commonest)}(?![a-z])", plain(column)))


def _scales(units: NDArray[np.object_], target: str) -> NDArray[np.float64]:
    scales = np.ones(len(units))
    if (wanted := _TIME_UNIT_OF.get(target)) is not None:
        for unit, days in DAYS_PER_UNIT.items():
            scales[units == unit] = days / DAYS_PER_UNIT[wanted]
    return scales
