"""A family at stated parameters: no data, so no uncertainty."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from types import MappingProxyType

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, Notice, SurvivalError
from survengine._blocks import blocks
from survengine._columns import read_asked_times
from survengine._display import result_repr
from survengine._parametric.families import find_family
from survengine._parametric.family import Family, Parameter
from survengine._parametric.residual_life import TIMES_AT_ONCE, log_residual_life
from survengine._parametric.result import check_proportion


@dataclass(frozen=True, eq=False)
class Distribution:
    """A known distribution of the time to an event. `distribution` makes one."""

    family: str
    label: str
    formula: str
    share_without_event: float  # The level that survival falls to in the end.
    notices: tuple[Notice, ...]
    _values: dict[str, float] = field(repr=False)
    _model: Family = field(repr=False)
    _theta: FloatArray = field(repr=False)

    __repr__ = result_repr

    @property
    def parameters(self) -> Mapping[str, float]:
        """The values, under the names that `formula` uses."""
        return MappingProxyType(self._values)

    def to_frame(self) -> pd.DataFrame:
        """A row for each parameter."""
        return pd.DataFrame(list(self.parameters.items()), columns=["parameter", "value"])

    @np.errstate(all="ignore")
    def at(self, times: ArrayLike) -> pd.DataFrame:
        """The five functions. At time 0, density and hazard are limits and may be infinite."""
        time = read_asked_times(times)
        log_hazard = self._model.log_hazard(time, self._theta)
        log_cumulative = self._model.log_cumulative_hazard(time, self._theta)
        cumulative = np.where(time > 0, np.exp(log_cumulative), 0.0)
        return pd.DataFrame(
            {
                "time": time,
                "density": np.where(np.isinf(cumulative), 0.0, np.exp(log_hazard - cumulative)),
                "distribution_function": -np.expm1(-cumulative),
                "survival": np.exp(-cumulative),
                "hazard": np.exp(log_hazard),
                "cumulative_hazard": cumulative,
            }
        )

    @np.errstate(all="ignore")
    def quantile(self, p: float) -> float:
        """The time by which a proportion p have had the event; NaN if that many never do."""
        check_proportion(p, "p", example=0.5)
        log_time = self._model.log_quantile(p, self._theta)
        return math.nan if log_time == math.inf else float(np.exp(log_time))

    def prediction_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The central range that holds a proportion `level` of times. An unreached end is NaN."""
        check_proportion(level, "level", example=0.95)
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    @np.errstate(all="ignore")
    def mean(self) -> float:
        """The area under the survival curve, which may be infinite."""
        return float(np.exp(self._model.log_mean(self._theta)))

    @np.errstate(all="ignore")
    def mean_residual_life(self, times: ArrayLike) -> pd.DataFrame:
        """The mean further time among those event-free at each time; infinite if the mean is."""
        time = read_asked_times(times)
        life = np.full(time.size, math.inf)
        if math.isfinite(self.mean()):
            for part in blocks(time.size, TIMES_AT_ONCE):
                log_life = log_residual_life(self._model, time[part], self._theta)
                life[part] = np.exp(log_life(self._theta))
        return pd.DataFrame({"time": time, "mean_residual_life": life})


@np.errstate(all="ignore")
def distribution(family: str, **parameters: float) -> Distribution:
    """A family of `fit_parametric` at stated parameters.

    Parameters
    ----------
    family : str
        One of `FAMILY_NAMES`.
    **parameters : float
        Under the names that a fit reports, as in `distribution(fit.family, **fit.parameters)`.

    Returns
    -------
    Distribution
        Its curves and summaries are exact, so they have no intervals.

    Examples
    --------
    >>> round(se.distribution("exponential", rate=0.1).mean(), 3)
    10.0
    """
    model = find_family(family)
    names = [parameter.name for parameter in model.parameters]
    if set(parameters) != set(names):
        raise SurvivalError(
            f"The {model.label} distribution was given {', '.join(parameters) or 'no parameters'}. "
            f"Give exactly these, by name: {', '.join(names)}."
        )
    values = {p.name: _read_value(p, parameters[p.name]) for p in model.parameters}
    linked = [math.log(values[p.name]) if p.positive else values[p.name] for p in model.parameters]
    theta = model.from_linked(np.array(linked))
    plateau = model.share_without_event(theta)
    return Distribution(
        family=model.name,
        label=model.label,
        formula=model.formula,
        share_without_event=plateau or 0.0,
        notices=_notices(model, theta, levels_off=plateau is not None),
        _values=values,
        _model=model,
        _theta=theta,
    )


def _read_value(parameter: Parameter, value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or not parameter.positive):
            return number
    wanted = "a finite number above 0" if parameter.positive else "a finite number"
    raise SurvivalError(f"{parameter.name} is {value!r}. Give {wanted}.")


def _notices(model: Family, theta: FloatArray, *, levels_off: bool) -> tuple[Notice, ...]:
    notices = []
    if levels_off:
        text = (
            "The hazard dies away, so survival never reaches 0: some never have the event, "
            "and there is no finite mean."
        )
        notices.append(Notice(text, "infinite_mean"))
    elif model.log_mean(theta) == math.inf:
        text = "Survival falls so slowly that the area under it, the mean, is infinite."
        notices.append(Notice(text, "infinite_mean"))
    if model.log_hazard(np.zeros(1), theta)[0] == math.inf:
        text = "Density and hazard are infinite at time 0, yet the areas under them are finite."
        notices.append(Notice(text, "infinite_at_zero"))
    return tuple(notices)
