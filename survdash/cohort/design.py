"""Who was analysed, in which groups and on which clock, as sentences for a Methods paragraph."""

from __future__ import annotations

from collections.abc import Iterator

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.cuts import cut_points, rule_text
from survdash.cohort.filters import active_filters, column_numbers, conditions_text
from survdash.cohort.groups import original_groups
from survdash.cohort.timescale import moment


def design_sentences(cohort: Cohort) -> Iterator[str]:
    if filters := active_filters(cohort.table, cohort.plan):
        yield f"The analysis was restricted to patients for whom {conditions_text(filters)}."
    for column, rule in cut_rules(cohort).items():
        yield (
            f"Patients were grouped by {column}, cut at {rule}; a value equal to a cut point "
            "went to the lower group."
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
    grouping, weight = cohort.plan.grouping, cohort.follow_up.weight
    counts = None if weight is None else weight.astype(float)
    rules = {}
    for column in grouping.columns:
        if cut := grouping.cut_of(column):
            values = column_numbers(cohort.table, column, "--cut")[cohort.positions]
            rules[column] = rule_text(cut, cut_points(cut, values, counts))
    return rules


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
