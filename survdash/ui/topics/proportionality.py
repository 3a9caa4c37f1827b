"""Ratios of cumulative hazards over time."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.sections.proportionality import proportionality_section
from survdash.ui import common_controls
from survdash.ui.topics import Topic


def _choices(cohort: Cohort) -> None:
    common_controls.reference_group(cohort)
    common_controls.time_axis(cohort)
    common_controls.methods()


TOPIC = Topic("Proportionality", proportionality_section, _choices)
