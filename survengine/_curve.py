"""Step curves with pointwise intervals: what Kaplan-Meier and Nelson-Aalen return."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import Estimate, FloatArray, Notice, SurvivalError, normal_critical_value
from survengine._blocks import side_by_side
from survengine._columns import check_choice, read_asked_times
from survengine._display import result_repr
from survengine._limits import CONF_TYPES, probability_limits
from survengine._options import ConfType, QuantileRule
from survengine._risk_sets import RiskSets

QUANTILE_RULES = ("midpoint", "first")
_ON_LEVEL = 1e-10  # above the rounding in a product of a million factors


class Steps(NamedTuple):
    """A curve's values from each row of its risk sets until the next."""

    estimate: FloatArray
    std_error: FloatArray
    conf_low: FloatArray
    conf_high: FloatArray


_COLUMNS = ("time", "n_risk", "n_event", "n_censor", *Steps._fields)


@dataclass(frozen=True, eq=False)
class _StepCurve:
    _risk_sets: RiskSets = field(repr=False)
    _steps: Steps = field(repr=False)
    conf_level: float
    notices: tuple[Notice, ...]

    _START: ClassVar[float]  # the value before anything has happened
    _END: ClassVar[float]  # the value once no one survives

    def to_frame(self) -> pd.DataFrame:
        """A row for each time with an event or a censoring."""
        table = self._risk_sets
        return _frame(table.time, table.n_risk, table.n_event, table.n_censor, self._steps)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each of `times`, in the order asked.

        `n_event` and `n_censor` count from the next earlier time asked. Past the last
        follow-up the curve is NaN, unless survival has reached 0.
        """
        asked = read_asked_times(times)
        table = self._risk_sets
        _, through = table.locate(asked)
        _, first, repeat = np.unique(asked, return_index=True, return_inverse=True)
        n_event, n_censor = (
            np.diff(total[through[first]], prepend=0)[repeat]
            for total in (table.total_events, table.total_censored)
        )
        return _frame(asked, table.at_risk(asked), n_event, n_censor, self._steps_at(asked))

    def _steps_at(self, asked: FloatArray) -> Steps:
        before, through = self._risk_sets.locate(asked)
        unknown = (before == len(self._risk_sets.time)) & (not self._is_final())
        starts = (self._START, 0.0, self._START, self._START)
        columns = (
            np.select([unknown, through == 0], [np.nan, start], column[through - 1])
            for column, start in zip(self._steps, starts, strict=True)
        )
        return Steps(*columns)

    def _is_final(self) -> bool:
        """Whether no one is left event-free, so that the last value holds for ever."""
        return bool(self._steps.estimate[-1] == self._END)


@dataclass(frozen=True, eq=False)
class SurvivalCurve(_StepCurve):
    """An estimate of S(t) = P(T > t), right-continuous."""

    conf_type: ConfType

    _START = 1.0
    _END = 0.0

    __repr__ = result_repr

    def quantile(self, p: float, *, rule: QuantileRule = "midpoint") -> Estimate:
        """The time by which a proportion `p` have had the event; NaN if not reached.

        Where the curve sits exactly on 1 - p between two events, "midpoint" gives the middle
        of that stretch and "first" its start. The interval reads the bands in the same way.
        """
        if not isinstance(p, Real) or not 0 < p < 1:
            raise SurvivalError(f"p is {p!r}. Give a proportion between 0 and 1, such as 0.5.")
        check_choice(rule, "rule", QUANTILE_RULES)
        time, steps, level = self._risk_sets.time, self._steps, 1 - float(p)
        return Estimate(
            value=_crossing(time, steps.estimate, level, rule),
            conf_low=_crossing(time, steps.conf_low, level, rule),
            conf_high=_crossing(time, steps.conf_high, level, rule),
        )

    def cumulative_hazard(self) -> CumulativeHazardCurve:
        """-log S(t) with the transformed interval; infinite wherever S or a limit is 0."""
        survival, std_error, low, high = self._steps
        with np.errstate(divide="ignore"):
            # 0 - x, because -x would print log(1) as -0.0.
            steps = Steps(
                0 - np.log(survival), std_error / survival, 0 - np.log(high), 0 - np.log(low)
            )
        return CumulativeHazardCurve(
            self._risk_sets, steps, self.conf_level, self.notices, self.conf_type
        )


@dataclass(frozen=True, eq=False)
class CumulativeHazardCurve(_StepCurve):
    """An estimate of the cumulative hazard H(t), right-continuous."""

    _survival_conf_type: ConfType = field(repr=False)

    _START = 0.0
    _END = math.inf

    __repr__ = result_repr

    def survival(self, *, conf_type: ConfType | None = None) -> SurvivalCurve:
        """exp(-H(t)), by default with this curve's own limits transformed.

        `conf_type` asks instead for limits that are symmetric on the "plain", "log" or "log-log"
        scale of survival, as R's `survfit(stype = 2)` gives them.
        """
        hazard, std_error, low, high = self._steps
        survival = np.exp(-hazard)
        if conf_type is None:
            conf_type, limits = self._survival_conf_type, (np.exp(-high), np.exp(-low))
        else:
            check_choice(conf_type, "conf_type", CONF_TYPES)
            margin = normal_critical_value(self.conf_level) * std_error
            limits = probability_limits(survival, margin, conf_type)
        steps = Steps(survival, survival * std_error, *limits)
        return SurvivalCurve(self._risk_sets, steps, self.conf_level, self.notices, conf_type)


def curve_notices(table: RiskSets, *, events_recur: bool = False) -> tuple[Notice, ...]:
    """What a reader must know before trusting a curve drawn from these risk sets."""
    if not table.n_event.any():
        message = "No one had the event, so the curve is flat and its interval says nothing."
        return (Notice(message, "no_events"), *_gap_notices(table, events_recur))
    return _gap_notices(table, events_recur)


def _gap_notices(table: RiskSets, events_recur: bool) -> tuple[Notice, ...]:
    if table.entry_time is None:
        return ()
    emptied = np.flatnonzero((table.n_risk == table.n_event + table.n_censor)[:-1])
    next_entry = np.searchsorted(table.entry_time, table.time[emptied])
    # Entrants who take over at the very time that the others are censored leave no gap.
    broken = table.entry_time[next_entry] > table.time[emptied]
    if not events_recur:
        broken |= table.n_censor[emptied] == 0
    emptied, next_entry = emptied[broken], next_entry[broken]
    if not len(emptied):
        return ()
    patients = np.diff(table.entered[next_entry], append=table.entered[-1])
    start = table.entry_time[next_entry[np.argmax(patients)]]
    message = (
        f"No one is left at risk after time {table.time[emptied[0]]:.10g}, although others enter "
        "later, so the curve is unreliable from there on. A later start, such as "
        f"{start:.10g}, gives survival among those still event-free at that time."
    )
    return (Notice(message, "risk_set_empties", later_start=float(start)),)


def _crossing(time: FloatArray, curve: FloatArray, level: float, rule: str) -> float:
    reached = curve <= level + _ON_LEVEL
    if not reached.any():
        return math.nan
    first = time[np.argmax(reached)]
    below = curve < level - _ON_LEVEL
    if rule == "first" or not below.any():
        return float(first)
    return float((first + time[np.argmax(below)]) / 2)


def _frame(
    time: FloatArray, n_risk: FloatArray, n_event: FloatArray, n_censor: FloatArray, steps: Steps
) -> pd.DataFrame:
    """A frame of copies, made in two large blocks because those are the cheapest to allocate."""
    values, counts = np.empty((5, len(time))), np.empty((3, len(time)), np.int64)
    copies = values[0], *counts, *values[1:]
    pairs = list(zip(copies, (time, n_risk, n_event, n_censor, *steps), strict=True))
    side_by_side(lambda pair: np.copyto(*pair, casting="unsafe"), pairs, rows=len(time))
    return pd.DataFrame(dict(zip(_COLUMNS, copies, strict=True)), copy=False)
