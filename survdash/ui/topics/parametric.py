"""Controls that the topics of Parametric models share."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.blocks import words
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.ui import common_controls, controls, typed_times

FAMILIES = {family: words.capitalised(name) for family, name in FAMILY_NAMES.items()}
VIEWS = {"survival": "Survival", "hazard": "Hazard", "cumulative-hazard": "Cumulative hazard"}


def pooling(cohort: Cohort) -> None:
    if len(cohort.labels) > 1:
        controls.checkbox("Pool the groups", "parametric.pooled", help="One fit to all patients.")


def extrapolation() -> None:
    typed_times.one("Extrapolate to", "parametric.extrapolate_to", placeholder="End of follow-up")


def folds(cohort: Cohort) -> None:
    common_controls.time_axis(cohort)
    common_controls.methods()
