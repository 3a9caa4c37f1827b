"""Event rates and their ratios."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan.base import DAYS_PER_UNIT
from survdash.sections.blocks import words
from survdash.ui import common_controls, controls, show, state

MULTIPLES = (1, 100, 1_000, 10_000, 100_000)


def choose_scale(cohort: Cohort) -> None:
    multiples = sorted({*MULTIPLES, state.plan().rates.per or 1})
    automatic = {None: "Automatic"}
    controls.select("Events per", "rates.per", automatic | {n: words.count(n) for n in multiples})
    if cohort.unit is None:
        show.caption("For rates per person-year, say on the Data page what the time unit is.")
    else:
        units = {unit: f"Person-{unit}" for unit in DAYS_PER_UNIT}
        controls.select("Person-time in", "rates.unit", automatic | units)


def draw_choices(cohort: Cohort) -> None:
    choose_scale(cohort)
    common_controls.reference_group(cohort)
    common_controls.methods()
