"""What is true of the cohort, attached in one place to every section that it bears on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import wraps
from typing import Literal

from survdash.cohort.cohort import Cohort
from survdash.cohort.methods_text import follow_up_sentences
from survdash.intake.wording import listed
from survdash.notices.message import advised
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, Section, Sentence

Builder = Callable[[Cohort, Plan], Section]
# What a section estimates decides what censoring a competing event does to it. Cumulative
# incidence censors none.
Estimand = Literal["survival", "hazard", "incidence"]


def with_cohort_facts(estimand: Estimand) -> Callable[[Builder], Builder]:
    """Gives an analysis the cohort's Methods sentences, and its caveat after the first finding."""

    def attach(build: Builder) -> Builder:
        @wraps(build)
        def built(cohort: Cohort, plan: Plan) -> Section:
            section = build(cohort, plan)
            if not section.methods:  # nothing was estimated
                return section
            section = replace(section, cohort_methods=tuple(_methods(cohort, estimand)))
            caveat = competing_caveat(cohort, estimand)
            return _with_caveat(section, caveat) if caveat else section

        return built

    return attach


def _methods(cohort: Cohort, estimand: Estimand) -> Iterator[str]:
    yield from follow_up_sentences(cohort)
    if cohort.has_competing_events and estimand != "incidence":
        yield (
            f"Competing events ({words.listed(cohort.competing_labels)}) were treated as "
            "censoring, except where stated otherwise."
        )
        if estimand == "hazard":
            yield "Hazards, and comparisons of them, are therefore cause-specific."


def competing_caveat(cohort: Cohort, estimand: Estimand) -> Note | None:
    if not cohort.has_competing_events or estimand == "incidence":
        return None
    if estimand == "hazard":
        return Note(
            advised(
                f"Competing events ({listed(cohort.competing_labels)}) end follow-up here, so "
                "these results are cause-specific. They concern the rate of the event among "
                "patients still free of every event.",
                "For the share who have the event, see Competing risks.",
            )
        )
    return Note(
        advised(
            f"{words.counted(sum(cohort.competing_counts.values()), 'patient')} had a competing "
            f"event ({listed(cohort.competing_labels, 'or')}), which these curves treat as "
            "censoring, as if the event could still follow. So 1 − survival overstates the risk "
            "of the event.",
            "The Competing risks page estimates that risk.",
        )
    )


def _with_caveat(section: Section, caveat: Note) -> Section:
    if any(isinstance(block, Sentence) for block in section.opening):
        return replace(section, opening=_after_finding(section.opening, caveat))
    return replace(section, later=lambda: _after_finding([*filter(None, section.later())], caveat))


def _after_finding(blocks: Sequence[Block], caveat: Note) -> tuple[Block, ...]:
    at = next((i for i, block in enumerate(blocks) if isinstance(block, Sentence)), 0)
    while at < len(blocks) and isinstance(blocks[at], Sentence):
        at += 1
    return (*blocks[:at], caveat, *blocks[at:])
