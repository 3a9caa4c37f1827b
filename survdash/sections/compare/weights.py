"""The figure of the weight that a test gives to each event time."""

from __future__ import annotations

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Chart, Layer, Line, Marks
from survdash.sections.shared.tests.chosen import ChosenTest, compared

MOST_DOTS = 60
WEIGHT_AXIS = Axis("Relative weight", 0, 1.08, (0, 0.5, 1), ("0", "0.5", "1"))


@per_cohort
def _layers(cohort: Cohort, chosen: ChosenTest) -> tuple[Layer, ...]:
    found = se.logrank_weights(
        compared(cohort, chosen.strata).rows.data, weighting=chosen.weighting
    )
    time, weight = found["time"].to_numpy(), found["weight"].to_numpy()
    weight = weight / (weight.max() or 1.0)
    line = Line(time, weight, "Weight")
    return (line, Marks(time, weight, "Weight")) if len(time) <= MOST_DOTS else (line,)


def weights_chart(cohort: Cohort, plan: Plan, chosen: ChosenTest) -> Chart:
    caption = (
        f"The weight that the {chosen.family} test gives to each event time, as a share of the "
        "largest."
    )
    if chosen.strata:
        caption += " These are for all strata together; the test forms them within each."
    return Chart(
        "test-weights",
        axes.time_axis(cohort, plan)[0],
        WEIGHT_AXIS,
        _layers(cohort, chosen),
        title=f"{words.capitalised(chosen.family)} weights",
        caption=caption,
        small=True,
    )
