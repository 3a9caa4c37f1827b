"""The Kaplan-Meier estimator with Greenwood's variance, and its reverse for follow-up."""

from __future__ import annotations

from dataclasses import replace
from operator import call

import numpy as np

import survengine._window as window
from survengine._base import Estimate, Notice, SurvivalError, normal_critical_value
from survengine._blocks import in_blocks, side_by_side
from survengine._columns import check_choice
from survengine._curve import Steps, SurvivalCurve, curve_notices
from survengine._data import SurvivalData, require_data
from survengine._limits import CONF_TYPES, probability_limits
from survengine._options import ConfType, QuantileRule
from survengine._risk_sets import RiskSets
from survengine._robust_curve import WeightedHazard


def kaplan_meier(
    data: SurvivalData, *, conf_type: ConfType = "log", conf_level: float = 0.95
) -> SurvivalCurve:
    """The product-limit estimate of survival (Kaplan and Meier 1958).

    The variance is Greenwood's, or robust with case weights or repeated events. Once the curve
    reaches 0 its standard error and interval are NaN.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    SurvivalCurve
        Read it with `to_frame()`, `at(times)` and `quantile(p)`.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.kaplan_meier(data).at([2, 4, 6])["estimate"].round(3).tolist()
    [0.833, 0.667, 0.444]
    """
    require_data(data, robust=True)
    if data._needs_robust_errors:
        curve = _robust_product_limit(data, conf_type, conf_level)
    else:
        curve = _product_limit(data._risk_sets, conf_type, conf_level)
    if not data._goes_on_after_event:
        return curve
    message = (
        "Some subjects are followed beyond an event, so the curve is not the probability of "
        "staying event-free. For that, keep each subject's rows up to the first event."
    )
    others = curve_notices(data._risk_sets, events_recur=True)
    return replace(curve, notices=(Notice(message, "repeated_events"), *others))


def conditional_survival(
    data: SurvivalData, start: float, *, conf_type: ConfType = "log", conf_level: float = 0.95
) -> SurvivalCurve:
    """P(T > t | T > start): the Kaplan-Meier curve of those still event-free after `start`.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    start : float
        The time already survived. An event at exactly this time is in the past.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    SurvivalCurve
        Its times stay on the original clock.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.conditional_survival(data, 2).at([4, 6])["estimate"].round(3).tolist()
    [0.8, 0.533]
    """
    require_data(data)
    start = window.read_time(start, "start")
    later = window.rows_after(data._risk_sets, start)
    if not len(later.time):
        raise SurvivalError(window.obstacle(data._risk_sets, start, start))
    curve = _product_limit(later, conf_type, conf_level)
    if (entry := window.first_entry(later)) <= start:
        return curve
    message = (
        f"No one is at risk between times {start:.10g} and {entry:.10g}, so the curve shows "
        f"survival among those still event-free at {entry:.10g}."
    )
    return replace(curve, notices=(Notice(message, "late_start"), *curve.notices))


def median_follow_up(
    data: SurvivalData,
    *,
    conf_type: ConfType = "log",
    conf_level: float = 0.95,
    rule: QuantileRule = "midpoint",
) -> Estimate:
    """The median of the reverse Kaplan-Meier curve, in which censoring is the event.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.
    rule : {"midpoint", "first"}
        Which point to take of a stretch where the curve sits exactly on a half.

    Returns
    -------
    Estimate
        NaN if the reverse curve does not fall to a half.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 10, 12], [1, 1, 1, 0, 0])
    >>> se.median_follow_up(data).value
    11.0
    """
    require_data(data)
    curve = _product_limit(data._risk_sets.reversed(), conf_type, conf_level)
    return curve.quantile(0.5, rule=rule)


def _robust_product_limit(
    data: SurvivalData, conf_type: ConfType, conf_level: float
) -> SurvivalCurve:
    check_choice(conf_type, "conf_type", CONF_TYPES)
    z = normal_critical_value(conf_level)
    table, weighted = data._risk_sets, WeightedHazard(data)
    survival = np.cumprod(weighted.survivors / weighted.at_risk, dtype=np.float64)
    log_error = np.sqrt(weighted.variance(weighted.survivors))
    limits = probability_limits(survival, z * log_error, conf_type)
    steps = Steps(survival, survival * log_error, *limits)
    return SurvivalCurve(table, steps, float(conf_level), curve_notices(table), conf_type)


def _product_limit(table: RiskSets, conf_type: ConfType, conf_level: float) -> SurvivalCurve:
    check_choice(conf_type, "conf_type", CONF_TYPES)
    z = normal_critical_value(conf_level)
    # Worked in place in one block: on a long curve, fresh memory costs more than the arithmetic.
    survival, error, low, high = steps = Steps(*np.empty((4, len(table.time))))

    def multiply_up() -> None:
        factor = np.subtract(table.n_risk, table.n_event, out=low)
        np.cumprod(np.divide(factor, table.n_risk, out=factor), out=survival)

    def add_up_variance() -> None:
        survivors = np.subtract(table.n_risk, table.n_event, out=high)
        survivors[survivors == 0] = np.nan  # Greenwood's sum is undefined from there on
        survivors *= table.n_risk
        np.cumsum(np.divide(table.n_event, survivors, out=survivors), out=error)

    def set_limits(rows: slice) -> None:
        log_error = np.sqrt(error[rows], out=error[rows])
        probability_limits(survival[rows], z * log_error, conf_type, out=(low[rows], high[rows]))
        log_error *= survival[rows]

    side_by_side(call, [multiply_up, add_up_variance], rows=len(survival))
    in_blocks(set_limits, len(survival))
    return SurvivalCurve(table, steps, float(conf_level), curve_notices(table), conf_type)
