"""Unadjusted and adjusted hazard ratios, a row for each category or number."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan.cox import Cox
from survdash.plan.methods import Ties
from survdash.sections.blocks import words
from survdash.sections.blocks.forest import ratio_text
from survdash.sections.shared.cox.model import AdjustedModel, Term, design, fitted_model

MODELS = ("unadjusted", "adjusted")
# Beyond this, a ratio comes from a badly chosen step or from next to no data.
LARGEST_RATIO = words.LARGEST_RATIO
TOO_EXTREME = "too extreme to show"
MOST_DECIMALS = 6
_FROM_FIT = ("hazard_ratio", "conf_low", "conf_high", "p_value", "coef", "std_error")

Row = dict[Any, Any]


def _counts(model: AdjustedModel, term: Term) -> list[Row]:
    data = model.data
    shared = {"covariate": term.name, "per": math.nan if term.levels else term.per}
    if not term.levels:
        return [shared | {"level": None, "reference": False, "n": data.n, "events": data.n_events}]
    codes = model.covariates[term.name].cat.codes.to_numpy()
    weight = np.ones(len(data)) if data.weight is None else data.weight
    n, events = (np.bincount(codes, w, len(term.levels)) for w in (weight, weight * data.event))
    return [
        shared | {"level": level, "reference": i == 0, "n": int(n[i]), "events": int(events[i])}
        for i, level in enumerate(term.levels)
    ]


def _estimates(rows: list[Row], term: Term, prefix: str) -> dict[str | None, Row]:
    """By level. A number's one row is under None."""
    return {
        str(row["level"]) if term.levels else None: {f"{prefix}_{k}": row[k] for k in _FROM_FIT}
        for row in rows
        if row["covariate"] == term.name
    }


@per_cohort
def _fits_alone(cohort: Cohort, choices: Cox, ties: Ties) -> list[se.CoxFit]:
    model = design(cohort, choices)
    return [
        se.fit_cox(model.data, model.covariates[[term.name]], ties=ties, strata=model.strata)
        for term in model.terms
    ]


def single_fits(cohort: Cohort, choices: Cox, ties: Ties, conf_level: float) -> list[se.CoxFit]:
    """Each covariate alone, on the adjusted model's patients and strata."""
    model = fitted_model(cohort, choices, ties, conf_level)
    if len(model.terms) == 1:
        return [model.fit]
    return [replace(fit, conf_level=conf_level) for fit in _fits_alone(cohort, choices, ties)]


@per_cohort
def ratio_values(cohort: Cohort, choices: Cox, ties: Ties, conf_level: float) -> pd.DataFrame:
    """With one covariate there is nothing to adjust for, and no adjusted columns."""
    model = fitted_model(cohort, choices, ties, conf_level)
    rows, adjusted = [], model.fit.to_frame().to_dict("records")
    for term, alone in zip(
        model.terms, single_fits(cohort, choices, ties, conf_level), strict=True
    ):
        both = alone.to_frame().to_dict("records"), adjusted
        fits = dict(zip(shown_models(model), both, strict=False))
        found = [_estimates(fit, term, prefix) for prefix, fit in fits.items()]
        for row in _counts(model, term):
            for by_level in found:
                row.update(by_level.get(row["level"], {}))
            rows.append(row)
    numbers = [f"{prefix}_{name}" for prefix in shown_models(model) for name in _FROM_FIT]
    described = ["covariate", "level", "per", "reference", "n", "events"]
    return pd.DataFrame(rows, columns=[*described, *numbers])


def shown_models(model: AdjustedModel) -> tuple[str, ...]:
    return MODELS if len(model.terms) > 1 else MODELS[:1]


def estimate_of(row: Row, prefix: str) -> se.Estimate:
    return se.Estimate(*(row[f"{prefix}_{name}"] for name in _FROM_FIT[:3]))


def is_extreme(estimate: se.Estimate) -> bool:
    return estimate.value > LARGEST_RATIO or estimate.value < 1 / LARGEST_RATIO


def is_shown(estimate: se.Estimate) -> bool:
    return not math.isnan(estimate.value) and not is_extreme(estimate)


def ratio_format(estimate: se.Estimate) -> words.Format:
    """Enough decimals to tell the limits apart: 1.019 (1.001 to 1.037)."""
    width = estimate.conf_high - estimate.conf_low

    def show(value: float) -> str:
        if value > LARGEST_RATIO:
            return f">{words.count(LARGEST_RATIO)}"
        if value < 1 / LARGEST_RATIO:
            return f"<{words.trimmed(1 / LARGEST_RATIO)}"
        if 0 < width < 0.1 <= value:
            return words.fixed(value, min(1 - math.floor(math.log10(width)), MOST_DECIMALS))
        return ratio_text(value)

    return show


def ratio_cell(row: Row, prefix: str) -> str:
    if row["reference"]:
        return "1 (reference)"
    estimate = estimate_of(row, prefix)
    if is_extreme(estimate):
        return TOO_EXTREME
    show = ratio_format(estimate)
    return words.with_limits(estimate.value, estimate.conf_low, estimate.conf_high, show)


def p_cell(row: Row, prefix: str) -> str:
    p_value = row[f"{prefix}_p_value"]
    return "" if math.isnan(p_value) else words.p_number(p_value)
