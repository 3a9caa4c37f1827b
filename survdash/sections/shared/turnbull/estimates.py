"""Each group's Turnbull curve and overlaid models, computed once per cohort."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, each_group, per_cohort
from survdash.notices.message import Message
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.sections.blocks.section import Note
from survdash.sections.shared.curves.estimates import FAMILY_NAMES, group_fit
from survdash.sections.shared.curves.figure import OVERLAY_DASHES

MOST_OVERLAYS = len(OVERLAY_DASHES) - 1


def shown_view(plan: Plan) -> View:
    return "incidence" if plan.curves.view == "incidence" else "survival"


def families(plan: Plan) -> tuple[str, ...]:
    """A model chosen as the main estimator is drawn over Turnbull's curve like any other."""
    chosen = dict.fromkeys((plan.curves.estimator, *plan.curves.overlays))
    return tuple(name for name in chosen if name in FAMILY_NAMES)[:MOST_OVERLAYS]


def curves(cohort: Cohort) -> dict[str, se.TurnbullCurve]:
    return each_group(cohort, se.turnbull)


@per_cohort
def last_seen(cohort: Cohort) -> dict[str, float]:
    """Each group's last examination."""
    return {
        label: float(np.where(np.isinf(data.upper), data.lower, data.upper).max())
        for label, data in cohort.interval_groups.items()
    }


def models(
    cohort: Cohort, family: str, conf_level: float
) -> tuple[dict[str, se.ParametricFit], list[Note]]:
    """The groups that could be fitted, and what a reader must know about all of them."""
    fits, notes = {}, []
    for label in cohort.labels:
        prefix = f"{label}: " if cohort.group_title else ""
        fit = group_fit(cohort, family, label, conf_level)
        if isinstance(fit, str):
            notes.append(Note(f"{prefix}No {FAMILY_NAMES[family]} curve. {fit}", "problem"))
        else:
            fits[label] = fit
            notes += [Note(Message(prefix, notice)) for notice in fit.notices]
    return fits, notes


def values_at(curve: se.TurnbullCurve, times: tuple[float, ...], view: View) -> pd.DataFrame:
    values = curve.at(times)
    if view == "survival":
        return values
    return values.assign(
        estimate=1 - values["estimate"],
        estimate_min=1 - values["estimate_max"],
        estimate_max=1 - values["estimate_min"],
    )
