"""The score test of proportional hazards (Grambsch and Therneau 1994), without approximation."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._columns import check_choice
from survengine._cox.fit import CoxFit
from survengine._cox.fitted_risk import fitted_risk
from survengine._data import SurvivalData, refuse_case_weights
from survengine._display import result_repr
from survengine._options import Transform

TRANSFORMS = ("km", "rank", "identity", "log")
_SINGULAR = 1e-9  # share of a term's information that is left for its change over time


@dataclass(frozen=True, eq=False)
class ProportionalHazardsTest:
    """The attributes are the global test. What cannot be tested is NaN, and `notices` says why."""

    statistic: float
    df: int
    p_value: float
    transform: str
    notices: tuple[Notice, ...]
    _covariates: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each covariate. The levels of a category are tested together."""
        return self._covariates.copy()


def proportional_hazards_test(
    fit: CoxFit, *, transform: Transform = "km"
) -> ProportionalHazardsTest:
    """Test whether coefficients change linearly with time (Grambsch and Therneau 1994).

    This is the score test of R's cox.zph.

    Parameters
    ----------
    fit : CoxFit
        The result of `fit_cox`.
    transform : {"km", "rank", "identity", "log"}
        The scale of time. "km" is 1 minus the pooled Kaplan-Meier curve.

    Returns
    -------
    ProportionalHazardsTest
        Its attributes are the global test; `to_frame()` has a row for each covariate.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4, 5, 6], [1] * 6)
    >>> fit = se.fit_cox(data, pd.DataFrame({"x": [1, 0, 1, 0, 0, 1]}))
    >>> round(se.proportional_hazards_test(fit).statistic, 3)
    1.553
    """
    risk = fitted_risk(fit)
    refuse_case_weights(fit._data)
    clock = transformed_times(fit._data, risk.time, transform)
    if spread := np.ptp(clock):
        clock = (clock - np.average(clock, weights=risk.model.events)) / spread
    else:
        clock = np.zeros_like(clock)
    score = risk.score(clock)
    mixed = risk.information(clock)
    variance = risk.information(clock**2) - mixed @ fit._solution.covariance @ mixed
    size = risk.information(1.0).diagonal() * np.average(clock**2, weights=risk.model.events)

    def test(columns: list[int]) -> tuple[float, int, float]:
        columns = [column for column in columns if fit._estimable[column]]
        statistic = _chi_square(score[columns], variance[np.ix_(columns, columns)], size[columns])
        return statistic, len(columns), float(special.chdtrc(len(columns), statistic))

    design = fit._design
    table = pd.DataFrame(
        [(name, *test(design.columns_of(name))) for name in design.effects],
        columns=["covariate", "statistic", "df", "p_value"],
    )
    statistic, df, p_value = test(list(range(len(score))))
    notices = _notices(fit, table, untestable=bool(df) and math.isnan(statistic))
    return ProportionalHazardsTest(statistic, df, p_value, transform, notices, table)


def transformed_times(data: SurvivalData, times: FloatArray, transform: str) -> FloatArray:
    """Event `times` on another clock. Strata are pooled for "km" and "rank"."""
    check_choice(transform, "transform", TRANSFORMS)
    if transform == "identity":
        return times
    if transform == "log":
        if times.min() == 0:
            raise SurvivalError("An event at time 0 has no logarithm. Choose another transform.")
        return np.log(times)
    table = data._risk_sets
    position = np.searchsorted(table.time, times)
    if transform == "rank":
        exits = table.n_event + table.n_censor
        ranks: FloatArray = np.cumsum(exits) - (exits - 1) / 2
        return ranks.take(position)
    just_before: FloatArray = np.r_[1.0, np.cumprod(1 - table.n_event / table.n_risk)]
    return 1 - just_before.take(position)


def _chi_square(score: FloatArray, variance: FloatArray, size: FloatArray) -> float:
    if not len(score) or size.min() <= 0:
        return math.nan
    root = np.sqrt(size)
    values, vectors = np.linalg.eigh(variance / np.outer(root, root))
    if values[0] < _SINGULAR:
        return math.nan
    return float(((score / root @ vectors) ** 2 / values).sum())


def _notices(fit: CoxFit, table: pd.DataFrame, *, untestable: bool) -> tuple[Notice, ...]:
    notices = []
    if skipped := [fit._design.terms[index].name for index in np.flatnonzero(~fit._estimable)]:
        message = f"Not tested, for lack of a hazard ratio: {', '.join(skipped)}."
        notices.append(Notice(message, "not_estimable"))
    if untestable:
        names = table["covariate"][(table["df"] > 0) & table["statistic"].isna()]
        subject = ", ".join(map(str, names)) or "all terms at once"
        message = (
            f"Proportionality cannot be tested for {subject}: too few distinct event times carry "
            "information on a change over time."
        )
        notices.append(Notice(message, "not_testable"))
    return tuple(notices)
