"""A time in another unit, and the unit in which a converted time is round again."""

from __future__ import annotations

from collections.abc import Sequence

from survdash.plan.base import DAYS_PER_UNIT, TimeUnit, tidy


def in_unit(time: float, given: TimeUnit, wanted: TimeUnit) -> float:
    return tidy(time * DAYS_PER_UNIT[given] / DAYS_PER_UNIT[wanted])


def is_round(time: float) -> bool:
    """Whole, or of at most three digits."""
    return time % 1 == 0 or float(f"{time:.3g}") == time


def round_unit(times: Sequence[float], unit: TimeUnit) -> TimeUnit:
    """`unit`, unless the times are round only in another, as 730.5 days are 2 years."""
    if all(map(is_round, times)):
        return unit
    forms = {other: [in_unit(time, unit, other) for time in times] for other in DAYS_PER_UNIT}
    # A whole number is the likeliest to have been typed, and the longest unit gives the smallest.
    for test in (float.is_integer, is_round):
        for other in reversed(forms):
            if all(map(test, forms[other])):
                return other
    return unit
