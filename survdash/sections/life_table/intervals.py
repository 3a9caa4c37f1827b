"""The life table's intervals, when the user has chosen none."""

from __future__ import annotations

import math

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.sections.blocks import axes, words
from survdash.sections.shared.curves.estimates import observed_spans

INTERVALS = 15
PARTS = 5
MOST_DIVISIONS = 12
# Equal intervals are given up only for a median that is this many times too long or too short.
# Division then goes on until the median is near that of Kaplan-Meier.
WRONG_FACTOR = 2.0
NEAR_FACTOR = 1.25
# As shares of the first event time, and of the Kaplan-Meier median.
EARLIEST = 0.95
NARROWEST = 0.01


@per_cohort
def automatic_boundaries(cohort: Cohort) -> tuple[float, ...]:
    """Equal round intervals, divided further wherever that width would misplace a median."""
    first = min(start for start, _ in observed_spans(cohort).values())
    width = axes.round_step(cohort.last_time - first or 1.0, INTERVALS, cohort.unit)
    edges = _steps(width * math.floor(first / width), cohort.last_time + 2 * width, width)
    for data in cohort.groups.values():
        edges = _refined(edges, data, cohort.unit)
    return tuple(edges)


def automatic_widths(cohort: Cohort) -> str:
    """Such as "200", or "10 to 200"."""
    edges = np.array(automatic_boundaries(cohort))
    widths = np.diff(edges)[edges[:-1] <= cohort.last_time]
    return " to ".join(dict.fromkeys(map(words.trimmed, (widths.min(), widths.max()))))


def _steps(start: float, end: float, width: float) -> list[float]:
    """Rounded, so that the third step of 0.1 is 0.3."""
    count = math.ceil((end - start) / width - 1e-9)
    return [float(f"{start + k * width:.14g}") for k in range(count)]


def _refined(edges: list[float], data: se.SurvivalData, unit: str | None) -> list[float]:
    if not data.n_events:
        return edges
    median = se.kaplan_meier(data).quantile(0.5, rule="first").value
    event_times = data.time[data.event if data.weight is None else data.event & (data.weight > 0)]
    first_event, last = float(event_times.min()), float(data.time.max())
    # Times in whole numbers may stand for whole intervals, as in a textbook's table.
    finest = 1.0 if (event_times % 1 == 0).all() else 0.0
    target = last if math.isnan(median) else median
    for division in range(MOST_DIVISIONS):
        interpolated = se.actuarial_table(data, boundaries=edges).median.value
        factor = NEAR_FACTOR if division else WRONG_FACTOR
        misplaced = interpolated > last or interpolated < EARLIEST * first_event
        misplaced |= interpolated > median * factor or interpolated < median / factor
        at = int(np.searchsorted(edges, target, side="right"))
        start, end = edges[at - 1], edges[at]
        if not misplaced or end - start <= max(finest, NARROWEST * (target or last or end)):
            break
        width = max(finest, axes.round_step(end - start, PARTS, unit))
        edges = [*edges[: at - 1], *_steps(start, end, width), *edges[at:]]
    return edges
