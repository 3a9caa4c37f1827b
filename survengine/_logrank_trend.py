"""The log-rank test for trend over ordered groups (Tarone 1975), weighted or stratified."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._data import SurvivalData
from survengine._display import result_repr
from survengine._logrank import logrank_test
from survengine._logrank_weights import FlemingHarrington
from survengine._options import WeightingName

Scores = Sequence[float] | Mapping[Any, float]


@dataclass(frozen=True, eq=False)
class TrendResult:
    """A chi-square test on 1 df. `z` is positive when the hazard rises with the score."""

    statistic: float
    df: int
    p_value: float
    z: float
    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each group: `group`, `n`, `observed`, `expected` and `score`."""
        return self._frame.copy()


def trend_test(
    data: SurvivalData,
    group: ArrayLike,
    *,
    scores: Scores | None = None,
    weighting: WeightingName | FlemingHarrington = "logrank",
    strata: ArrayLike | None = None,
) -> TrendResult:
    """Test whether the hazard rises or falls along the groups.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    scores : mapping or sequence, optional
        A number for each label, or the numbers in the groups' order. By default 1, 2, 3 and so on.
    weighting : str or FlemingHarrington
        "logrank", "gehan-breslow", "tarone-ware", "peto-peto" or a `FlemingHarrington`.
    strata : array-like, optional
        A label for each row. Patients are compared only within their own stratum.

    Returns
    -------
    TrendResult
        It has `statistic` and `p_value`.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 5, 3, 4, 8, 6, 7, 9], [1] * 9)
    >>> group = list("AAABBBCCC")
    >>> round(se.trend_test(data, group).p_value, 3)
    0.033
    """
    overall = logrank_test(data, group, weighting=weighting, strata=strata)
    values = _read_scores(scores, overall._labels)
    # Only differences between scores matter, so huge or distant scores lose no precision.
    spread = (values - values.min()) / (np.ptp(values) or 1.0)
    variance = -0.5 * np.sum(overall._scores.covariance * np.subtract.outer(spread, spread) ** 2)
    notices = tuple(notice for notice in overall.notices if notice.code != "reduced_df")
    z = math.nan
    if variance > 0:
        z = float(spread @ overall._scores.score) / math.sqrt(variance)
    elif overall.df:
        reason = "No trend can be tested, because the groups at risk together have equal scores."
        notices = (Notice(reason, "not_testable"),)
    frame = overall.to_frame()[["group", "n", "observed", "expected"]].assign(score=values)
    p_value = float(special.chdtrc(1, z * z))
    return TrendResult(z * z, int(variance > 0), p_value, z, notices, frame)


def _read_scores(scores: Scores | None, labels: tuple[Hashable, ...]) -> FloatArray:
    if scores is None:
        return np.arange(1.0, len(labels) + 1)
    remedy = f"Give one finite number for each of the {len(labels):,} groups."
    if isinstance(scores, Mapping):
        if missing := [label for label in labels if label not in scores]:
            raise SurvivalError(f"scores has no entry for the group {missing[0]!r}. {remedy}")
        scores = [scores[label] for label in labels]
    try:
        values = np.array(scores, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise SurvivalError(f"scores holds values that are not numbers. {remedy}") from error
    if values.shape != (len(labels),):
        raise SurvivalError(f"scores has length {values.size:,}. {remedy}")
    if not np.isfinite(values).all():
        raise SurvivalError(f"scores holds a missing or infinite value. {remedy}")
    return values
