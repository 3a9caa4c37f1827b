"""The topic "Hazard ratios" of Cox regression."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.ui import common_controls
from survdash.ui.topics.cox_covariates import choose_covariates


def draw_choices(cohort: Cohort) -> None:
    choose_covariates(cohort)
    common_controls.methods()
