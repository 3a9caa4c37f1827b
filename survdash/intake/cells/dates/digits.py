"""Dates that are written as digits alone, such as 050318, and may have lost a leading zero.

One such number could be an identifier, an amount or an Excel date, so a column is judged whole.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from survdash.intake.cells.dates.days import read_days
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.spelling import Texts, matches
from survdash.intake.ledger import Mask

_NO_DATE = r"^(?:0+|9+)$"
_MONTH_AND_YEAR = r"^(?:(?:19|20)\d\d(?:0[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])(?:19|20)\d\d)$"
_SERIAL = r"^[1-7]\d{4}$"
_SHARE_THAT_FITS = 2 / 3
_SHARE_OF_MISTYPED_SERIALS = 0.2
# Fewer distinct numbers than this can pass for dates by chance.
_ENOUGH = 5


def with_separators(texts: Texts, *, expected: bool = False) -> tuple[Texts, Mask]:
    """The distinct texts of a column as `read_days` takes them, and those that were changed.

    `expected` says that the file's other dates have six digits.
    """
    changed = matches(texts, r"^[1-9]\d\d(?:19|20)\d\d$")
    if changed.any():
        texts = pc.if_else(changed, pc.utf8_lpad(texts, 8, "0"), texts)
    if are_six_digit_dates(texts, expected=expected):
        short = _short_numbers(texts)
        texts, changed = pc.if_else(short, _separated(texts), texts), changed | short
    return texts, changed


def are_six_digit_dates(texts: Texts, *, expected: bool = False) -> bool:
    numbers = texts.filter(_short_numbers(texts))
    dated = matches(texts, r"\d") & ~matches(texts, _NO_DATE)
    if 2 * len(numbers) < max(1, dated.sum()):
        return False
    if not expected and not matches(numbers, r"\d{5}").any():
        return False
    if not expected and matches(numbers, _MONTH_AND_YEAR).mean() > _SHARE_THAT_FITS:
        return False
    readings = (days[~np.isnan(days)] for days in read_days(_separated(numbers)).readings.values())
    fitting = [days for days in readings if len(days) > _SHARE_THAT_FITS * len(numbers)]
    if not fitting:
        return False
    if (~matches(numbers, _SERIAL)).mean() > _SHARE_OF_MISTYPED_SERIALS:
        return True
    # 40318 is also Excel's 20 May 2010. Read wrongly, a study's dates scatter over decades.
    as_digits, as_serials = min(map(_spread, fitting)), _spread(_as_numbers(numbers))
    if expected:
        return as_digits <= as_serials
    return len(numbers) >= _ENOUGH and 2 * as_digits < as_serials


def spread_like_dates(days: Numbers, cells: Texts) -> bool:
    """Patients come on any day of any month, but record numbers count up in one place."""
    dates = np.unique(days).astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    parts = months.astype(np.int64) % 12, dates - months
    if len(dates) < _ENOUGH or any(len(np.unique(p)) < min(4, len(dates) / 2) for p in parts):
        return False
    steps = np.diff(np.sort(_as_numbers(cells.filter(matches(cells, r"^\d{3,8}$")))))
    return bool((steps == 0).any() or 2 * (steps == 1).sum() < len(steps))


def _separated(numbers: Texts) -> Texts:
    # The separator that `read_days` gives to eight digits, so that both count as one style.
    padded = pc.utf8_lpad(numbers, 6, "0")
    return pc.replace_substring_regex(padded, r"^(\d\d)(\d\d)(\d\d)$", r"\1'\2'\3")


def _short_numbers(texts: Texts) -> Mask:
    # With the year first, 15 March 2000 is left as 315.
    return matches(texts, r"^\d{3,6}$") & ~matches(texts, _NO_DATE)


def _spread(days: Numbers) -> float:
    """Between the quartiles, so that a mistyped date has no say."""
    return float(np.ptp(np.percentile(days, [25, 75])))


def _as_numbers(texts: Texts) -> Numbers:
    return np.asarray(pc.cast(texts, pa.float64()))
