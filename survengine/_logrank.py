"""The log-rank test and its weighted and stratified forms, for any number of groups."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special
from scipy.sparse.csgraph import connected_components

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._blocks import shares, side_by_side
from survengine._columns import read_labels
from survengine._counting import count_by_code, count_by_day
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._logrank_weights import FlemingHarrington, weight_function
from survengine._options import WeightingName
from survengine._ordering import pick
from survengine._risk_spans import RiskSpans, build_risk_spans, spans_in_time_order

_MOST_GROUPS = 2_000  # the covariance matrix grows with the square
_LEAST_EXPECTED = 5  # the usual rule for trusting a chi-square approximation
_MOST_NAMED = 5


class GroupScores(NamedTuple):
    """Sums over event times for each group. `score` is the weighted sum of O - E."""

    observed: FloatArray
    expected: FloatArray
    score: FloatArray
    covariance: FloatArray


@dataclass(frozen=True, eq=False)
class LogRankResult:
    """A chi-square test that all groups share one survival curve. NaN when not testable.

    `approximate_statistic` is the textbook sum of (O-E)²/E. It approximates only the
    unweighted test, and is NaN for the others.
    """

    statistic: float
    df: int
    p_value: float
    approximate_statistic: float
    approximate_p_value: float
    notices: tuple[Notice, ...]
    _labels: tuple[Hashable, ...] = field(repr=False)
    _n: NDArray[np.int64] = field(repr=False)
    _scores: GroupScores = field(repr=False)
    _chi2_expected: FloatArray = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each group, in the order of `SurvivalData.split`.

        `observed` and `expected` are numbers of events under every weighting, whereas
        `weighted_difference`, the sum of w(O-E), and `chi2_variance`, (O-E)²/V, use the weights.
        """
        observed, expected, score, covariance = self._scores
        return pd.DataFrame(
            {
                "group": list(self._labels),
                "n": self._n,
                "observed": observed.astype(np.int64),
                "expected": expected,
                "chi2_expected": self._chi2_expected,
                "chi2_variance": _ratio(score**2, covariance.diagonal()),
                "weighted_difference": score,
            }
        )


def logrank_test(
    data: SurvivalData,
    group: ArrayLike,
    *,
    weighting: WeightingName | FlemingHarrington = "logrank",
    strata: ArrayLike | None = None,
) -> LogRankResult:
    """Compare survival between groups by the log-rank test or a weighted form of it.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    weighting : str or FlemingHarrington
        "logrank", "gehan-breslow", "tarone-ware", "peto-peto" or a `FlemingHarrington`.
    strata : array-like, optional
        A label for each row. Patients are compared only within their own stratum.

    Returns
    -------
    LogRankResult
        It has `statistic`, `df` and `p_value`; `to_frame()` has a row for each group.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> round(se.logrank_test(data, group).statistic, 3)
    1.274
    """
    require_data(data)
    weigh = weight_function(weighting)
    codes, labels, n = groups_with_patients(data, group)
    stratum = None if strata is None else read_labels(strata, "strata", len(data))[0]
    spans, span_codes = _lay_out(data, codes, len(labels), stratum)
    is_unweighted = weighting in ("logrank", FlemingHarrington(0, 0))
    scores = _score_groups(spans, span_codes, len(labels), None if is_unweighted else weigh(spans))
    statistic, df = _chi_square(scores.score, scores.covariance)

    chi2_expected = np.full(len(labels), np.nan)
    approximate = math.nan
    if df and is_unweighted:
        chi2_expected = _ratio(scores.score**2, scores.expected)
        approximate = float(np.nansum(chi2_expected))
    notices = _notices(spans, len(labels), df, stratified=strata is not None)
    if df:
        notices += _small_expected(labels, scores.expected)
        if stratum is not None:
            notices += _unmixed_strata(data, codes, stratum)
    return LogRankResult(
        statistic=statistic,
        df=df,
        p_value=float(special.chdtrc(df, statistic)),
        approximate_statistic=approximate,
        approximate_p_value=float(special.chdtrc(df, approximate)),
        notices=notices,
        _labels=labels,
        _n=n,
        _scores=scores,
        _chi2_expected=chi2_expected,
    )


def groups_with_patients(
    data: SurvivalData, group: ArrayLike
) -> tuple[NDArray[Any], tuple[Hashable, ...], NDArray[np.int64]]:
    codes, labels = read_labels(group, "group", len(data))
    n = data._count_by(codes, len(labels))
    used = np.flatnonzero(n)
    if len(used) > _MOST_GROUPS:
        raise SurvivalError(
            f"group has {len(used):,} different labels, and at most {_MOST_GROUPS:,} can be "
            "compared. Check that it is not an identifier or a measurement."
        )
    if len(used) < len(labels):
        # Rows of a group without patients count for nothing, so any code serves for them.
        renumbered = np.zeros(len(labels), codes.dtype)
        renumbered[used] = np.arange(len(used))
        codes = renumbered[codes]
    return codes, tuple(labels[index] for index in used), n[used]


def _lay_out(
    data: SurvivalData, codes: NDArray[Any], n_groups: int, stratum: NDArray[Any] | None
) -> tuple[RiskSpans, NDArray[Any]]:
    """The risk sets by the quickest route, and the group of each of their rows."""
    if stratum is None and data.entry is None:
        if data._is_whole:
            counts = count_by_day(data.time, data.event, codes, n_groups, data.weight)
            if counts is not None:
                codes, day, flag = used = np.nonzero(counts)
                data = SurvivalData(day, flag, weight=counts[used])
        elif data.weight is None:
            time, event, codes = data._in_time_order(codes, n_groups)
            return spans_in_time_order(time, event, slice(None)), codes
    spans = build_risk_spans(data, stratum)
    return spans, pick(codes, spans.rows)


