"""Round times for when the user names none."""

from __future__ import annotations

import math

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.sections.blocks import axes
from survdash.sections.shared.curves.estimates import observed_spans

ENOUGH_AT_RISK = 10


def shared_span(cohort: Cohort) -> tuple[float, float]:
    """From the last group's first entry to the end of the shortest follow-up."""
    firsts, lasts = zip(*observed_spans(cohort).values(), strict=True)
    return max(firsts), min(lasts)


def round_between(start: float, end: float, unit: str | None, intervals: int) -> float:
    """The latest round time after `start` that is no later than `end`."""
    step = axes.round_step(end - start, intervals, unit)
    rounded = float(f"{math.floor(end / step + 1e-9) * step:.12g}")
    return rounded if rounded > start else end


@per_cohort
def _well_followed_until(cohort: Cohort) -> float:
    """While every group keeps 10 at risk, or a quarter of its most if that is fewer."""
    ends = []
    for data in cohort.groups.values():
        steps = se.kaplan_meier(data).to_frame()
        enough = min(ENOUGH_AT_RISK, steps["n_risk"].max() / 4)
        ends.append(float(np.max(steps["time"][steps["n_risk"] >= enough])))
    return min(ends)


def default_horizon(cohort: Cohort, start: float) -> float:
    """Inside every group's follow-up, if any time after `start` is."""
    ends = (_well_followed_until(cohort), shared_span(cohort)[1], cohort.last_time, start + 1)
    end = next(end for end in ends if end > start)
    return round_between(start, end, cohort.unit, 12)


def part_way(cohort: Cohort, start: float, end: float, share: float) -> float:
    """A round time at most `share` of the way from `start` to `end`."""
    return round_between(start, start + share * (end - start), cohort.unit, 4)
