"""Residuals: Schoenfeld's for a change over time, martingale for the shape of an effect."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, normal_critical_value
from survengine._columns import _numeric_column, check_choice, refuse_rows
from survengine._cox.fit import CoxFit
from survengine._cox.fitted_risk import FittedRisk, fitted_risk
from survengine._cox.proportional import transformed_times
from survengine._cox.spline import knots_at_thirds, smooth
from survengine._data import refuse_case_weights
from survengine._display import result_repr
from survengine._options import Transform

_EVEN_POINTS = 40  # R places the knots among the event times and this many even ones


@dataclass(frozen=True, eq=False)
class SchoenfeldResiduals:
    """Scaled residuals plus `coef`: their average near a time estimates the coefficient then."""

    term: str
    coef: float
    transform: str
    conf_level: float
    notices: tuple[Notice, ...]
    _events: pd.DataFrame = field(repr=False)
    _knots: FloatArray = field(repr=False)
    _variance: float = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """The rows with an event, in order of time. The index is the position in the data."""
        return self._events.copy()

    def smooth(self) -> pd.DataFrame:
        """A spline through the residuals, with a pointwise band. `x` is transformed time."""
        x, y, count = self._events[["transformed_time", "residual", "n"]].to_numpy(float).T
        z = normal_critical_value(self.conf_level)
        return smooth(x, y, count, self._knots, z, self._variance)


@dataclass(frozen=True, eq=False)
class MartingaleResiduals:
    """Observed minus expected events, for one patient of each row."""

    conf_level: float
    notices: tuple[Notice, ...]
    _rows: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each row of the data. The residual is NaN where the count `n` is 0."""
        return self._rows.copy()

    def smooth(self, against: ArrayLike) -> pd.DataFrame:
        """A spline of the residuals on a number for each row, with an approximate band."""
        remedy = "Give a number for each row."
        x = _numeric_column(against, "against", len(self._rows), remedy).astype(np.float64)
        refuse_rows(~np.isfinite(x), "against is missing or infinite", remedy)
        y, count = self._rows[["residual", "n"]].to_numpy(float).T
        x, y, count = x[count > 0], y[count > 0], count[count > 0]
        z = normal_critical_value(self.conf_level)
        return smooth(x, y, count, knots_at_thirds(x, count), z)


def schoenfeld_residuals(
    fit: CoxFit, term: str, *, transform: Transform = "km"
) -> SchoenfeldResiduals:
    """The scaled Schoenfeld residuals of one term (Grambsch and Therneau 1994).

    Parameters
    ----------
    fit : CoxFit
        The result of `fit_cox`.
    term : str
        Its name in `fit.to_frame()`.
    transform : {"km", "rank", "identity", "log"}
        The scale of time. "km" is 1 minus the pooled Kaplan-Meier curve.

    Returns
    -------
    SchoenfeldResiduals
        `to_frame()` has a row for each row with an event; `smooth()` draws a line.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4, 5, 6], [1] * 6)
    >>> fit = se.fit_cox(data, pd.DataFrame({"x": [1, 0, 1, 0, 0, 1]}))
    >>> round(se.schoenfeld_residuals(fit, "x").coef, 3)
    -0.195
    """
    risk = fitted_risk(fit)
    refuse_case_weights(fit._data)
    names = [found.name for found in fit._design.terms]
    check_choice(term, "term", names)
    column = names.index(term)
    clock = transformed_times(fit._data, risk.time, transform).take(risk.model.event_index)
    coef, residual, variance = np.nan, np.full(len(clock), np.nan), np.nan
    notices = []
    if fit._estimable[column]:
        scaled, variance = _scaled(fit, risk, column)
        coef, variance = fit._coef[column], variance / fit._scale[column] ** 2
        residual = coef + scaled / fit._scale[column]
        if np.isnan(residual).any():
            message = f"Strata in which {term} does not vary have no residuals."
            notices.append(Notice(message, "constant_in_stratum"))
    else:
        message = f"{term} has no hazard ratio, and so no residuals."
        notices.append(Notice(message, "not_estimable"))
    events = pd.DataFrame(
        {
            "time": risk.time.take(risk.model.event_index),
            "transformed_time": clock,
            "n": risk.model.event_count.astype(np.int64),
            "residual": residual,
        },
        index=risk.model.rows.take(risk.model.event_rows),
    )
    even = np.linspace(clock.min(), clock.max(), _EVEN_POINTS)
    knots = knots_at_thirds(np.r_[even, clock], np.r_[np.ones(len(even)), risk.model.event_count])
    events = events.dropna().sort_values("time", kind="stable")
    return SchoenfeldResiduals(
        term, float(coef), transform, fit.conf_level, tuple(notices), events, knots, variance
    )


