"""Compare families: all of them fitted and ranked, and the best few drawn over the data."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks.section import Block, Heading, Note, Section, Sentence
from survdash.sections.parametric import figures, ranking
from survdash.sections.parametric.fits import (
    FamilyFits,
    as_fitted,
    censoring_methods,
    check_family,
    failure_texts,
    fitted_to,
    notice_notes,
    once_each,
)
from survdash.sections.parametric.observed import gap_notes, interval_notes, observed
from survdash.sections.shared.cohort_facts import with_cohort_facts

TITLE = "Parametric families"
# The more groups a figure holds, the fewer families it can show clearly.
FAMILIES_DRAWN_WITH_GROUPS = {1: 3, 2: 2}


def _drawing(cohort: Cohort, plan: Plan, fits: dict[str, FamilyFits]) -> figures.Drawing:
    choices = plan.parametric
    chosen = [label for label in cohort.labels if label == choices.drawn_group] or cohort.labels
    # A group that no family fits, such as one without events, must not blank the figures.
    fitted = [label for label in chosen if any(label in f.by_group for f in fits.values())]
    best = list(ranking.ranking(fits, fitted, choices.criterion)["family"]) if fitted else []
    for family in choices.drawn_families:
        check_family(family)
    asked = choices.drawn_families or best[: FAMILIES_DRAWN_WITH_GROUPS.get(len(chosen), 1)]
    families = [fits[name] for name in asked if fits[name].by_group.keys() & chosen]
    time, _ = figures.time_axis(cohort, plan)
    return figures.Drawing(cohort, plan, families[: len(figures.FAMILY_DASHES)], chosen, time)


def _checks(drawing: figures.Drawing) -> list[Block]:
    cohort = drawing.cohort
    failures = observed(cohort, "hazard", drawing.plan.methods).failures
    unsmoothed = {label: [failures[label]] for label in drawing.labels if label in failures}
    return [
        Heading("Check the fit"),
        Note(
            "The lowest score marks the best of these families, which may still fit badly. "
            "Families that agree within follow-up can differ widely past it.",
            "hint",
        ),
        figures.fit_chart(drawing, "hazard", "families-hazard"),
        *(Note(text) for text in once_each(cohort, unsmoothed)),
        *interval_notes(cohort),
        *(figures.probability_chart(drawing, place) for place in range(len(drawing.families))),
    ]


@with_cohort_facts("survival")
def families_section(cohort: Cohort, plan: Plan) -> Section:
    cohort, by = as_fitted(cohort, plan), plan.parametric.criterion
    fits = ranking.all_fits(cohort, plan)
    ranked = ranking.ranking(fits, cohort.labels, by)
    drawing = _drawing(cohort, plan, fits)
    blocks: list[Block | None] = []
    if drawing.families:
        blocks.append(figures.fit_chart(drawing, "survival", "families-survival"))
    if ranked.empty:
        remedy = " Pool the groups, or merge the smallest." if len(cohort.labels) > 1 else ""
        blocks.append(Note(f"No family could be fitted to {fitted_to(cohort)}.{remedy}", "problem"))
    else:
        blocks.append(Sentence(ranking.ranking_sentence(ranked, by)))
        blocks += notice_notes(cohort, fits[ranked["family"][0]])
    for family in plan.parametric.drawn_families:
        blocks += [Note(text, "problem") for text in failure_texts(cohort, fits[family])]
    blocks += [
        *gap_notes(cohort, plan.methods),
        *figures.time_axis(cohort, plan)[1],
    ]
    if not ranked.empty:
        blocks.append(ranking.ranking_table(cohort, ranked, by))
    blocks.append(ranking.failures_table(cohort, fits))
    if len(cohort.labels) > 1 and any(found.by_group for found in fits.values()):
        blocks.append(ranking.group_ranking_table(cohort, fits, by))
    method = (
        f"Maximum likelihood was used to try {len(fits)} parametric families on "
        f"{fitted_to(cohort)}, and those that could be fitted were ranked by {by.upper()}."
    )
    methods = [method, *censoring_methods(cohort)]
    if nested := ranking.nested_table(cohort, fits):
        methods.append("Nested families were compared by likelihood-ratio tests.")

    def later() -> list[Block | None]:
        return [*(_checks(drawing) if drawing.families else ()), nested]

    return Section(TITLE, tuple(filter(None, blocks)), tuple(methods), later=later)
