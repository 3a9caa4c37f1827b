"""The arithmetic behind Kaplan-Meier, Nelson-Aalen and the log-rank test, a row for each time."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import Notice, SurvivalError
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._kaplan_meier import kaplan_meier
from survengine._logrank import groups_with_patients, logrank_test
from survengine._nelson_aalen import nelson_aalen
from survengine._risk_spans import build_risk_spans


@dataclass(frozen=True, eq=False)
class CurveWorking:
    """Every term of the Kaplan-Meier and Nelson-Aalen estimates."""

    notices: tuple[Notice, ...]
    _rows: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each time with an event or a censoring, with n at risk and d events.

        `n_enter` have joined the risk set since the row before. `survival` is the product of
        `factor`, (n-d)/n, and `cumulative_hazard` the sum of `hazard`, d/n. `greenwood_term` is
        d/(n(n-d)), NaN where d = n, and `hazard_variance_term` is d/n².
        """
        return self._rows.copy(deep=False)  # pandas copies a column if it is written to


@dataclass(frozen=True, eq=False)
class LogRankWorking:
    """The log-rank test of two groups, term by term. The sums are those of `groups[0]`.

    `statistic` is (observed - expected)² / variance, and NaN when the variance is 0.
    """

    groups: tuple[Hashable, ...]
    observed: int
    expected: float
    variance: float
    statistic: float
    p_value: float
    notices: tuple[Notice, ...]
    _rows: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each event time: both groups' counts, then terms and totals for the first."""
        return self._rows.copy()


def curve_working(data: SurvivalData) -> CurveWorking:
    """The working table of `kaplan_meier` and `nelson_aalen`.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.

    Returns
    -------
    CurveWorking
        `to_frame()` has the arithmetic, row by row.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.curve_working(data).to_frame()["n_risk"].round(3).tolist()
    [6, 5, 4, 3, 1]
    """
    require_data(data)
    curve, hazard = kaplan_meier(data), nelson_aalen(data)._steps
    table = data._risk_sets
    n, d = table.n_risk, table.n_event
    survivors, step = n - d, d / n
    entering = n.astype(np.int64)
    entering[1:] -= (survivors - table.n_censor)[:-1].astype(np.int64)
    greenwood, hazard_variance = step / np.where(survivors > 0, survivors, np.nan), step / n
    counts = {"n_risk": n, "n_event": d, "n_censor": table.n_censor}
    columns = {
        "time": table.time.copy(),
        "n_enter": entering,
        **{name: column.astype(np.int64) for name, column in counts.items()},
        "hazard": step,
        "factor": np.divide(survivors, n, out=survivors),
        "cumulative_hazard": hazard.estimate,
        "survival": curve._steps.estimate,
        "greenwood_term": greenwood,
        "greenwood_sum": np.cumsum(greenwood),
        "survival_std_error": curve._steps.std_error,
        "hazard_variance_term": hazard_variance,
        "hazard_variance_sum": np.cumsum(hazard_variance),
        "cumulative_hazard_std_error": hazard.std_error,
        "nelson_aalen_survival": np.exp(-hazard.estimate),
    }
    return CurveWorking(curve.notices, pd.DataFrame(columns, copy=False))


def logrank_working(data: SurvivalData, group: ArrayLike) -> LogRankWorking:
    """The tables of group by outcome whose sums give `logrank_test`, for exactly two groups.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        One of two labels for each row.

    Returns
    -------
    LogRankWorking
        `to_frame()` has the arithmetic of each event time.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> round(se.logrank_working(data, group).variance, 3)
    0.66
    """
    require_data(data)
    codes, labels, _ = groups_with_patients(data, group)
    if len(labels) != 2:
        raise SurvivalError(
            f"The working is for two groups, and group has {len(labels):,} with patients. "
            "Select two, or use logrank_test, which takes any number."
        )
    spans = build_risk_spans(data)
    codes = codes[spans.rows]
    time = np.empty(spans.n_times)
    time[spans.event_index] = data.time[spans.rows].take(spans.event_rows)
    n1, n2 = spans.at_risk_by_group(codes, 2, 0, spans.n_times)
    in_first = codes.take(spans.event_rows) == 0
    d1 = np.bincount(spans.event_index, spans.event_count * in_first, spans.n_times)
    n, d = n1 + n2, spans.n_event
    expected = d * n1 / n
    # Hypergeometric. With one patient at risk the numerator is 0, so any divisor serves.
    variance = n1 * n2 * d * (n - d) / (n**2 * np.maximum(n - 1, 1))
    counts = {"n_risk_1": n1, "n_event_1": d1, "n_risk_2": n2, "n_event_2": d - d1}
    rows = pd.DataFrame(
        {"time": time}
        | {name: column.astype(np.int64) for name, column in counts.items()}
        | {
            "expected": expected,
            "variance": variance,
            "total_observed": np.cumsum(d1).astype(np.int64),
            "total_expected": np.cumsum(expected),
            "total_variance": np.cumsum(variance),
        }
    )
    test = logrank_test(data, group)
    sums = int(d1.sum()), float(expected.sum()), float(variance.sum())
    return LogRankWorking(labels, *sums, test.statistic, test.p_value, test.notices, rows)
