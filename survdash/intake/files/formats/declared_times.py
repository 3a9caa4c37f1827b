"""SPSS, Stata and SAS store dates and durations as numbers. A column's format says which."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

MILLISECOND, SECOND, DAY = 10**3, 10**6, 86_400 * 10**6  # in microseconds
_SPSS_ZERO, _STATA_SAS_ZERO = np.datetime64("1582-10-14", "us"), np.datetime64("1960-01-01", "us")
_FIRST, _LAST = np.datetime64("0001-01-01", "us"), np.datetime64("9999-12-31", "us")
# A format that shows only the clock also suits a full date, which is a far larger number.
_LONGEST_CLOCK = 3653 * DAY


@dataclass(frozen=True)
class Scale:
    # What 1 stands for: microseconds, or else one of `periods` in a year.
    step: int = 0
    periods: int = 0
    # What 0 stands for. None for a duration.
    zero: np.datetime64 | None = _STATA_SAS_ZERO
    clock_only: bool = False


_SAS = {
    r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|WEEKV|YEAR|YYQC)|(E|B|IS)8601(D[TNZX]|LX)"
    r"|NLDATM[A-Z]*|[A-Z]{3}DFDT": Scale(SECOND),
    r"TIME|HHMM|HOUR|MMSS": Scale(SECOND, zero=None),
    r"TOD|TIMEAMPM|(E|B|IS)8601(T[MZX]|LZ)|NLTIM(E|AP)": Scale(SECOND, clock_only=True),
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MONYY|(WEEK|WORD)DAT[EX]|JULIAN"
    r"|DAY|JULDAY|WEEKDAY|DOWNAME|(YY)?WEEK[UVW]|MONTH|MONNAME|QTRR?|YEAR|NENGO|MINGUO"
    r"|(E|B|IS)8601DA|NLDATE[A-Z]*|[A-Z]{3}DF(D[DEN]|DWN|M[NY]|W[DK]X)": Scale(DAY),
}
_SCALES = {
    "SPSS": {
        r"[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR": Scale(SECOND, zero=_SPSS_ZERO),
        r"[DM]?TIME": Scale(SECOND, zero=None),
    },
    "Stata": {
        r"%-?t?d.*": Scale(DAY),
        r"%-?t[cC]([Hh]{2}|MM|mm|SS|ss|[aApP]\.?[mM]\.?|[s:._])+": Scale(
            MILLISECOND, clock_only=True
        ),
        r"%-?t[cC].*": Scale(MILLISECOND),
        r"%-?tw.*": Scale(periods=52),
        r"%-?tm.*": Scale(periods=12),
        r"%-?tq.*": Scale(periods=4),
        r"%-?th.*": Scale(periods=2),
    },
    "SAS": _SAS,
    "SAS transport": _SAS,
}


def declared_scale(kind: str, declared: str | None) -> Scale | None:
    name = declared or ""
    if kind != "Stata":
        name = name.upper().rstrip("0123456789.")
    scales = _SCALES[kind].items()
    return next((scale for pattern, scale in scales if re.fullmatch(pattern, name)), None)


def as_times(numbers: NDArray[np.float64], scale: Scale) -> Any:
    """An Arrow array of dates or durations; of text, if some number is too large for either."""
    present = ~np.isnan(numbers)
    with np.errstate(over="ignore"):
        reach = np.abs(numbers) * (scale.step or 366 * DAY / scale.periods)
    possible = reach < 10_000 * 366 * DAY
    usable = np.where(possible, numbers, 0)
    if scale.periods:
        times = _period_starts(np.floor(usable).astype(np.int64), scale.periods)
    else:
        # Rounded to milliseconds: a float holds the seconds since 1582 no better.
        times = np.rint(usable * (scale.step // MILLISECOND)).astype("timedelta64[ms]")
        times = times.astype("timedelta64[us]")
        if scale.zero is not None and not (scale.clock_only and _is_short(reach[possible])):
            times = scale.zero + times
    if times.dtype.kind == "M":
        possible &= (times >= _FIRST) & (times <= _LAST)
    if (possible == present).all():
        return pa.array(times, mask=~present)
    # Left empty, such a cell could pass for "no event". As text, its row is listed.
    shown = times / np.timedelta64(1, "D") if times.dtype.kind == "m" else times.astype("M8[s]")
    texts = [
        str(time).removesuffix("T00:00:00").replace("T", " ") if fits else f"code {number:.15g}"
        for time, fits, number in zip(shown, possible, numbers, strict=True)
    ]
    return pa.array(texts, mask=~present)


def _is_short(reach: NDArray[np.float64]) -> bool:
    return bool((reach < _LONGEST_CLOCK).all())


def _period_starts(counts: NDArray[np.int64], periods: int) -> NDArray[Any]:
    """Stata gives every year 52 weeks, the first of which starts on 1 January."""
    years, within = np.divmod(counts, periods)
    january = np.datetime64("1960", "Y") + years.astype("timedelta64[Y]")
    if periods == 52:
        starts = january + (7 * within).astype("timedelta64[D]")
    else:
        starts = january + (12 // periods * within).astype("timedelta64[M]")
    return np.asarray(starts, dtype="datetime64[us]")
