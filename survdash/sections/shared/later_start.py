"""With delayed entry, the start from which no group runs out of patients too soon."""

from __future__ import annotations

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import code_of
from survdash.sections.blocks.section import Note, Section

_GAP = "risk_set_empties"


def is_spoiled_by_a_gap(section: Section) -> bool:
    return any(isinstance(block, Note) and code_of(block.text) == _GAP for block in section.blocks)


@per_cohort
def later_start(cohort: Cohort) -> float | None:
    """The latest that the groups' notices propose, unless it loses a group or most patients."""
    if cohort.intervals is not None or cohort.data.entry is None:
        return None
    notices = (
        notice for data in cohort.groups.values() for notice in se.kaplan_meier(data).notices
    )
    proposed = [notice.values["later_start"] for notice in notices if notice.code == _GAP]
    if not proposed:
        return None
    start = max(proposed)
    kept = np.average(cohort.data.time > start, weights=cohort.data.weight)
    all_stay = all(data.time.max() > start for data in cohort.groups.values())
    return start if all_stay and kept >= 0.5 else None
