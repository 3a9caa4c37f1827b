"""The actuarial life table of each group."""

from __future__ import annotations

import math

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import labelled
from survdash.plan import Plan
from survdash.plan.methods import Methods
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.life_table.figure import life_table_chart
from survdash.sections.life_table.intervals import automatic_boundaries, automatic_widths
from survdash.sections.life_table.tables import life_tables
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.estimates import observed_spans
from survdash.sections.shared.curves.wording import MOST_MEDIANS_IN_A_SENTENCE
from survdash.sections.shared.event_words import time_to_event

GAP = "risk_set_empties"


@per_cohort
def _tables(
    cohort: Cohort, width: float | None, boundaries: tuple[float, ...], methods: Methods
) -> dict[str, se.ActuarialTable]:
    if not width and not boundaries:
        boundaries = automatic_boundaries(cohort)
    return {
        label: se.actuarial_table(
            data,
            width=width,
            boundaries=boundaries or None,
            conf_type=methods.conf_type,
            conf_level=methods.conf_level,
        )
        for label, data in cohort.groups.items()
    }


def _median_sentence(cohort: Cohort, tables: dict[str, se.ActuarialTable]) -> str:
    subject = f"By the life table, median {time_to_event(cohort)} was"
    if len(tables) > MOST_MEDIANS_IN_A_SENTENCE:
        reached = sum(not math.isnan(table.median.value) for table in tables.values())
        return f"{subject} reached in {reached} of the {len(tables)} groups."
    parts = (
        words.estimate_text(table.median, words.duration, table.conf_level, cohort.unit or "")
        + (f" for {label}" if cohort.group_title else "")
        for label, table in tables.items()
    )
    return f"{subject} {words.listed(parts)}."


def _notices(data: se.SurvivalData, table: se.ActuarialTable) -> list[se.Notice]:
    """An interval can span a time at which no one is at risk, and so hide it."""
    if data.entry is None or any(notice.code == GAP for notice in table.notices):
        return [*table.notices]
    return [*table.notices, *(n for n in se.kaplan_meier(data).notices if n.code == GAP)]


def _notes(cohort: Cohort, tables: dict[str, se.ActuarialTable]) -> list[Note]:
    """A notice that holds for every group is given once, without names."""
    groups: dict[str, list[str]] = {}
    for label, table in tables.items():
        for notice in _notices(cohort.groups[label], table):
            groups.setdefault(notice, []).append(label)
    return [
        Note(text if len(labels) == len(tables) else labelled(words.listed(labels), text))
        for text, labels in groups.items()
    ]


def _late_median_notes(cohort: Cohort, tables: dict[str, se.ActuarialTable]) -> list[Note]:
    return [
        Note(
            f"{f'{label}: ' if cohort.group_title else ''}The life table's median is later than "
            f"the longest follow-up, {words.time_text(last, cohort.unit)}, because it spreads "
            "events evenly over their interval. The Kaplan-Meier median does not."
        )
        for label, (_, last) in observed_spans(cohort).items()
        if tables[label].median.value > last
    ]


def _method(cohort: Cohort, plan: Plan, width: float | None, boundaries: tuple[float, ...]) -> str:
    if boundaries:
        intervals = f"divided at {words.listed(map(words.trimmed, boundaries))}"
    else:
        intervals = f"of {words.trimmed(width) if width else automatic_widths(cohort)}"
    who = "censored" if cohort.data.entry is None else "censored or entering"
    scale = "untransformed" if plan.methods.conf_type == "plain" else plan.methods.conf_type
    return (
        f"Survival was estimated by the actuarial method in intervals {intervals} "
        f"{cohort.unit or 'time units'}, counting patients {who} within an interval as at risk "
        f"for half of it, with {words.trimmed(100 * plan.methods.conf_level)}% confidence "
        f"intervals from Greenwood's variance on the {scale} scale. Medians were interpolated "
        "linearly."
    )


@with_cohort_facts("survival")
def life_table_section(cohort: Cohort, plan: Plan) -> Section:
    boundaries = tuple(sorted(set(plan.life_table.boundaries) - {0}))
    width = None if boundaries else plan.life_table.width
    tables = _tables(cohort, width, boundaries, plan.methods)
    x, axis_notes = axes.time_axis(cohort, plan)
    blocks: tuple[Block, ...] = (
        life_table_chart(cohort, plan, tables, x),
        Sentence(_median_sentence(cohort, tables)),
        *axis_notes,
        *_notes(cohort, tables),
        *_late_median_notes(cohort, tables),
        *life_tables(cohort, plan, tables),
    )
    return Section("Life table", blocks, (_method(cohort, plan, width, boundaries),))
