"""The simulated studies and their known truths. `n` is the number of patients in each group."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import integrate, stats

import survengine as se
from survengine._options import ConfType, WeightingName

Outcome = bool | None  # Covered or rejected; None when there is no interval or p-value.
Outcomes = dict[str, Outcome]

WEIBULL = stats.weibull_min(1.5)
EXPONENTIAL = stats.expon()
LAWS = {
    "exponential": EXPONENTIAL,
    "weibull": WEIBULL,
    "gamma": stats.gamma(2, scale=0.5),
    "lognormal": stats.lognorm(0.8, scale=0.8),
    "loglogistic": stats.fisk(2.5, scale=0.8),
    "gompertz": stats.gompertz(0.5),
    "inverse-gaussian": stats.invgauss(0.5, scale=2),
    "pareto": stats.lomax(2, scale=1.5),
    "generalised-gamma": stats.gengamma(2, 1.2, scale=0.5),
}
WEIGHTINGS: dict[str, WeightingName | se.FlemingHarrington] = {
    **{name: name for name in ("logrank", "gehan-breslow", "tarone-ware", "peto-peto")},
    "Fleming-Harrington(1, 0)": se.FlemingHarrington(1, 0),
    "Fleming-Harrington(0, 1)": se.FlemingHarrington(0, 1),
}
SLOW_FITS = {"gamma": 50, "inverse-gaussian": 50, "generalised-gamma": 50}  # Studies of each.
LAST_CENSORING = 3.0
HORIZON = 1.0
EARLY, MEDIAN, LATE = WEIBULL.isf([0.9, 0.5, 0.2])


@dataclass(frozen=True)
class Check:
    name: str
    trial: Callable[[Generator, int], Outcomes]  # One simulated study; a table row for each key.
    studies: int
    is_test: bool = False


def draw(rng: Generator, n: int, law: Any = WEIBULL, scale: Any = 1.0) -> se.SurvivalData:
    life, dropout = law.rvs(n, random_state=rng) * scale, rng.uniform(0, LAST_CENSORING, n)
    return se.SurvivalData(np.minimum(life, dropout), life <= dropout)


def covers(low: float, high: float, truth: float) -> Outcome:
    return None if math.isnan(low) or math.isnan(high) else bool(low <= truth <= high)


def rows_cover(frame: pd.DataFrame, truths: dict[str, float]) -> Outcomes:
    rows = zip(truths.items(), frame["conf_low"], frame["conf_high"], strict=True)
    return {name: covers(low, high, truth) for (name, truth), low, high in rows}


def quantile_covers(estimate: se.Estimate, truth: float) -> Outcome:
    """An upper limit that is not reached leaves the interval open."""
    high = math.inf if math.isnan(estimate.conf_high) else estimate.conf_high
    return covers(estimate.conf_low, high, truth)


def rejects(p_value: float) -> Outcome:
    return None if math.isnan(p_value) else bool(p_value < 0.05)


@cache
def true_restricted_mean(scale: float) -> float:
    return float(integrate.quad(lambda t: WEIBULL.sf(t / scale), 0, HORIZON)[0])


@cache
def true_summaries(family: str) -> tuple[float, float, float]:
    law = LAWS[family]
    return law.sf(HORIZON), law.median(), law.mean()


def kaplan_meier(conf_type: ConfType, rng: Generator, n: int) -> Outcomes:
    curve = se.kaplan_meier(draw(rng, n), conf_type=conf_type)
    truths = {"S = 0.9": 0.9, "S = 0.5": 0.5, "S = 0.2": 0.2}
    return rows_cover(curve.at([EARLY, MEDIAN, LATE]), truths) | {
        "median": quantile_covers(curve.quantile(0.5), MEDIAN)
    }


def delayed_entry(rng: Generator, n: int) -> Outcomes:
    life, entry = WEIBULL.rvs(4 * n, random_state=rng), rng.uniform(-0.5, 0.5, 4 * n).clip(0)
    seen = np.flatnonzero(life > entry)[:n]
    life, entry = life[seen], entry[seen]
    dropout = entry + rng.uniform(0, LAST_CENSORING, n)
    data = se.SurvivalData(np.minimum(life, dropout), life <= dropout, entry)
    curve = se.kaplan_meier(data, conf_type="log-log")
    return rows_cover(curve.at(MEDIAN), {"log-log, S = 0.5": 0.5})


def nelson_aalen(rng: Generator, n: int) -> Outcomes:
    return rows_cover(se.nelson_aalen(draw(rng, n)).at(MEDIAN), {"S = 0.5": math.log(2)})


def restricted_mean(rng: Generator, n: int) -> Outcomes:
    mean = se.restricted_mean(draw(rng, n), HORIZON)
    return {"one group": covers(mean.conf_low, mean.conf_high, true_restricted_mean(1.0))}


def group_effects(rng: Generator, n: int) -> Outcomes:
    group = np.repeat([0, 1], n)
    data = draw(rng, 2 * n, scale=1 + group / 2)
    means = se.compare_restricted_means(data, group, HORIZON)
    survival = se.compare_survival_at(data, group, HORIZON)
    first, second = true_restricted_mean(1.0), true_restricted_mean(1.5)
    gap = math.exp(-((HORIZON / 1.5) ** 1.5)) - math.exp(-(HORIZON**1.5))
    return (
        rows_cover(means.differences(), {"restricted mean difference": second - first})
        | rows_cover(means.ratios(), {"restricted mean ratio": second / first})
        | rows_cover(survival.differences(), {"survival difference": gap})
    )


def rates(rng: Generator, n: int) -> Outcomes:
    group = np.repeat([0, 1], n)
    result = se.event_rates(draw(rng, 2 * n, EXPONENTIAL, scale=1 + group), group)
    return rows_cover(result.to_frame().head(1), {"one group": 1.0}) | rows_cover(
        result.ratios(), {"ratio": 0.5}
    )


def smoothed_hazard(
    bandwidth: Literal["global", "local"] | float, rng: Generator, n: int
) -> Outcomes:
    """The true hazard is curved, so that smoothing has a bias."""
    smooth = se.smoothed_hazard(draw(rng, n), bandwidth=bandwidth)
    times = [0.1, 0.5]
    return rows_cover(smooth.at(times), {f"t = {t}": 1.5 * math.sqrt(t) for t in times})


def parametric(family: str, rng: Generator, n: int) -> Outcomes:
    data = draw(rng, n, LAWS[family])
    try:
        fit = se.fit_parametric(data, family)
    except se.SurvivalError:
        return dict.fromkeys(["S(1)", "median", "mean"])
    survival, median, mean = true_summaries(family)
    fitted_mean = fit.mean()
    return rows_cover(fit.at(HORIZON), {"S(1)": survival}) | {
        "median": quantile_covers(fit.quantile(0.5), median),
        "mean": covers(fitted_mean.conf_low, fitted_mean.conf_high, mean),
    }


def prediction(rng: Generator, n: int) -> Outcomes:
    low, high = se.fit_parametric(draw(rng, n), "weibull").prediction_interval()
    return {"a new patient": covers(low, high, rng.weibull(1.5))}


def weighted_tests(rng: Generator, n: int) -> Outcomes:
    data, group = draw(rng, 2 * n), np.repeat([0, 1], n)
    return {
        name: rejects(se.logrank_test(data, group, weighting=weighting).p_value)
        for name, weighting in WEIGHTINGS.items()
    }


def stratified_test(rng: Generator, n: int) -> Outcomes:
    """The stratum sets both risk and the chance of each group, so an unstratified test fails."""
    strata = rng.integers(0, 3, 2 * n)
    group = rng.random(2 * n) < 0.3 + 0.2 * strata
    data = draw(rng, 2 * n, scale=2.0 ** (strata - 1))
    return {"three strata": rejects(se.logrank_test(data, group, strata=strata).p_value)}


def trend_test(rng: Generator, n: int) -> Outcomes:
    test = se.trend_test(draw(rng, 3 * n), np.repeat([0, 1, 2], n))
    return {"three groups": rejects(test.p_value)}


def likelihood_ratio(simpler: str, fuller: str, rng: Generator, n: int) -> Outcomes:
    data, row = draw(rng, n, LAWS[simpler]), f"within {fuller}"
    try:
        fits = se.fit_parametric(data, simpler), se.fit_parametric(data, fuller)
    except se.SurvivalError:
        # A Pareto fit is refused when the exponential is its best case: that is no rejection.
        return {row: False if fuller == "pareto" else None}
    return {row: rejects(se.likelihood_ratio_test(*fits).p_value)}


def wald_tests(rng: Generator, n: int) -> Outcomes:
    fits = {group: se.fit_parametric(draw(rng, n), "weibull") for group in "AB"}
    times = {"shape": None, "median": None, "mean": None, "survival": HORIZON}
    return {name: rejects(se.wald_test(fits, name, time=at).p_value) for name, at in times.items()}


CHECKS = (
    *(
        Check(f"Kaplan-Meier, {kind}", partial(kaplan_meier, kind), 1000)
        for kind in ("plain", "log", "log-log")
    ),
    Check("Kaplan-Meier, delayed entry", delayed_entry, 1000),
    Check("Nelson-Aalen", nelson_aalen, 1000),
    Check("Restricted mean", restricted_mean, 1000),
    Check("Two groups", group_effects, 300),
    Check("Rates", rates, 500),
    Check("Smoothed hazard, global", partial(smoothed_hazard, "global"), 100),
    *(
        Check(f"Fit, {family}", partial(parametric, family), SLOW_FITS.get(family, 300))
        for family in LAWS
    ),
    Check("Weibull prediction interval", prediction, 500),
    Check("Weighting", weighted_tests, 500, is_test=True),
    Check("Stratified log-rank", stratified_test, 1000, is_test=True),
    Check("Trend", trend_test, 500, is_test=True),
    *(
        Check(f"Likelihood ratio, {a}", partial(likelihood_ratio, a, b), studies, is_test=True)
        for a, b, studies in (
            ("exponential", "weibull", 500),
            ("exponential", "pareto", 300),
        )
    ),
    Check("Wald, two Weibull groups", wald_tests, 500, is_test=True),
)
