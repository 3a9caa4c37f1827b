"""A period life table: one period's mortality at each age, applied to an imaginary cohort."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._columns import check_choice, read_times, refuse_rows
from survengine._display import result_repr

RADIX = 100_000
WIDEST_BAND = 10
# Adult mortality doubles about every 7 years. Used only where the data say nothing finer.
AGEING = 0.1
ADULT_AGE = 15
# From a younger age, too much of life expectancy would be extrapolation.
YOUNGEST_CLOSING_AGE = 80
# The share still alive at the closing age above which the extrapolation deserves a notice.
NOTABLE_REMAINDER = 0.001


@dataclass(frozen=True, eq=False)
class PeriodLifeTable:
    """Of 100,000 people alive at the first age. A last `width` of infinity is "and over"."""

    age: FloatArray
    width: FloatArray
    death_probability: FloatArray
    hazard: FloatArray
    survivors: FloatArray
    deaths: FloatArray
    years_lived: FloatArray
    life_expectancy: FloatArray
    notices: tuple[Notice, ...]

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each age band. `survival` and `life_expectancy` are at its start."""
        return pd.DataFrame(
            {
                "age": self.age,
                "width": self.width,
                "death_probability": self.death_probability,
                "hazard": self.hazard,
                "survival": self.survivors / RADIX,
                "survivors": self.survivors,
                "deaths": self.deaths,
                "years_lived": self.years_lived,
                "years_remaining": np.where(
                    self.survivors > 0, self.survivors * self.life_expectancy, 0.0
                ),
                "life_expectancy": self.life_expectancy,
            }
        )

    @property
    def median_age_at_death(self) -> float:
        """Linear within its band; NaN if over half reach the open band."""
        reached = np.flatnonzero((self.survivors - self.deaths <= RADIX / 2) & (self.deaths > 0))
        if not len(reached) or math.isinf(self.width[band := reached[0]]):
            return math.nan
        share = (self.survivors[band] - RADIX / 2) / self.deaths[band]
        return float(self.age[band] + share * self.width[band])


def period_life_table(
    age: ArrayLike,
    mortality: ArrayLike,
    *,
    width: ArrayLike = 1.0,
    kind: Literal["probability", "rate"] = "probability",
) -> PeriodLifeTable:
    """A population's life table, from its mortality in bands of age.

    A table that leaves survivors gains an open last band, with the hazard rising by 10% a year.

    Parameters
    ----------
    age : array-like
        Where each band starts, in years. The bands must join up.
    mortality : array-like
        The probability of dying in each band, or its deaths per person-year.
    width : float or array-like
        The bands' widths in years. The last may be infinite.
    kind : {"probability", "rate"}
        Which of the two `mortality` holds.

    Returns
    -------
    PeriodLifeTable
        `to_frame()` has a row for each band.

    Examples
    --------
    >>> table = se.period_life_table([0, 1, 2], [0.5, 0.5, 1])
    >>> table.to_frame()["survivors"].round(3).tolist()
    [100000.0, 50000.0, 25000.0]
    """
    check_choice(kind, "kind", ("probability", "rate"))
    ages, widths, given = _read(age, mortality, width, kind)
    closed = np.isfinite(widths)
    start, span, values = ages[closed], widths[closed], given[closed]
    if kind == "rate":
        hazard = values
        # Those who die cannot live longer on average than 1 / rate, or q would pass 1.
        longest = np.divide(1, values, out=np.full_like(values, np.inf), where=values > 0)
        lived = np.minimum(_lived_by_the_dying(start, span, span * values), longest)
        q = np.where(lived < longest, span * values / (1 + (span - lived) * values), 1.0)
    else:
        q = values
        hazard = -special.log1p(-q) / span
        lived = _lived_by_the_dying(start, span, span * hazard)
    alive = RADIX * np.concatenate([[1.0], np.cumprod(1 - q)])
    years = span * alive[1:] + lived * alive[:-1] * q
    end, left = float(start[-1] + span[-1]), float(alive[-1])

    notices = _shape_notices(start, span, alive)
    if left == 0 and closed.all():
        alive = alive[:-1]
    else:
        stated = float(given[-1]) if kind == "rate" and not closed[-1] else math.nan
        beyond = 1 / stated if stated > 0 else _extrapolated(end, span[-1], hazard[-1])
        if left > 0 and not stated > 0:
            notices += _closing_notices(end, left, beyond)
        start, span, q = np.append(start, end), np.append(span, np.inf), np.append(q, 1.0)
        hazard, years = np.append(hazard, stated), np.append(years, left and left * beyond)
    remaining = np.cumsum(years[::-1])[::-1]
    expectancy = np.divide(remaining, alive, out=np.full_like(alive, np.nan), where=alive > 0)
    columns = (start, span, q, hazard, alive, alive * q, years, expectancy)
    for column in columns:
        column.flags.writeable = False
    return PeriodLifeTable(*columns, notices)


