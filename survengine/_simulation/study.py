"""Many trials of one design: the bias and coverage of Kaplan-Meier, and the power of tests."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import (
    BoolArray,
    FloatArray,
    IntArray,
    Notice,
    SurvivalError,
    normal_critical_value,
)
from survengine._columns import check_choice, check_flag, read_asked_times
from survengine._data import SurvivalData
from survengine._display import result_repr
from survengine._kaplan_meier import kaplan_meier
from survengine._limits import CONF_TYPES
from survengine._logrank import _score_groups
from survengine._logrank_weights import FlemingHarrington, WeightFunction, weight_function
from survengine._options import ConfType
from survengine._risk_spans import build_risk_spans
from survengine._simulation.design import ARMS, TrialDesign, check_whole, require_design
from survengine._simulation.trial import draw_patients

Weighting = str | FlemingHarrington
_MONTE_CARLO_Z = normal_critical_value(0.95)
_LIMITS = ("estimate", "conf_low", "conf_high")


@dataclass(frozen=True, eq=False)
class RepeatedTrials:
    """What happened over `repeats` trials. Monte Carlo intervals are always at 95%."""

    design: TrialDesign
    repeats: int
    conf_level: float
    notices: tuple[Notice, ...]
    _times: FloatArray = field(repr=False)
    _weightings: tuple[Weighting, ...] = field(repr=False)
    _curves: FloatArray = field(repr=False)  # _LIMITS by trial by arm by time
    _p_values: FloatArray = field(repr=False)  # trial by weighting

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each arm and time, with the `bias` and `coverage` of Kaplan-Meier.

        `bias` is over the `n_estimates` trials that had an estimate at that time, and `coverage`
        over the `n_intervals` that had an interval.
        """
        estimate, low, high = self._curves.reshape(len(_LIMITS), self.repeats, -1)
        truth = self._truth()
        n_estimates, n_intervals = (np.isfinite(x).sum(axis=0) for x in (estimate, low))
        mean = np.nansum(estimate, axis=0) / _or_nan(n_estimates)
        variance = np.nansum((estimate - mean) ** 2, axis=0) / _or_nan(n_estimates - 1)
        margin = _MONTE_CARLO_Z * np.sqrt(variance / _or_nan(n_estimates))
        covered = ((low <= truth) & (truth <= high)).sum(axis=0)
        return pd.DataFrame(
            {
                "arm": np.repeat(ARMS, len(self._times)),
                "time": np.tile(self._times, len(ARMS)),
                "truth": truth,
                "n_estimates": n_estimates,
                "mean_estimate": mean,
                "bias": mean - truth,
                "bias_conf_low": mean - truth - margin,
                "bias_conf_high": mean - truth + margin,
                "n_intervals": n_intervals,
                **_wilson("coverage", covered, n_intervals),
            }
        )

    def power(self) -> pd.DataFrame:
        """For each weighting, the share of all trials with p < 1 - conf_level.

        That is the test's size when the arms share one curve. A trial that cannot be tested
        counts as not significant.
        """
        significant = (self._p_values < 1 - self.conf_level).sum(axis=0)
        return pd.DataFrame(
            {
                "weighting": list(self._weightings),
                "n_significant": significant,
                "n_untestable": np.isnan(self._p_values).sum(axis=0),
                **_wilson("power", significant, np.full(len(significant), self.repeats)),
            }
        )

    def estimates(self) -> pd.DataFrame:
        """Every trial's estimate and interval, for each arm and time."""
        trial, arm, time = np.indices(self._curves.shape[1:]).reshape(3, -1)
        limits = self._curves.reshape(len(_LIMITS), -1).copy()
        return pd.DataFrame(
            {
                "trial": trial + 1,
                "arm": pd.Categorical.from_codes(arm, pd.Index(ARMS)),
                "time": self._times[time],
                "truth": np.tile(self._truth(), self.repeats),
                **dict(zip(_LIMITS, limits, strict=True)),
            }
        )

    def _truth(self) -> FloatArray:
        return self.design.survival(self._times).to_numpy(np.float64).T.ravel()


