"""Whether the hazard ratio between two groups varies from one kind of patient to another."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.wording import joined
from survdash.notices.message import Message, message_of, private
from survdash.plan import Plan
from survdash.plan.methods import Ties
from survdash.plan.subgroups import SubgroupVariable
from survdash.sections.blocks import words
from survdash.sections.blocks.forest import ratio_text
from survdash.sections.blocks.section import Block, Note, Section, Sentence
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.reference import group_reference_notes
from survdash.sections.subgroups import display
from survdash.sections.subgroups.levels import Levels, read_levels, rows_text

TITLE = "Subgroups"
NOTHING_CHOSEN = (
    "Choose variables under “Subgroups by”, such as sex or age, to see the hazard ratio within "
    "each of their levels. Use only what was known when follow-up began."
)
HOW_TO_READ = (
    "Judge a variable by its interaction p-value, not by which intervals cross 1: a small subgroup "
    "has a wide interval even when its hazard ratio is the same. Subgroup results are exploratory "
    "unless they were planned beforehand."
)
_REASONS = {
    "no_patients": "there are no patients",
    "one_group": "only one of the two groups has patients",
    "no_events": "there are no events",
    "no_overlap": "no event occurred while both groups were followed",
    "unbounded": "only one group had events while both were followed",
}


def compared_group(cohort: Cohort, plan: Plan) -> str:
    others = [label for label in cohort.labels if label != cohort.reference]
    return next((label for label in others if label == plan.subgroups.compared), others[0])


@per_cohort
def _fit(
    cohort: Cohort, chosen: tuple[SubgroupVariable, ...], compared: str, ties: Ties, level: float
) -> se.SubgroupHazardRatios:
    groups = compared, cohort.reference
    columns = {variable.column: read_levels(cohort, variable, groups).values for variable in chosen}
    return se.subgroup_hazard_ratios(
        cohort.data,
        cohort.group,
        pd.DataFrame(columns),
        compared=compared,
        reference=cohort.reference,
        ties=ties,
        conf_level=level,
    )


def _overall(result: se.SubgroupHazardRatios) -> str:
    row = result.to_frame().to_dict("records")[0]
    subject = f"Overall, the hazard ratio of {result.compared} against {result.reference}"
    if row["reason"]:
        return f"{subject} cannot be estimated: {_REASONS[row['reason']]}."
    ratio = words.estimate_text(display.estimate(row), ratio_text, result.conf_level)
    return f"{subject} was {ratio}."


def _variation(tested: pd.DataFrame) -> str:
    p_values = dict(zip(tested["variable"], tested["p_value"], strict=True))
    varying = [
        f"{name} (interaction {words.p_text(p_value)})"
        for name, p_value in p_values.items()
        if p_value < words.SIGNIFICANCE
    ]
    if varying:
        return (
            f"There was evidence that it varies with {words.listed(varying)}, an exploratory "
            "finding that needs confirming."
        )
    which = "interaction" if len(p_values) == 1 else "smallest interaction"
    return (
        f"There was no clear evidence that it varies with {joined(p_values, 'or')} ({which} "
        f"{words.p_text(min(p_values.values()))}), though such tests often miss real variation."
    )


def _advice(tests: int) -> str:
    if tests < 2:
        return HOW_TO_READ
    chance = words.fixed(100 * (1 - (1 - words.SIGNIFICANCE) ** tests), 0)
    return (
        f"{HOW_TO_READ} With {tests} independent tests, chance alone gives at least one p below "
        f"{words.SIGNIFICANCE} about {chance}% of the time."
    )


def _gaps(result: se.SubgroupHazardRatios, levels: dict[str, Levels]) -> Iterator[str]:
    """Who is left out of what, and which ratios are lacking and why."""
    yield from (notice for read in levels.values() for notice in read.notices)
    tests = result.interactions()
    parts: list[str] = []
    for name, count in zip(tests["variable"], tests["n_missing"], strict=True):
        if count:
            where = private(f" ({rows_text(levels[name].missing_rows)})")
            parts += ["; " if parts else "", f"{words.count(count)} for {name}", where]
    if parts:
        opening = "Patients without a value count overall, but not in that variable's subgroups: "
        yield Message(opening, *parts, ".")
    rows = result.to_frame().to_dict("records")[1:]
    for reason, why in _REASONS.items():
        if found := [f"{r['variable']} {r['level']}" for r in rows if r["reason"] == reason]:
            yield f"No hazard ratio for {joined(found)}: {why}."
    yield from (notice for notice in result.notices if notice.code != "missing_subgroup")


def _cuts(levels: dict[str, Levels]) -> str:
    cuts = [f"{name} at {read.cut}" for name, read in levels.items() if read.cut]
    return f"Numbers were cut into subgroups: {'; '.join(cuts)}." if cuts else ""


def _methods(result: se.SubgroupHazardRatios, levels: dict[str, Levels], ties: Ties) -> list[str]:
    within = f", overall and within subgroups of {words.listed(levels)}," if levels else ""
    model = (
        f"The hazard ratio of {result.compared} against {result.reference} was estimated{within} "
        f"by unadjusted Cox regression, with {ties.capitalize()}'s method for ties and "
        f"{words.trimmed(100 * result.conf_level)}% Wald confidence intervals."
    )
    methods = [model, _cuts(levels)]
    if levels:
        methods.append(
            "Each interaction was tested by the likelihood ratio in a Cox model stratified by the "
            "subgroup variable, without adjustment for multiple comparisons."
        )
    if any(read.missing_rows for read in levels.values()):
        methods.append("Patients who lacked a variable were left out of its subgroups only.")
    return [sentence for sentence in methods if sentence]


@with_cohort_facts("hazard")
def subgroups_section(cohort: Cohort, plan: Plan) -> Section:
    compared = compared_group(cohort, plan)
    blocks: list[Block] = []
    usable: list[SubgroupVariable] = []
    levels: dict[str, Levels] = {}
    if plan.subgroups.compared not in (None, *cohort.labels):
        blocks.append(Note(f"There is no group {plan.subgroups.compared}, so {compared} is shown."))
    for variable in {v.column: v for v in plan.subgroups.variables}.values():
        # One unusable column should not hide the others.
        try:
            levels[variable.column] = read_levels(cohort, variable, (compared, cohort.reference))
        except InputError as error:
            blocks.append(Note(message_of(error), "problem"))
        else:
            usable.append(variable)
    result = _fit(cohort, tuple(usable), compared, plan.methods.ties, plan.methods.conf_level)
    tested = result.interactions().dropna(subset="p_value")
    finding = f"{_overall(result)} {_variation(tested)}" if len(tested) else _overall(result)
    blocks += [display.subgroup_forest(result, _cuts(levels)), Sentence(finding)]
    blocks += [*map(Note, _gaps(result, levels)), *group_reference_notes(cohort)]
    if levels:
        blocks += [Note(_advice(len(tested)), "hint")]
        blocks += [display.ratios_table(result), display.interactions_table(result)]
    else:
        blocks.append(Note(NOTHING_CHOSEN, "hint"))
    return Section(TITLE, tuple(blocks), tuple(_methods(result, levels, plan.methods.ties)))
