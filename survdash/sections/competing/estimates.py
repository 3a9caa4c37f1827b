"""The numbers of the Competing risks page, computed once per cohort."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.errors import InputError
from survdash.notices.message import Message, advised, labelled
from survdash.plan import Plan
from survdash.plan.methods import Methods, Ties
from survdash.sections.shared.tests.chosen import compared

NONE_NAMED = (
    "No competing event is named. A competing event rules out the event of interest, as death "
    "rules out a later relapse. Treating it as censoring overstates the risk."
)
RATIO_COLUMNS = ["hazard_ratio", "conf_low", "conf_high", "p_value"]


@dataclass(frozen=True)
class Curve:
    """One of the curves on show."""

    # None is all patients together.
    group: str | None
    cause: str
    label: str
    colour: int

    @property
    def group_label(self) -> str:
        return self.group or ALL_PATIENTS


def causes(cohort: Cohort) -> pd.Categorical:
    if cohort.cause is None:
        raise InputError(Message(NONE_NAMED))
    return cohort.cause


def cause_labels(cohort: Cohort) -> tuple[str, ...]:
    return tuple(map(str, causes(cohort).categories))


def chosen_cause(cohort: Cohort, plan: Plan) -> str:
    labels = cause_labels(cohort)
    return next((label for label in labels if label == plan.competing.cause), labels[0])


def by_group(cohort: Cohort, plan: Plan) -> bool:
    return plan.competing.view == "groups" and len(cohort.labels) > 1


def chosen_group(cohort: Cohort, plan: Plan) -> str | None:
    if cohort.group_title and len(cohort.labels) == 1:
        return cohort.labels[0]
    return plan.competing.group if plan.competing.group in cohort.labels else None


def shown_curves(cohort: Cohort, plan: Plan) -> list[Curve]:
    if by_group(cohort, plan):
        cause = chosen_cause(cohort, plan)
        return [Curve(label, cause, label, place) for place, label in enumerate(cohort.labels)]
    # Causes take the colours after the groups', since a colour means one group everywhere.
    first = len(cohort.labels) if cohort.group_title else 0
    return [
        Curve(chosen_group(cohort, plan), label, label, place)
        for place, label in enumerate(cause_labels(cohort), first)
    ]


def _with_events(data: se.SurvivalData, event: np.ndarray) -> se.SurvivalData:
    return se.SurvivalData(data.time, event, data.entry, data.weight)


@per_cohort
def _parts(cohort: Cohort) -> dict[str | None, tuple[se.SurvivalData, pd.Categorical]]:
    """The data with events of any cause, and the causes, for all patients and for each group."""
    cause = causes(cohort)
    data = _with_events(cohort.data, cause.codes >= 0)
    parts: dict[str | None, tuple[se.SurvivalData, pd.Categorical]] = {None: (data, cause)}
    for code, label in enumerate(cohort.labels):
        rows = cohort.group.codes == code
        parts[label] = data.subset(rows), cause[rows]
    return parts


@per_cohort
def _kept_incidence(cohort: Cohort, *options: object) -> dict[str | None, se.CumulativeIncidence]:  # noqa: ARG001
    """The curves so far. They share one entry of the cache, which many groups would overflow."""
    return {}


@per_cohort
def _kept_kaplan_meier(cohort: Cohort) -> dict[tuple[str | None, str], se.SurvivalCurve]:  # noqa: ARG001
    return {}


def incidence(cohort: Cohort, methods: Methods, group: str | None) -> se.CumulativeIncidence:
    conf_type, conf_level = methods.conf_type, methods.conf_level
    kept = _kept_incidence(cohort, conf_type, conf_level)
    if group not in kept:
        data, cause = _parts(cohort)[group]
        kept[group] = se.cumulative_incidence(
            data, cause, conf_type=conf_type, conf_level=conf_level
        )
    return kept[group]


def kaplan_meier(cohort: Cohort, curve: Curve) -> se.SurvivalCurve:
    """With every other cause censored."""
    kept, key = _kept_kaplan_meier(cohort), (curve.group, curve.cause)
    if key not in kept:
        data, cause = _parts(cohort)[curve.group]
        kept[key] = se.kaplan_meier(_with_events(data, np.asarray(cause == curve.cause)))
    return kept[key]


@per_cohort
def tail_starts(cohort: Cohort) -> dict[str | None, float]:
    """When under 10% remain free of every event, in each group and in all. NaN is never."""
    return {group: se.thin_tail(data).start for group, (data, _) in _parts(cohort).items()}


@per_cohort
def outcome_counts(cohort: Cohort) -> pd.DataFrame:
    """Patients by group (rows) and cause (columns)."""
    cause, size = causes(cohort), len(cause_labels(cohort)) + 1
    cell = cohort.group.codes.astype(np.intp) * size + cause.codes + 1
    counts = np.bincount(cell, cohort.data.weight, len(cohort.labels) * size).reshape(-1, size)
    return pd.DataFrame(counts[:, 1:].astype(np.int64), cohort.labels, cause_labels(cohort))


@per_cohort
def gray(cohort: Cohort, strata: tuple[str, ...]) -> se.GrayResult:
    patients = compared(cohort, strata)
    cause = causes(cohort)[patients.rows.kept]
    data = _with_events(patients.rows.data, cause.codes >= 0) if strata else _parts(cohort)[None][0]
    return se.gray_test(data, cause, patients.group, strata=patients.strata)


@per_cohort
def hazard_ratios(
    cohort: Cohort, strata: tuple[str, ...], ties: Ties, conf_level: float
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A row for each cause and group, and what must be said about the fits."""
    patients = compared(cohort, strata)
    if cohort.reference not in patients.labels:
        raise InputError(
            advised("No patient of the reference group has a stratum.", "Choose another group.")
        )
    data, cause = patients.rows.data, causes(cohort)[patients.rows.kept]
    others = [label for label in patients.labels if label != cohort.reference]
    order = [cohort.reference, *others]
    group = patients.group.set_categories(order)
    covariates = pd.DataFrame({cohort.group_title or "group": group})
    frames, notices = [], list[str]()
    for label in cause_labels(cohort):
        event = np.asarray(cause == label)
        weight = event if data.weight is None else event * data.weight
        events = np.bincount(group.codes, weight, len(order)).astype(np.int64)
        ratios = np.full((len(order), len(RATIO_COLUMNS)), np.nan)
        if others and events.any():
            try:
                fit = se.fit_cox(
                    _with_events(data, event),
                    covariates,
                    ties=ties,
                    strata=patients.strata,
                    conf_level=conf_level,
                )
            except se.SurvivalError as error:
                notices.append(f"{label}: {error}")
            else:
                ratios[1:] = fit.to_frame()[RATIO_COLUMNS].to_numpy()
                notices += [labelled(label, notice) for notice in fit.notices]
        rows = {"cause": label, "group": order, "reference": cohort.reference, "events": events}
        frames.append(pd.DataFrame(rows | dict(zip(RATIO_COLUMNS, ratios.T, strict=True))))
    return pd.concat(frames, ignore_index=True), tuple(notices)
