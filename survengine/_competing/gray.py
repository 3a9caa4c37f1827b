"""Gray's test that groups share one cumulative incidence (Annals of Statistics 16, 1988)."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import FloatArray, Notice, SurvivalError, prefixed
from survengine._columns import read_labels
from survengine._competing.causes import ByCause, read_causes
from survengine._competing.gray_scores import GrayScores, gray_scores
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._logrank import _small_expected, _unmixed_strata, groups_with_patients
from survengine._risk_spans import build_risk_spans

_MOST_GROUPS = 100  # the cost grows with the cube
_ROUNDING = 1e-10


@dataclass(frozen=True)
class GrayTest:
    """The chi-square test for one cause. NaN when not testable, and a notice says why."""

    statistic: float
    df: int
    p_value: float
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class GrayResult(ByCause[GrayTest]):
    """A test for each cause, as `result[cause]`."""

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each cause: `cause`, `statistic`, `df` and `p_value`."""
        rows = [(cause, test.statistic, test.df, test.p_value) for cause, test in self.items()]
        return pd.DataFrame(rows, columns=["cause", "statistic", "df", "p_value"])


def gray_test(
    data: SurvivalData, cause: ArrayLike, group: ArrayLike, *, strata: ArrayLike | None = None
) -> GrayResult:
    """Compare the cumulative incidence of each cause between groups (Gray 1988).

    Parameters
    ----------
    data : SurvivalData
        Its `event` marks an event of any cause.
    cause : array-like
        The kind of each row's event. It is ignored where the row is censored.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    strata : array-like, optional
        A label for each row. Patients are compared only within their own stratum.

    Returns
    -------
    GrayResult
        A mapping from each cause to its test.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> cause = ["relapse", None, "death", "relapse", None, "death"]
    >>> round(se.gray_test(data, cause, group)["relapse"].p_value, 3)
    0.715
    """
    require_data(data)
    cause_codes, causes = read_causes(data, cause)
    codes, labels, _ = groups_with_patients(data, group)
    if len(labels) > _MOST_GROUPS:
        raise SurvivalError(
            f"group has {len(labels):,} different labels, and Gray's test compares at most "
            f"{_MOST_GROUPS}. Merge small groups."
        )
    stratum = None if strata is None else read_labels(strata, "strata", len(data))[0]
    if data._histories is not None:
        data._histories.refuse_change(codes, "group")
        if stratum is not None:
            data._histories.refuse_change(stratum, "strata")
    if reason := _obstacle(data, len(labels)):
        refusal = _not_testable("Cumulative incidence", reason)
        return GrayResult(dict.fromkeys(causes, refusal), refusal.notices)
    data, last_rows = data._joined
    codes, cause_codes = codes[last_rows], cause_codes[last_rows]
    stratum = None if stratum is None else stratum[last_rows]
    spans = build_risk_spans(data, stratum)
    tests = {
        name: _test(
            name,
            gray_scores(spans, codes[spans.rows], len(labels), cause_codes[spans.rows] == code),
            labels,
        )
        for code, name in enumerate(causes)
    }
    notices = [notice for test in tests.values() for notice in test.notices]
    if stratum is not None:
        notices += _unmixed_strata(data, codes, stratum)
    return GrayResult(tests, tuple(notices))


def _obstacle(data: SurvivalData, n_groups: int) -> str | None:
    if n_groups == 1:
        return "there is only one group"
    table = data._risk_sets
    if table.entry_time is not None and table.entry_time[-1] >= table.time[0]:
        return (
            "some patients entered late, and the variance of Gray's test assumes that everyone "
            "is followed from the start. Cause-specific hazard ratios allow for delayed entry"
        )
    return None


def _not_testable(subject: str, reason: str) -> GrayTest:
    notice = Notice(f"{subject} cannot be compared, because {reason}.", "not_testable")
    return GrayTest(math.nan, 0, math.nan, (notice,))


def _test(cause: Hashable, scores: GrayScores, labels: tuple[Hashable, ...]) -> GrayTest:
    subject = f"The incidence of '{cause}'"
    if not scores.expected.any():
        return _not_testable(subject, "no one had that event")
    statistic, df = _chi_square(scores.score, scores.covariance)
    if not df:
        reason = "too few patients of different groups are at risk together when it happens"
        return _not_testable(subject, reason)
    notices = [
        prefixed(f"Gray's test for '{cause}': ", notice)
        for notice in _small_expected(labels, scores.expected)
    ]
    if df < len(labels) - 1:
        message = (
            f"Some groups are never at risk together when '{cause}' happens, so they are not "
            f"compared, and the degrees of freedom are {df} instead of {len(labels) - 1}."
        )
        notices.append(Notice(message, "reduced_df"))
    return GrayTest(statistic, df, float(special.chdtrc(df, statistic)), tuple(notices))


def _chi_square(score: FloatArray, covariance: FloatArray) -> tuple[float, int]:
    """The quadratic form and its rank, which is 0 if the covariance is unusable.

    The correction for ties can make a variance negative when a tie takes a whole small group.
    """
    kept = np.flatnonzero(np.abs(covariance.diagonal()) > _ROUNDING)
    if not len(kept) or (covariance.diagonal()[kept] < 0).any():
        return math.nan, 0
    scale = np.sqrt(covariance.diagonal()[kept])
    values, vectors = np.linalg.eigh(covariance[np.ix_(kept, kept)] / np.outer(scale, scale))
    if values[0] < -_ROUNDING:
        return math.nan, 0
    used = values > _ROUNDING
    components = (score[kept] / scale) @ vectors[:, used]
    return float(np.sum(components**2 / values[used])), int(used.sum())
