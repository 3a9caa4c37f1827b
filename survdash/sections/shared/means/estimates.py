"""Restricted means, and the notes on them."""

from __future__ import annotations

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.sections.blocks.section import Note

_PROBLEMS = ("past_follow_up", "no_one_at_start")


@per_cohort
def restricted_means(
    cohort: Cohort,
    start: float | None,
    horizon: float,
    conf_level: float,
    *,
    any_event: bool = False,
) -> se.GroupEffects:
    return se.compare_restricted_means(
        cohort.any_event if any_event else cohort.data,
        cohort.group,
        horizon,
        reference=cohort.reference,
        start=start,
        conf_level=conf_level,
    )


def notes_of(notices: tuple[se.Notice, ...]) -> list[Note]:
    return [Note(n, "problem" if n.code in _PROBLEMS else "notice") for n in notices]
