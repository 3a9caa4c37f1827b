"""Ratios of cumulative hazards over time."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.ui import common_controls


def draw_choices(cohort: Cohort) -> None:
    common_controls.reference_group(cohort)
    common_controls.time_axis(cohort)
    common_controls.methods()
