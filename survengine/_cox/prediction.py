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
from survengine._risk_sets import running_total

_LARGEST_LOG_HAZARD = 100.0  # survival is 0 long before, and its square does not overflow
_SAME_VALUE = 1e-6
_MOST_NAMED = 8


def predicted_survival(
    fit: CoxFit,
    values: Mapping[Any, object],
    *,
    stratum: Hashable | None = None,
    conf_type: str = "log",
) -> SurvivalCurve:
    """exp(-H(t)) for a patient with `values`, a value for each covariate by name.

    H is Breslow's estimate, or Efron's if the fit's ties are. The interval, at the fit's level,
    allows for the uncertainty of both H and the coefficients (Tsiatis 1981). A stratified fit
    needs the `stratum`. The curve's counts are those of all patients in it.
    `conf_type` is as in `kaplan_meier`.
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
