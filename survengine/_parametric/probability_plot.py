"""Kaplan-Meier or Turnbull points against a fitted curve, on axes that suit every family."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from survengine._base import FloatArray
from survengine._data import SurvivalData, require_data
from survengine._interval_data import IntervalData
from survengine._kaplan_meier import kaplan_meier
from survengine._turnbull import turnbull


def probability_points(
    data: SurvivalData | IntervalData, log_survival: Callable[[FloatArray], FloatArray]
) -> pd.DataFrame:
    time, n_event, observed = _stretches(data) if isinstance(data, IntervalData) else _steps(data)
    with np.errstate(all="ignore"):
        log_fitted = log_survival(time) - log_survival(np.array([_earliest_entry(data)]))
        x, y = np.log(-log_fitted), np.log(-np.log(observed))
    return pd.DataFrame(
        {
            "time": time,
            "n_event": n_event,
            "observed": observed,
            "fitted": np.exp(log_fitted),
            "x": np.where(np.isfinite(x), x, np.nan),
            "y": np.where(np.isfinite(y), y, np.nan),
        }
    )


def _steps(data: SurvivalData) -> tuple[FloatArray, FloatArray, FloatArray]:
    require_data(data)
    steps = kaplan_meier(data).to_frame().query("n_event > 0")
    after = steps["estimate"].to_numpy()
    # The middle of a step favours neither side, and keeps the last event off infinity.
    middle = after - np.diff(after, prepend=1.0) / 2
    return steps["time"].to_numpy(), steps["n_event"].to_numpy(), middle


def _stretches(data: IntervalData) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Turnbull's estimate is unknown within a stretch, so the middle of the next flat is used."""
    lower, upper, mass, after = (
        turnbull(data).to_frame()[["lower", "upper", "mass", "estimate"]].to_numpy().T
    )
    is_exact, falls = lower == upper, np.isfinite(upper)
    time = np.where(is_exact, upper, (upper + np.append(lower[1:], upper[-1])) / 2)
    return time[falls], mass[falls] * data.n, np.where(is_exact, after + mass / 2, after)[falls]


def _earliest_entry(data: SurvivalData | IntervalData) -> float:
    if isinstance(data, IntervalData) or data.entry is None:
        return 0.0
    return float((data.entry if data.weight is None else data.entry[data.weight > 0]).min())
