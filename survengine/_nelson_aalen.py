"""The Nelson-Aalen estimator of the cumulative hazard."""

from __future__ import annotations

import numpy as np

from survengine._base import normal_critical_value
from survengine._columns import check_choice
from survengine._curve import CumulativeHazardCurve, Steps, curve_notices
from survengine._data import SurvivalData, require_data
from survengine._options import HazardVariance
from survengine._robust_curve import WeightedHazard

VARIANCES = ("poisson", "binomial")


def nelson_aalen(
    data: SurvivalData, *, variance: HazardVariance = "poisson", conf_level: float = 0.95
) -> CumulativeHazardCurve:
    """The cumulative hazard H(t), the sum of d/n, with an interval that is symmetric in log H.

    With case weights or repeated events the variance is robust, whatever `variance` says.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    variance : {"poisson", "binomial"}
        The variance of a cumulative hazard: the sum of d/n², or of d(n-d)/n³.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    CumulativeHazardCurve
        Read it with `to_frame()` and `at(times)`; `survival()` gives exp(-H).

    Examples
    --------
    >>> data = se.SurvivalData([1, 1, 2, 3], [1, 1, 1, 1])
    >>> se.nelson_aalen(data).to_frame()["estimate"].round(3).tolist()
    [0.5, 1.0, 2.0]
    """
    require_data(data, robust=True)
    check_choice(variance, "variance", VARIANCES)
    z = normal_critical_value(conf_level)
    table = data._risk_sets
    if data._needs_robust_errors:
        weighted = WeightedHazard(data)
        jump, total_variance = weighted.hazard, weighted.variance(weighted.at_risk)
    else:
        jump = table.n_event / table.n_risk
        jump_variance = jump / table.n_risk * (1 - jump if variance == "binomial" else 1)
        total_variance = np.cumsum(jump_variance)
    hazard, std_error = np.cumsum(jump), np.sqrt(total_variance)
    factor = np.exp(np.divide(z * std_error, hazard, out=np.zeros_like(hazard), where=hazard > 0))
    steps = Steps(hazard, std_error, hazard / factor, hazard * factor)
    notices = curve_notices(table, events_recur=data._goes_on_after_event)
    return CumulativeHazardCurve(table, steps, float(conf_level), notices, "log-log")
