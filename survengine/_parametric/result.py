"""A fitted distribution and what can be read from it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import MappingProxyType

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from survengine._base import Estimate, FloatArray, Notice, SurvivalError
from survengine._blocks import blocks
from survengine._columns import read_asked_times, read_times
from survengine._data import SurvivalData
from survengine._display import result_repr
from survengine._interval_data import IntervalData
from survengine._parametric.family import Family
from survengine._parametric.other_forms import other_forms
from survengine._parametric.probability_plot import probability_points
from survengine._parametric.residual_life import TIMES_AT_ONCE, log_residual_life
from survengine._parametric.uncertainty import Band, Uncertainty

_NESTED = {
    "weibull": ("exponential",),
    "gamma": ("exponential",),
    "gompertz": ("exponential",),
    "pareto": ("exponential",),
    "generalised-gamma": ("exponential", "weibull", "gamma", "lognormal"),
}
_SEARCHED_LOG_TIMES = np.linspace(-20, 20, 401)  # In the fit's own unit.


@dataclass(frozen=True, eq=False)
class ParametricFit:
    """A distribution fitted by maximum likelihood. `fit_parametric` makes one."""

    family: str
    label: str
    formula: str
    log_likelihood: float
    aic: float
    bic: float
    notices: tuple[Notice, ...]
    _model: Family = field(repr=False)
    _unit: float = field(repr=False)
    _uncertainty: Uncertainty = field(repr=False)
    # The distinct observations with their counts, to tell whether two fits share their data.
    _observations: Callable[[], tuple[FloatArray, ...]] = field(repr=False)

    __repr__ = result_repr

    @property
    def parameters(self) -> Mapping[str, float]:
        """The estimates, under the names that `formula` uses."""
        estimates = self._parameter_estimates
        return MappingProxyType({name: estimate.value for name, estimate in estimates.items()})

    @property
    def nested_families(self) -> tuple[str, ...]:
        """The simpler families that `likelihood_ratio_test` can test this fit against."""
        return _NESTED.get(self.family, ())

    def to_frame(self) -> pd.DataFrame:
        """A row for each parameter. Intervals of positive parameters are on the log scale."""
        rows = [
            (name, estimate.value, estimate.std_error, estimate.conf_low, estimate.conf_high)
            for name, estimate in self._parameter_estimates.items()
        ]
        return pd.DataFrame(rows, columns=["parameter", *Band._fields])

    def other_parameters(self) -> pd.DataFrame:
        """The same fit in the other usual parameterisations; NaN where one cannot express it."""
        return other_forms(self._model, self._unit, self._uncertainty)

    def at(self, times: ArrayLike) -> pd.DataFrame:
        """Survival at these times, with intervals on the log-minus-log scale."""
        time = read_asked_times(times)
        return _curve_frame(time, _survival(self._cumulative_hazard(time)))

    def conditional_survival(self, times: ArrayLike, *, given: float) -> pd.DataFrame:
        """Survival to these times among those event-free at `given`; 1 until then.

        `times` count from the original time 0, not from `given`.
        """
        time, start = read_asked_times(times), read_one_time(given, "given")
        if start == 0:
            return self.at(time)

        def log_accumulated(theta: FloatArray) -> FloatArray:
            until = self._model.log_cumulative_hazard(time / self._unit, theta)
            before = self._model.log_cumulative_hazard(np.array([start / self._unit]), theta)
            return until + np.log(-np.expm1(np.minimum(before - until, 0)))

        band = self._positive_band(log_accumulated, time_power=0)
        has_risk = (time > start) & (band.estimate != 0)
        return _curve_frame(time, _survival(Band(*(np.where(has_risk, x, 0.0) for x in band))))

    def cumulative_hazard(self, times: ArrayLike) -> pd.DataFrame:
        """The cumulative hazard at these times, with intervals on the log scale."""
        time = read_asked_times(times)
        return _curve_frame(time, self._cumulative_hazard(time))

    def hazard(self, times: ArrayLike) -> pd.DataFrame:
        """The hazard at these times. Where it is 0 or infinite, as at time 0, limits are NaN."""
        time = read_asked_times(times)
        log_hazard = partial(self._model.log_hazard, time / self._unit)
        return _curve_frame(time, self._positive_band(log_hazard, time_power=-1))

    def quantile(self, p: float) -> Estimate:
        """The time by which a proportion p have had the event; 0.5 gives the median.

        It, or a limit, is NaN if the curve levels off before reaching 1 - p.
        """
        check_proportion(p, "p", example=0.5)
        log_quantile = partial(self._model.log_quantile, p)
        quantile = self._positive_band(log_quantile, time_power=1).single()
        with np.errstate(all="ignore"):
            at_limits = [log_quantile(theta) for theta in self._uncertainty.extremes()]
        if np.isfinite([quantile.value, quantile.conf_high, *at_limits]).all():
            return quantile
        # Near a plateau the delta method gives absurd limits, so read the survival band.
        value = quantile.value if math.isfinite(quantile.value) else math.nan
        return Estimate(value, self._earliest_quantile(p), math.nan)

    def prediction_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The central range in which a proportion `level` of new patients have the event.

        It takes the fitted parameters as true and ignores their uncertainty, so it is too
        narrow in a small study. An end that the curve never reaches is NaN.
        """
        check_proportion(level, "level", example=0.95)
        return self.quantile((1 - level) / 2).value, self.quantile((1 + level) / 2).value

    def mean(self) -> Estimate:
        """The mean time to the event. It, or only its upper limit, may be infinite."""
        mean = self._positive_band(self._model.log_mean, time_power=1).single()
        with np.errstate(all="ignore"):
            at_limits = [self._model.log_mean(theta) for theta in self._uncertainty.extremes()]
        return replace(mean, conf_high=math.inf) if math.inf in at_limits else mean

    def mean_residual_life(self, times: ArrayLike) -> pd.DataFrame:
        """The mean further time to the event, among those event-free at each of these times.

        It, or only its upper limit, is infinite whenever that of the mean is.
        """
        time, mean = read_asked_times(times), self.mean()
        columns = np.full((len(Band._fields), time.size), np.nan)
        if math.isinf(mean.value):
            columns[0] = math.inf
        else:
            for part in blocks(time.size, TIMES_AT_ONCE):
                log_life = log_residual_life(
                    self._model, time[part] / self._unit, self._uncertainty.theta
                )
                columns[:, part] = self._positive_band(log_life, time_power=1)
        if math.isinf(mean.conf_high):
            columns[-1] = math.inf
        return _curve_frame(time, Band(*columns))

    def probability_plot(self, data: SurvivalData | IntervalData) -> pd.DataFrame:
        """Kaplan-Meier against the fit at each event time. A good fit follows the line y = x.

        `observed` is the middle of the Kaplan-Meier step and `fitted` the model's survival;
        `y` and `x` are ln(-ln) of these, or NaN where that is infinite. With delayed entry
        both are conditional on being event-free at the earliest entry. For `IntervalData`,
        `observed` is Turnbull's estimate in the middle of the flat part after each fall.
        """
        theta = self._uncertainty.theta
        return probability_points(
            data, lambda time: self._model.log_survival(time / self._unit, theta)
        )

    def _earliest_quantile(self, p: float) -> float:
        """When the lower limit of survival first falls through 1 - p; NaN if never."""

        def excess(log_time: ArrayLike) -> FloatArray:
            band = self._cumulative_hazard(self._unit * np.exp(np.atleast_1d(log_time)))
            return np.asarray(band.conf_high + math.log1p(-p))

        on_grid = excess(_SEARCHED_LOG_TIMES)
        rises = np.flatnonzero((on_grid[:-1] < 0) & (on_grid[1:] >= 0))
        if not rises.size:
            return math.nan
        bracket = _SEARCHED_LOG_TIMES[rises[0] : rises[0] + 2]
        return self._unit * math.exp(optimize.brentq(lambda x: excess(x)[0], *bracket))

    @cached_property
    def _parameter_estimates(self) -> dict[str, Estimate]:
        linked, std_errors = self._uncertainty.propagate(self._model.to_linked)
        estimates = {}
        for index, parameter in enumerate(self._model.parameters):
            value, std_error = np.array(
                parameter.in_unit(linked[index], std_errors[index], self._unit)
            )
            band = self._uncertainty.band(value, std_error, is_log=parameter.positive)
            estimates[parameter.name] = band.single()
        return estimates

    def _cumulative_hazard(self, time: FloatArray) -> Band:
        log_cumulative = partial(self._model.log_cumulative_hazard, time / self._unit)
        band = self._positive_band(log_cumulative, time_power=0)
        # H(0) is 0 whatever the parameters are, so it has no error.
        return Band(*(np.where(time > 0, column, 0.0) for column in band))

    def _positive_band(
        self, log_quantity: Callable[[FloatArray], FloatArray | float], time_power: int
    ) -> Band:
        value, std_error = self._uncertainty.propagate(log_quantity)
        in_users_unit = value + time_power * math.log(self._unit)
        return self._uncertainty.band(in_users_unit, std_error, is_log=True)


def read_one_time(value: float, name: str) -> float:
    if pd.api.types.is_list_like(value):
        raise SurvivalError(f"{name} must be one time. Give a single number.")
    return float(read_times([value], name)[0])


def check_proportion(value: float, name: str, example: float) -> None:
    if not isinstance(value, int | float | np.floating) or not 0 < value < 1:
        raise SurvivalError(
            f"{name} is {value!r}. Give a proportion between 0 and 1, such as {example}."
        )


@np.errstate(all="ignore")
def _survival(cumulative: Band) -> Band:
    survival = np.exp(-cumulative.estimate)
    std_error = np.where(survival > 0, survival * cumulative.std_error, 0.0)
    return Band(survival, std_error, np.exp(-cumulative.conf_high), np.exp(-cumulative.conf_low))


def _curve_frame(time: FloatArray, band: Band) -> pd.DataFrame:
    return pd.DataFrame({"time": time, **band._asdict()})
