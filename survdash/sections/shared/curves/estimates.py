"""Each group's curve by any estimator, behind one face, computed once per cohort."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import survengine as se
from survdash.cohort.cohort import Cohort, each_group, per_cohort
from survdash.errors import InputError
from survdash.notices.message import Message, advised
from survdash.once import once
from survdash.plan.curves import View
from survdash.plan.methods import Methods
from survdash.sections.blocks.section import Note

_FAMILY_LABELS = {
    "exponential": "exponential",
    "weibull": "Weibull",
    "gamma": "gamma",
    "lognormal": "log-normal",
    "loglogistic": "log-logistic",
    "gompertz": "Gompertz",
    "inverse-gaussian": "inverse Gaussian",
    "pareto": "Pareto",
    "generalised-gamma": "generalised gamma",
}
FAMILY_NAMES = {family: _FAMILY_LABELS[family] for family in se.FAMILY_NAMES}
ESTIMATOR_NAMES = {"kaplan-meier": "Kaplan-Meier", "nelson-aalen": "Nelson-Aalen", **FAMILY_NAMES}
HAZARD_VIEWS = ("cumulative-hazard", "log-minus-log")


@dataclass(frozen=True, eq=False)
class StepEstimate:
    survival: se.SurvivalCurve
    methods: Methods
    # Without it, the cumulative hazard follows from survival.
    own_hazard: se.CumulativeHazardCurve | None = None

    @once
    def hazard(self) -> se.CumulativeHazardCurve:
        return self.own_hazard or self.survival.cumulative_hazard()

    @property
    def notices(self) -> tuple[se.Notice, ...]:
        return self.survival.notices

    @once
    def quartiles(self) -> tuple[se.Estimate, ...]:
        rule = self.methods.quantile_rule
        return tuple(self.survival.quantile(p, rule=rule) for p in (0.25, 0.5, 0.75))

    def at(self, times: ArrayLike, view: View) -> pd.DataFrame:
        return _in_view((self.hazard if view in HAZARD_VIEWS else self.survival).at(times), view)

    def steps(self, view: View) -> pd.DataFrame:
        return _in_view((self.hazard if view in HAZARD_VIEWS else self.survival).to_frame(), view)


@dataclass(frozen=True, eq=False)
class ModelEstimate:
    fit: se.ParametricFit

    @property
    def notices(self) -> tuple[se.Notice, ...]:
        return self.fit.notices

    @once
    def quartiles(self) -> tuple[se.Estimate, ...]:
        return tuple(self.fit.quantile(p) for p in (0.25, 0.5, 0.75))

    def at(self, times: ArrayLike, view: View) -> pd.DataFrame:
        values = self.fit.cumulative_hazard(times) if view in HAZARD_VIEWS else self.fit.at(times)
        return _in_view(values, view)


GroupEstimate = StepEstimate | ModelEstimate


@dataclass(frozen=True, eq=False)
class Estimates:
    """A group that cannot be estimated is missing from `by_group`, and a note says why."""

    by_group: dict[str, GroupEstimate]
    notes: tuple[Note, ...]


def _in_view(values: pd.DataFrame, view: View) -> pd.DataFrame:
    """Tables of the log-minus-log view hold the cumulative hazard; only the figure takes logs."""
    if view != "incidence":
        return values
    return values.assign(
        estimate=1 - values["estimate"],
        conf_low=1 - values["conf_high"],
        conf_high=1 - values["conf_low"],
    )


@per_cohort
def kept_fits(cohort: Cohort, conf_level: float) -> dict[tuple[str, int], se.ParametricFit | str]:  # noqa: ARG001
    """The fits so far, by family and the group's place, or why there is none.

    They are slow to make, so they share one entry of the cache, which any use keeps fresh.
    """
    return {}


def check_estimators(*estimators: str) -> None:
    for estimator in estimators:
        if estimator not in ESTIMATOR_NAMES:
            known = ", ".join(ESTIMATOR_NAMES)
            raise InputError(
                advised(f"There is no estimator '{estimator}'.", f"Choose one of: {known}.")
            )


def group_fit(cohort: Cohort, family: str, label: str, conf_level: float) -> se.ParametricFit | str:
    """One group's fit, or the reason why there is none."""
    kept, place = kept_fits(cohort, conf_level), cohort.labels.index(label)
    if (family, place) not in kept:
        data = cohort.parts[place]
        try:
            kept[family, place] = se.fit_parametric(data, family, conf_level=conf_level)
        except se.SurvivalError as error:
            kept[family, place] = str(error)
    return kept[family, place]


def _estimate(cohort: Cohort, label: str, estimator: str, methods: Methods) -> GroupEstimate:
    level = methods.conf_level
    if estimator == "kaplan-meier":
        curves = each_group(cohort, se.kaplan_meier, conf_type=methods.conf_type, conf_level=level)
        return StepEstimate(curves[label], methods)
    if estimator == "nelson-aalen":
        variance = methods.hazard_variance
        hazard = each_group(cohort, se.nelson_aalen, variance=variance, conf_level=level)[label]
        return StepEstimate(hazard.survival(conf_type=methods.conf_type), methods, hazard)
    fit = group_fit(cohort, estimator, label, level)
    if isinstance(fit, str):
        raise se.SurvivalError(fit)
    return ModelEstimate(fit)


@per_cohort
def estimates(cohort: Cohort, estimator: str, methods: Methods) -> Estimates:
    by_group, notes = {}, []
    for label in cohort.labels:
        prefix = f"{label}: " if cohort.group_title else ""
        try:
            by_group[label] = _estimate(cohort, label, estimator, methods)
        except se.SurvivalError as error:
            name = ESTIMATOR_NAMES.get(estimator, estimator)
            notes.append(Note(f"{prefix}No {name} curve. {error}", "problem"))
        else:
            notes += [Note(Message(prefix, notice)) for notice in by_group[label].notices]
    return Estimates(by_group, tuple(notes))


@per_cohort
def observed_spans(cohort: Cohort) -> dict[str, tuple[float, float]]:
    """From each group's first entry to its last follow-up."""
    return {
        label: (0.0 if data.entry is None else float(np.min(data.entry)), float(data.time.max()))
        for label, data in cohort.groups.items()
    }


def is_extrapolated(cohort: Cohort, label: str, time: float) -> bool:
    """Whether a model's quantile lies outside the group's follow-up."""
    first, last = observed_spans(cohort)[label]
    return time < first or time > last