def _score_groups(
    spans: RiskSpans, codes: NDArray[Any], n_groups: int, weights: FloatArray | None
) -> GroupScores:
    def add_up(share: slice) -> FloatArray:
        sums = np.zeros((n_groups + 2, n_groups))
        expected, weighted_expected, overlap = sums[0], sums[1], sums[2:]
        for times, at_risk in spans.at_risk_in_blocks(codes, n_groups, share):
            n = at_risk.sum(axis=0)
            hazard = spans.n_event[times] / n
            # The hypergeometric covariance of groups g and h is -n_g n_h d (n-d) / (n² (n-1)).
            spread = np.sqrt(hazard * (1 - hazard) / np.maximum(n - 1, 1))
            # Not `@`: waking the BLAS threads costs more than these sums.
            expected += np.einsum("gt,t", at_risk, hazard)
            if weights is not None:
                weighted_expected += np.einsum("gt,t", at_risk, weights[times] * hazard)
                spread *= weights[times]
            scaled = np.multiply(at_risk, spread, out=at_risk)
            overlap += np.dot(scaled, scaled.T)
        return sums

    # Out of time order, each share would read every row again.
    parts = shares(spans.n_times) if spans.in_time_order else [slice(0, spans.n_times)]
    sums = sum(side_by_side(add_up, parts, rows=spans.n_times), np.zeros((n_groups + 2, n_groups)))
    expected, weighted_expected, overlap = sums[0], sums[1], sums[2:]
    # Rows sum to 0, which gives the variances without subtracting nearly equal numbers.
    np.fill_diagonal(overlap, 0)
    covariance = np.diag(overlap.sum(axis=1)) - overlap

    event_group = codes.take(spans.event_rows)
    counts = None if spans.weight is None else spans.event_count
    observed = count_by_code(event_group, n_groups, counts).astype(np.float64)
    if weights is None:
        return GroupScores(observed, expected, observed - expected, covariance)
    counts = spans.event_count * weights.take(spans.event_index)
    score = np.bincount(event_group, counts, n_groups) - weighted_expected
    return GroupScores(observed, expected, score, covariance)


def _chi_square(score: FloatArray, covariance: FloatArray) -> tuple[float, int]:
    """The quadratic form and the rank of the covariance.

    The covariance is the Laplacian of the graph that links groups at risk together, so it
    loses exactly one rank for each connected set of groups and no tolerance is needed.
    """
    _, component = connected_components(covariance != 0, directed=False)
    # Leaving out the largest variance of each set keeps the system well conditioned.
    by_variance = np.argsort(-covariance.diagonal())
    kept = np.delete(by_variance, np.unique(component[by_variance], return_index=True)[1])
    if not len(kept):
        return math.nan, 0
    solved = np.linalg.solve(covariance[np.ix_(kept, kept)], score[kept])
    return float(score[kept] @ solved), len(kept)


def _notices(spans: RiskSpans, n_groups: int, df: int, *, stratified: bool) -> tuple[Notice, ...]:
    if df and df == n_groups - 1:
        return ()
    together = "at risk together in one stratum" if stratified else "at risk together"
    if df:
        message = (
            f"Some groups are never {together} at an event that can tell them apart, so they "
            f"are not compared, and the degrees of freedom are {df} instead of {n_groups - 1}."
        )
        return (Notice(message, "reduced_df"),)
    if n_groups == 1:
        reason = "there is only one group"
    elif not spans.n_times:
        reason = "no one had the event"
    elif (spans.n_event == spans.n_risk).all():
        reason = "whenever an event happened, everyone at risk had it at the same time"
    else:
        reason = f"no two groups are {together} at an event that can tell them apart"
    return (Notice(f"Survival cannot be compared, because {reason}.", "not_testable"),)


def _small_expected(labels: tuple[Hashable, ...], expected: FloatArray) -> tuple[Notice, ...]:
    # A group that is never at risk takes no part in the test, and has its own notice.
    small = np.flatnonzero((expected > 0) & (expected < _LEAST_EXPECTED * (1 - 1e-9)))
    if not len(small):
        return ()
    named = ", ".join(f"'{labels[index]}'" for index in small[:_MOST_NAMED])
    if len(small) > _MOST_NAMED:
        named += f" and {len(small) - _MOST_NAMED:,} more"
    message = (
        f"Fewer than {_LEAST_EXPECTED} events are expected in {named}, so the p-value is only "
        "a rough guide and may be too small."
    )
    return (Notice(message, "small_expected"),)


def _unmixed_strata(
    data: SurvivalData, codes: NDArray[Any], stratum: NDArray[Any]
) -> tuple[Notice, ...]:
    sizes = data._count_by(stratum, int(stratum.max()) + 1)
    rows = slice(None) if data.weight is None else data.weight > 0
    every_stratum, codes, stratum = stratum, codes[rows], stratum[rows].astype(np.intp)
    any_member = np.zeros(len(sizes), codes.dtype)
    any_member[stratum] = codes
    unmixed = (sizes > 0) & (np.bincount(stratum, codes != any_member[stratum], len(sizes)) == 0)
    if not unmixed.any():
        return ()
    compared = data._count_by(~unmixed[every_stratum], 2)[1]
    message = (
        f"Only one group is found in {unmixed.sum():,} of the {np.count_nonzero(sizes):,} strata, "
        f"which leaves {data.n - compared:,} of the {data.n:,} patients with no one to "
        "be compared with."
    )
    return (Notice(message, "unmixed_strata"),)


def _ratio(numerator: FloatArray, denominator: FloatArray) -> FloatArray:
    return numerator / np.where(denominator > 0, denominator, np.nan)
