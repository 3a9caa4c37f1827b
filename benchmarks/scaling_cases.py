"""A call of every public function of survengine that takes data, with its result read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

import survengine as se
from benchmarks.study import SEED, Floats, simulate

HORIZON = 1825.0
TIMES = np.linspace(0, HORIZON, 11)


class Inputs:
    """Columns and fits that are ready before the clock starts."""

    def __init__(self, rows: int) -> None:
        study, rng = simulate(rows, whole_days=False), np.random.default_rng(SEED + 1)
        self.time, self.event, self.group = study.time, study.event, study.group
        self.day = np.ceil(self.time)
        self.entry = self.time * rng.uniform(-1, 0.9, rows).clip(0)
        self.count = rng.integers(1, 10, rows)
        self.cause = rng.integers(1, 3, rows) * self.event
        self.arm = rng.integers(2, size=rows)
        self.centre = rng.integers(20, size=rows)
        self.covariates = pd.DataFrame(study.covariates).add_prefix("x")
        self.factors = (self.covariates.iloc[:, :2] > 0).astype("category")
        order = rng.permutation(rows)
        self.pair, self.member = order // 2, order % 2
        # These two families have no finite optimum on the registry's own times.
        self.time_for = {
            "pareto": np.expm1(self.time / self.time.mean()) ** 1.5,
            "inverse-gaussian": self.time + 200,
        }
        self.bounds = _bounds(rng, rows)

    def data(self, **columns: Any) -> se.SurvivalData:
        """New for each call, because SurvivalData keeps its risk sets."""
        return se.SurvivalData(**{"time": self.time, "event": self.event, **columns})

    @cached_property
    def _cox(self) -> se.CoxFit:
        return se.fit_cox(self.data(), self.covariates)

    def cox(self) -> se.CoxFit:
        """A copy, without what earlier calls left cached on the fit."""
        return replace(self._cox, _solution=replace(self._cox._solution))

    @cached_property
    def nested_fits(self) -> list[se.ParametricFit]:
        return [se.fit_parametric(self.data(), name) for name in ("exponential", "weibull")]

    @cached_property
    def group_fits(self) -> dict[Any, se.ParametricFit]:
        groups = self.data().split(self.group)
        return {label: se.fit_parametric(data, "weibull") for label, data in groups.items()}


def _bounds(rng: np.random.Generator, rows: int) -> dict[str, tuple[Floats, Floats]]:
    event, end = 10 * rng.weibull(1.5, rows), rng.uniform(0, 25, rows)
    before = np.maximum(event - rng.uniform(0, 4, rows), 0)
    after, draw, seen = event + rng.uniform(0, 4, rows), rng.random(rows), event < end
    bounds = {
        "whole months": (np.floor(before), np.ceil(after)),
        "current status": (np.zeros(rows), end),
        "distinct bounds": (before, after),
        "0.5% exact": tuple(np.where(draw < 0.005, event, [before, after])),
        "30% exact": tuple(np.where(draw < 0.3, event, [before, after])),
    }
    return {
        name: (np.where(seen, lower, end), np.where(seen, upper, np.inf))
        for name, (lower, upper) in bounds.items()
    }


@dataclass(frozen=True)
class Case:
    name: str
    call: Callable[[Inputs], Any]
    share_of_rows: float = 1.0

    def run(self, inputs: Inputs) -> None:
        result = self.call(inputs)
        if hasattr(result, "to_frame"):
            result.to_frame()


def _parametric(family: str, x: Inputs) -> se.ParametricFit:
    return se.fit_parametric(x.data(time=x.time_for.get(family, x.time)), family)


def _turnbull(bounds: str, x: Inputs) -> se.TurnbullCurve:
    return se.turnbull(se.IntervalData(*x.bounds[bounds]))


def _paired_logrank(x: Inputs) -> se.LogRankResult:
    return se.logrank_test(x.data(), x.member, strata=x.pair)


def _paired_cox(x: Inputs) -> se.CoxFit:
    return se.fit_cox(x.data(), x.covariates, strata=x.pair)


_CALLS: dict[str, Callable[[Inputs], Any]] = {
    "kaplan_meier": lambda x: se.kaplan_meier(x.data()),
    "kaplan_meier, whole days": lambda x: se.kaplan_meier(x.data(time=x.day)),
    "kaplan_meier, entry and counts": lambda x: se.kaplan_meier(
        x.data(entry=x.entry, weight=x.count)
    ),
    "nelson_aalen": lambda x: se.nelson_aalen(x.data()),
    "conditional_survival": lambda x: se.conditional_survival(x.data(), 365),
    "median_follow_up": lambda x: se.median_follow_up(x.data()),
    "risk_table": lambda x: se.risk_table(x.data(), TIMES),
    "thin_tail": lambda x: se.thin_tail(x.data()),
    "curve_working": lambda x: se.curve_working(x.data()),
    "actuarial_table": lambda x: se.actuarial_table(x.data(), width=365),
    "restricted_mean": lambda x: se.restricted_mean(x.data(), HORIZON),
    "restricted_mean_residual_life": lambda x: se.restricted_mean_residual_life(
        x.data(), TIMES[:-1], HORIZON
    ),
    "compare_restricted_means": lambda x: se.compare_restricted_means(x.data(), x.group, HORIZON),
    "compare_survival_at": lambda x: se.compare_survival_at(x.data(), x.group, HORIZON),
    "event_rates": lambda x: se.event_rates(x.data(), x.group),
    "baseline_summary": lambda x: se.baseline_summary(x.covariates.assign(x0=x.factors["x0"])),
    "logrank_test": lambda x: se.logrank_test(x.data(), x.group),
    "logrank_test, whole days": lambda x: se.logrank_test(x.data(time=x.day), x.group),
    "logrank_test, Peto-Peto, 20 strata, entry": lambda x: se.logrank_test(
        x.data(entry=x.entry), x.group, weighting="peto-peto", strata=x.centre
    ),
    "logrank_test, matched pairs": _paired_logrank,
    "logrank_weights": lambda x: se.logrank_weights(x.data(), weighting="peto-peto"),
    "logrank_working": lambda x: se.logrank_working(x.data(), x.arm),
    "trend_test": lambda x: se.trend_test(x.data(), x.group),
    "pairwise_tests": lambda x: se.pairwise_tests(x.data(), x.group),
    "crossing_curves": lambda x: se.crossing_curves(x.data(), x.group),
    "cumulative_hazard_ratio": lambda x: se.cumulative_hazard_ratio(x.data(), x.group),
    "piecewise_hazard": lambda x: se.piecewise_hazard(x.data()),
    "smoothed_hazard": lambda x: se.smoothed_hazard(x.data()),
    "smoothed_hazard, local": lambda x: se.smoothed_hazard(x.data(), bandwidth="local"),
    "cumulative_incidence": lambda x: se.cumulative_incidence(x.data(), x.cause),
    "gray_test": lambda x: se.gray_test(x.data(), x.cause, x.group),
    "fit_cox": lambda x: se.fit_cox(x.data(), x.covariates),
    "fit_cox, whole days": lambda x: se.fit_cox(x.data(time=x.day), x.covariates),
    "fit_cox, entry and counts": lambda x: se.fit_cox(
        x.data(entry=x.entry, weight=x.count), x.covariates
    ),
    "fit_cox, matched pairs": _paired_cox,
    "CoxFit.concordance": lambda x: x.cox().concordance,
    "predicted_survival": lambda x: se.predicted_survival(x.cox(), dict.fromkeys(x.covariates, 0)),
    "proportional_hazards_test": lambda x: se.proportional_hazards_test(x.cox()),
    "schoenfeld_residuals": lambda x: se.schoenfeld_residuals(x.cox(), "x0").smooth(),
    "martingale_residuals": lambda x: se.martingale_residuals(x.cox()).smooth(x.covariates["x0"]),
    "subgroup_hazard_ratios": lambda x: se.subgroup_hazard_ratios(x.data(), x.arm, x.factors),
    **{f"fit_parametric, {name}": partial(_parametric, name) for name in se.FAMILY_NAMES},
    "fit_parametric, weibull, entry": lambda x: se.fit_parametric(x.data(entry=x.entry), "weibull"),
    "fit_parametric, weibull, bounds": lambda x: se.fit_parametric(
        se.IntervalData(*x.bounds["distinct bounds"]), "weibull"
    ),
    "ParametricFit.probability_plot": lambda x: x.nested_fits[1].probability_plot(x.data()),
    "likelihood_terms": lambda x: se.likelihood_terms(
        x.data(), se.distribution("weibull", shape=1.3, scale=1500)
    ),
    "profile_likelihood": lambda x: se.profile_likelihood(x.data(), "weibull"),
    "likelihood_ratio_test": lambda x: se.likelihood_ratio_test(*x.nested_fits),
    "wald_test": lambda x: se.wald_test(x.group_fits, "median"),
    **{
        f"turnbull, {bounds}": partial(_turnbull, bounds)
        for bounds in _bounds(np.random.default_rng(SEED), 0)
    },
}
CASES = (
    *(Case(name, call) for name, call in _CALLS.items()),
    # In a full run, 10,000 and 100,000 strata.
    Case("logrank_test, matched pairs, a fifth of the rows", _paired_logrank, 0.2),
    Case("fit_cox, matched pairs, a fifth of the rows", _paired_cox, 0.2),
)
