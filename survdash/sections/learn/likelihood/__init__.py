"""The lesson on the censored likelihood: its terms, its maximum and its curvature."""

from __future__ import annotations

import survengine as se
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, Sentence
from survdash.sections.learn.likelihood.figures import MOST_STEMS, height_charts, hill_chart
from survdash.sections.learn.likelihood.hill import CONF_LEVEL, Hill, survey
from survdash.sections.learn.likelihood.tables import intervals_table, terms_table
from survdash.sections.learn.steps.board import Board
from survdash.sections.learn.steps.study import Study

__all__ = ["Hill", "likelihood_board", "survey"]


def likelihood_board(study: Study, hill: Hill, value: float) -> Board:
    """`value` is one of the hill's stops."""
    law = hill.law(value)
    result = se.likelihood_terms(hill.data, law)
    terms, total = result.to_frame(), result.log_likelihood
    notices = map(Note, (*hill.profile.notices, *result.notices))
    below: list[Block] = []
    best = hill.profile.estimate
    if best.conf_low < hill.values[0] or best.conf_high > hill.values[-1]:
        below.append(Note("The interval reaches beyond the slider's range.", "hint"))
    if terms["kind"].value_counts().max() > MOST_STEMS:
        drawn = f"At most {MOST_STEMS} times of each kind are drawn. The sums use every patient."
        below.append(Note(drawn, "hint"))
    below += [Sentence(text) for text in _explanations(study, hill, law)]
    below += [intervals_table(hill), terms_table(terms, total, study.axis.title)]
    return Board(
        Sentence(_lead(hill, value, total)),
        height_charts(hill, law, terms),
        (hill_chart(hill, value, total), *notices),
        tuple(below),
        study.notes,
    )


def _lead(hill: Hill, value: float, total: float) -> str:
    name, best = hill.profile.parameter, hill.profile.estimate
    others = [other for other in hill.profile.fit.parameters if other != name]
    here = f"At {name} {hill.text(value)}"
    if others:
        here += f", with the best {words.listed(others)} for it,"
    here += f" the log-likelihood is {words.fixed(total)}"
    if value == best.value:
        return f"{here}, its maximum. Standard error of {name}: {words.number(best.std_error)}."
    below = hill.profile.fit.log_likelihood - total
    gap = words.fixed(below) if below >= 0.01 else "just"
    return f"{here}, {gap} below its maximum." if below > 0 else f"{here}."


def _explanations(study: Study, hill: Hill, law: se.Distribution) -> list[str]:
    profile = hill.profile
    name, best, top = profile.parameter, profile.estimate, profile.fit.log_likelihood
    estimate = words.estimate_text(best, hill.number, CONF_LEVEL)
    error = words.number(best.std_error)
    maximum = (
        f"The maximum, {words.fixed(top)}, is at {name} {estimate}. The interval holds the values "
        f"at which the curve is within {words.fixed(top - profile.cutoff)} of its top."
    )
    curvature = (
        "The parabola bends as the curve does at the top. That curvature, the observed "
        f"information, is {words.number(best.std_error**-2, 4)}, and the standard error is "
        f"1/√curvature = {error}."
    )
    if law.family == "exponential":
        events = hill.data.n_events
        time = f"{words.trimmed(events / best.value)} {study.unit or ''}".strip()
        model = (
            f"In the exponential model, {law.formula}. The estimated rate is events "
            f"over time at risk, {words.count(events)}/{time}, and its standard error is "
            f"rate/√events = {words.number(best.value, 4)}/√{words.count(events)} = {error}."
        )
    else:
        others = [f"{n} {words.number(v, 4)}" for n, v in law.parameters.items() if n != name]
        model = (
            f"In the {law.label} model, {law.formula}. The curve is a profile: the rest of the "
            f"model is fitted again at each {name}, and now has {words.listed(others)}. So the "
            "standard error allows for estimating the other parameters too."
        )
    return [maximum, curvature, model]
