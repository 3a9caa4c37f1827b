"""The actuarial (cohort) life table, with Gehan's standard errors for density and hazard."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import Estimate, FloatArray, Notice, SurvivalError, normal_critical_value
from survengine._columns import check_choice, read_times
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._limits import CONF_TYPES, probability_limits
from survengine._options import ConfType
from survengine._ordering import snap_to
from survengine._risk_sets import RiskSets

_MOST_INTERVALS = 10_000
_ON_HALF = 1e-10
_STEEP_FALL = 1 / 3  # of the cohort in one interval, over which a straight line is a poor guide
_ADVICE = {
    "rough_median": "Use narrower intervals, or the Kaplan-Meier median.",
    "too_few_at_risk": "Choose other intervals, or start follow-up later.",
    "risk_set_empties": "Widen the intervals, or start later.",
}


@dataclass(frozen=True, eq=False)
class ActuarialTable:
    """`median` and its limits are interpolated linearly, and are NaN if not reached."""

    median: Estimate
    conf_level: float
    conf_type: str
    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each interval, which holds its `start` but not its `end`.

        `survival` is to the end of the interval; `density` and `hazard` are at its middle.
        """
        return self._frame.copy()


def actuarial_table(
    data: SurvivalData,
    *,
    width: float | None = None,
    boundaries: ArrayLike | None = None,
    conf_type: ConfType = "log",
    conf_level: float = 0.95,
) -> ActuarialTable:
    """Survival in intervals from 0, by the life-table method.

    Follow-up past the last boundary makes an open interval, which has counts only. Patients who
    are censored, or who enter, within an interval count as at risk for half of it.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    width : float, optional
        The length of every interval. Give this or `boundaries`.
    boundaries : array-like, optional
        The times between the intervals, in increasing order.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    ActuarialTable
        `to_frame()` has a row for each interval.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.actuarial_table(data, width=4).to_frame()["n_event"].round(3).tolist()
    [1, 2]
    """
    require_data(data)
    check_choice(conf_type, "conf_type", CONF_TYPES)
    z = normal_critical_value(conf_level)
    table = data._risk_sets
    counts = _count(table, _edges(width, boundaries, float(table.time[-1])))
    start, end, events = (counts[name].to_numpy() for name in ("start", "end", "n_event"))
    halved = (counts["n_start"] + (counts["n_late_entry"] - counts["n_censor"]) / 2).to_numpy()
    effective = np.maximum(halved, events)
    estimates = _estimates(events, effective, end - start, z, conf_type)
    frame = counts.assign(n_effective=effective, **estimates)
    return ActuarialTable(
        _median(frame), float(conf_level), conf_type, _notices(frame, halved), frame
    )


def _edges(width: float | None, boundaries: ArrayLike | None, last: float) -> FloatArray:
    if (width is None) == (boundaries is None):
        raise SurvivalError("Give either width or boundaries, such as width=12.")
    if boundaries is not None:
        given = read_times(boundaries, "boundaries")
        if not given.any() or (np.diff(given) <= 0).any():
            raise SurvivalError("boundaries must rise, and go above 0. Give them as [6, 12, 24].")
        return np.concatenate([[0.0], given[given > 0], [np.inf]])
    if not isinstance(width, Real) or not 0 < float(width) < math.inf:
        raise SurvivalError(f"width is {width!r}. Give a positive length of time, such as 12.")
    if last / float(width) > _MOST_INTERVALS:
        raise SurvivalError(
            f"A width of {float(width):g} makes more than {_MOST_INTERVALS:,} intervals. "
            "Choose wider intervals."
        )
    # Rounded, so that the third boundary at a width of 0.1 is 0.3.
    return np.array([float(f"{k * width:.14g}") for k in range(int(last / width) + 3)])


def _count(table: RiskSets, edges: FloatArray) -> pd.DataFrame:
    """Counts from the interval of the first entry to that of the last exit."""
    finite = np.minimum(edges, 2 * table.time[-1] + 1)
    before, _ = table.locate(finite)
    events, censored = table.total_events[before], table.total_censored[before]
    if table.entry_time is None:
        entered_by = entered_before = np.full(len(edges), table.entered[-1])
    else:
        snapped = snap_to(finite, table.entry_time)
        entered_by = table.entered[np.searchsorted(table.entry_time, snapped, side="right")]
        entered_before = table.entered[np.searchsorted(table.entry_time, snapped)]
    counts = {
        "n_start": (entered_by - events - censored)[:-1],
        "n_late_entry": entered_before[1:] - entered_by[:-1],
        "n_censor": np.diff(censored),
        "n_event": np.diff(events),
    }
    seen = np.flatnonzero(counts["n_start"] + counts["n_late_entry"])
    frame = pd.DataFrame({"start": edges[:-1], "end": edges[1:]})
    frame = frame.assign(**{name: column.astype(np.int64) for name, column in counts.items()})
    return frame.iloc[seen[0] : seen[-1] + 1].reset_index(drop=True)


