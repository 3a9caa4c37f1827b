"""Sentences about the size of the effect."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.shared.curves.tables import value_format
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.event_words import event_noun

MOST_GROUPS_IN_A_SENTENCE = 4
CENSORED = "competing events censored"
FREE_OF_ALL = "Restricted mean time free of every event"


def state_name(cohort: Cohort) -> str:
    # Someone who had a transplant is alive too, but is no longer counted.
    only_deaths = cohort.event_name == "died" and not cohort.has_competing_events
    return "alive" if only_deaths else "event-free"


def time_spent(cohort: Cohort) -> str:
    """Completes "mean time ...". No one is event-free after a competing event."""
    if cohort.has_competing_events:
        return f"to {event_noun(cohort)} ({CENSORED})"
    return state_name(cohort)


def mean_name(cohort: Cohort) -> str:
    if cohort.has_competing_events:
        return f"Restricted mean time {time_spent(cohort)}"
    kind = "survival" if cohort.event_name == "died" else "event-free"
    return f"Restricted mean {kind} time"


def mean_meaning(cohort: Cohort, span: str) -> str:
    if cohort.has_competing_events:
        return (
            f"The restricted mean is the area under the curve {span}. It supposes that "
            f"{event_noun(cohort)} could still follow a competing event, so it overstates the "
            "time that patients spent free of every event."
        )
    return f"The restricted mean is the average time spent {state_name(cohort)} {span}."


def among(cohort: Cohort, start: float | None) -> str:
    """ " among patients still alive at 12 months", or nothing from the origin."""
    if not start:
        return ""
    return f" among patients still {state_name(cohort)} at {words.time_text(start, cohort.unit)}"


def stretch(cohort: Cohort, start: float, end: float) -> str:
    until = words.time_text(end, cohort.unit)
    return f"from {words.time_text(start, cohort.unit)} to {until}" if start else f"up to {until}"


def mean_time(value: float) -> str:
    """Unlike a median, a mean is never "not reached", and a difference can be negative."""
    return words.number(value, 3)


def gap_format(plan: Plan) -> words.Format:
    """A difference of two probabilities, in percentage points if they are percentages."""
    if plan.style.percent:
        return lambda value: words.fixed(100 * value, 1)
    return lambda value: words.fixed(value, 3)


def _estimate(row: Mapping[Hashable, Any]) -> se.Estimate:
    return se.Estimate(row["estimate"], row["conf_low"], row["conf_high"])


def each_group(
    cohort: Cohort, plan: Plan, rows: pd.DataFrame, show: words.Format, unit: str | None = None
) -> str:
    """ "was 12 months (95% CI …) for A and …", or nothing if no group has an estimate."""
    known = rows.dropna(subset="estimate")
    if known.empty:
        return ""
    if len(known) > MOST_GROUPS_IN_A_SENTENCE:
        ends = known.sort_values("estimate").iloc[[0, -1]]
        low, high = _parts(cohort, plan, ends, show, unit)
        return f"ranged from {low} to {high}"
    return f"was {words.listed(_parts(cohort, plan, known, show, unit))}"


def _parts(
    cohort: Cohort, plan: Plan, rows: pd.DataFrame, show: words.Format, unit: str | None
) -> list[str]:
    return [
        words.estimate_text(_estimate(row), show, plan.methods.conf_level, unit or "")
        + (f" for {row['group']}" if cohort.group_title else "")
        for row in rows.to_dict("records")
    ]


def _differences(effects: se.GroupEffects, show: words.Format, unit: str) -> str:
    rows = effects.differences().dropna(subset="estimate")
    if not 0 < len(rows) < MOST_GROUPS_IN_A_SENTENCE:
        return ""
    sentences = []
    for row in rows.to_dict("records"):
        text = words.estimate_text(_estimate(row), show, effects.conf_level, unit)
        if not math.isnan(row["p_value"]):
            text = f"{text.removesuffix(')')}; {words.p_text(row['p_value'])})"
        sentences.append(f" The difference, {row['group']} minus {effects.reference}, was {text}.")
    return "".join(sentences)


def means_sentence(cohort: Cohort, plan: Plan, means: se.GroupEffects, name: str) -> str:
    values = each_group(cohort, plan, means.to_frame(), mean_time, cohort.unit)
    if not values:
        return ""
    subject = f"{name} {stretch(cohort, means.start, means.time)}"
    differences = _differences(means, mean_time, cohort.unit or "")
    return f"{subject}{among(cohort, means.start)} {values}.{differences}"


def survival_sentence(cohort: Cohort, plan: Plan, survival: se.GroupEffects) -> str:
    values = each_group(cohort, plan, survival.to_frame(), value_format(plan, "survival"))
    if not values:
        return ""
    when = words.time_text(survival.time, cohort.unit)
    subject = f"{quantity_name(cohort, 'survival')} at {when}{among(cohort, survival.start)}"
    subject += f" ({CENSORED})" * cohort.has_competing_events
    unit = "percentage points" if plan.style.percent else ""
    return f"{subject} {values}.{_differences(survival, gap_format(plan), unit)}"


def method_sentences(
    cohort: Cohort, means: se.GroupEffects, survival: se.GroupEffects | None
) -> tuple[str, ...]:
    area = (
        f"{mean_name(cohort)} was the area under the Kaplan-Meier curve "
        f"{stretch(cohort, means.start, means.time)}{among(cohort, means.start)}, with "
        "Greenwood's variance."
    )
    if cohort.has_competing_events:
        area += f" {FREE_OF_ALL} was the same area with competing events counted as events."
    if survival is None:
        return (area,)
    adjusted = ", not adjusted for multiple comparisons" if len(cohort.labels) > 2 else ""
    return (
        area,
        (
            f"Groups were compared with {means.reference} by the difference and the ratio of "
            "restricted means, and by the difference in Kaplan-Meier estimates at "
            f"{words.time_text(survival.time, cohort.unit)}, with two-sided Wald tests and "
            f"{words.trimmed(100 * means.conf_level)}% confidence intervals (for the ratio, on the "
            f"log scale){adjusted}."
        ),
    )
