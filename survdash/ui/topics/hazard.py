"""The smoothed and the piecewise-constant hazard."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.hazard.figures import shows_bands
from survdash.sections.hazard.wording import KERNEL_NAMES
from survdash.ui import common_controls, controls, state, typed_times
from survdash.ui.topics.rates import choose_scale

RULES = {
    "shared": "Same for all groups",
    "global": "Best for each group",
    "local": "Varying with time",
}


def draw_choices(cohort: Cohort) -> None:
    plan = state.plan()
    typed_times.one(
        "Bandwidth",
        "hazard.bandwidth",
        help="How far the smoothing reaches on each side. "
        "Larger is smoother, and may hide a real peak.",
    )
    typed_times.one(
        "Interval width",
        "hazard.width",
        help="The length of each step of the piecewise hazard.",
    )
    controls.checkbox("Confidence bands", "hazard.bands", default=shows_bands(cohort, plan))
    typed_times.several("Report at times", "hazard.report_times")
    if fold := controls.fold("Smoothing"):
        with fold:
            controls.select(
                "Automatic bandwidth",
                "hazard.bandwidth_rule",
                RULES,
                disabled=plan.hazard.bandwidth is not None,
                help="Used while the Bandwidth box is empty. With a bandwidth for each group, one "
                "curve may look bumpier than another for that reason alone.",
            )
            kernels = {key: name.capitalize() for key, name in KERNEL_NAMES.items()}
            controls.select("Kernel", "hazard.kernel", kernels)
            typed_times.one(
                "Smooth up to", "hazard.end", help="By default, until 10 patients remain at risk."
            )
    if fold := controls.fold("Unit of the rate"):
        with fold:
            choose_scale(cohort)
    common_controls.time_axis(cohort)
    common_controls.methods()
