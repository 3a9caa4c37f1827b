"""The few types that every method shares."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.intp]


class SurvivalError(ValueError):
    """Input that cannot be analysed. The message names the cause and the remedy."""


class Notice(str):
    """Plain sentences about a result. Programs test `code`, since the wording may improve.

    The text is the `finding`, then any `advice` on what to choose instead. `values` holds the
    numbers that a program needs to follow that advice.
    """

    code: str
    finding: str
    advice: str
    values: Mapping[str, float]

    def __new__(cls, message: str, code: str, advice: str = "", **values: float) -> Notice:
        notice = super().__new__(cls, f"{message} {advice}" if advice else message)
        notice.code, notice.finding, notice.advice, notice.values = code, message, advice, values
        return notice

    def __getnewargs__(self) -> tuple[str, str, str]:  # type: ignore[override]
        return self.finding, self.code, self.advice


def prefixed(prefix: str, notice: Notice) -> Notice:
    """The same notice, after the name of what it is about."""
    return Notice(prefix + notice.finding, notice.code, notice.advice, **notice.values)


@dataclass(frozen=True)
class Estimate:
    """A number with its confidence interval. NaN means not reached or not estimable."""

    value: float
    conf_low: float
    conf_high: float
    std_error: float = math.nan


def normal_critical_value(conf_level: float) -> float:
    """The z that leaves `conf_level` of the normal distribution between -z and z."""
    if not isinstance(conf_level, int | float | np.floating) or not 0 < conf_level < 1:
        raise SurvivalError(
            f"conf_level is {conf_level!r}. Give a proportion between 0 and 1, such as 0.95."
        )
    return float(special.ndtri(0.5 + conf_level / 2))
