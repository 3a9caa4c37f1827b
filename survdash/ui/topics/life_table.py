"""The actuarial life table."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.life_table.intervals import automatic_widths
from survdash.ui import common_controls, controls, state, typed_times

VIEWS = {"survival": "Survival", "hazard": "Hazard", "density": "Density"}


def draw_choices(cohort: Cohort) -> None:
    controls.select("View", "life_table.view", VIEWS)
    typed = any(state.plan().life_table.boundaries)
    typed_times.one(
        "Interval width",
        "life_table.width",
        placeholder="not used" if typed else f"{automatic_widths(cohort)} (automatic)",
        disabled=typed,
    )
    typed_times.several(
        "Or boundaries",
        "life_table.boundaries",
        help="For intervals of unequal width. The first starts at 0. Empty this to use the width.",
    )
    common_controls.time_axis(cohort)
    common_controls.methods()