def repeat_trials(
    design: TrialDesign,
    times: ArrayLike,
    *,
    seed: int,
    repeats: int = 1000,
    weightings: Sequence[Weighting] = ("logrank",),
    ignore_entry: bool = False,
    conf_type: ConfType = "log",
    conf_level: float = 0.95,
    progress: Callable[[int], object] | None = None,
) -> RepeatedTrials:
    """Draw and analyse many trials, of which the first is `simulate_trial(design, seed=seed)`.

    Parameters
    ----------
    design : TrialDesign
        The trial's size, timing and true effect.
    times : array-like
        When survival is estimated.
    seed : int
        Fixes the random numbers.
    repeats : int
        The number of trials.
    weightings : sequence
        The tests to make, each a `weighting` of `logrank_test`.
    ignore_entry : bool
        Make the mistake of counting late entrants as at risk from time 0.
    conf_type : {"log", "log-log", "plain"}
        The scale on which the interval is symmetric.
    conf_level : float
        The level of the intervals, between 0 and 1.
    progress : callable, optional
        It is called with the number of trials done.

    Returns
    -------
    RepeatedTrials
        How the estimates and tests behaved over the trials.

    Examples
    --------
    >>> design = se.TrialDesign(100, control_median=12, accrual=6, follow_up=12)
    >>> done = []
    >>> trials = se.repeat_trials(design, [6], seed=1, repeats=20, progress=done.append)
    >>> done[-1]
    20
    """
    require_design(design)
    check_whole(seed, "seed", least=0)
    check_whole(repeats, "repeats", least=1)
    check_choice(conf_type, "conf_type", CONF_TYPES)
    normal_critical_value(conf_level)
    check_flag(ignore_entry, "ignore_entry")
    if progress is not None and not callable(progress):
        raise SurvivalError(f"progress is {progress!r}. Give a function, or leave it out.")
    if isinstance(weightings, Weighting) or not pd.api.types.is_list_like(weightings):
        raise SurvivalError(f"weightings is {weightings!r}. Give a list, such as ['logrank'].")
    asked, chosen = read_asked_times(times), tuple(weightings)
    weights = [weight_function(weighting) for weighting in chosen]
    curves = np.full((len(_LIMITS), repeats, len(ARMS), len(asked)), np.nan)
    p_values = np.full((repeats, len(weights)), np.nan)
    for repeat in range(repeats):
        patients = draw_patients(design, seed, repeat)
        treated = patients.treated[patients.seen]
        if len(treated):
            data = patients.data(with_entry=design.entry_delay > 0 and not ignore_entry)
            p_values[repeat] = _p_values(data, treated, weights)
            for arm in np.unique(treated):
                part = data.subset(treated == arm)
                curve = kaplan_meier(part, conf_type=conf_type, conf_level=conf_level)
                estimate, _, low, high = curve._steps_at(asked)
                curves[:, repeat, int(arm)] = estimate, low, high
        if progress is not None:
            progress(repeat + 1)
    notices = _notices(curves, p_values)
    return RepeatedTrials(
        design, repeats, float(conf_level), notices, asked, chosen, curves, p_values
    )


def _p_values(data: SurvivalData, treated: BoolArray, weights: list[WeightFunction]) -> FloatArray:
    """As from `logrank_test`, with the risk sets laid out once for all the weightings."""
    spans = build_risk_spans(data)
    codes = treated[spans.rows].astype(np.intp)
    statistics = np.full(len(weights), np.nan)
    for place, weigh in enumerate(weights):
        scores = _score_groups(spans, codes, len(ARMS), weigh(spans))
        if variance := scores.covariance[0, 0]:
            statistics[place] = scores.score[0] ** 2 / variance
    p_values: FloatArray = special.chdtrc(1, statistics)
    return p_values


def _notices(curves: FloatArray, p_values: FloatArray) -> tuple[Notice, ...]:
    notices = []
    trials = f"of the {len(p_values):,} trials"
    if untestable := np.isnan(p_values).any(axis=1).sum():
        message = (
            f"In {untestable:,} {trials}, at least one test could not be done, because too few "
            "events happened while both arms were at risk. These count as not significant."
        )
        notices.append(Notice(message, "untestable_trials"))
    if incomplete := np.isnan(curves).any(axis=(0, 2, 3)).sum():
        message = (
            f"In {incomplete:,} {trials}, an arm had no one left at one of the times. Bias and "
            "coverage there are over the trials that had an estimate or an interval."
        )
        notices.append(Notice(message, "inestimable_trials"))
    return tuple(notices)


def _wilson(name: str, hits: IntArray, tries: IntArray) -> dict[str, FloatArray]:
    """A proportion with Wilson's interval, which stays honest at none and at all."""
    n = _or_nan(tries)
    share, pull = hits / n, _MONTE_CARLO_Z**2 / n
    centre = (share + pull / 2) / (1 + pull)
    margin = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return {
        name: share,
        f"{name}_conf_low": np.where(share == 0, 0, centre - margin),
        f"{name}_conf_high": np.where(share == 1, 1, centre + margin),
    }


def _or_nan(counts: IntArray) -> FloatArray:
    return np.where(counts > 0, counts, np.nan)
