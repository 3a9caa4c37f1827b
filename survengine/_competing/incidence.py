"""The Aalen-Johansen estimate of each cause's cumulative incidence."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, normal_critical_value
from survengine._columns import check_choice
from survengine._competing.causes import ByCause, one_row_each, read_causes
from survengine._competing.jackknife import Jackknife
from survengine._curve import Steps, _StepCurve, curve_notices
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._limits import CONF_TYPES, probability_limits
from survengine._options import ConfType
from survengine._risk_sets import running_total


@dataclass(frozen=True, eq=False)
class IncidenceCurve(_StepCurve):
    """An estimate of P(T <= t and the event is of this cause), right-continuous.

    In its frames `n_event` counts this cause, and `n_competing` all the others.
    """

    conf_type: ConfType
    _n_cause: FloatArray = field(repr=False)

    _START = 0.0

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each time with an event of any cause or a censoring."""
        return _split_events(super().to_frame(), self._n_cause)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each of `times`, in the order asked.

        Counts run from the next earlier time asked. Past the last follow-up the curve is NaN,
        unless everyone has had an event of some cause.
        """
        frame = super().at(times)
        distinct, repeat = np.unique(frame["time"].to_numpy(), return_inverse=True)
        so_far = running_total(self._n_cause)[self._risk_sets.locate(distinct)[1]]
        return _split_events(frame, np.diff(so_far, prepend=0)[repeat])

    def _is_final(self) -> bool:
        return bool((self._risk_sets.n_event == self._risk_sets.n_risk).any())


@dataclass(frozen=True, eq=False)
class CumulativeIncidence(ByCause[IncidenceCurve]):
    """A curve for each cause, as `result[cause]`."""

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """The frames of all the curves, after a first column `cause`."""
        curves = list(self.values())
        table, size = curves[0]._risk_sets, len(curves)
        own = np.concatenate([c._n_cause for c in curves], dtype=np.int64, casting="unsafe")
        at_risk, events, censored = (
            np.tile(counts.astype(np.int64), size)
            for counts in (table.n_risk, table.n_event, table.n_censor)
        )
        events -= own
        steps = map(np.concatenate, zip(*(curve._steps for curve in curves), strict=True))
        columns = {
            "cause": self._causes(len(table.time)),
            "time": np.tile(table.time, size),
            "n_risk": at_risk,
            "n_event": own,
            "n_competing": events,
            "n_censor": censored,
        }
        return pd.DataFrame(columns | dict(zip(Steps._fields, steps, strict=True)), copy=False)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """A row for each cause and each of `times`."""
        frames = [curve.at(times) for curve in self.values()]
        joined = pd.concat(frames, ignore_index=True)
        joined.insert(0, "cause", self._causes(len(frames[0])))
        return joined

    def _causes(self, rows_each: int) -> pd.Series:
        return pd.Series(pd.Series(list(self)).array.repeat(rows_each), copy=False)


def cumulative_incidence(
    data: SurvivalData, cause: ArrayLike, *, conf_type: ConfType = "log", conf_level: float = 0.95
) -> CumulativeIncidence:
    """The probability of having had each kind of event, when any one rules out the others.

    This is the Aalen-Johansen estimator.

    Parameters
    ----------
    data : SurvivalData
        Its `event` marks an event of any cause.
    cause : array-like
        The kind of each row's event. It is ignored where the row is censored.
    conf_type : {"log", "log-log", "plain"}
        The scale of the incidence on which its interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    CumulativeIncidence
        A mapping from each cause to its curve.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4], [1, 1, 1, 0])
    >>> curves = se.cumulative_incidence(data, ["relapse", "death", "relapse", None])
    >>> curves["relapse"].at([1, 3])["estimate"].round(3).tolist()
    [0.25, 0.5]
    """
    require_data(data)
    check_choice(conf_type, "conf_type", CONF_TYPES)
    z = normal_critical_value(conf_level)
    codes, labels = read_causes(data, cause)
    data, codes = one_row_each(data, codes)
    table = data._risk_sets
    survival = np.cumprod((table.n_risk - table.n_event) / table.n_risk)
    # The probability that one event at each time carries.
    mass = np.append(1.0, survival[:-1]) / table.n_risk
    jackknife, ended = Jackknife(data, mass), survival == 0
    shared = tuple(notice for notice in curve_notices(table) if notice.code != "no_events")
    curves = {}
    absent: list[Notice] = []
    for code, label in enumerate(labels):
        of_cause = codes == code
        n_cause = jackknife.tally(of_cause)
        incidence = mass * n_cause
        np.minimum(np.cumsum(incidence, out=incidence), 1, out=incidence)
        # Where the answer is exactly 1, rounding must not leave it just short with a tiny error.
        certain = ended & ~np.logical_or.accumulate((table.n_event > n_cause) & (mass > 0))
        incidence[certain] = 1
        std_error = jackknife.std_error(of_cause, n_cause, incidence)
        std_error[certain] = 0
        low, margin = np.zeros((2, len(mass)))
        np.divide(std_error, incidence, out=margin, where=incidence > 0)
        margin *= z
        low, high = probability_limits(incidence, margin, conf_type, out=(low, margin))
        low[certain] = high[certain] = np.nan
        own = () if n_cause.any() else (_no_events(label),)
        absent += own
        steps = Steps(incidence, std_error, low, high)
        curves[label] = IncidenceCurve(
            table, steps, float(conf_level), own + shared, conf_type, n_cause
        )
    return CumulativeIncidence(curves, (*absent, *shared))


def _no_events(label: object) -> Notice:
    message = f"No one had the event '{label}', so its curve is flat and its interval says nothing."
    return Notice(message, "no_events")


def _split_events(frame: pd.DataFrame, n_cause: FloatArray) -> pd.DataFrame:
    own = n_cause.astype(np.int64)
    frame.insert(3, "n_competing", frame["n_event"] - own)
    frame["n_event"] = own
    return frame
