"""Who was analysed, in which groups and on which clock, as sentences for a Methods paragraph."""

from __future__ import annotations

from collections.abc import Iterator

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.cuts import cut_points, rule_text
from survdash.cohort.filters import active_filters, column_numbers, conditions_text
from survdash.cohort.groups import original_groups
from survdash.cohort.timescale import moment
from survdash.plan.selection import Cut


@per_cohort
def design_sentences(cohort: Cohort) -> tuple[str, ...]:
    return tuple(_sentences(cohort))


def _sentences(cohort: Cohort) -> Iterator[str]:
    if filters := active_filters(cohort.table, cohort.plan):
        yield f"The analysis was restricted to patients for whom {conditions_text(filters)}."
    for column, rule in cut_rules(cohort).items():
        cut = cohort.plan.grouping.cut_of(column)
        side = "upper" if cut and cut.closed == "left" else "lower"
        yield (
            f"Patients were grouped by {column}, cut at {rule}; a value equal to a cut point "
            f"went to the {side} group."
        )
    yield from _merges(cohort)
    timescale = cohort.plan.timescale
    if timescale.landmark:
        yield (
            f"A landmark was set at {moment(timescale.landmark, cohort.unit)}: only patients "
            "still followed and free of the event after that time were analysed, and time was "
            "measured from the landmark."
        )
    if timescale.horizon:
        origin = ", counted from the original start" if timescale.landmark else ""
        yield f"Follow-up was censored at {moment(timescale.horizon, cohort.unit)}{origin}."


@per_cohort
def cut_rules(cohort: Cohort) -> dict[str, str]:
    """For each column that is cut, where: "the median (63)"."""
    grouping = cohort.plan.grouping
    cuts = filter(None, map(grouping.cut_of, grouping.columns))
    return {cut.column: rule_text(cut, points_used(cohort, cut)) for cut in cuts}


@per_cohort
def points_used(cohort: Cohort, cut: Cut) -> tuple[float, ...]:
    weight = cohort.follow_up.weight
    values = column_numbers(cohort.table, cut.column, "--cut")[cohort.positions]
    return cut_points(cut, values, None if weight is None else weight.astype(float))


def _merges(cohort: Cohort) -> Iterator[str]:
    if not cohort.plan.grouping.renames:
        return
    members: dict[str, list[str]] = {}
    for label, name in original_groups(cohort).items():
        members.setdefault(name, []).append(f"'{label}'")
    for name, (*rest, last) in members.items():
        if rest:
            yield f"The groups {', '.join(rest)} and {last} were merged as '{name}'."
        elif last != f"'{name}'":
            yield f"The group {last} is shown as '{name}'."
