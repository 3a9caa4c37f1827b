"""Sentences and cautions about a Cox model."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.intake.wording import joined, listed, quoted
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note, Remedy
from survdash.sections.shared import reference
from survdash.sections.shared.cox import columns, ratios
from survdash.sections.shared.cox.model import AdjustedModel, Term

MOST_IN_A_SENTENCE = 3
FEW_EVENTS_IN_A_CATEGORY = 5
# A step this small beside the spread of the values gives a ratio that looks like 1.
SMALLEST_STEP_IN_SD = 0.02


def _within(model: AdjustedModel) -> str:
    return f"stratified by {words.listed(model.strata_columns)}" if model.strata_columns else ""


def patients_used(model: AdjustedModel) -> str:
    who = (
        f"{words.counted(model.data.n, 'patient')} ({words.counted(model.data.n_events, 'event')})"
    )
    within = _within(model)
    if len(model.terms) == 1:
        return f"The model uses {who}{f' and is {within}' if within else ''}."
    but = f" but {joined(model.dropped)}" if model.dropped else ""
    return (
        f"Unadjusted: each covariate alone. Adjusted: all{but} in one model. Both use the same "
        f"{who} with a value for every covariate{f', and both are {within}' if within else ''}."
    )


def finding(model: AdjustedModel, values: pd.DataFrame, conf_level: float) -> str | None:
    """About the first covariate, which is the one of interest."""
    term, prefix = model.terms[0], ratios.shown_models(model)[-1]
    own = values[(values["covariate"] == term.name) & ~values["reference"]].to_dict("records")
    if not any(ratios.is_shown(ratios.estimate_of(row, prefix)) for row in own):
        return None
    others = [other.name for other in model.fitted_terms if other != term]
    conditions = [f"adjusted for {joined(others)}" if others else "", _within(model)]
    opening = ", and ".join(filter(None, conditions))
    opening = f"{words.capitalised(opening)}, the" if opening else "The"

    def quote(row: ratios.Row, which: str) -> str:
        estimate = ratios.estimate_of(row, which)
        if not ratios.is_shown(estimate):
            return ratios.ratio_cell(row, which)
        text = words.estimate_text(estimate, ratios.ratio_format(estimate), conf_level)
        return f"{text[:-1]}; {words.p_text(row[f'{which}_p_value'])})"

    if len(own) > MOST_IN_A_SENTENCE:
        shown = [row for row in own if ratios.is_shown(ratios.estimate_of(row, prefix))]
        shown.sort(key=lambda row: row[f"{prefix}_hazard_ratio"])
        if len(shown) > 1:
            low, high = (
                f"{quote(row, prefix)} for {row['level']}" for row in (shown[0], shown[-1])
            )
            return (
                f"{opening} hazard ratios of {term.name} against {term.levels[0]} ranged from "
                f"{low} to {high}."
            )
        own = shown
    if len(own) > 1:
        parts = words.listed(f"{quote(row, prefix)} for {row['level']}" for row in own)
        return f"{opening} hazard ratio for {term.name}, against {term.levels[0]}, was {parts}."
    (row,) = own
    subject = (
        f"{term.name}, {row['level']} against {term.levels[0]},"
        if term.levels
        else f"each rise of {words.trimmed(term.per)} in {term.name}"
    )
    unadjusted = f" Unadjusted, it was {quote(row, 'unadjusted')}." if others else ""
    return f"{opening} hazard ratio for {subject} was {quote(row, prefix)}.{unadjusted}"


def reading_hint(cohort: Cohort) -> Note:
    happening = "deaths" if cohort.event_name == "died" else "events"
    return Note(
        f"A ratio below 1 means that {happening} came at a lower rate than in the reference, or "
        "than at a lower value, and above 1 at a higher rate. It is an association, taken to be "
        "the same throughout follow-up.",
        "hint",
    )


def reference_notes(plan: Plan, model: AdjustedModel, values: pd.DataFrame) -> list[Note]:
    notes = []
    for term in (term for term in model.terms if term.levels):
        events = dict(values.loc[values["covariate"] == term.name, ["level", "events"]].to_numpy())
        if not (better := reference.better_reference(events, term.levels[0])):
            continue
        covariates = tuple(
            each.changed("reference", better) if each.column == term.name else each
            for each in plan.cox.covariates
        )
        change = (
            ("grouping.reference", better) if term.is_groups else ("cox.covariates", covariates)
        )
        text = reference.suggestion(term.levels[0], better, term.name)
        notes.append(Note(text, remedy=Remedy(reference.BUTTON, *change)))
    return notes


def coding_notes(cohort: Cohort, plan: Plan) -> list[Note]:
    guessed = [
        covariate.column
        for covariate in columns.further_covariates(cohort, plan.cox)
        if covariate.kind is None and columns.suggestion(cohort, covariate.column)[1]
    ]
    if not guessed:
        return []
    text = (
        f"The whole numbers in {listed(guessed)} look like codes, so they are treated as "
        "categories. For one ratio per step, choose “A number” under Units and references."
    )
    return [Note(text, "hint")]


def _step_note(model: AdjustedModel, term: Term, row: ratios.Row) -> Note | None:
    spread = float(np.std(model.covariates[term.name].to_numpy()))
    estimates = [ratios.estimate_of(row, prefix) for prefix in ratios.shown_models(model)]
    if not spread or all(math.isnan(estimate.value) for estimate in estimates):
        return None
    step = words.trimmed(10.0 ** math.floor(math.log10(spread * term.per)))
    remedy = f"Under Units and references, try a rise of {step}."
    if any(map(ratios.is_extreme, estimates)) and spread < 1:
        large = (
            f"A rise of {words.trimmed(term.per)} in {quoted(term.name)} is large for its values"
        )
        return Note(advised(f"{large}, which makes its hazard ratio too extreme to show.", remedy))
    if spread * SMALLEST_STEP_IN_SD > 1:
        small = (
            f"A rise of {words.trimmed(term.per)} in {quoted(term.name)} is small for its values"
        )
        return Note(f"{small}, which keeps its hazard ratio close to 1. {remedy}", "hint")
    return None


def cautions(model: AdjustedModel, values: pd.DataFrame) -> list[Note]:
    """What the fit's own notices leave unsaid: poor steps and thin categories."""
    notes: list[Note] = []
    thin = []
    for term in model.terms:
        own = values[values["covariate"] == term.name].to_dict("records")
        if not term.levels:
            notes += filter(None, [_step_note(model, term, own[0])])
        elif len(own) > 1:
            thin += [
                f"{term.name} = {row['level']} ({words.counted(row['events'], 'event')})"
                for row in own
                if 0 < row["events"] < FEW_EVENTS_IN_A_CATEGORY
            ]
    if thin:
        notes.append(
            Note(
                f"Fewer than {FEW_EVENTS_IN_A_CATEGORY} events occurred with {joined(thin)}. "
                "Ratios that rest on so few events are unreliable, and so are their intervals."
            )
        )
    return notes


def method_sentences(model: AdjustedModel, plan: Plan) -> tuple[str, ...]:
    described = words.listed(
        f"{term.name} ({f'reference {term.levels[0]}' if term.levels else term.unit})"
        for term in model.fitted_terms or model.terms
    )
    within, methods = _within(model), plan.methods
    fitted = (
        f"Hazard ratios were estimated by Cox proportional-hazards regression on {described}"
        f"{f', {within}' if within else ''}, with {methods.ties.title()}'s method for ties and "
        f"{words.trimmed(100 * methods.conf_level)}% Wald confidence intervals."
    )
    sentences = [fitted]
    if len(model.terms) > 1:
        sentences.append(
            "Unadjusted ratios came from a model of each covariate alone and adjusted ratios from "
            f"one joint model, fitted to the same {words.counted(model.data.n, 'patient')}."
        )
    if model.dropped:
        sentences.append(
            f"The model left out {words.listed(model.dropped)} as constant or redundant."
        )
    if len(model.left_out):
        sentences.append("Patients who lacked a value that the model needs were left out.")
    return tuple(sentences)
