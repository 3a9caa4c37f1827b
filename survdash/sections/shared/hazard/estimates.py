"""Each group's hazard, computed once per cohort."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, each_group, per_cohort
from survdash.notices.message import labelled
from survdash.plan import Plan
from survdash.plan.hazard import Bandwidth, Kernel
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.section import Note

REPORTED_INTERVALS = 6
# Widths do not depend on the confidence level. The usual one lets their fits serve twice.
_ANY_LEVEL = 0.95

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Hazards(Generic[Result]):
    """A group that cannot be estimated is missing from `by_group`, and a note says why."""

    by_group: dict[str, Result]
    notes: tuple[Note, ...]


def _notes(cohort: Cohort, messages: Mapping[str, tuple[str, ...]]) -> tuple[Note, ...]:
    """What holds for several groups is said once."""
    groups: dict[str, list[str]] = {}
    for label, said in messages.items():
        for message in said:
            groups.setdefault(message, []).append(label)
    return tuple(
        Note(labelled(words.listed(labels), message) if cohort.group_title else message)
        for message, labels in groups.items()
    )


@per_cohort
def _smoothed(
    cohort: Cohort, kernel: Kernel, bandwidth: Bandwidth, end: float | None, level: float
) -> Hazards[se.SmoothedHazard]:
    results = each_group(
        cohort, se.smoothed_hazard, kernel=kernel, bandwidth=bandwidth, end=end, conf_level=level
    )
    return Hazards(
        {label: result for label, result in results.items() if not math.isnan(result.end)},
        _notes(cohort, {label: result.notices for label, result in results.items()}),
    )


def bandwidth_of(curve: se.SmoothedHazard) -> float:
    return float(curve.to_frame()["bandwidth"].iloc[0])


@per_cohort
def _shared_bandwidth(cohort: Cohort, kernel: Kernel, end: float | None) -> Bandwidth:
    own = _smoothed(cohort, kernel, "global", end, _ANY_LEVEL)
    if len(own.by_group) < 2:
        return "global"
    # These curves are not drawn, so one point of each is enough.
    firsts = (curve.at(curve.start) for curve in own.by_group.values())
    typical = statistics.geometric_mean(first["bandwidth"].iloc[0] for first in firsts)
    # No bandwidth exceeds half a curve's range. A very short curve must not roughen all the rest.
    limits = ((curve.end - curve.start) / 2 for curve in own.by_group.values())
    return min([typical, *(limit for limit in limits if limit >= typical / 2)])


def smoothed_alike(
    cohort: Cohort, kernel: Kernel, end: float | None, level: float
) -> Hazards[se.SmoothedHazard]:
    """Curves that are smoothed differently look different, even if the hazards are the same."""
    return _smoothed(cohort, kernel, _shared_bandwidth(cohort, kernel, end), end, level)


def smoothed(cohort: Cohort, plan: Plan) -> Hazards[se.SmoothedHazard]:
    chosen = plan.hazard
    bandwidth = chosen.bandwidth or chosen.bandwidth_rule
    if bandwidth == "shared":
        return smoothed_alike(cohort, chosen.kernel, chosen.end, plan.methods.conf_level)
    return _smoothed(cohort, chosen.kernel, bandwidth, chosen.end, plan.methods.conf_level)


@per_cohort
def _values_at(
    _: Cohort, hazards: Hazards[se.SmoothedHazard], times: tuple[float, ...]
) -> dict[str, pd.DataFrame]:
    return {label: curve.at(times) for label, curve in hazards.by_group.items()}


def values_at(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> dict[str, pd.DataFrame]:
    return _values_at(cohort, smoothed(cohort, plan), times)


@per_cohort
def _piecewise(cohort: Cohort, width: float | None, level: float) -> Hazards[se.PiecewiseHazard]:
    results = {}
    messages: dict[str, tuple[str, ...]] = {}
    for label, data in cohort.groups.items():
        try:
            results[label] = se.piecewise_hazard(data, width=width, conf_level=level)
        except se.SurvivalError as error:
            messages[label] = (f"No piecewise hazard. {error}",)
        else:
            messages[label] = results[label].notices
    return Hazards(results, _notes(cohort, messages))


@per_cohort
def _shared_width(cohort: Cohort) -> float | None:
    """A round width near the groups' own, so that their steps can be compared."""
    own = _piecewise(cohort, None, _ANY_LEVEL).by_group
    frames = [result.to_frame() for result in own.values()]
    widths = [width for frame in frames if (width := (frame["end"] - frame["start"]).max()) > 0]
    if len(widths) < 2:
        return None
    return axes.round_step(statistics.geometric_mean(widths), 1, cohort.unit)


def piecewise(cohort: Cohort, plan: Plan) -> Hazards[se.PiecewiseHazard]:
    return _piecewise(cohort, plan.hazard.width or _shared_width(cohort), plan.methods.conf_level)


def report_times(
    cohort: Cohort, plan: Plan, curves: Mapping[str, se.SmoothedHazard]
) -> tuple[float, ...]:
    """The user's times, or round ones inside the range that all groups share, if there is one."""
    if plan.hazard.report_times or not curves:
        return tuple(sorted(set(plan.hazard.report_times)))
    starts, ends = zip(*((curve.start, curve.end) for curve in curves.values()), strict=True)
    start, end = (max(starts), min(ends)) if max(starts) < min(ends) else (min(starts), max(ends))
    step = axes.round_step(end - start, REPORTED_INTERVALS, cohort.unit)
    multiples = range(math.floor(start / step) + 1, math.ceil(end / step))
    return tuple(float(f"{step * multiple:.12g}") for multiple in multiples)
