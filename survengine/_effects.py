"""How far each group lies from a reference group, in survival at a time or in restricted mean."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

import survengine._window as window
from survengine._base import FloatArray, Notice, normal_critical_value, prefixed
from survengine._columns import check_choice
from survengine._curve import Steps
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._kaplan_meier import conditional_survival, kaplan_meier
from survengine._limits import CONF_TYPES
from survengine._options import ConfType
from survengine._reference import choose_reference
from survengine._restricted_mean import area_between

_Measured = tuple[list[float], tuple[Notice, ...]]
_ONE_PATIENT = Notice(
    "One patient says nothing of how patients vary, so there is no interval or p-value.",
    "one_patient",
)


@dataclass(frozen=True, eq=False)
class GroupEffects:
    """One measure from `start` to `time` in each group, and Wald contrasts with `reference`."""

    reference: Hashable
    start: float
    time: float
    conf_level: float
    notices: tuple[Notice, ...]
    _groups: pd.DataFrame = field(repr=False)
    _reference_row: int = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each group: group, n_risk at `time`, estimate, std_error and the limits."""
        return self._groups.copy()

    def differences(self) -> pd.DataFrame:
        """Each other group minus the reference, with limits and an unadjusted `p_value`."""
        value, std_error = self._columns()
        return self._contrast(value, std_error)

    def ratios(self) -> pd.DataFrame:
        """Each other group over the reference. Limits and `p_value` come from the log scale."""
        value, std_error = self._columns()
        value = np.where(value > 0, value, np.nan)
        frame = self._contrast(np.log(value), std_error / value)
        for name in ("estimate", "conf_low", "conf_high"):
            frame[name] = np.exp(frame[name])
        return frame.assign(std_error=frame["std_error"] * frame["estimate"])

    def _columns(self) -> tuple[FloatArray, FloatArray]:
        return self._groups["estimate"].to_numpy(), self._groups["std_error"].to_numpy()

    def _contrast(self, value: FloatArray, std_error: FloatArray) -> pd.DataFrame:
        base = self._reference_row
        others = np.arange(len(value)) != base
        estimate = value[others] - value[base]
        error = np.hypot(std_error[others], std_error[base])
        error[error == 0] = np.nan
        margin = normal_critical_value(self.conf_level) * error
        steps = Steps(estimate, error, estimate - margin, estimate + margin)
        labels = self._groups["group"][others].reset_index(drop=True)
        p_value = 2 * special.ndtr(-np.abs(estimate / error))
        return pd.DataFrame({"group": labels, **steps._asdict(), "p_value": p_value})


def compare_restricted_means(
    data: SurvivalData,
    group: ArrayLike,
    horizon: float,
    *,
    reference: Hashable | None = None,
    start: float | None = None,
    conf_level: float = 0.95,
) -> GroupEffects:
    """Each group's `restricted_mean` over one shared stretch, and the contrasts between them.

    Without `start` the stretch begins at 0, or once every group is under observation.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    horizon : float
        The time at which the area ends.
    reference : label, optional
        The group that the others are compared with. By default, the first.
    start : float, optional
        Use only the patients who are still event-free at this time.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    GroupEffects
        `to_frame()` has a row for each group; `differences()` and `ratios()` compare them.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> se.compare_restricted_means(data, group, 15).differences()["estimate"].round(3).tolist()
    [1.333]
    """
    horizon = window.read_time(horizon, "horizon")

    def measure(part: SurvivalData, start: float | None) -> _Measured:
        window.require_after(horizon, "horizon", start)
        return area_between(part._risk_sets, start, horizon, conf_level)

    return _compare(data, group, measure, horizon, reference, start, conf_level)


def compare_survival_at(
    data: SurvivalData,
    group: ArrayLike,
    time: float,
    *,
    reference: Hashable | None = None,
    start: float | None = None,
    conf_type: ConfType = "log",
    conf_level: float = 0.95,
) -> GroupEffects:
    """Each group's Kaplan-Meier survival at one time, and the contrasts between them.

    Without `start` the curves begin at 0, or once every group is under observation.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    time : float
        When survival is compared.
    reference : label, optional
        The group that the others are compared with. By default, the first.
    start : float, optional
        Use only the patients who are still event-free at this time.
    conf_type : {"log", "log-log", "plain"}
        The scale of each group's own interval. It does not change the contrasts.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    GroupEffects
        `to_frame()` has a row for each group; `differences()` and `ratios()` compare them.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> se.compare_survival_at(data, group, 8).to_frame()["estimate"].round(3).tolist()
    [0.667, 1.0]
    """
    time = window.read_time(time, "time")
    check_choice(conf_type, "conf_type", CONF_TYPES)

    def measure(part: SurvivalData, start: float | None) -> _Measured:
        if start is not None:
            window.require_after(time, "time", start)
        if why := window.obstacle(part._risk_sets, start, time):
            return [math.nan] * len(Steps._fields), (why,)
        curve = (
            kaplan_meier(part, conf_type=conf_type, conf_level=conf_level)
            if start is None
            else conditional_survival(part, start, conf_type=conf_type, conf_level=conf_level)
        )
        row = curve.at(time)[list(Steps._fields)].to_numpy()[0].tolist()
        notices = window.cautions(part._risk_sets, start, time)
        if row[0] == 0:
            message = (
                f"The curve has reached 0 by time {time:.10g}, where it has no standard error, so "
                "comparisons with it have no interval or p-value."
            )
            notices += (Notice(message, "curve_at_zero", "Choose an earlier time."),)
        return row, notices

    return _compare(data, group, measure, time, reference, start, conf_level)


def _compare(
    data: SurvivalData,
    group: ArrayLike,
    measure: Callable[[SurvivalData, float | None], _Measured],
    time: float,
    reference: Hashable | None,
    start: float | None,
    conf_level: float,
) -> GroupEffects:
    require_data(data)
    normal_critical_value(conf_level)
    parts = data.split(group)
    labels = list(parts)
    base = labels.index(choose_reference(labels, reference))
    start, notices = window.choose_start([part._risk_sets for part in parts.values()], start)
    rows = []
    for label, part in parts.items():
        row, own = measure(part, start)
        if part.n == 1 and not math.isnan(row[0]):
            # The formula gives an error of 0, which would make any difference look certain.
            row, own = [row[0], math.nan, math.nan, math.nan], (*own, _ONE_PATIENT)
        rows.append([label, int(part._risk_sets.at_risk(np.array([time]))[0]), *row])
        prefix = f"{label}: " if len(parts) > 1 else ""
        notices += tuple(prefixed(prefix, notice) for notice in own)
    frame = pd.DataFrame(rows, columns=["group", "n_risk", *Steps._fields])
    certain = frame["std_error"].to_numpy() == 0
    if certain[base] and certain.sum() > 1:
        message = "Two groups whose standard errors are both 0 have no interval or p-value."
        notices += (Notice(message, "no_variance"),)
    return GroupEffects(labels[base], start or 0.0, time, float(conf_level), notices, frame, base)
