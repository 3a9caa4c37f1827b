"""Turnbull's nonparametric maximum-likelihood estimate of survival from censored intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._columns import check_choice, read_asked_times
from survengine._curve import QUANTILE_RULES
from survengine._display import result_repr
from survengine._interval_data import IntervalData
from survengine._options import QuantileRule
from survengine._ordering import snap_to
from survengine._turnbull_optimiser import TOLERANCE, maximise
from survengine._turnbull_spans import innermost_intervals

_ON_LEVEL = 1e-9  # above the error that the optimiser leaves
_FEW_EVENTS = 3
_STEEP_FALL = 0.2


@dataclass(frozen=True)
class QuantileRange:
    """The times that fit the data equally well. This is not a confidence interval.

    `value` is NaN unless they are a single time. `latest` is infinite if the curve does not
    fall that far, and `earliest` is then the last examination.
    """

    value: float
    earliest: float
    latest: float


@dataclass(frozen=True, eq=False)
class TurnbullCurve:
    """An estimate of S(t) = P(T > t) that falls within stretches, at times it leaves open."""

    _lower: FloatArray = field(repr=False)
    _upper: FloatArray = field(repr=False)
    _mass: FloatArray = field(repr=False)
    log_likelihood: float
    notices: tuple[Notice, ...]

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each stretch (lower, upper] that carries mass, with survival at its end.

        Equal bounds are an exact time. A last row with an infinite `upper` holds those who
        are event-free at the end of follow-up.
        """
        columns = {"lower": self._lower, "upper": self._upper, "mass": self._mass}
        return pd.DataFrame(columns | {"estimate": self._levels()[1:]}, copy=True)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each of `times`, in the order asked.

        Inside a stretch, and past the last follow-up, `estimate` is NaN: every value from
        `estimate_min` to `estimate_max` fits equally well. These are not confidence limits.
        """
        asked = read_asked_times(times)
        ends = np.union1d(self._lower, self._upper[np.isfinite(self._upper)])
        snapped, levels = snap_to(asked, ends), self._levels()
        finished = np.searchsorted(self._upper, snapped, side="right")
        begun = np.maximum(np.searchsorted(self._lower, snapped, side="left"), finished)
        return pd.DataFrame(
            {
                "time": asked,
                "estimate": np.where(begun == finished, levels[finished], np.nan),
                "estimate_min": levels[begun],
                "estimate_max": levels[finished],
            }
        )

    def quantile(self, p: float, *, rule: QuantileRule = "midpoint") -> QuantileRange:
        """The time by which a proportion `p` have had the event.

        Where the curve sits exactly on 1 - p between two falls, "midpoint" gives the middle
        of that flat part and "first" its start, as for Kaplan-Meier.
        """
        if not isinstance(p, Real) or not 0 < p < 1:
            raise SurvivalError(f"p is {p!r}. Give a proportion between 0 and 1, such as 0.5.")
        check_choice(rule, "rule", QUANTILE_RULES)
        after, level = self._levels()[1:], 1 - float(p)
        first = last = int(np.argmax(after <= level + _ON_LEVEL))
        below = (after < level - _ON_LEVEL) & np.isfinite(self._upper)
        if rule == "midpoint" and below.any():
            last = int(np.argmax(below))
        earliest = float(self._lower[first] + self._lower[last]) / 2
        latest = float(self._upper[first] + self._upper[last]) / 2
        return QuantileRange(earliest if earliest == latest else math.nan, earliest, latest)

    def _levels(self) -> FloatArray:
        """Survival before the first stretch and after each."""
        remaining = np.cumsum(self._mass[::-1])[::-1]
        return np.append(remaining / remaining[0], 0.0)


def turnbull(data: IntervalData) -> TurnbullCurve:
    """Survival from censored times of any kind, with no model assumed (Turnbull 1976).

    There are no confidence intervals: with interval censoring the estimate is in general not
    normally distributed, so neither Greenwood's formula nor the ordinary bootstrap holds.

    Parameters
    ----------
    data : IntervalData
        Exact, left-, right- and interval-censored times.

    Returns
    -------
    TurnbullCurve
        Read it with `to_frame()`, `at(times)` and `quantile(p)`.

    Examples
    --------
    >>> data = se.IntervalData([0, 2, 4, 6], [1, 3, 5, np.inf])
    >>> se.turnbull(data).at([1, 3, 5])["estimate"].round(3).tolist()
    [0.75, 0.5, 0.25]
    """
    if not isinstance(data, IntervalData):
        raise SurvivalError(
            f"data is a {type(data).__name__}. Build it with IntervalData(lower, upper) first, "
            "or use kaplan_meier for right-censored data."
        )
    lower, upper, spans = innermost_intervals(data)
    mass, violation = maximise(spans)
    notices = []
    if not data.n_events:
        notices.append(Notice("No one had the event, so the curve is flat.", "no_events"))
    if not violation <= TOLERANCE:
        message = (
            "The search for the best-fitting curve stopped before it was reached, so the curve "
            f"is approximate. Its log-likelihood may be up to {violation * data.n:.2g} too low."
        )
        notices.append(Notice(message, "not_converged"))
    log_likelihood = float(spans.weight @ np.log(spans.sums(mass)))
    carries = mass > 0
    lower, upper, mass = lower[carries], upper[carries], mass[carries]
    notices += _tail_notices(data, upper[-1], mass[-1])
    return TurnbullCurve(lower, upper, mass, log_likelihood, tuple(notices))


def _tail_notices(data: IntervalData, end: float, mass: float) -> list[Notice]:
    """With no risk table or interval, nothing else shows how little a final plunge rests on."""
    if math.isinf(end) or mass < _STEEP_FALL:
        return []
    events = data.subset(data.upper >= end).n_events
    if events > _FEW_EVENTS or mass * data.n < 2 * events:
        return []
    message = (
        f"The curve's last step, {100 * mass:.0f} percentage points by time {end:.6g}, rests on "
        f"only {events} event{'s' * (events > 1)}."
    )
    return [
        Notice(
            message, "thin_tail", "Do not read it as showing that everyone has the event by then."
        )
    ]
