"""New names for a cohort's groups, without reading its columns or fitting its curves again."""

from __future__ import annotations

from dataclasses import replace

from survdash.cohort.band_places import by_label
from survdash.cohort.choices import in_force
from survdash.cohort.cohort import Cohort, survives_renaming
from survdash.cohort.groups import arranged, found_groups
from survdash.errors import InputError
from survdash.intake.ledger import Ledger
from survdash.intake.table import Table
from survdash.plan import Plan


def renamed(cohort: Cohort, table: Table, plan: Plan) -> Cohort | None:
    """What `build_cohort` would give, if only the groups' names differ. Otherwise None."""
    # A restacked table has an order of its own, and a lone group is named in a notice.
    if cohort.table is not table or len(cohort.labels) < 2:
        return None
    try:
        plan = in_force(table, plan)
        if _without_names(plan) != _without_names(cohort.plan):
            return None
        ledger, found = Ledger(table), found_groups(cohort)
        plan = plan.changed("grouping", by_label(plan.grouping, found))
        _, before = arranged(list(found), ledger, cohort.plan.grouping)
        names, after = arranged(list(found), ledger, plan.grouping)
    except InputError:
        return None
    if ledger.notices or after != before:
        return None
    new = replace(
        cohort,
        group=cohort.group.rename_categories(dict(zip(cohort.labels, names, strict=True))),
        plan=plan,
        results=cohort.results.only(survives_renaming),
    )
    vars(new)["parts"] = cohort.parts
    return new


def _without_names(plan: Plan) -> object:
    return plan.changed("grouping", plan.grouping.unarranged()).cohort_choices
