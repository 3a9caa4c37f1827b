"""The ratio of two Nelson-Aalen curves over time, which is level under proportional hazards."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, SurvivalError, normal_critical_value, prefixed
from survengine._columns import read_asked_times
from survengine._curve import CumulativeHazardCurve
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._nelson_aalen import nelson_aalen
from survengine._options import HazardVariance
from survengine._reference import choose_reference
from survengine._risk_sets import RiskSets


@dataclass(frozen=True, eq=False)
class _Pair:
    """Two groups over the stretch (start, end] in which both were observed."""

    curves: tuple[CumulativeHazardCurve, CumulativeHazardCurve]
    start: float | None  # None without delayed entry, so that events at time 0 count
    end: float

    @property
    def tables(self) -> list[RiskSets]:
        return [curve._risk_sets for curve in self.curves]

    def step_times(self) -> FloatArray:
        """Where the ratio changes, from the time that both have had an event, and its end."""
        after = -1.0 if self.start is None else self.start
        events = [t.time[(t.n_event > 0) & (t.time > after)] for t in self.tables]
        if not all(map(len, events)):
            return np.empty(0)
        times: FloatArray = np.unique(np.concatenate([*events, [self.end]]))
        first = max(float(own[0]) for own in events)
        return times[(times >= first) & (times <= self.end)]

    def at(self, times: FloatArray, z: float) -> dict[str, np.ndarray]:
        (top, top_variance), (bottom, bottom_variance) = (
            self._since_start(curve, times) for curve in self.curves
        )
        ratio = top / bottom
        log_error = np.sqrt(top_variance / top**2 + bottom_variance / bottom**2)
        n_risk, n_risk_reference = (table.at_risk(times).astype(np.int64) for table in self.tables)
        return {
            "time": times,
            "n_risk": n_risk,
            "n_risk_reference": n_risk_reference,
            "estimate": ratio,
            "std_error": ratio * log_error,
            "conf_low": ratio * np.exp(-z * log_error),
            "conf_high": ratio * np.exp(z * log_error),
        }

    def _since_start(
        self, curve: CumulativeHazardCurve, times: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """H and its variance. H is NaN before the first event and after the last follow-up."""
        table = curve._risk_sets
        hazard, variance = np.r_[0, curve._steps.estimate], np.r_[0, curve._steps.std_error**2]
        first = 0 if self.start is None else np.searchsorted(table.time, self.start, side="right")
        before, through = table.locate(times)
        gained = hazard[through] - hazard[first]
        known = (gained > 0) & (before < len(table.time))
        return np.where(known, gained, np.nan), variance[through] - variance[first]


@dataclass(frozen=True, eq=False)
class CumulativeHazardRatio:
    """H(t) of each other group over H(t) of `reference`, with pointwise intervals."""

    reference: Hashable
    conf_level: float
    notices: tuple[Notice, ...]
    _pairs: dict[Hashable, _Pair] = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """For each group, a row wherever its ratio changes and one where it ends."""
        return self._frame({label: pair.step_times() for label, pair in self._pairs.items()})

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each group and time. NaN until both have had an event, and past follow-up."""
        return self._frame(dict.fromkeys(self._pairs, read_asked_times(times)))

    def _frame(self, times: dict[Hashable, FloatArray]) -> pd.DataFrame:
        z = normal_critical_value(self.conf_level)
        parts = [pd.DataFrame(self._pairs[label].at(own, z)) for label, own in times.items()]
        frame = pd.concat(parts, ignore_index=True)
        frame.insert(0, "group", pd.Series(list(times)).repeat(list(map(len, parts))).array)
        return frame


def cumulative_hazard_ratio(
    data: SurvivalData,
    group: ArrayLike,
    *,
    reference: Hashable | None = None,
    variance: HazardVariance = "poisson",
    conf_level: float = 0.95,
) -> CumulativeHazardRatio:
    """Compare each group's Nelson-Aalen curve with the reference's, to check proportionality.

    With delayed entry, both hazards are summed from the later of the two groups' first entries.
    Otherwise the earlier group's head start would look like a changing ratio.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    reference : label, optional
        The group that the others are compared with. By default, the first.
    variance : {"poisson", "binomial"}
        The variance of a cumulative hazard: the sum of d/n², or of d(n-d)/n³.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    CumulativeHazardRatio
        `to_frame()` follows each group's comparison over time.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> se.cumulative_hazard_ratio(data, group).reference
    'A'
    """
    require_data(data)
    parts = data.split(group)
    if len(parts) < 2:
        raise SurvivalError("group has only one label. Give at least two groups to compare.")
    reference = choose_reference(parts, reference)
    curves = {
        label: nelson_aalen(part, variance=variance, conf_level=conf_level)
        for label, part in parts.items()
    }
    notices = [
        prefixed(f"{label}: ", notice)
        for label, curve in curves.items()
        for notice in curve.notices
        if notice.code != "no_events"
    ]
    pairs = {}
    for label in (label for label in parts if label != reference):
        tables = curves[label]._risk_sets, curves[reference]._risk_sets
        entries = [float(t.entry_time[0]) for t in tables if t.entry_time is not None]
        end = min(float(table.time[-1]) for table in tables)
        pair = pairs[label] = _Pair(
            (curves[label], curves[reference]), max(entries, default=None), end
        )
        if not len(pair.step_times()):
            message = (
                f"{label} cannot be compared with {reference}: each needs an event during the "
                "time in which both were followed."
            )
            notices.append(Notice(message, "not_estimable"))
        elif len(set(entries)) > 1:
            message = (
                f"For {label} and {reference}, hazards are summed from time {pair.start:.6g}, "
                "when both groups had come under observation."
            )
            notices.append(Notice(message, "common_start"))
    return CumulativeHazardRatio(reference, float(conf_level), tuple(notices), pairs)
