"""The survival curve that a Cox model predicts for stated covariate values."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from survengine._base import FloatArray, Notice, SurvivalError, normal_critical_value
from survengine._columns import check_choice
from survengine._cox.fit import CoxFit
from survengine._cox.fitted_risk import fitted_risk
from survengine._curve import Steps, SurvivalCurve, curve_notices
from survengine._data import SurvivalData, require_data
from survengine._limits import CONF_TYPES, probability_limits
from survengine._options import ConfType
from survengine._risk_sets import running_total

_LARGEST_LOG_HAZARD = 100.0  # survival is 0 long before, and its square does not overflow
_SAME_VALUE = 1e-6
_MOST_NAMED = 8


def predicted_survival(
    fit: CoxFit,
    values: Mapping[Any, object],
    *,
    stratum: Hashable | None = None,
    conf_type: ConfType = "log",
) -> SurvivalCurve:
    """The curve exp(-H(t)) that a Cox model predicts for a patient.

    H is Breslow's estimate, or Efron's if the fit's ties are. The interval, at the fit's level,
    allows for the uncertainty of both H and the coefficients (Tsiatis 1981).

    Parameters
    ----------
    fit : CoxFit
        The result of `fit_cox`.
    values : mapping
        A value for each of the model's columns, by name.
    stratum : label, optional
        The patient's stratum. A stratified fit needs it.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.

    Returns
    -------
    SurvivalCurve
        Its counts are those of all patients in the stratum.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4, 5, 6], [1] * 6)
    >>> fit = se.fit_cox(data, pd.DataFrame({"x": [1, 0, 1, 0, 0, 1]}))
    >>> se.predicted_survival(fit, {"x": 1}).at([2, 4])["estimate"].round(3).tolist()
    [0.721, 0.43]
    """
    risk = fitted_risk(fit)
    require_data(fit._data)
    check_choice(conf_type, "conf_type", CONF_TYPES)
    stated = _encode(fit, values)
    code, data = _stratum(fit, stratum)
    times = slice(*np.searchsorted(risk.stratum, [code, code + 1]))
    x, solution = (stated - risk.model.centre) / fit._scale, fit._solution
    log_hazard = x @ solution.coef - risk.shift[times] + np.log(risk.hazard[times])
    jump = np.exp(log_hazard.clip(max=_LARGEST_LOG_HAZARD))
    variance = np.cumsum((jump * risk.hazard_error[times] / risk.hazard[times]) ** 2)
    distance = x - risk.hazard_mean()[times]
    slope = np.cumsum(jump[:, None] * distance, axis=0)
    variance += np.einsum("ij,ij->i", slope @ fit._scaled_covariance, slope)
    # An infinite coefficient cancels only for a patient like all those who bear the risk.
    rests_on_separated = (np.abs(distance[:, solution.separated]) > _SAME_VALUE).any()

    table = data._risk_sets
    passed = np.cumsum(table.n_event > 0)
    survival = np.exp(-running_total(jump)).take(passed)
    error = np.sqrt(np.r_[0.0, variance]).take(passed)
    notices = [*_value_notices(fit, stated), *curve_notices(table)]
    if rests_on_separated:
        survival[:] = np.nan
        message = (
            "No curve can be predicted for these values: it would rest on a hazard ratio that "
            "cannot be estimated. Merge levels or leave that covariate out."
        )
        notices.insert(0, Notice(message, "not_estimable"))
    error[~(survival > 0)] = np.nan
    with np.errstate(over="ignore"):
        limits = probability_limits(
            survival, normal_critical_value(fit.conf_level) * error, conf_type
        )
    steps = Steps(survival, survival * error, *limits)
    return SurvivalCurve(table, steps, fit.conf_level, tuple(notices), conf_type)


def _encode(fit: CoxFit, values: object) -> FloatArray:
    if not isinstance(values, Mapping | pd.Series) or not all(
        pd.api.types.is_scalar(value) for _, value in values.items()
    ):
        raise SurvivalError("Give values as one value for each covariate, such as {'age': 60}.")
    stated = dict(values)
    for name in stated:
        if name not in fit._design.codings:
            known = ", ".join(map(repr, fit._design.codings))
            raise SurvivalError(f"The model has no covariate {name!r}. Give values for {known}.")
    row: FloatArray = fit._design.encode(pd.DataFrame([stated]))[0]
    return row


def _stratum(fit: CoxFit, stratum: Hashable | None) -> tuple[int, SurvivalData]:
    if fit._strata is None:
        if stratum is not None:
            raise SurvivalError("The model has no strata. Leave stratum out.")
        return 0, fit._data
    labels = fit._strata_labels
    if stratum not in labels:
        some = ", ".join(map(repr, labels[:_MOST_NAMED])) + ", …" * (len(labels) > _MOST_NAMED)
        raise SurvivalError(
            f"stratum is {stratum!r}, but each stratum has its own curve. Choose one of {some}."
        )
    code = labels.index(stratum)
    return code, fit._data.subset(fit._strata == code)


def _value_notices(fit: CoxFit, stated: FloatArray) -> Iterator[Notice]:
    design, weight = fit._design, fit._data.weight
    matrix = design.matrix if weight is None else design.matrix[weight > 0]
    least, most = matrix.min(axis=0), matrix.max(axis=0)
    # A spline's first term is the number itself.
    numbers = {design.columns_of(name)[0] for name, c in design.codings.items() if not c.levels}
    for index, term in enumerate(design.terms):
        if not fit._fitted[index]:
            message = f"{term.name} was left out of the model, so its value changes no curve."
            yield Notice(message, "term_left_out")
        elif index in numbers and not least[index] <= stated[index] <= most[index]:
            message = (
                f"{term.name} = {stated[index]:.10g} lies outside the data ({least[index]:.10g} "
                f"to {most[index]:.10g}), so the curve is an extrapolation."
            )
            yield Notice(message, "outside_data")