def _read(
    age: ArrayLike, mortality: ArrayLike, width: ArrayLike, kind: str
) -> tuple[FloatArray, FloatArray, FloatArray]:
    ages, values = read_times(age, "age"), read_times(mortality, "mortality")
    if not len(ages) or len(ages) != len(values):
        raise SurvivalError(
            f"age has length {len(ages):,} and mortality has length {len(values):,}. "
            "Give one value for each age, and at least one age."
        )
    try:
        widths = np.broadcast_to(np.asarray(width, dtype=float), ages.shape).copy()
    except (TypeError, ValueError) as error:
        raise SurvivalError("width must be one number of years, or one for each age.") from error
    is_open = np.isposinf(widths) & (ages == ages[-1]) & (ages > ages[0])
    refuse_rows(
        ~((widths > 0) & (widths <= WIDEST_BAND) | is_open),
        f"width is not above 0 and at most {WIDEST_BAND} years",
        "Only the last of several bands may be infinitely wide.",
    )
    refuse_rows(
        np.abs(ages[:-1] + widths[:-1] - ages[1:]) > 1e-9,
        "The band does not end at the next age",
        "Give every age once, in rising order, or give the width of each band.",
    )
    if kind == "probability":
        remedy = "Give probabilities from 0 to 1, or death rates with kind='rate'."
        refuse_rows(values > 1, "mortality is above 1", remedy)
        refuse_rows(is_open & (values != 1), "The open band's probability is not 1", remedy)
    else:
        refuse_rows(is_open & (values == 0), "The open band's rate is 0", "Give its death rate.")
    return ages, widths, values


def _lived_by_the_dying(age: FloatArray, width: FloatArray, total_hazard: FloatArray) -> FloatArray:
    """The mean years lived in each band by those who die in it."""
    # Across a wide band, deaths thin out with the survivors and thicken with ageing. This is the
    # mean of that exponential density; to first order it is Greville's n/2 − n²(m − k)/12.
    tilt = np.clip(total_hazard - AGEING * width * (age >= ADULT_AGE), None, 700)
    level = np.abs(tilt) < 1e-4
    safe = np.where(level, 1.0, tilt)
    share = np.where(level, 0.5 - tilt / 12, 1 / safe - 1 / np.expm1(safe))
    return np.select(
        [
            (age == 0) & (width == 1),  # most infant deaths come in the first weeks
            (width <= 1) | np.isinf(total_hazard),
            age == 0,
            (age == 1) & (width == 4),
        ],
        [0.1, width / 2, 0.5, 1.5],
        width * share,
    )


def _extrapolated(end: float, last_width: float, last_hazard: float) -> float:
    """Life expectancy at `end` under a Gompertz hazard through the middle of the last band."""
    if end < YOUNGEST_CLOSING_AGE or not 0 < last_hazard < math.inf:
        return math.nan
    level = last_hazard * math.exp(AGEING * last_width / 2) / AGEING
    # exp(x) E1(x), whose factors overflow where U(1, 1, x) does not.
    scaled = math.exp(level) * special.exp1(level) if level < 500 else special.hyperu(1, 1, level)
    return float(scaled) / AGEING


def _shape_notices(age: FloatArray, width: FloatArray, alive: FloatArray) -> tuple[Notice, ...]:
    notices = []
    if age[0] > 0:
        text = f"The table starts at age {age[0]:g}, so it follows 100,000 people alive at that age"
        notices.append(Notice(f"{text} and gives no life expectancy at birth.", "starts_late"))
    if width.max() > 1:
        text = f"Ages are in bands of up to {width.max():g} years, so the time lived in each band"
        notices.append(Notice(f"{text}, and with it life expectancy, is approximate.", "abridged"))
    if alive[-2] == 0:
        text = f"Nobody reaches age {age[np.argmax(alive == 0)]:g}, so the rows from there on"
        notices.append(Notice(f"{text} have no effect.", "dies_out"))
    return tuple(notices)


def _closing_notices(end: float, left: float, beyond: float) -> tuple[Notice, ...]:
    stops = f"The death rates stop at age {end:g}, with {left:,.0f} of 100,000 still alive"
    if math.isnan(beyond):
        remedy = f"Give rates up to age {YOUNGEST_CLOSING_AGE} or more, the last of them above 0."
        return (Notice(f"{stops}, so life expectancy is not estimable. {remedy}", "stops_early"),)
    if left < NOTABLE_REMAINDER * RADIX:
        return ()
    text = (
        f"{stops}. Their {beyond:.1f} further years are extrapolated, and make up "
        f"{left * beyond / RADIX:.2f} years of life expectancy at the first age."
    )
    return (Notice(text, "extrapolated"),)
