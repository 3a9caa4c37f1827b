"""With delayed entry, the start from which no group runs out of patients too soon."""

from __future__ import annotations

import re

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.sections.blocks.section import Note, Section

_GAP = "No one is left at risk"
_PROPOSAL = re.compile(r"A later start, such as (\S+),")


def is_spoiled_by_a_gap(section: Section) -> bool:
    return any(isinstance(block, Note) and _GAP in block.text for block in section.blocks)


@per_cohort
def later_start(cohort: Cohort) -> float | None:
    """The latest that the groups' notices propose, unless it loses a group or most patients."""
    if cohort.intervals is not None or cohort.data.entry is None:
        return None
    notices = (
        notice for data in cohort.groups.values() for notice in se.kaplan_meier(data).notices
    )
    proposed = [float(found[1]) for notice in notices if (found := _PROPOSAL.search(notice))]
    if not proposed:
        return None
    start = max(proposed)
    kept = np.average(cohort.data.time > start, weights=cohort.data.weight)
    all_stay = all(data.time.max() > start for data in cohort.groups.values())
    return start if all_stay and kept >= 0.5 else None
