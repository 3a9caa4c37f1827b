"""Whether the groups plainly have a natural order. Numbers alone may be mere codes."""

from __future__ import annotations

import re

from survdash.cohort.cohort import Cohort
from survdash.intake.cells.headers import Header
from survdash.intake.cells.vocabulary import words

_SCALES = words(
    """stage stadium stade estadio stadio grade grading grad grado dose dosage dosis mg gy score
    ecog karno karnofsky kps ps performance nyha asa gleason figo ajcc iss ipi severity tertile
    quartile quintile decile age year size nodes"""
)
_NUMBERED = re.compile(r"\d|\b(i{1,3}|iv)[abc]?$", re.IGNORECASE)
# "<50", "50-59" and "60+", or the categories of TNM.
_RANKED = re.compile(r"[<>≤≥]|\d ?(?:-|–|to) ?\d|\d\+|^[cp]?[TN][0-4][a-d]?$")


def are_ordered(cohort: Cohort) -> bool:
    """Bands of one column, or numbered steps of a scale such as stage or dose."""
    grouping = cohort.plan.grouping
    if len(grouping.columns) != 1 or not all(map(_NUMBERED.search, cohort.labels)):
        return False
    (column,) = grouping.columns
    if grouping.cut_of(column) or Header.of(column).has(_SCALES):
        return True
    return all(_RANKED.search(label) or Header.of(label).has(_SCALES) for label in cohort.labels)
