"""Who was analysed, in which groups and on which clock, as sentences for a Methods paragraph."""

from __future__ import annotations

from collections.abc import Iterator

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.cuts import cut_points, rule_text
from survdash.cohort.filters import active_filters, column_numbers, conditions_text
from survdash.cohort.groups import original_groups
from survdash.cohort.timescale import moment
from survdash.intake.cells.dates.days import day_number, in_words
from survdash.plan.selection import Cut, Filter


@per_cohort
def design_sentences(cohort: Cohort) -> tuple[str, ...]:
    """The choices that shaped the cohort, for the user's own screen: they quote cells."""
    return (
        *restriction_sentences(active_filters(cohort.table, cohort.plan)),
        *grouping_sentences(cohort),
        *_renames(cohort),
        *_timescale(cohort),
    )


def follow_up_sentences(cohort: Cohort) -> Iterator[str]:
    """What every analysis of the cohort takes for granted."""
    columns = cohort.plan.columns
    if columns.shape == "dates" and (day := columns.dates.cut_off):
        yield f"Follow-up was censored at the cut-off date, {in_words(day_number(day))}."
    yield from _timescale(cohort)
    if cohort.intervals is None and cohort.data.entry is not None:
        yield "Patients were at risk only from their time of entry (left truncation)."
    if cohort.follow_up.weight is not None:
        yield "Each row of the data stood for the number of patients in its count."


def restriction_sentences(filters: list[Filter]) -> Iterator[str]:
    if filters:
        yield f"The analysis was restricted to patients for whom {conditions_text(filters)}."


def grouping_sentences(cohort: Cohort) -> Iterator[str]:
    for column, rule in cut_rules(cohort).items():
        cut = cohort.plan.grouping.cut_of(column)
        side = "upper" if cut and cut.closed == "left" else "lower"
        yield (
            f"Patients were grouped by {column}, cut at {rule}; a value equal to a cut point "
            f"went to the {side} group."
        )
    for name, (*rest, last) in _members(cohort).items():
        if rest:
            yield f"The groups {', '.join(rest)} and {last} were merged as '{name}'."


def _renames(cohort: Cohort) -> Iterator[str]:
    for name, (*rest, last) in _members(cohort).items():
        if not rest and last != f"'{name}'":
            yield f"The group {last} is shown as '{name}'."


def _timescale(cohort: Cohort) -> Iterator[str]:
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


@per_cohort
def _members(cohort: Cohort) -> dict[str, list[str]]:
    """The quoted labels behind each group, if the user renamed any."""
    members: dict[str, list[str]] = {}
    if cohort.plan.grouping.renames:
        for label, name in original_groups(cohort).items():
            members.setdefault(name, []).append(f"'{label}'")
    return members
