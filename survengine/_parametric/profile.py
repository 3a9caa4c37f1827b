"""The log-likelihood as a curve in one parameter, with the others at their best."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import Estimate, Notice, SurvivalError, normal_critical_value
from survengine._columns import check_choice
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._parametric.compression import compress
from survengine._parametric.families import find_family
from survengine._parametric.family import Parameter
from survengine._parametric.fit import fit_parametric
from survengine._parametric.profile_path import Held, ProfilePath
from survengine._parametric.result import ParametricFit
from survengine._parametric.sample import build_sample


@dataclass(frozen=True, eq=False)
class ProfileLikelihood:
    """One parameter's log-likelihood curve. `profile_likelihood` makes one."""

    parameter: str
    fit: ParametricFit
    # Its limits are where the curve falls to `cutoff`; NaN where it was not found to.
    estimate: Estimate
    cutoff: float
    notices: tuple[Notice, ...]
    _path: ProfilePath = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each interval: "likelihood-ratio", "wald", and "log-wald" if positive."""
        best, critical = self.estimate, self.fit._uncertainty.critical_value
        margin = critical * best.std_error
        limits = {
            "likelihood-ratio": (best.conf_low, best.conf_high),
            "wald": (best.value - margin, best.value + margin),
        }
        if self._path.model.parameters[self._path.index].positive:
            on_log_scale = self.fit._parameter_estimates[self.parameter]
            limits["log-wald"] = on_log_scale.conf_low, on_log_scale.conf_high
        rows = [(name, best.value, best.std_error, *ends) for name, ends in limits.items()]
        columns = ["interval", "estimate", "std_error", "conf_low", "conf_high"]
        return pd.DataFrame(rows, columns=columns)

    def at(self, values: ArrayLike) -> pd.DataFrame:
        """A row for each value: every parameter, `log_likelihood` and `quadratic`.

        `quadratic` is the parabola with the curve's top and curvature. The other parameters and
        `log_likelihood` are NaN where those parameters have no finite best values.
        """
        path, unit = self._path, self.fit._unit
        parameters = path.model.parameters
        moved = parameters[path.index]
        asked = _read_values(values, moved)
        rows = np.full((asked.size, len(parameters) + 1), np.nan)
        for row, value in zip(rows, asked, strict=True):
            linked, _ = moved.in_unit(math.log(value) if moved.positive else value, 0, 1 / unit)
            if held := path.at((linked - path.top.linked[path.index]) / path.std_error):
                pairs = zip(parameters, held.linked, strict=True)
                row[:-1] = [_reported(*pair, unit) for pair in pairs]
                row[-1] = self.fit.log_likelihood + held.log_likelihood - path.top.log_likelihood
        rows[:, path.index] = asked
        frame = pd.DataFrame(rows, columns=[*(each.name for each in parameters), "log_likelihood"])
        z = (asked - self.estimate.value) / self.estimate.std_error
        return frame.assign(quadratic=self.fit.log_likelihood - z * z / 2)


@np.errstate(all="ignore")
def profile_likelihood(
    data: SurvivalData, family: str, parameter: str | None = None, *, conf_level: float = 0.95
) -> ProfileLikelihood:
    """The log-likelihood along one parameter.

    At each value the other parameters take their best values, so the curvature at the top gives
    the standard error that `fit_parametric` reports. Raises `SurvivalError` when that does.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    family : str
        One of `FAMILY_NAMES`.
    parameter : str, optional
        Its name. By default, the family's first.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    ProfileLikelihood
        `at(values)` has the curve, and `to_frame()` the intervals.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 5, 8], [1, 1, 0, 1, 0])
    >>> round(se.profile_likelihood(data, "weibull", "shape").estimate.value, 3)
    1.189
    """
    require_data(data)
    model = find_family(family)
    names = [each.name for each in model.parameters]
    name = names[0] if parameter is None else parameter
    check_choice(name, "parameter", names)
    index = names.index(name)
    fit = fit_parametric(data, family, conf_level=conf_level)
    sample = build_sample(data)
    sample = sample.divided_by(model.natural_unit(sample)).map(compress)
    linked, std_errors = fit._uncertainty.propagate(model.to_linked)
    top = Held(linked, float(model.log_likelihood(sample, fit._uncertainty.theta)))
    path = ProfilePath(model, sample, index, top, float(std_errors[index]))
    fall = normal_critical_value(conf_level) ** 2 / 2
    ends = (linked[index] + path.std_error * path.crossing(fall, side) for side in (-1, 1))
    low, high = (_reported(model.parameters[index], end, fit._unit) for end in ends)
    estimate = replace(fit._parameter_estimates[name], conf_low=low, conf_high=high)
    notices = (*_fit_notices(fit), *_notices(path, estimate, fall))
    return ProfileLikelihood(name, fit, estimate, fit.log_likelihood - fall, notices, path)


@np.errstate(all="ignore")
def _reported(parameter: Parameter, linked: float, unit: float) -> float:
    value, _ = parameter.in_unit(linked, 0, unit)
    return float(np.exp(value) if parameter.positive else value)


def _read_values(values: ArrayLike, parameter: Parameter) -> np.ndarray:
    try:
        asked = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        asked = np.array([math.nan])
    least = 0 if parameter.positive else -math.inf
    if asked.ndim > 1 or not (np.isfinite(asked) & (asked > least)).all():
        wanted = "finite numbers above 0" if parameter.positive else "finite numbers"
        raise SurvivalError(f"Some values cannot be a {parameter.name}. Give a list of {wanted}.")
    return asked


def _fit_notices(fit: ParametricFit) -> Iterator[Notice]:
    return (notice for notice in fit.notices if notice.code in {"censored_at_zero", "few_events"})


def _notices(path: ProfilePath, estimate: Estimate, fall: float) -> Iterator[Notice]:
    ends = {"lower": estimate.conf_low, "upper": estimate.conf_high}
    if missing := " or ".join(side for side, end in ends.items() if math.isnan(end)):
        yield Notice(
            f"No {missing} limit was found: the curve levels off, or the other parameters run "
            "off, before it falls far enough. The standard error understates the uncertainty.",
            "no_limit",
        )
        return
    edge = path.model.limit(path.sample)
    if edge and edge.log_likelihood > path.top.log_likelihood - fall:
        yield Notice(
            f"The data fit nearly as well when the model tends to {edge.description}. The curve "
            "follows the peak around the estimate only, so its interval may be too narrow.",
            "near_edge",
        )
