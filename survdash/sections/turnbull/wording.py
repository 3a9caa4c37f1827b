"""Sentences about Turnbull's curves, in which a range is never worded as a confidence interval."""

from __future__ import annotations

import math

from survdash.cohort.cohort import Cohort
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.sections.shared.curves.wording import MOST_MEDIANS_IN_A_SENTENCE
from survdash.sections.shared.event_words import time_to_event
from survdash.sections.shared.turnbull.estimates import curves, families, models


def between(low: float, high: float, show: words.Format) -> str:
    first, last = show(low), show(high)
    return first if first == last else f"between {first} and {last}"


def quantile_text(earliest: float, latest: float, unit: str | None = None) -> str:
    if math.isinf(latest):
        return words.NOT_REACHED
    text = between(earliest, latest, words.duration)
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}" if unit else text


def median_sentence(cohort: Cohort, plan: Plan) -> str:
    rule = plan.methods.quantile_rule
    medians = {label: curve.quantile(0.5, rule=rule) for label, curve in curves(cohort).items()}
    subject = f"median {time_to_event(cohort)}"
    if len(medians) > MOST_MEDIANS_IN_A_SENTENCE:
        reached = sum(math.isfinite(median.latest) for median in medians.values())
        return f"The {subject} was reached in {reached} of the {len(medians)} groups."
    parts = (
        quantile_text(median.earliest, median.latest, cohort.unit)
        + (f" for {label}" if cohort.group_title else "")
        for label, median in medians.items()
    )
    sentence = f"The estimated {subject} was {words.listed(parts)}."
    if any(median.earliest < median.latest < math.inf for median in medians.values()):
        sentence += " A range reflects gaps between examinations and is not a confidence interval."
    return sentence


def what_is_missing(cohort: Cohort) -> str:
    reason = "Between examinations it is not known who was still event-free, so there is no "
    if len(cohort.labels) > 1:
        return advised(
            f"{reason}risk table or log-rank test, and the usual confidence intervals do not hold.",
            "For intervals and to compare the groups, see the Parametric models page.",
        )
    return advised(
        f"{reason}risk table, and the usual confidence intervals do not hold.",
        "For intervals, see the Parametric models page.",
    )


def methods(cohort: Cohort, plan: Plan) -> tuple[str, ...]:
    return (
        (
            "Event times were treated as interval-censored, and survival was estimated by "
            "nonparametric maximum likelihood (Turnbull's estimator). Where this does not "
            "determine a single value, the range of values with the same likelihood is reported."
        ),
        *(
            f"The {FAMILY_NAMES[family]} model was fitted to each group by maximum likelihood "
            "for interval-censored data."
            for family in families(plan)
            if models(cohort, family, plan.methods.conf_level)[0]
        ),
    )
