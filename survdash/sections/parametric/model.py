"""One model: its curve, its parameters and everything that follows from them."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Axis
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.parametric import figures
from survdash.sections.parametric.fits import (
    FamilyFits,
    as_fitted,
    censoring_methods,
    family_fits,
    fit_method,
    fit_notes,
    once_each,
)
from survdash.sections.parametric.model_tables import ModelTables
from survdash.sections.parametric.observed import gap_notes, interval_notes, observed, spans
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT
from survdash.sections.shared.curves.wording import MOST_MEDIANS_IN_A_SENTENCE
from survdash.sections.shared.event_words import time_to_event

TITLE = "Parametric model"


def _median_sentence(cohort: Cohort, plan: Plan, fits: FamilyFits) -> str:
    subject = f"median {time_to_event(cohort)}"
    opening = f"By the {fits.name} model, {subject}"
    medians = {label: fit.quantile(0.5) for label, fit in fits.by_group.items()}
    texts = {}
    for label, median in medians.items():
        first, last = spans(cohort)[label]
        texts[label] = (
            words.estimate_text(median, words.duration, plan.methods.conf_level, cohort.unit or "")
            + (f" for {label}" if cohort.group_title else "")
            + (" (extrapolated)" if median.value < first or median.value > last else "")
        )
    if len(medians) <= MOST_MEDIANS_IN_A_SENTENCE:
        return f"{opening} was {words.listed(texts.values())}."
    order = sorted(medians, key=lambda label: medians[label].value)
    return f"{opening} ranged from {texts[order[0]]} to {texts[order[-1]]}."


def _conditional(tables: ModelTables, time: Axis, times: tuple[float, ...]) -> Block:
    given = tables.plan.parametric.given
    if given is None:
        given = (time.ticks[1:] or time.ticks)[0]
    if later := tuple(t for t in times if t > given):
        return tables.conditional(later, given)
    survived = words.time_text(given, tables.cohort.unit)
    return Note(f"For conditional survival, report at a time later than {survived}.", "hint")


def _data_notes(cohort: Cohort, plan: Plan) -> list[Note]:
    failures = observed(cohort, plan.parametric.view, plan.methods).failures
    texts = once_each(cohort, {label: [reason] for label, reason in failures.items()})
    return [*(Note(text) for text in texts), *interval_notes(cohort)]


@with_cohort_facts("survival")
def model_section(cohort: Cohort, plan: Plan) -> Section:
    cohort, choices = as_fitted(cohort, plan), plan.parametric
    fits = family_fits(cohort, choices.family, plan.methods.conf_level)
    if not fits.by_group:
        return Section(TITLE, tuple(fit_notes(cohort, fits)))
    time, axis_notes = figures.time_axis(cohort, plan)
    times = tuple(sorted(set(choices.report_times))) or time.ticks[1:] or (time.high,)
    drawing = figures.Drawing(cohort, plan, [fits], cohort.labels, time)
    bands = len(cohort.labels) <= MOST_BANDS_BY_DEFAULT
    chart = figures.fit_chart(drawing, choices.view, f"model-{choices.view}", bands=bands)

    def later() -> list[Block | None]:
        tables = ModelTables(cohort, plan, fits)
        return [
            Sentence(_median_sentence(cohort, plan, fits)),
            *fit_notes(cohort, fits),
            *gap_notes(cohort, plan.methods),
            *_data_notes(cohort, plan),
            *axis_notes,
            tables.parameters(),
            tables.typical_times(),
            tables.at_times(times),
            tables.other_parameters(),
            tables.quantiles(),
            _conditional(tables, time, times),
            tables.residual_life(times),
            tables.prediction(),
        ]

    method = fit_method(cohort, fits, plan.methods.conf_level)
    return Section(TITLE, (chart,), (method, *censoring_methods(cohort)), later=later)
