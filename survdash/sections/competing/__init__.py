"""Competing risks: cumulative incidence, Gray's test and cause-specific hazard ratios."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.notices.message import labelled
from survdash.plan import Plan
from survdash.sections.blocks import axes
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.competing import estimates, tables, wording
from survdash.sections.competing.comparison import comparison
from survdash.sections.competing.figure import incidence_chart, risk_table
from survdash.sections.shared.cohort_facts import with_cohort_facts

TITLE = "Competing risks"


def _curve_notes(cohort: Cohort, plan: Plan) -> list[Note]:
    notes = (
        Note(labelled(curve.group or "", notice))
        for curve in estimates.shown_curves(cohort, plan)
        for notice in estimates.incidence(cohort, plan.methods, curve.group)[curve.cause].notices
    )
    return list(dict.fromkeys(notes))


@with_cohort_facts("incidence")
def competing_section(cohort: Cohort, plan: Plan) -> Section:
    time, axis_notes = axes.time_axis(cohort, plan, lambda ticks: risk_table(cohort, plan, ticks))
    asked = tuple(sorted(set(plan.competing.report_times)))
    followed = tuple(tick for tick in time.ticks[1:] if tick <= cohort.last_time)
    at_times = tables.at_times_table(cohort, plan, asked or followed or (cohort.last_time,))
    quoted = wording.quoted_rows(at_times.values, asked=bool(asked))
    sentences = [wording.incidence_sentence(cohort, plan, quoted)]
    if plan.competing.kaplan_meier:
        sentences.append(wording.overstatement(cohort, plan, quoted))
    groups = comparison(cohort, plan)
    blocks: list[Block] = [
        incidence_chart(cohort, plan, time, tuple(groups.remarks)),
        *(Sentence(text) for text in sentences if text),
        *groups.findings,
        *([Sentence(wording.UNLIKE_SAS, aside=True)] if plan.methods.program == "sas" else []),
        *_curve_notes(cohort, plan),
        *axis_notes,
        Note(wording.READING, "hint"),
        tables.outcomes_table(cohort),
        at_times,
        *groups.tables,
        tables.full_table(cohort, plan),
    ]
    methods = (*wording.incidence_methods(cohort, plan), *groups.methods)
    return Section(TITLE, tuple(blocks), methods)
