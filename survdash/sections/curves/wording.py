"""What the curves are called, and the sentences about them."""

from __future__ import annotations

import math

from survdash.cohort.cohort import Cohort
from survdash.intake.wording import listed
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note
from survdash.sections.curves.estimates import ESTIMATOR_NAMES, HAZARD_VIEWS, estimates

MOST_MEDIANS_IN_A_SENTENCE = 4


def quantity_name(cohort: Cohort, view: View) -> str:
    if view in HAZARD_VIEWS:
        return "Cumulative hazard"
    if view == "incidence":
        if any(cohort.competing_counts.values()):
            # With competing events censored, this is not the cumulative incidence.
            return "1 − survival"
        return "Cumulative mortality" if cohort.event_name == "died" else "Cumulative incidence"
    return "Survival" if cohort.event_name == "died" else "Event-free probability"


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
    subject = "Median survival" if cohort.event_name == "died" else "Median time to the event"
    if estimator != "kaplan-meier":
        subject += f" by the {estimate_name(estimator, 'cumulative-hazard')}"
    if len(medians) > MOST_MEDIANS_IN_A_SENTENCE:
        reached = sum(not math.isnan(median.value) for median in medians.values())
        return f"{subject} was reached in {reached} of the {len(medians)} groups."
    parts = (
        words.estimate_text(median, words.duration, plan.methods.conf_level, cohort.unit or "")
        + (f" for {label}" if cohort.group_title else "")
        for label, median in medians.items()
    )
    return f"{subject} was {words.listed(parts)}."


def competing_notice(cohort: Cohort) -> str | None:
    competing = sum(cohort.competing_counts.values())
    if not competing:
        return None
    return (
        f"{words.counted(competing, 'patient')} had a competing event "
        f"({listed(cohort.competing_labels, 'or')}), which these curves treat as censoring, as if "
        "the event could still follow. So 1 − survival overstates the risk of the event. "
        "The Competing risks page estimates that risk."
    )


def censoring_notes(cohort: Cohort) -> list[Note]:
    """For any page that shows a probability with competing events censored."""
    notice = competing_notice(cohort)
    return [Note(notice)] if notice else []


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
