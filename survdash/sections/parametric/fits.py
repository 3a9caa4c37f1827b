"""The fits behind the page. Survival curves draws the same ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cache import Results
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.errors import InputError
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note
from survdash.sections.parametric.observed import spans
from survdash.sections.shared.curves.estimates import FAMILY_NAMES, group_fit, kept_fits

LATE_ENTRY = (
    "Patients entered late. Medians, means and tabled survival count from time 0, so they also "
    "rest on the model's shape before the first entry, where there are no data. The figure "
    "starts at the first entry, so it can differ from them."
)
INTERVAL_METHOD = (
    "An event known only to lie between two examinations contributed the probability of that "
    "interval to the likelihood, and examination times were assumed to be unrelated to the event. "
    "Fits were compared with Turnbull's nonparametric estimate."
)


@dataclass(frozen=True, eq=False)
class FamilyFits:
    """One family in every group. Each label is in `by_group` or in `failures`."""

    family: str
    by_group: dict[str, se.ParametricFit]
    failures: dict[str, str]

    @property
    def name(self) -> str:
        return FAMILY_NAMES[self.family]


def check_family(family: str) -> None:
    if family not in FAMILY_NAMES:
        raise InputError(
            advised(f"There is no family '{family}'.", f"Choose one of: {', '.join(FAMILY_NAMES)}.")
        )


def family_fits(cohort: Cohort, family: str, conf_level: float) -> FamilyFits:
    check_family(family)
    tried = {label: group_fit(cohort, family, label, conf_level) for label in cohort.labels}
    return FamilyFits(
        family,
        {label: fit for label, fit in tried.items() if not isinstance(fit, str)},
        {label: reason for label, reason in tried.items() if isinstance(reason, str)},
    )


def unfitted_families(cohort: Cohort, conf_level: float) -> list[str]:
    kept = kept_fits(cohort, conf_level)
    return [
        family
        for family in FAMILY_NAMES
        if any((family, place) not in kept for place in range(len(cohort.labels)))
    ]


@per_cohort
def _pooled(cohort: Cohort) -> Cohort:
    codes = np.zeros(len(cohort.group), np.int8)
    labels: pd.Index = pd.Index([ALL_PATIENTS])
    everyone = pd.Categorical.from_codes(codes, labels)
    return replace(cohort, group=everyone, group_title=None, results=Results())


def as_fitted(cohort: Cohort, plan: Plan) -> Cohort:
    """The cohort with the groups that get a fit each: its own, or one of all patients."""
    return _pooled(cohort) if plan.parametric.pooled and len(cohort.labels) > 1 else cohort


def once_each(cohort: Cohort, texts: Mapping[str, Iterable[str]]) -> list[str]:
    """Each distinct text once, after the names of the groups that it is about."""
    labels_of: dict[str, list[str]] = {}
    for label, own in texts.items():
        for text in own:
            labels_of.setdefault(str(text), []).append(label)

    def named(labels: list[str]) -> str:
        return "In each group" if len(labels) == len(cohort.labels) > 1 else words.listed(labels)

    return [
        f"{named(labels)}: {text}" if cohort.group_title else text
        for text, labels in labels_of.items()
    ]


def failure_texts(cohort: Cohort, fits: FamilyFits) -> list[str]:
    return once_each(cohort, {label: [reason] for label, reason in fits.failures.items()})


def notice_notes(cohort: Cohort, fits: FamilyFits) -> list[Note]:
    """One note for each kind of notice, in which advice common to the groups is given once."""
    by_code: dict[str, dict[str, se.Notice]] = {}
    for label, fit in fits.by_group.items():
        for notice in fit.notices:
            by_code.setdefault(notice.code, {})[label] = notice
    notes = []
    for notices in by_code.values():
        findings = once_each(cohort, {label: [own.finding] for label, own in notices.items()})
        advice = dict.fromkeys(own.advice for own in notices.values() if own.advice)
        notes.append(Note(advised(" ".join(findings), " ".join(advice))))
    return notes


def fit_notes(cohort: Cohort, fits: FamilyFits) -> list[Note]:
    problems = [Note(text, "problem") for text in failure_texts(cohort, fits)]
    notes = problems + notice_notes(cohort, fits)
    if any(spans(cohort)[label][0] > 0 for label in fits.by_group):
        notes.append(Note(LATE_ENTRY))
    return notes


def fitted_to(cohort: Cohort) -> str:
    return "each group" if len(cohort.labels) > 1 else "all patients"


def censoring_methods(cohort: Cohort) -> tuple[str, ...]:
    return () if cohort.intervals is None else (INTERVAL_METHOD,)


def fit_method(cohort: Cohort, fits: FamilyFits, conf_level: float) -> str:
    return (
        f"The {fits.name} model was fitted to {fitted_to(cohort)} by maximum likelihood, with "
        f"{words.trimmed(100 * conf_level)}% confidence intervals by the delta method."
    )
