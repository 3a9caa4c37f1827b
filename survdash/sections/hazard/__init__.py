"""The hazard rate: smoothed, piecewise constant, and the survival curve that it implies."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import axes
from survdash.sections.blocks.section import Block, Section, Sentence
from survdash.sections.hazard import figures, tables, wording
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.hazard.estimates import piecewise, report_times, smoothed

TITLE = "Hazard rate"


@with_cohort_facts("survival")
def hazard_section(cohort: Cohort, plan: Plan) -> Section:
    time, axis_notes = axes.time_axis(cohort, plan)
    smooth, steps = smoothed(cohort, plan), piecewise(cohort, plan)
    times = report_times(cohort, plan, smooth.by_group)
    blocks: list[Block] = []
    methods = []
    if smooth.by_group:
        blocks.append(figures.smoothed_chart(cohort, plan, time))
        if sentence := wording.hazard_sentence(cohort, plan, times):
            blocks.append(Sentence(sentence))
        methods.append(wording.smoothing_method(cohort, plan))
    blocks += [*smooth.notes, *axis_notes]
    if steps.by_group:
        blocks.append(figures.piecewise_chart(cohort, plan, time))
        methods.append(wording.piecewise_method(plan))
    blocks += steps.notes
    if smooth.by_group:
        blocks += [
            figures.survival_chart(cohort, plan, time),
            tables.at_times_table(cohort, plan, times),
            tables.smoothing_table(cohort, plan),
            tables.curve_table(cohort, plan),
        ]
    if steps.by_group:
        blocks.append(tables.piecewise_table(cohort, plan))
    return Section(TITLE, tuple(blocks), tuple(methods))