def _estimates(
    events: FloatArray, effective: FloatArray, width: FloatArray, z: float, conf_type: str
) -> dict[str, FloatArray]:
    n = np.where((effective > 0) & np.isfinite(width), effective, np.nan)
    q = events / n
    survival = np.cumprod(1 - q, dtype=np.float64)
    greenwood = np.cumsum(q / (n * np.where(q < 1, 1 - q, np.nan)))
    low, high = probability_limits(survival, z * np.sqrt(greenwood), conf_type)
    some = np.where(events > 0, events, np.nan)  # no events give no measure of error
    density = np.r_[1, survival[:-1]] * q / width
    density_error = np.sqrt(np.r_[0, greenwood[:-1]] + (1 - q) / some)
    hazard = q / (width * (1 - q / 2))
    hazard_error = np.sqrt((1 - (q / (2 - q)) ** 2) / some)
    return {
        "event_probability": q,
        "event_probability_std_error": np.sqrt(q * (1 - q) / n),
        "survival": survival,
        "survival_std_error": survival * np.sqrt(greenwood),
        "survival_conf_low": low,
        "survival_conf_high": high,
        **_with_log_limits("density", density, density_error, z),
        **_with_log_limits("hazard", hazard, hazard_error, z),
    }


def _with_log_limits(
    name: str, value: FloatArray, log_error: FloatArray, z: float
) -> dict[str, FloatArray]:
    # Where everyone has the event the formula's error is 0, which is no certainty.
    factor = np.exp(z * np.where(log_error > 0, log_error, np.nan))
    return {
        name: value,
        f"{name}_std_error": value * log_error,
        f"{name}_conf_low": value / factor,
        f"{name}_conf_high": value * factor,
    }


def _median(frame: pd.DataFrame) -> Estimate:
    time = np.r_[frame["start"].iloc[0], frame["end"]]

    def crossing(values: pd.Series[float]) -> float:
        curve = np.r_[1, values]
        reached = np.flatnonzero(curve <= 0.5 + _ON_HALF)
        if not len(reached):
            return math.nan
        around = [reached[0], reached[0] - 1]
        return float(np.interp(0.5, curve[around], time[around]))

    lowest = frame["survival_conf_low"].mask(frame["survival"] == 0, 0.0)
    return Estimate(*map(crossing, (frame["survival"], lowest, frame["survival_conf_high"])))


def _notices(frame: pd.DataFrame, halved: FloatArray) -> tuple[Notice, ...]:
    closed = np.isfinite(frame["end"])
    emptied = (frame["event_probability"] == 1) & (frame.index < len(frame) - 1)
    before, after = frame["survival"].shift(fill_value=1.0), frame["survival"]
    findings = {
        "no_events": (
            np.full(len(frame), not frame["n_event"].any()),
            "No one had the event, so survival stays at 1 and its interval says nothing.",
        ),
        "open_interval": (
            ~closed,
            (
                "The last interval, from {:g}, has no end, so it has counts only. Add a later "
                "boundary to estimate survival in it, or a median that is not reached before it."
            ),
        ),
        "rough_median": (
            (before > 0.5 + _ON_HALF) & (after < 0.5 - _ON_HALF) & (before - after > _STEEP_FALL),
            (
                "Survival falls steeply in the interval that holds the median, so the median and "
                "its limits are rough."
            ),
        ),
        "late_entry": (
            frame["n_late_entry"] > 0,
            (
                "Patients who enter within an interval count as at risk for half of it. This is "
                "rough where they are many beside those already there; Kaplan-Meier is exact."
            ),
        ),
        "too_few_at_risk": (
            closed & (halved < frame["n_event"]),
            (
                "The interval from {:g} has more events than its effective number at risk, which "
                "was raised to match."
            ),
        ),
        "risk_set_empties": (
            emptied | (frame["n_effective"] == 0),
            (
                "No one is left at risk in the interval from {:g}, although others enter later, so "
                "survival is not reliable from there on."
            ),
        ),
    }
    return tuple(
        Notice(message.format(frame["start"][found].iloc[0]), code, _ADVICE.get(code, ""))
        for code, (found, message) in findings.items()
        if found.any()
    )
