"""The Nelson-Aalen estimator of the cumulative hazard."""

from __future__ import annotations

import numpy as np

from survengine._base import normal_critical_value
from survengine._columns import check_choice
from survengine._curve import CumulativeHazardCurve, Steps, curve_notices
from survengine._data import SurvivalData, require_data
from survengine._robust_curve import WeightedHazard

VARIANCES = ("poisson", "binomial")


def nelson_aalen(
    data: SurvivalData, *, variance: str = "poisson", conf_level: float = 0.95
) -> CumulativeHazardCurve:
    """H(t), the sum of d/n, with an interval that is symmetric in log H.

    The "poisson" variance is the sum of d/n², and the "binomial" one the sum of d(n-d)/n³.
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
    return CumulativeHazardCurve(table, steps, float(conf_level), curve_notices(table), "log-log")
