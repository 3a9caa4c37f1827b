"""What the hazard is called, and the sentences about it."""

from __future__ import annotations

import math

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.shared.hazard.estimates import bandwidth_of, smoothed, values_at
from survdash.sections.shared.rate_scale import rate_scale

KERNEL_NAMES = {
    "epanechnikov": "Epanechnikov",
    "biweight": "biweight",
    "triweight": "triweight",
    "rectangle": "rectangle",
}
MOST_GROUPS_IN_A_SENTENCE = 4


def rate_unit(cohort: Cohort, plan: Plan) -> str:
    events = "deaths" if cohort.event_name == "died" else "events"
    return f"{events} {rate_scale(cohort, plan).text}"


def by_group(cohort: Cohort) -> str:
    return f", by {cohort.group_title}" if cohort.group_title else ""


def hazard_sentence(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> str | None:
    """An early and a late time, or one time for many groups. A peak would be picked by chance."""
    curves = smoothed(cohort, plan).by_group
    if not times or len(curves) > MOST_GROUPS_IN_A_SENTENCE:
        return None
    quoted = sorted({times[0], times[-1]}) if len(curves) <= 2 else [times[(len(times) - 1) // 2]]
    scale, frames = rate_scale(cohort, plan), values_at(cohort, plan, times)
    sentences: list[str] = []
    for time in quoted:
        parts: list[str] = []
        for label, frame in frames.items():
            columns = (scale.of(frame[name]) for name in ("estimate", "conf_low", "conf_high"))
            value = se.Estimate(*(column[times.index(time)] for column in columns))
            if not math.isnan(value.value):
                unit = "" if sentences or parts else rate_unit(cohort, plan)
                text = words.estimate_text(value, rate, plan.methods.conf_level, unit)
                parts.append(text + (f" for {label}" if cohort.group_title else ""))
        if parts:
            subject = "it" if sentences else "the smoothed hazard"
            when = words.time_text(time, cohort.unit)
            sentences.append(f"At {when} {subject} was {words.listed(parts)}.")
    return " ".join(sentences) or None


def rate(value: float) -> str:
    return words.number(value, 2)


def _bandwidths(cohort: Cohort, plan: Plan) -> list[str]:
    curves = smoothed(cohort, plan).by_group.values()
    return list(dict.fromkeys(words.trimmed(bandwidth_of(curve), 4) for curve in curves))


def bandwidth_caption(cohort: Cohort, plan: Plan) -> str:
    if not plan.hazard.bandwidth and plan.hazard.bandwidth_rule == "local":
        return "The bandwidth varies with time."
    first, *others = _bandwidths(cohort, plan)
    if others:
        return "The groups' bandwidths differ, which alone can make one curve bumpier."
    every = " for every group" if len(smoothed(cohort, plan).by_group) > 1 else ""
    return f"The bandwidth is {first} {cohort.unit or 'time units'}{every}."


def smoothing_method(cohort: Cohort, plan: Plan) -> str:
    chosen = plan.hazard
    used = f"{' or '.join(_bandwidths(cohort, plan))} {cohort.unit or ''}".strip()
    best = "of least estimated mean squared error"
    if chosen.bandwidth:
        bandwidth = f"a fixed bandwidth of {used}"
    elif chosen.bandwidth_rule != "shared":
        bandwidth = f"a {chosen.bandwidth_rule} bandwidth {best}"
    elif len(smoothed(cohort, plan).by_group) == 1:
        bandwidth = f"the bandwidth {best} ({used})"
    else:
        bandwidth = (
            f"a bandwidth of {used} (the geometric mean of the groups' bandwidths {best}, kept "
            "within half of the smoothed range)"
        )
    return (
        f"The hazard was smoothed with the {KERNEL_NAMES[chosen.kernel]} kernel, Müller and Wang's "
        f"boundary correction and {bandwidth}, with pointwise "
        f"{words.trimmed(100 * plan.methods.conf_level)}% score intervals."
    )


def piecewise_method(plan: Plan) -> str:
    return (
        "The piecewise-constant hazard was the number of events over person-time in each "
        f"interval, with exact {words.trimmed(100 * plan.methods.conf_level)}% Poisson intervals."
    )
