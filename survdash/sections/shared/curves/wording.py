"""What the curves are called, and the sentences about them."""

from __future__ import annotations

import math

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.sections.blocks import words
from survdash.sections.shared.curves.estimates import (
    ESTIMATOR_NAMES,
    HAZARD_VIEWS,
    estimates,
    is_extrapolated,
)
from survdash.sections.shared.event_words import event_noun, time_to_event

MOST_MEDIANS_IN_A_SENTENCE = 4


def quantity_name(cohort: Cohort, view: View) -> str:
    if view in HAZARD_VIEWS:
        return "Cumulative hazard"
    if view == "incidence":
        if cohort.has_competing_events:
            # With competing events censored, this is not the cumulative incidence.
            return "1 − survival"
        return "Cumulative mortality" if cohort.event_name == "died" else "Cumulative incidence"
    if cohort.event_name == "died":
        return "Survival"
    # Those with a competing event are not event-free, but the curve does not fall for them.
    if cohort.has_competing_events:
        return f"Freedom from {event_noun(cohort)}"
    return "Event-free probability"


def estimate_name(estimator: str, view: View) -> str:
    if estimator == "kaplan-meier":
        change = {"survival": "", "incidence": "1 minus the "}.get(view, "−log of the ")
        return f"{change}Kaplan-Meier estimate"
    if estimator == "nelson-aalen":
        change = {"survival": "exp(−H)", "incidence": "1 − exp(−H)"}.get(view, "")
        return f"{change} from the Nelson-Aalen estimate H" if change else "Nelson-Aalen estimate"
    return f"{ESTIMATOR_NAMES[estimator]} model"


def median_sentence(cohort: Cohort, plan: Plan) -> str | None:
    estimator = plan.curves.estimator
    fitted = estimates(cohort, estimator, plan.methods).by_group
    medians = {label: estimate.quartiles[1] for label, estimate in fitted.items()}
    if not medians:
        return None
    subject = f"Median {time_to_event(cohort)}"
    if estimator != "kaplan-meier":
        subject += f" by the {estimate_name(estimator, 'cumulative-hazard')}"
    if len(medians) > MOST_MEDIANS_IN_A_SENTENCE:
        reached = sum(
            not (math.isnan(median.value) or is_extrapolated(cohort, label, median.value))
            for label, median in medians.items()
        )
        return f"{subject} was reached in {reached} of the {len(medians)} groups."
    parts = (
        words.estimate_text(median, words.duration, plan.methods.conf_level, cohort.unit or "")
        + (f" for {label}" if cohort.group_title else "")
        + " (extrapolated)" * is_extrapolated(cohort, label, median.value)
        for label, median in medians.items()
    )
    return f"{subject} was {words.listed(parts)}."


def method_sentence(estimator: str, plan: Plan) -> str:
    methods = plan.methods
    intervals = f"{words.trimmed(100 * methods.conf_level)}% confidence intervals"
    scale = "untransformed" if methods.conf_type == "plain" else methods.conf_type
    if estimator == "kaplan-meier":
        return (
            f"Survival was estimated by the Kaplan-Meier method, with pointwise {intervals} "
            f"from Greenwood's variance on the {scale} scale."
        )
    if estimator == "nelson-aalen":
        return (
            "The cumulative hazard H was estimated by the Nelson-Aalen method and survival as "
            f"exp(−H), with pointwise {intervals} from the {methods.hazard_variance.title()} "
            f"variance, on the log scale for H and the {scale} scale for survival."
        )
    return (
        f"The {ESTIMATOR_NAMES[estimator]} model was fitted to each group by maximum likelihood, "
        f"with {intervals} by the delta method."
    )
