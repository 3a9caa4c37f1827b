"""`--reference` in an analysis that has covariates and no groups."""

from __future__ import annotations

from survdash.intake.cells.labels import find_label, label_key, merge_labels
from survdash.intake.cells.values import to_labels
from survdash.intake.table import Table
from survdash.plan import Plan


def with_covariate_reference(table: Table, plan: Plan) -> Plan:
    """The reference goes to the covariate that has such a category, if only one does."""
    grouping = plan.grouping
    if grouping.reference is None or grouping.columns or plan.columns.group_columns:
        return plan
    found = {}
    for covariate in plan.cox.covariates:
        if covariate.column in table.frame and covariate.kind != "number":
            names = merge_labels(
                to_labels(table.frame[covariate.column]), label_key(grouping)
            ).names
            if label := find_label(grouping.reference, names, table, grouping):
                found[covariate] = covariate.changed("kind", "category").changed("reference", label)
    if len(found) != 1:
        return plan
    covariates = tuple(found.get(covariate, covariate) for covariate in plan.cox.covariates)
    return plan.changed("cox.covariates", covariates).changed("grouping.reference", None)
