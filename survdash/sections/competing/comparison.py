"""Gray's test and cause-specific hazard ratios. Their failure never takes the curves away."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.notices.message import message_of
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, Sentence
from survdash.sections.competing import estimates, tables, wording
from survdash.sections.shared.reference import group_reference_notes
from survdash.sections.shared.tests.chosen import compared


@dataclass
class Comparison:
    remarks: list[str] = field(default_factory=list)
    findings: list[Block] = field(default_factory=list)
    tables: list[Block] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)


def comparison(cohort: Cohort, plan: Plan) -> Comparison:
    found = Comparison()
    if len(cohort.labels) < 2:
        return found
    strata = tuple(dict.fromkeys(plan.competing.strata))
    for add in (_add_gray, _add_ratios):
        try:
            add(found, cohort, plan, strata)
        except (InputError, se.SurvivalError) as error:
            if (problem := Note(message_of(error), "problem")) not in found.findings:
                found.findings.append(problem)
    return found


def _within(strata: tuple[str, ...]) -> str:
    return f" stratified by {words.listed(strata)}" if strata else ""


def _add_gray(found: Comparison, cohort: Cohort, plan: Plan, strata: tuple[str, ...]) -> None:
    result, name = estimates.gray(cohort, strata), f"Gray's test{_within(strata)}"
    cause = estimates.chosen_cause(cohort, plan)
    test = result[cause]
    if test.df and estimates.by_group(cohort, plan):
        found.findings.append(Sentence(wording.gray_sentence(cause, test, name)))
        if plan.competing.p_value:
            short = "Stratified Gray's test" if strata else name
            found.remarks.append(f"{short} {words.p_text(test.p_value)}")
    elsewhere = [n for other in result.values() for n in other.notices if n not in test.notices]
    here = [notice for notice in result.notices if notice not in elsewhere]
    found.findings += map(Note, (*compared(cohort, strata).rows.notices, *here))
    if any(other.df for other in result.values()):
        found.tables.append(tables.gray_table(result, name))
        found.methods.append(f"Cumulative incidence was compared between groups by {name}.")
    found.tables += map(Note, elsewhere)


def _add_ratios(found: Comparison, cohort: Cohort, plan: Plan, strata: tuple[str, ...]) -> None:
    ties, level = plan.methods.ties, plan.methods.conf_level
    values, notices = estimates.hazard_ratios(cohort, strata, ties, level)
    title = f"Cause-specific hazard ratios{_within(strata)}"
    found.tables += [tables.ratios_table(values, title, level), *map(Note, notices)]
    cause = estimates.chosen_cause(cohort, plan)
    events = values[values["cause"] == cause]
    found.tables += (
        replace(note, text=f"{cause}: {note.text}")
        for note in group_reference_notes(cohort, dict(events[["group", "events"]].to_numpy()))
    )
    found.methods.append(
        f"Cause-specific hazard ratios relative to {cohort.reference} came from a Cox model for "
        f"each event{_within(strata)}, in which the other events were censored, with "
        f"{ties.title()}'s method for ties and Wald intervals."
    )
