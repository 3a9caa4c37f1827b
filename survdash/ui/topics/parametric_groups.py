"""The topic "Compare groups" of Parametric models."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.parametric import groups
from survdash.ui import controls, state, typed_times
from survdash.ui.topics.parametric import FAMILIES, extrapolation, folds


def draw_choices(cohort: Cohort) -> None:
    controls.select("Family", "parametric.family", FAMILIES)
    path, quantity = "parametric.test_quantity", groups.tested_quantity(cohort, state.plan())
    options = groups.quantities(cohort, state.plan())
    controls.select_value("Compare", path, quantity, options, lambda new: state.choose(path, new))
    if quantity == "survival":
        typed_times.one("At time", "parametric.test_time")
    extrapolation()
    folds(cohort)
