"""The kernel-smoothed hazard of Müller and Wang (1994)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import integrate

from survengine._base import FloatArray, Notice, SurvivalError, normal_critical_value
from survengine._columns import check_choice, read_asked_times
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._hazard.kernels import KERNEL_POWERS
from survengine._hazard.notices import is_positive_time, smoothing_notices, unestimable_notice
from survengine._hazard.smoother import Smoother
from survengine._hazard.support import SLACK, find_support
from survengine._options import Kernel

_COLUMNS = ("estimate", "std_error", "conf_low", "conf_high", "bandwidth", "survival")
_FEWEST_STEPS, _MOST_STEPS = 200, 4000
_STEPS_PER_BANDWIDTH = 8


@dataclass(frozen=True, eq=False)
class SmoothedHazard:
    """The hazard from `start` to `end`, which are NaN if it cannot be estimated."""

    start: float
    end: float
    kernel: str
    conf_level: float
    notices: tuple[Notice, ...]
    _smoother: Smoother | None = field(default=None, repr=False)
    _bandwidths: tuple[FloatArray, FloatArray] = field(
        default=(np.empty(0), np.empty(0)), repr=False
    )

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """Evenly spaced times from `start` to `end`; no rows if nothing can be estimated.

        `survival` is the smooth survival curve that the hazard implies.
        """
        return self._frame.copy()

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each of `times`. NaN outside the range and where no one is at risk."""
        asked = read_asked_times(times)
        values = np.full((len(_COLUMNS), len(asked)), np.nan)
        if self._smoother:
            inside = (asked >= self.start * (1 - SLACK)) & (asked <= self.end * (1 + SLACK))
            values[:, inside] = self._values(self._smoother, asked[inside])
        return pd.DataFrame({"time": asked, **dict(zip(_COLUMNS, values, strict=True))})

    @cached_property
    def _frame(self) -> pd.DataFrame:
        return self.at(self._grid(self.start, self.end) if self._smoother else np.empty(0))

    def _grid(self, first: float, last: float) -> FloatArray:
        wanted = _STEPS_PER_BANDWIDTH * (last - first) / self._bandwidths[1].min()
        steps = _FEWEST_STEPS * math.ceil(min(wanted, _MOST_STEPS) / _FEWEST_STEPS * (1 - SLACK))
        return np.linspace(first, last, steps + 1)

    def _values(self, smoother: Smoother, times: FloatArray) -> FloatArray:
        bandwidths = np.interp(times, *self._bandwidths)
        hazard, variance = smoother.sums(times, bandwidths)
        # The score interval: every h with (estimate - h)² <= z² Var(h). Unlike one on the log
        # scale it stays finite, and above 0, where events are sparse.
        shift = normal_critical_value(self.conf_level) ** 2 / 2
        shifts = shift * smoother.variance_per_hazard(times, bandwidths)
        high = hazard + shifts + np.sqrt(shifts * (2 * hazard + shifts))
        rates = np.array([hazard, np.sqrt(variance), hazard**2 / high, high])
        if smoother.table.entry_time is not None:
            empty = smoother.table.at_risk(times) == 0
            rates[:, empty & (times > self.start * (1 + SLACK))] = np.nan
        survival = smoother.support.survival_before * np.exp(-np.interp(times, *self._area))
        return np.vstack([rates, bandwidths, survival])

    @cached_property
    def _area(self) -> tuple[FloatArray, FloatArray]:
        """Times, and the area under the hazard up to each."""
        if not (smoother := self._smoother):
            return np.empty(0), np.empty(0)
        grid = self._grid(smoother.support.low, smoother.support.end)
        hazard, _ = smoother.sums(grid, np.interp(grid, *self._bandwidths))
        return grid, integrate.cumulative_trapezoid(hazard, grid, initial=0)


def smoothed_hazard(
    data: SurvivalData,
    *,
    kernel: Kernel = "epanechnikov",
    bandwidth: Literal["global", "local"] | float = "global",
    end: float | None = None,
    conf_level: float = 0.95,
) -> SmoothedHazard:
    """The rises of the cumulative hazard, smoothed with boundary kernels (Müller and Wang 1994).

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    kernel : {"epanechnikov", "rectangle", "biweight", "triweight"}
        The shape of the weights.
    bandwidth : float or {"global", "local"}
        The kernel's half-width, or that with the least estimated mean squared error over the whole
        range or at each time.
    end : float, optional
        Where the range ends. By default, when 10 remain at risk.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    SmoothedHazard
        `to_frame()` has the hazard on a grid of times.

    Examples
    --------
    >>> data = se.SurvivalData(np.arange(1, 41), [1] * 40)
    >>> se.smoothed_hazard(data, bandwidth=10).at([10, 20])["estimate"].round(3).tolist()
    [0.033, 0.05]
    """
    require_data(data)
    check_choice(kernel, "kernel", KERNEL_POWERS)
    normal_critical_value(conf_level)
    automatic = isinstance(bandwidth, str) and bandwidth in {"global", "local"}
    if not automatic and not is_positive_time(bandwidth):
        raise SurvivalError(
            f"bandwidth is {bandwidth!r}. Give 'global', 'local' or a time greater than 0."
        )
    if end is not None and not is_positive_time(end):
        raise SurvivalError(f"end is {end!r}. Give a time greater than 0, or leave it out.")
    table, level = data._risk_sets, float(conf_level)
    support = find_support(table, end)
    if support is None:
        return SmoothedHazard(math.nan, math.nan, kernel, level, (unestimable_notice(table),))
    smoother = Smoother(table, support, KERNEL_POWERS[kernel])
    fixed = None if automatic else float(bandwidth)
    if fixed is None:
        bandwidths = smoother.best_bandwidths(local=bandwidth == "local")
    else:
        narrowest = support.length * _STEPS_PER_BANDWIDTH / _MOST_STEPS
        used = min(max(fixed, narrowest), support.length / 2)
        bandwidths = np.array([support.low]), np.array([used])
    notices = smoothing_notices(table, support, fixed, float(bandwidths[1][0]))
    return SmoothedHazard(support.start, support.end, kernel, level, notices, smoother, bandwidths)
