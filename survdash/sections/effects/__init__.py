"""The size of the effect: restricted means, and the difference in survival at one time."""

from __future__ import annotations

from typing import NamedTuple

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.effects import tables
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.risk import table_at
from survdash.sections.shared.means import times, wording
from survdash.sections.shared.means.estimates import notes_of, restricted_means
from survdash.sections.shared.means.figure import areas_chart

TITLE = "Size of the effect"


class EffectTimes(NamedTuple):
    start: float
    time: float
    horizon: float


def effect_times(cohort: Cohort, plan: Plan) -> EffectTimes:
    """The user's times, or round ones. Survival is compared midway, where more are at risk."""
    chosen = plan.effects
    start = chosen.start or times.shared_span(cohort)[0]
    usual = times.default_horizon(cohort, start)
    time = chosen.time or times.part_way(cohort, start, usual, 0.6)
    return EffectTimes(start, time, chosen.horizon or usual)


@per_cohort
def survival_at(
    cohort: Cohort, start: float | None, time: float, methods: Methods
) -> se.GroupEffects:
    return se.compare_survival_at(
        cohort.data,
        cohort.group,
        time,
        reference=cohort.reference,
        start=start,
        conf_type=methods.conf_type,
        conf_level=methods.conf_level,
    )


@with_cohort_facts("survival")
def effects_section(cohort: Cohort, plan: Plan) -> Section:
    # A start of 0 is the origin, where an event at 0 still counts.
    when, start = effect_times(cohort, plan), plan.effects.start or None
    grouped = len(cohort.labels) > 1
    means = restricted_means(cohort, start, when.horizon, plan.methods.conf_level)
    x, axis_notes = axes.time_axis(cohort, plan, table_at(cohort, plan))
    blocks: list[Block] = [areas_chart(cohort, plan, x, means, means.start or None)]
    if sentence := wording.means_sentence(cohort, plan, means, wording.mean_name(cohort)):
        blocks.append(Sentence(sentence))
    means_table = tables.means_table(cohort, means)
    blocks += [*notes_of(means.notices), *axis_notes, means_table]
    summary = {"restricted_means": means_table.values.to_dict("records")}
    if cohort.has_competing_events:
        free = restricted_means(cohort, start, when.horizon, means.conf_level, any_event=True)
        if sentence := wording.means_sentence(cohort, plan, free, wording.FREE_OF_ALL):
            blocks += [Sentence(sentence), tables.free_of_all_table(cohort, free)]
    survival = None
    if grouped:
        survival = survival_at(cohort, start, when.time, plan.methods)
        if sentence := wording.survival_sentence(cohort, plan, survival):
            blocks.append(Sentence(sentence))
        survival_table = tables.survival_table(cohort, plan, survival)
        blocks += notes_of(tuple(n for n in survival.notices if n not in means.notices))
        blocks.append(survival_table)
        summary["survival_difference"] = survival_table.values.to_dict("records")
    if plan.effects.horizon is None or (grouped and plan.effects.time is None):
        hint = (
            "Automatic times are round numbers taken from the follow-up. For a paper, enter times "
            "that were fixed before anyone saw the curves."
        )
        blocks.append(Note(hint, "hint"))
    return Section(TITLE, tuple(blocks), wording.method_sentences(cohort, means, survival), summary)
