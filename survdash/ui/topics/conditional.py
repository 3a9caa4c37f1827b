"""Conditional survival."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.conditional import conditional_times
from survdash.ui import common_controls, state
from survdash.ui.topics.effects import time_box


def draw_choices(cohort: Cohort) -> None:
    start, horizon = conditional_times(cohort, state.plan())
    why = "Only patients who came through this time without the event are counted."
    time_box("Event-free at", "conditional.start", start, why)
    why = "Survival and the time left are reported up to here, on the original time scale."
    time_box("Horizon", "conditional.horizon", horizon, why)
    common_controls.time_axis(cohort)
    common_controls.methods()
