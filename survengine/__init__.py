"""Survival estimation on numpy, scipy and pandas. The names in `__all__` are the public API."""

from survengine._actuarial import ActuarialTable, actuarial_table
from survengine._base import Estimate, Notice, SurvivalError
from survengine._baseline import BaselineSummary, baseline_summary
from survengine._competing.gray import GrayResult, GrayTest, gray_test
from survengine._competing.incidence import (
    CumulativeIncidence,
    IncidenceCurve,
    cumulative_incidence,
)
from survengine._cox.fit import CoxFit, fit_cox
from survengine._cox.prediction import predicted_survival
from survengine._cox.proportional import ProportionalHazardsTest, proportional_hazards_test
from survengine._cox.residuals import (
    MartingaleResiduals,
    SchoenfeldResiduals,
    martingale_residuals,
    schoenfeld_residuals,
)
from survengine._cumulative_hazard_ratio import CumulativeHazardRatio, cumulative_hazard_ratio
from survengine._curve import CumulativeHazardCurve, SurvivalCurve
from survengine._data import SurvivalData
from survengine._effects import GroupEffects, compare_restricted_means, compare_survival_at
from survengine._event_rates import EventRates, event_rates
from survengine._hazard.piecewise import PiecewiseHazard, piecewise_hazard
from survengine._hazard.smoothed import SmoothedHazard, smoothed_hazard
from survengine._interval_data import IntervalData
from survengine._kaplan_meier import conditional_survival, kaplan_meier, median_follow_up
from survengine._logrank import LogRankResult, logrank_test
from survengine._logrank_crossing import CrossingResult, crossing_curves
from survengine._logrank_pairs import PairwiseResult, pairwise_tests
from survengine._logrank_trend import TrendResult, trend_test
from survengine._logrank_weights import FlemingHarrington, logrank_weights
from survengine._nelson_aalen import nelson_aalen
from survengine._parametric import FAMILY_NAMES, ParametricFit, fit_parametric
from survengine._parametric.comparisons import ParametricTest, likelihood_ratio_test, wald_test
from survengine._parametric.distribution import Distribution, distribution
from survengine._parametric.likelihood import LikelihoodTerms, likelihood_terms
from survengine._parametric.profile import ProfileLikelihood, profile_likelihood
from survengine._period_life_table import PeriodLifeTable, period_life_table
from survengine._restricted_mean import (
    ResidualLife,
    RestrictedMean,
    restricted_mean,
    restricted_mean_residual_life,
)
from survengine._risk_table import risk_table
from survengine._simulation.design import TrialDesign
from survengine._simulation.study import RepeatedTrials, repeat_trials
from survengine._simulation.trial import SimulatedTrial, simulate_trial
from survengine._subgroups import SubgroupHazardRatios, subgroup_hazard_ratios
from survengine._terms import Interaction, Spline
from survengine._thin_tail import ThinTail, thin_tail
from survengine._turnbull import QuantileRange, TurnbullCurve, turnbull
from survengine._working import CurveWorking, LogRankWorking, curve_working, logrank_working

__all__ = [
    "FAMILY_NAMES",
    "ActuarialTable",
    "BaselineSummary",
    "CoxFit",
    "CrossingResult",
    "CumulativeHazardCurve",
    "CumulativeHazardRatio",
    "CumulativeIncidence",
    "CurveWorking",
    "Distribution",
    "Estimate",
    "EventRates",
    "FlemingHarrington",
    "GrayResult",
    "GrayTest",
    "GroupEffects",
    "IncidenceCurve",
    "Interaction",
    "IntervalData",
    "LikelihoodTerms",
    "LogRankResult",
    "LogRankWorking",
    "MartingaleResiduals",
    "Notice",
    "PairwiseResult",
    "ParametricFit",
    "ParametricTest",
    "PeriodLifeTable",
    "PiecewiseHazard",
    "ProfileLikelihood",
    "ProportionalHazardsTest",
    "QuantileRange",
    "RepeatedTrials",
    "ResidualLife",
    "RestrictedMean",
    "SchoenfeldResiduals",
    "SimulatedTrial",
    "SmoothedHazard",
    "Spline",
    "SubgroupHazardRatios",
    "SurvivalCurve",
    "SurvivalData",
    "SurvivalError",
    "ThinTail",
    "TrendResult",
    "TrialDesign",
    "TurnbullCurve",
    "actuarial_table",
    "baseline_summary",
    "compare_restricted_means",
    "compare_survival_at",
    "conditional_survival",
    "crossing_curves",
    "cumulative_hazard_ratio",
    "cumulative_incidence",
    "curve_working",
    "distribution",
    "event_rates",
    "fit_cox",
    "fit_parametric",
    "gray_test",
    "kaplan_meier",
    "likelihood_ratio_test",
    "likelihood_terms",
    "logrank_test",
    "logrank_weights",
    "logrank_working",
    "martingale_residuals",
    "median_follow_up",
    "nelson_aalen",
    "pairwise_tests",
    "period_life_table",
    "piecewise_hazard",
    "predicted_survival",
    "profile_likelihood",
    "proportional_hazards_test",
    "repeat_trials",
    "restricted_mean",
    "restricted_mean_residual_life",
    "risk_table",
    "schoenfeld_residuals",
    "simulate_trial",
    "smoothed_hazard",
    "subgroup_hazard_ratios",
    "thin_tail",
    "trend_test",
    "turnbull",
    "wald_test",
]
