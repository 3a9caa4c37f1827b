"""Sentences about cumulative incidence."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.competing import estimates
from survdash.sections.competing.figure import NAIVE
from survdash.sections.competing.tables import value_format

MOST_IN_A_SENTENCE = 4
ENOUGH_AT_RISK = 10
READING = (
    "Cumulative incidence is the probability of having had an event by a given time, allowing "
    "for the patients in whom another event came first."
)
UNLIKE_SAS = (
    "The limits of cumulative incidence can differ slightly from SAS's, which by default uses "
    "Aalen's variance. Here the variance is the infinitesimal jackknife, as in R's survfit."
)


def quoted_rows(values: pd.DataFrame, *, asked: bool) -> pd.DataFrame:
    """The rows of the latest time that every curve reaches, with enough at risk unless `asked`."""
    usable = values["estimate"].notna()
    if not asked:
        usable &= values["n_risk"] >= ENOUGH_AT_RISK
    for_all = usable.groupby(values["time"]).all()
    time = for_all.index[for_all.to_numpy()].max() if for_all.any() else values["time"].min()
    return values[values["time"].eq(time)]


def incidence_sentence(cohort: Cohort, plan: Plan, rows: pd.DataFrame) -> str | None:
    when = words.time_text(rows["time"].iloc[0], cohort.unit)
    by_group = estimates.by_group(cohort, plan)
    known = rows[rows["estimate"].notna()].sort_values("estimate")
    if known.empty:
        return None
    ranged = len(rows) > MOST_IN_A_SENTENCE and len(known) > 1
    parts = [
        words.estimate_text(
            se.Estimate(row["estimate"], row["conf_low"], row["conf_high"]),
            value_format(plan),
            plan.methods.conf_level,
        )
        + f" for {row['group' if by_group else 'cause']}"
        for row in (known.iloc[[0, -1]] if ranged else rows).to_dict("records")
    ]
    found = f"ranged from {parts[0]} to {parts[1]}" if ranged else f"was {words.listed(parts)}"
    group = estimates.chosen_group(cohort, plan)
    whose = f" of {rows['cause'].iloc[0]}" if by_group else f" in {group}" if group else ""
    return f"At {when}, the cumulative incidence{whose} {found}."


def gray_sentence(cause: str, test: se.GrayTest, name: str) -> str:
    result = f"{name}, χ² = {words.fixed(test.statistic)} on {test.df} df"
    if test.p_value < words.SIGNIFICANCE:
        finding = f"There was evidence that the groups differ in the incidence of {cause}"
    else:
        finding = f"These data do not establish that the groups differ in the incidence of {cause}"
    return f"{finding} ({result}, {words.p_text(test.p_value)})."


def overstatement(cohort: Cohort, plan: Plan, rows: pd.DataFrame) -> str | None:
    gaps = rows["one_minus_kaplan_meier"] - rows["estimate"]
    if math.isnan(gaps.max()):
        return None
    row = rows[gaps == gaps.max()].to_dict("records")[0]
    when, show = words.time_text(row["time"], cohort.unit), value_format(plan)
    if gaps.max() < 1e-12:
        return (
            f"At {when}, {NAIVE} equals the cumulative incidence. It overstates the risk only "
            "once an event follows a competing one."
        )
    whose = f" in {row['group']}" if estimates.by_group(cohort, plan) else ""
    points = words.number(100 * gaps.max(), 2)
    return (
        f"{NAIVE} overstates the risk, because it assumes that patients with a competing event "
        f"could still have this one. At {when} the gap is widest for {row['cause']}{whose}: "
        f"{show(row['one_minus_kaplan_meier'])} against {show(row['estimate'])}, about {points} "
        "percentage points too high."
    )


def incidence_methods(cohort: Cohort, plan: Plan) -> list[str]:
    methods = plan.methods
    scale = "untransformed" if methods.conf_type == "plain" else methods.conf_type
    estimator = (
        f"The cumulative incidence of {words.listed(estimates.cause_labels(cohort))}, each "
        "competing with the rest, was estimated by the Aalen-Johansen method, with pointwise "
        f"{words.trimmed(100 * methods.conf_level)}% confidence intervals from the infinitesimal "
        f"jackknife variance on the {scale} scale."
    )
    sentences = [words.capitalised(estimator)]
    if plan.competing.kaplan_meier:
        sentences.append(
            "One minus the Kaplan-Meier estimate, with competing events censored, is shown for "
            "comparison only."
        )
    return sentences
