"""Tests on fits: nested families by likelihood ratio, and independent groups by Wald."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy import special

from survengine._base import Notice, SurvivalError
from survengine._columns import check_choice
from survengine._parametric.result import ParametricFit, read_one_time

_Label = TypeVar("_Label", bound=Hashable)

_SUMMARIES = ("median", "mean", "survival")
_ROUNDING = 1e-8  # Relative to the log-likelihood.


@dataclass(frozen=True, eq=False)
class ParametricTest:
    """A chi-square test on parametric fits. NaN, with a notice, when not testable."""

    statistic: float
    df: int
    p_value: float
    notices: tuple[Notice, ...]

    def to_frame(self) -> pd.DataFrame:
        """One row: statistic, df and p_value."""
        return pd.DataFrame({"statistic": [self.statistic], "df": self.df, "p_value": self.p_value})


def likelihood_ratio_test(
    simpler: ParametricFit | Sequence[ParametricFit],
    fuller: ParametricFit | Sequence[ParametricFit],
) -> ParametricTest:
    """Test a family against a fuller one that contains it, both fitted to the same data.

    Parameters
    ----------
    simpler : ParametricFit or sequence of them
        One fit, or a fit for each independent group.
    fuller : ParametricFit or sequence of them
        The fuller family's fits to the same groups, in the same order.

    Returns
    -------
    ParametricTest
        A small `p_value` is evidence that the simpler family is not enough.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 5, 8], [1, 1, 0, 1, 0])
    >>> fits = [se.fit_parametric(data, name) for name in ("exponential", "weibull")]
    >>> round(se.likelihood_ratio_test(*fits).p_value, 3)
    0.729
    """
    small, large = _read_fits(simpler, "simpler"), _read_fits(fuller, "fuller")
    if len(small) != len(large):
        raise SurvivalError(
            f"simpler has {len(small)} fits and fuller has {len(large)}. "
            "Give one of each for every group."
        )
    pairs = list(zip(small, large, strict=True))
    for pair in pairs:
        _check_nested(*pair)
    df = sum(len(b.parameters) - len(a.parameters) for a, b in pairs)
    if any(
        a.log_likelihood - b.log_likelihood > _ROUNDING * (1 + abs(a.log_likelihood))
        for a, b in pairs
    ):
        return _not_testable(df, "The fuller model fits worse, so it is not at its maximum.")
    statistic = 2 * sum(max(b.log_likelihood - a.log_likelihood, 0.0) for a, b in pairs)
    on_edge = sum(fit.family == "pareto" for fit in large)
    notices = _few_events(large)
    if on_edge:
        message = (
            "The exponential lies on the edge of the Pareto family, so the p-value comes from "
            "a mixture of chi-square distributions. For one group it is half the usual one."
        )
        notices += (Notice(message, "boundary"),)
    return ParametricTest(statistic, df, _mixture_p_value(statistic, df, on_edge), notices)


def wald_test(
    fits: Mapping[_Label, ParametricFit], quantity: str, *, time: float | None = None
) -> ParametricTest:
    """Test that independent groups share one value of a quantity.

    It is compared on the scale of its interval: ln(-ln) for survival, and the logarithm if it is
    positive.

    Parameters
    ----------
    fits : mapping
        A `ParametricFit` for each group's label.
    quantity : str
        A parameter's name, "median", "mean" or "survival".
    time : float, optional
        When survival is compared.

    Returns
    -------
    ParametricTest
        It has `statistic`, `df` and `p_value`.

    Examples
    --------
    >>> data = se.SurvivalData([6, 7, 15, 10, 19, 25], [1, 0, 1, 1, 0, 1])
    >>> group = ["A", "A", "A", "B", "B", "B"]
    >>> parts = data.split(group)
    >>> fits = {label: se.fit_parametric(parts[label], "exponential") for label in parts}
    >>> round(se.wald_test(fits, "rate").p_value, 3)
    0.511
    """
    if not isinstance(fits, Mapping) or len(fits) < 2:
        raise SurvivalError("fits must hold two groups or more. Give {label: fit} for each group.")
    models = _read_fits(list(fits.values()), "fits")
    is_parameter = isinstance(quantity, str) and quantity not in _SUMMARIES
    if is_parameter and len({fit.family for fit in models}) > 1:
        raise SurvivalError(
            "The groups have different families, so their parameters cannot be compared. "
            "Fit one family to all, or compare the median, the mean or survival."
        )
    check_choice(quantity, "quantity", tuple(dict.fromkeys([*models[0].parameters, *_SUMMARIES])))
    if quantity == "survival" and time is None:
        raise SurvivalError("Survival is compared at one time. Give it, such as time=12.")
    if quantity != "survival" and time is not None:
        raise SurvivalError("time applies only to the quantity 'survival'. Leave it out.")
    at = None if time is None else read_one_time(time, "time")
    df = len(models) - 1
    value, std_error = np.array([_linked(fit, quantity, at) for fit in models]).T
    usable = np.isfinite(value) & np.isfinite(std_error) & (std_error > 0)
    if not usable.all():
        labels = ", ".join(str(label) for label, ok in zip(fits, usable, strict=True) if not ok)
        return _not_testable(df, f"{_why_unusable(quantity)} in: {labels}.")
    weight = std_error**-2
    statistic = float(weight @ (value - np.average(value, weights=weight)) ** 2)
    notices = _few_events(models)
    if quantity == "mean" and any(math.isinf(fit.mean().conf_high) for fit in models):
        message = "The data put no upper limit on a group's mean. Compare the medians instead."
        notices += (Notice(message, "unbounded_mean"),)
    return ParametricTest(statistic, df, float(special.chdtrc(df, statistic)), notices)


def _read_fits(fits: ParametricFit | Sequence[ParametricFit], name: str) -> list[ParametricFit]:
    listed = list(fits) if isinstance(fits, Iterable) else [fits]
    if not listed or not all(isinstance(fit, ParametricFit) for fit in listed):
        raise SurvivalError(f"{name} must hold fits. Make them with fit_parametric first.")
    return listed


def _check_nested(simpler: ParametricFit, fuller: ParametricFit) -> None:
    if simpler.family not in fuller.nested_families:
        is_swapped = fuller.family in simpler.nested_families
        remedy = "Give the simpler fit first." if is_swapped else "Compare them by AIC instead."
        raise SurvivalError(
            f"The {simpler.label} model is not a simpler case of the {fuller.label} model. {remedy}"
        )
    first, second = simpler._observations(), fuller._observations()
    if len(first) != len(second) or not all(
        a is b or np.array_equal(a, b) for a, b in zip(first, second, strict=True)
    ):
        raise SurvivalError(
            f"The {simpler.label} and {fuller.label} models were fitted to different data. "
            "Fit both to the same patients, in the same unit of time."
        )


def _mixture_p_value(statistic: float, df: int, on_edge: int) -> float:
    """Each parameter on an edge stays there, and adds no degree of freedom, half of the time."""
    if statistic == 0:
        return 1.0
    return sum(
        math.comb(on_edge, stuck) / 2**on_edge * float(special.chdtrc(df - stuck, statistic))
        for stuck in range(min(on_edge, df - 1) + 1)
    )


@np.errstate(all="ignore")
def _linked(fit: ParametricFit, quantity: str, time: float | None) -> tuple[float, float]:
    """The quantity and its standard error on the scale of its interval."""
    if time is not None:
        estimate = fit._cumulative_hazard(np.array([time])).single()
    elif quantity == "median":
        estimate = fit.quantile(0.5)
    elif quantity == "mean":
        estimate = fit.mean()
    else:
        estimate = fit._parameter_estimates[quantity]
    if any(each.name == quantity and not each.positive for each in fit._model.parameters):
        return estimate.value, estimate.std_error
    return np.log(estimate.value), np.divide(estimate.std_error, estimate.value)


def _why_unusable(quantity: str) -> str:
    return {
        "median": "The fitted median, or its upper limit, is not reached",
        "mean": "The fitted mean is not finite",
        "survival": "Fitted survival at this time is exactly 0 or 1",
    }.get(quantity, f"The {quantity} has no standard error")


def _not_testable(df: int, reason: str) -> ParametricTest:
    notice = Notice(f"The test cannot be done. {reason}", "not_testable")
    return ParametricTest(math.nan, df, math.nan, (notice,))


def _few_events(fits: Sequence[ParametricFit]) -> tuple[Notice, ...]:
    if any(notice.code == "few_events" for fit in fits for notice in fit.notices):
        return (Notice("A fit rests on few events, so the p-value is rough.", "few_events"),)
    return ()
