"""From the data in use and the choices made to a saved analysis."""

from __future__ import annotations

from contextlib import suppress

from survdash.cohort.choices import in_force
from survdash.cohort.cohort import Cohort
from survdash.cohort.filters import read_filters
from survdash.cohort.groups import following_bands
from survdash.cohort.suggest import status_values
from survdash.errors import InputError
from survdash.intake.table import Table
from survdash.plan import Plan
from survdash.saved.file import DataRecord, SavedAnalysis
from survdash.sections.data.read_back import status_columns
from survdash.sections.report.identifying import holds


def statuses_found(table: Table, plan: Plan) -> dict[str, dict[str, int]]:
    """For each status column in use, the rows of each value that is an event or is censored."""
    found: dict[str, dict[str, int]] = {}
    # Choices that cannot be used are explained when the cohort is built.
    with suppress(InputError):
        columns = in_force(table, plan).columns
        for column in status_columns(columns) if columns.event_values else ():
            found[column] = {label: n for label, n in status_values(table, column).items() if n}
    return found


def _groups(plan: Plan, cohort: Cohort) -> tuple[str, ...]:
    identify = any(holds(cohort, column) for column in plan.grouping.columns)
    return cohort.labels if cohort.group_title and not identify else ()


def saved_analysis(
    table: Table, plan: Plan, cohort: Cohort, sample: str | None = None
) -> SavedAnalysis:
    """`table` and `plan` are the user's own. Those of the cohort may have been restacked."""
    with suppress(InputError):
        # Where the text of a filter divides depends on the file, so it is settled now.
        plan = plan.changed("selection.filters", read_filters(table, plan))
    plan = plan.changed("grouping", following_bands(plan.grouping, cohort))
    record = DataRecord(
        name=table.name,
        sha256=table.digest,
        rows=len(table.frame),
        sample=sample,
        reading=table.reading,
        statuses={name: tuple(values) for name, values in statuses_found(table, plan).items()},
        groups=_groups(plan, cohort),
    )
    return SavedAnalysis(data=record, plan=plan)
