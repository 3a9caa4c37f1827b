"""A test for each pair of groups, with Holm's correction."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._columns import read_labels
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._logrank import groups_with_patients, logrank_test
from survengine._logrank_weights import FlemingHarrington, weight_function
from survengine._options import WeightingName

_MOST_GROUPS = 100


@dataclass(frozen=True, eq=False)
class PairwiseResult:
    """Tests of every pair of groups. A pair that cannot be tested holds NaN."""

    notices: tuple[Notice, ...]
    _frame: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each pair: `group`, `other`, `statistic`, `p_value` and `p_adjusted`."""
        return self._frame.copy()


def pairwise_tests(
    data: SurvivalData,
    group: ArrayLike,
    *,
    weighting: WeightingName | FlemingHarrington = "logrank",
    strata: ArrayLike | None = None,
) -> PairwiseResult:
    """Apply `logrank_test` to the patients of each two groups, and adjust as Holm (1979) does.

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
    PairwiseResult
        `to_frame()` has a row for each pair.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 5, 3, 4, 8, 6, 7, 9], [1] * 9)
    >>> group = list("AAABBBCCC")
    >>> se.pairwise_tests(data, group).to_frame()["p_adjusted"].round(3).tolist()
    [0.686, 0.074, 0.686]
    """
    require_data(data)
    weight_function(weighting)
    codes, labels, _ = groups_with_patients(data, group)
    if len(labels) > _MOST_GROUPS:
        raise SurvivalError(
            f"group has {len(labels):,} different labels, and at most {_MOST_GROUPS} can be "
            "compared in pairs. Merge groups or select some."
        )
    stratum = None if strata is None else read_labels(strata, "strata", len(data))[0]
    members = [np.flatnonzero(codes == code) for code in range(len(labels))]
    pairs = list(combinations(range(len(labels)), 2))
    statistic, p_value = np.empty((2, len(pairs)))
    small = 0
    for index, (first, second) in enumerate(pairs):
        rows = np.concatenate([members[first], members[second]])
        layers = None if stratum is None else stratum[rows]
        test = logrank_test(data._take(rows), codes[rows], weighting=weighting, strata=layers)
        statistic[index], p_value[index] = test.statistic, test.p_value
        small += any(notice.code == "small_expected" for notice in test.notices)
    frame = pd.DataFrame(
        {
            "group": [labels[first] for first, _ in pairs],
            "other": [labels[second] for _, second in pairs],
            "statistic": statistic,
            "p_value": p_value,
            "p_adjusted": _holm(p_value),
        }
    )
    return PairwiseResult(_notices(len(pairs), int(np.isnan(p_value).sum()), small), frame)


def _holm(p_values: FloatArray) -> FloatArray:
    """NaN is not a test, so it does not count towards the family."""
    tested = np.count_nonzero(~np.isnan(p_values))
    rising = np.argsort(p_values)[:tested]
    adjusted = np.full(len(p_values), np.nan)
    adjusted[rising] = np.maximum.accumulate(p_values[rising] * np.arange(tested, 0, -1))
    return adjusted.clip(max=1)


def _notices(pairs: int, untestable: int, small: int) -> tuple[Notice, ...]:
    if not pairs:
        return (Notice("There are no pairs, because there is only one group.", "not_testable"),)
    notices = []
    if untestable:
        message = (
            f"{untestable:,} of the {pairs:,} pairs cannot be tested, because no event can tell "
            "the two groups apart. Holm's correction counts only the other pairs."
        )
        notices.append(Notice(message, "not_testable"))
    if small:
        message = (
            f"In {small:,} of the {pairs:,} pairs a group has few expected events, so the "
            "p-value is only a rough guide."
        )
        notices.append(Notice(message, "small_expected"))
    return tuple(notices)
