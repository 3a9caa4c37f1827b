"""The weights that the members of the log-rank family give to each event time."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from survengine._base import FloatArray, SurvivalError
from survengine._data import SurvivalData, require_data
from survengine._options import WeightingName
from survengine._risk_sets import running_total
from survengine._risk_spans import RiskSpans, build_risk_spans

WeightFunction = Callable[[RiskSpans], FloatArray]


@dataclass(frozen=True)
class FlemingHarrington:
    """Weights S(t-)^p (1 - S(t-))^q from the pooled Kaplan-Meier curve of each stratum.

    R's `rho=1` is (1, 0). See Harrington and Fleming (1982).

    Parameters
    ----------
    p : float
        0 or more. It stresses early differences.
    q : float
        0 or more. It stresses late differences.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> early = se.FlemingHarrington(1, 0)
    >>> round(se.logrank_test(data, list("AAABBB"), weighting=early).statistic, 3)
    1.074
    """

    p: float
    q: float

    def __post_init__(self) -> None:
        for name, power in (("p", self.p), ("q", self.q)):
            if not isinstance(power, Real) or not 0 <= float(power) < math.inf:
                raise SurvivalError(
                    f"Fleming-Harrington {name} is {power!r}. Give a number that is 0 or more."
                )

    def _weights(self, spans: RiskSpans) -> FloatArray:
        log_survival = _log_product_before(spans.n_event / spans.n_risk, spans)
        return np.exp(log_survival) ** self.p * np.abs(np.expm1(log_survival)) ** self.q


def _peto_peto(spans: RiskSpans) -> FloatArray:
    hazard = spans.n_event / (spans.n_risk + 1)
    weights: FloatArray = np.exp(_log_product_before(hazard, spans)) * (1 - hazard)
    return weights


_NAMED: dict[str, WeightFunction] = {
    "logrank": lambda spans: np.ones(spans.n_times),
    "gehan-breslow": lambda spans: spans.n_risk,
    "tarone-ware": lambda spans: np.sqrt(spans.n_risk),
    "peto-peto": _peto_peto,
}


def weight_function(weighting: str | FlemingHarrington) -> WeightFunction:
    """The function that gives the chosen weight at each event time."""
    if isinstance(weighting, FlemingHarrington):
        return weighting._weights
    if not isinstance(weighting, str) or weighting not in _NAMED:
        raise SurvivalError(
            f"weighting is {weighting!r}. Choose one of {', '.join(map(repr, _NAMED))} "
            "or FlemingHarrington(p, q)."
        )
    return _NAMED[weighting]


def logrank_weights(
    data: SurvivalData, *, weighting: WeightingName | FlemingHarrington = "logrank"
) -> pd.DataFrame:
    """The weight that an unstratified `logrank_test` gives to each event time.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    weighting : str or FlemingHarrington
        "logrank", "gehan-breslow", "tarone-ware", "peto-peto" or a `FlemingHarrington`.

    Returns
    -------
    DataFrame
        The columns are `time` and `weight`.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.logrank_weights(data, weighting="gehan-breslow")["weight"].round(3).tolist()
    [6.0, 5.0, 3.0]
    """
    require_data(data)
    weights = weight_function(weighting)(build_risk_spans(data))
    sets = data._risk_sets
    return pd.DataFrame({"time": sets.time[sets.n_event > 0], "weight": weights})


def _log_product_before(hazard: FloatArray, spans: RiskSpans) -> FloatArray:
    """The log of the product of 1 - hazard over the earlier event times of the same stratum."""

    def earlier(terms: FloatArray) -> FloatArray:
        total = running_total(terms)
        return total[:-1] - total[spans.stratum_start]

    # A factor of 0 is counted apart, since its log would spoil every later stratum.
    certain = hazard == 1
    log_product = earlier(np.log1p(-np.where(certain, 0, hazard)))
    log_product[earlier(certain.astype(np.float64)) > 0] = -np.inf
    return log_product