def martingale_residuals(fit: CoxFit) -> MartingaleResiduals:
    """For each row, the event indicator less the cumulative hazard that the model gives it.

    A subject's residual is the sum over its rows (Therneau and Grambsch 2000).

    Parameters
    ----------
    fit : CoxFit
        The result of `fit_cox`.

    Returns
    -------
    MartingaleResiduals
        `to_frame()` has a row for each row of the data; `smooth(against)` draws a line.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 4, 5, 6], [1] * 6)
    >>> fit = se.fit_cox(data, pd.DataFrame({"x": [1, 0, 1, 0, 0, 1]}))
    >>> se.martingale_residuals(fit).to_frame()["residual"].round(3).tolist()
    [0.85, 0.602, 0.447, -0.027, -0.575, -1.296]
    """
    risk, data = fitted_risk(fit), fit._data
    count = np.ones(len(data), np.int64) if data.weight is None else data.weight
    residual = np.where(count > 0, data.event, np.nan)
    residual[risk.model.rows] -= risk.expected(1.0) / risk.model.weight
    rows = pd.DataFrame({"time": data.time, "event": data.event, "n": count, "residual": residual})
    return MartingaleResiduals(fit.conf_level, (), rows)


def _scaled(fit: CoxFit, risk: FittedRisk, column: int) -> tuple[FloatArray, float]:
    """Residuals times the inverse of the information per event, and their variance."""
    residuals = risk.schoenfeld()
    if fit._strata is not None and not fit._solution.separated.any():
        by_stratum = _scaled_by_stratum(fit, risk, residuals, column)
        if by_stratum is not None:
            return by_stratum
    inverse = fit.n_events * fit._solution.covariance[column]
    return residuals @ inverse, float(inverse[column])


def _scaled_by_stratum(
    fit: CoxFit, risk: FittedRisk, residuals: FloatArray, column: int
) -> tuple[FloatArray, float] | None:
    """Averages a term's information only over the strata in which it varies, as R does.

    None if that average is not a valid information matrix.
    """
    terms = np.flatnonzero(fit._fitted)
    present = slice(None) if fit._data.weight is None else fit._data.weight > 0
    strata = pd.DataFrame(fit._design.matrix[:, terms][present]).groupby(
        np.asarray(fit._strata)[present]
    )
    varies = strata.max() > strata.min()
    patterns, of_stratum = np.unique(varies.to_numpy(), axis=0, return_inverse=True)
    stratum = np.searchsorted(varies.index, risk.stratum)
    pattern = of_stratum.ravel().take(stratum).take(risk.model.event_index)
    events = (patterns.T * np.bincount(pattern, risk.model.event_count, len(patterns))) @ patterns
    average = risk.information(1.0)[np.ix_(terms, terms)] / events.clip(min=1)
    if np.linalg.eigvalsh(average)[0] <= 0:
        return None
    own = terms == column
    # Strata in which the same terms vary share one solve.
    weights = np.full(patterns.shape, np.nan)
    for index in np.flatnonzero(patterns[:, own]):
        used = patterns[index]
        weights[index] = 0
        weights[index, used] = np.linalg.solve(average[np.ix_(used, used)], own[used])
    scaled = (residuals[:, terms] * weights[pattern]).sum(axis=1)
    return scaled, float(np.linalg.solve(average, own) @ own)
