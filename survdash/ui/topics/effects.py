"""Size of the effect."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.blocks import words
from survdash.sections.effects import effect_times
from survdash.ui import common_controls, state, typed_times


def time_box(label: str, path: str, in_use: float, explanation: str) -> None:
    """An empty box shows the automatic time that stands in for it."""
    placeholder = f"{words.trimmed(in_use)} (automatic)"
    typed_times.one(label, path, placeholder=placeholder, help=explanation)


def draw_choices(cohort: Cohort) -> None:
    when = effect_times(cohort, state.plan())
    common_controls.reference_group(cohort)
    why = "The restricted mean counts time up to here. Every group must be followed this long."
    time_box("Horizon", "effects.horizon", when.horizon, why)
    if len(cohort.labels) > 1:
        why = "The time at which the heights of the curves are compared."
        time_box("Survival at", "effects.time", when.time, why)
    if cohort.data.entry is not None or state.plan().effects.start is not None:
        why = "Results describe patients still event-free then. Start later if few had entered."
        time_box("Start", "effects.start", when.start, why)
    common_controls.time_axis(cohort)
    common_controls.methods()
