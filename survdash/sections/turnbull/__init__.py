"""Survival curves for events known only to lie between two examinations."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.notices.message import Message
from survdash.plan import Plan
from survdash.sections.blocks import axes
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.pages import CURVES
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.estimates import check_estimators
from survdash.sections.shared.turnbull.estimates import curves, families, models, shown_view
from survdash.sections.turnbull import tables, wording
from survdash.sections.turnbull.figure import turnbull_chart


@with_cohort_facts("survival")
def turnbull_section(cohort: Cohort, plan: Plan) -> Section:
    check_estimators(plan.curves.estimator, *plan.curves.overlays)
    time, axis_notes = axes.time_axis(cohort, plan)
    followed = tuple(tick for tick in time.ticks[1:] if tick <= cohort.last_time)
    times = tuple(sorted(set(plan.curves.report_times))) or followed or (cohort.last_time,)
    medians, quartiles = tables.quantile_tables(cohort, plan)
    blocks: list[Block] = [
        turnbull_chart(cohort, plan, time),
        Sentence(wording.median_sentence(cohort, plan)),
        *dict.fromkeys(_notes(cohort, plan)),
        *axis_notes,
        Note(wording.what_is_missing(cohort), "hint"),
        medians,
        tables.at_times_table(cohort, plan, times),
        quartiles,
        tables.full_table(cohort, plan),
    ]
    columns = ["group", "n", "events", "median", "median_earliest", "median_latest"]
    groups = medians.values[columns].rename(columns={"group": "label"})
    groups = groups.assign(median_conf_low=None, median_conf_high=None)
    summary = {"estimator": "turnbull", "groups": groups.to_dict("records"), "logrank": None}
    return Section(CURVES.title, tuple(blocks), wording.methods(cohort, plan), summary)


def _notes(cohort: Cohort, plan: Plan) -> list[Note]:
    notes = []
    for label, curve in curves(cohort).items():
        prefix = f"{label}: " if cohort.group_title else ""
        notes += [Note(Message(prefix, notice)) for notice in curve.notices]
    for family in families(plan):
        notes += models(cohort, family, plan.methods.conf_level)[1]
    if shown_view(plan) != plan.curves.view:
        notes.append(Note("Interval-censored data have no hazard view, so survival is shown."))
    if "nelson-aalen" in (plan.curves.estimator, *plan.curves.overlays):
        notes.append(Note("Nelson-Aalen needs exact times, so Turnbull's estimate is shown."))
    return notes
