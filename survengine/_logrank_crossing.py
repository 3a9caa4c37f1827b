"""Finds survival curves that cross in a way that misleads a log-rank test.

Curves that lie close touch all the time, most of all at the start and in the tail. A crossing is
reported only if each curve is visibly ahead at some time and the hazards reverse beyond chance.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._risk_sets import running_total

_MOST_GROUPS = 100
_MOST_TIMES = 500
_MOST_NAMED = 3
_LEAST_AT_RISK = 5
_VISIBLE_LEAD = 0.05
_CLEAR_LEAD = 2.0  # in standard errors, for studies in which all risks are small
# A lead under this share of the widest gap cancels little of it, unless it is large in itself.
_SHARE_OF_WIDEST = 0.25
_LARGE_LEAD = 0.10
_REVERSAL_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class CrossingResult:
    """The pairs of groups whose curves cross. It has a notice only if there are any."""

    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each such pair: `ahead_early`, `ahead_late` and the approximate `time`."""
        return self._frame.copy()


class _Course(NamedTuple):
    """One group at the shared times. `n_event` counts events since the time before."""

    n_risk: FloatArray
    n_event: FloatArray
    survival: FloatArray
    variance: FloatArray


def crossing_curves(data: SurvivalData, group: ArrayLike) -> CrossingResult:
    """Screen each pair of Kaplan-Meier curves for a crossing. It is a warning, not a test.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.

    Returns
    -------
    CrossingResult
        `to_frame()` has a row for each pair of curves that cross.

    Examples
    --------
    >>> data = se.SurvivalData([1, 4, 2, 3], [1, 0, 1, 0], weight=[40, 60, 80, 20])
    >>> se.crossing_curves(data, list("AABB")).to_frame()["ahead_late"].tolist()
    ['A']
    """
    require_data(data)
    parts = data.split(group)
    if len(parts) > _MOST_GROUPS:
        raise SurvivalError(
            f"group has {len(parts):,} different labels, and at most {_MOST_GROUPS} can be "
            "checked for crossing. Merge groups or select some."
        )
    times = _shared_times(data)
    courses = {label: _course(part, times) for label, part in parts.items()}
    pairs = list(combinations(courses, 2))
    # Both periods must pass, so the square root shares the chance of a false alarm among pairs.
    least_z = -float(special.ndtri(_REVERSAL_LEVEL / math.sqrt(len(pairs) or 1)))
    found: list[tuple[Hashable, Hashable, float]] = []
    for pair in pairs:
        for early, late in (pair, pair[::-1]):
            index = _overtaken_at(courses[early], courses[late])
            if index is not None and _reversal(courses[early], courses[late]) >= least_z:
                found.append((early, late, float(times[index])))
                break
    frame = pd.DataFrame(found, columns=["ahead_early", "ahead_late", "time"])
    return CrossingResult(_notices(found), frame.astype({"time": float}))


def _shared_times(data: SurvivalData) -> FloatArray:
    sets = data._risk_sets
    times: FloatArray = sets.time[sets.n_event > 0]
    if len(times) > _MOST_TIMES:
        times = times[np.linspace(0, len(times) - 1, _MOST_TIMES).round().astype(np.intp)]
    return times


def _course(part: SurvivalData, times: FloatArray) -> _Course:
    sets = part._risk_sets
    _, passed = sets.locate(times)
    hazard = sets.n_event / np.maximum(sets.n_risk, 1)
    survival = np.r_[1.0, np.cumprod(1 - hazard)][passed]
    greenwood = running_total(hazard / np.maximum(sets.n_risk - sets.n_event, 1))[passed]
    events = np.diff(sets.total_events[passed], prepend=0.0)
    return _Course(sets.at_risk(times), events, survival, survival**2 * greenwood)


def _overtaken_at(early: _Course, late: _Course) -> int | None:
    """Where `late` passes `early`, if a visible lead of `early` gives way to one of `late`."""
    lead = early.survival - late.survival
    error = np.sqrt(early.variance + late.variance)
    visible = (np.abs(lead) >= _VISIBLE_LEAD) | (np.abs(lead) > _CLEAR_LEAD * error)
    visible &= np.minimum(early.n_risk, late.n_risk) >= _LEAST_AT_RISK
    widest_gap = np.abs(lead[visible]).max(initial=0.0)
    visible &= np.abs(lead) >= min(_SHARE_OF_WIDEST * widest_gap, _LARGE_LEAD)
    ahead, behind = np.flatnonzero(visible & (lead > 0)), np.flatnonzero(visible & (lead < 0))
    if not len(ahead) or not len(behind) or ahead[0] > behind[-1]:
        return None
    ahead = ahead[ahead < behind[-1]]
    widest = int(ahead[lead[ahead].argmax()])
    return widest + int(np.argmax(lead[widest:] < 0))


def _reversal(early: _Course, late: _Course) -> float:
    """The largest z by which `early` has fewer events up to some time, and more after it."""
    share = early.n_risk / np.maximum(early.n_risk + late.n_risk, 1)
    shared = (share > 0) & (share < 1)
    if np.count_nonzero(shared) < 2:
        return 0.0
    events, share = (early.n_event + late.n_event)[shared], share[shared]
    excess = np.cumsum(early.n_event[shared] - events * share)
    variance = np.cumsum(events * share * (1 - share))
    split = (variance > 0) & (variance < variance[-1])
    before = -excess[split] / np.sqrt(variance[split])
    after = (excess[-1] - excess[split]) / np.sqrt(variance[-1] - variance[split])
    return float(np.minimum(before, after).max(initial=0.0))


def _notices(found: list[tuple[Hashable, Hashable, float]]) -> tuple[Notice, ...]:
    if not found:
        return ()
    named = "; ".join(f"'{early}' and '{late}'" for early, late, _ in found[:_MOST_NAMED])
    message = (
        f"Some survival curves cross, such as those of {named}. Early and late differences "
        "cancel in a log-rank test, so compare restricted means or survival at a stated time."
    )
    return (Notice(message, "crossing_curves"),)
