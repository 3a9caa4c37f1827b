"""The topic "One model" of Parametric models."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.ui import controls, typed_times
from survdash.ui.topics.parametric import FAMILIES, VIEWS, extrapolation, folds, pooling


def draw_choices(cohort: Cohort) -> None:
    controls.select("Family", "parametric.family", FAMILIES)
    controls.select("View", "parametric.view", VIEWS)
    typed_times.several("Report at times", "parametric.report_times")
    typed_times.one("Time already survived", "parametric.given", help="For conditional survival.")
    extrapolation()
    pooling(cohort)
    folds(cohort)
