"""The piecewise-constant hazard: events over person-time in intervals of equal width."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survengine._base import Notice, SurvivalError
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._exposure import exposure
from survengine._hazard.notices import is_positive_time
from survengine._hazard.support import SLACK, first_entry, is_coarse, rounding_step, rule_of_thumb
from survengine._poisson import poisson_limits
from survengine._risk_sets import RiskSets

_MOST_INTERVALS = 10_000


@dataclass(frozen=True, eq=False)
class PiecewiseHazard:
    """A constant hazard within each interval of follow-up."""

    width: float
    conf_level: float
    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each interval (start, end]. The last ends with follow-up."""
        return self._frame.copy()


def piecewise_hazard(
    data: SurvivalData, *, width: float | None = None, conf_level: float = 0.95
) -> PiecewiseHazard:
    """Events over person-time in each interval, with exact Poisson limits.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    width : float, optional
        The length of the intervals. By default, all follow-up over 8·events^0.2.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    PiecewiseHazard
        `to_frame()` has a row for each interval.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.piecewise_hazard(data, width=4).to_frame()["estimate"].round(3).tolist()
    [0.091, 0.125]
    """
    require_data(data)
    if width is not None and not is_positive_time(width):
        raise SurvivalError(f"width is {width!r}. Give a time greater than 0, or leave it out.")
    table = data._risk_sets
    first, last = first_entry(table), float(table.time[-1])
    used, notices = _width(table, last - first, width)
    if last > first:
        if (last - first) / used > _MOST_INTERVALS:
            raise SurvivalError(
                f"A width of {used:.4g} makes more than {_MOST_INTERVALS:,} intervals. "
                "Give a larger width."
            )
        # A chosen width keeps to its own multiples, so that groups share their intervals.
        origin = first if width is None else used * math.floor(first / used + SLACK)
        count = max(math.ceil((last - origin) / used * (1 - SLACK)), 1)
        edges = np.append(origin + used * np.arange(count), last)
    else:
        edges = np.array([first, last])
    events, person_time = exposure(data, edges)
    if not person_time.all():
        message = "No one is at risk in some intervals, so their hazard cannot be estimated."
        notices.append(Notice(message, "no_person_time"))
    if not events.any():
        message = "No one had the event. The upper limits show how high the hazard could still be."
        notices.append(Notice(message, "no_events"))
    divisor = np.where(person_time > 0, person_time, np.nan)
    low, high = poisson_limits(events, conf_level)
    columns = {
        "start": edges[:-1],
        "end": edges[1:],
        "n_event": events.astype(np.int64),
        "person_time": person_time,
        "estimate": events / divisor,
        "std_error": np.sqrt(events) / divisor,
        "conf_low": low / divisor,
        "conf_high": high / divisor,
    }
    return PiecewiseHazard(used, float(conf_level), tuple(notices), pd.DataFrame(columns))


def _width(table: RiskSets, length: float, asked: float | None) -> tuple[float, list[Notice]]:
    rows = np.flatnonzero(table.n_event)
    step = rounding_step(table.time[rows], table.n_event[rows])
    width = rule_of_thumb(length, table.n_event.sum()) if asked is None else float(asked)
    if not is_coarse(step, length):
        return width, []
    whole = step * math.ceil(width / step * (1 - SLACK))
    if math.isclose(whole, width):
        return width, []
    ties = f"Many events share the same times, about {step:.4g} apart"
    if asked is None:
        return whole, [Notice(f"{ties}, so the width was rounded up to {whole:.4g}.", "heavy_ties")]
    remedy = f"so intervals catch them unevenly. A width of {whole:.4g} avoids this."
    return width, [Notice(f"{ties}, {remedy}", "heavy_ties")]
