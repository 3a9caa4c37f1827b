"""Areas under the Kaplan-Meier curve: the restricted mean and restricted mean residual life."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg

import survengine._window as window
from survengine._base import FloatArray, Notice, normal_critical_value
from survengine._columns import read_asked_times
from survengine._curve import Steps
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._risk_sets import RiskSets


@dataclass(frozen=True)
class RestrictedMean:
    """The mean event-free time between `start` and `horizon`. NaN when not estimable."""

    value: float
    std_error: float
    conf_low: float
    conf_high: float
    start: float
    horizon: float
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """One row: start, horizon, estimate, std_error, conf_low, conf_high."""
        row = (self.start, self.horizon, self.value, self.std_error, self.conf_low, self.conf_high)
        return pd.DataFrame([row], columns=["start", "horizon", *Steps._fields])


@dataclass(frozen=True, eq=False)
class ResidualLife:
    """The mean event-free time left before `horizon`, for those event-free at each time."""

    horizon: float
    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each time, in the order asked. `n_followed` are at risk just after it."""
        return self._frame.copy()


def restricted_mean(
    data: SurvivalData, horizon: float, *, start: float | None = None, conf_level: float = 0.95
) -> RestrictedMean:
    """The area under the Kaplan-Meier curve up to `horizon`.

    Without `start`, the area begins at 0, or at the first entry if no one is observed from 0.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    horizon : float
        The time at which the area ends.
    start : float, optional
        Use only the patients who are still event-free at this time.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    RestrictedMean
        The area with its standard error and interval.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4], [1, 1, 1, 1])
    >>> se.restricted_mean(data, 4).to_frame()["estimate"].round(3).tolist()
    [2.5]
    """
    require_data(data)
    horizon = window.read_time(horizon, "horizon")
    start, late = window.choose_start([data._risk_sets], start)
    window.require_after(horizon, "horizon", start)
    row, notices = area_between(data._risk_sets, start, horizon, conf_level)
    value, std_error, low, high = row
    return RestrictedMean(value, std_error, low, high, start or 0.0, horizon, late + notices)


def restricted_mean_residual_life(
    data: SurvivalData, times: ArrayLike, horizon: float, *, conf_level: float = 0.95
) -> ResidualLife:
    """`restricted_mean` with each of `times` as the start, in one pass over the data.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    times : array-like
        One time or several, in any order.
    horizon : float
        The time at which the area ends.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    ResidualLife
        `to_frame()` has a row for each of `times`.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4], [1, 1, 1, 1])
    >>> se.restricted_mean_residual_life(data, [0, 2], 4).to_frame()["estimate"].round(3).tolist()
    [2.5, 1.5]
    """
    require_data(data)
    table, asked = data._risk_sets, read_asked_times(times)
    horizon = window.read_time(horizon, "horizon")
    followed = window.followed_after(table, asked)
    steps = _areas(table, asked, table.locate(asked)[1], horizon, conf_level)
    known = (followed > 0) & (asked <= horizon)
    if window.is_past_follow_up(table, horizon):
        known &= table.locate(asked)[1] <= _last_wipe_out(table)
    notices: list[Notice] = []
    if (asked > horizon).any():
        message = f"Times after the horizon, {horizon:.10g}, have no estimate."
        notices.append(Notice(message, "after_horizon", "Choose a later one."))
    # One example of each cause is enough: where someone is followed, and where no one is.
    for unknown in (~known & (followed > 0), followed == 0):
        examples = asked[unknown & (asked <= horizon)]
        if len(examples) and (why := window.obstacle(table, float(examples.min()), horizon)):
            notices.append(why)
    if (inside := asked[known & (asked < horizon)]).size:
        notices += window.cautions(table, float(inside.min()), horizon)
    columns = {name: np.where(known, column, np.nan) for name, column in steps._asdict().items()}
    frame = pd.DataFrame({"time": asked, "n_followed": followed.astype(np.int64), **columns})
    return ResidualLife(horizon, tuple(notices), frame)


def area_between(
    table: RiskSets, start: float | None, horizon: float, conf_level: float
) -> tuple[list[float], tuple[Notice, ...]]:
    """The estimate, standard error and limits of one area, and its notices."""
    asked = np.array([start or 0.0])
    first_row = np.zeros(1, np.intp) if start is None else table.locate(asked)[1]
    steps = _areas(table, asked, first_row, horizon, conf_level)
    if why := window.obstacle(table, start, horizon):
        return [math.nan] * len(steps), (why,)
    return [float(column[0]) for column in steps], window.cautions(table, start, horizon)


def _last_wipe_out(table: RiskSets) -> int:
    """The last row in which everyone at risk has the event, or -1."""
    return int(np.flatnonzero(table.n_risk == table.n_event).max(initial=-1))


def _areas(
    table: RiskSets, starts: FloatArray, first_rows: ArrayLike, horizon: float, conf_level: float
) -> Steps:
    """The area from each start, counting the events from its first row on.

    The variance is Greenwood's, the sum of A²·d/(n(n-d)) with A the area still to come. Both
    sums run back from the horizon and never divide by S, which may have reached 0 earlier.
    """
    z = normal_critical_value(conf_level)
    rows = np.flatnonzero((table.n_event > 0) & (table.time < horizon))
    n, d = table.n_risk[rows], table.n_event[rows]
    edges = np.append(table.time[rows], horizon)
    surviving, widths = (n - d) / n, np.diff(edges)
    area = _backward_sums(surviving * widths, surviving)
    variance = _backward_sums((widths + area[1:]) ** 2 * surviving * d / n**2, surviving**2)
    following = np.searchsorted(rows, np.asarray(first_rows, dtype=np.intp))
    estimate, std_error = edges[following] - starts + area[following], np.sqrt(variance[following])
    low = np.maximum(estimate - z * std_error, 0)
    return Steps(estimate, std_error, low, np.minimum(estimate + z * std_error, horizon - starts))


def _backward_sums(terms: FloatArray, factors: FloatArray) -> FloatArray:
    """x[i] = terms[i] + factors[i]·x[i+1], ending in an extra 0: a bidiagonal system."""
    bands = np.ones((2, len(terms) + 1))
    bands[0, 1:] = -factors
    solved = linalg.solve_banded((0, 1), bands, np.append(terms, 0.0), check_finite=False)
    return np.asarray(solved, dtype=np.float64)
