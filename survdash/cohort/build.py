"""From a table and a plan to a cohort: select rows, then outcome, groups and timescale."""

from __future__ import annotations

import numpy as np

import survengine as se
from survdash.cohort.bounds import bound_notices
from survdash.cohort.cdisc import require_one_endpoint
from survdash.cohort.cell_notices import cell_notices
from survdash.cohort.checks import (
    excluded_patient_notices,
    repeated_patient_notices,
    small_cohort_notices,
    unused_column_notices,
)
from survdash.cohort.choices import in_force
from survdash.cohort.cohort import Cohort
from survdash.cohort.filters import apply_filters
from survdash.cohort.groups import exclude_ungrouped, group_title, read_groups
from survdash.cohort.lopsided import lopsided_notices
from survdash.cohort.outcome import Outcome, read_outcome
from survdash.cohort.stacking import Patients, one_row_each
from survdash.cohort.timescale import on_timescale
from survdash.cohort.unused import uncounted_event_notices, unused_outcome_columns
from survdash.errors import InputError
from survdash.intake.cells.meanings import as_meant, meaning_sentences
from survdash.intake.ledger import Ledger
from survdash.intake.table import Table
from survdash.intake.wording import joined, rows
from survdash.plan import Plan


def build_cohort(table: Table, plan: Plan) -> Cohort:
    """Follow the plan and infer nothing. Raises InputError if it cannot be followed."""
    plan = in_force(table, plan)
    file, table = table, as_meant(table, plan.meanings)
    patients = one_row_each(table, plan)
    grouping = patients.plan.grouping
    ledger = select_rows(patients)
    require_one_endpoint(ledger, plan)
    outcome = read_outcome(ledger, patients.plan.columns, patients.has_status)
    exclude_ungrouped(ledger, grouping)
    ended = outcome.event if outcome.causes is None else outcome.event | outcome.causes.competing
    # Before a landmark or a horizon changes who is left and who had the event.
    biases = (
        *lopsided_notices(ledger, patients.plan.columns),
        *uncounted_event_notices(
            ledger, plan.columns, ended, of_death=outcome.event_name == "died"
        ),
    )
    outcome = on_timescale(outcome, plan.timescale, ledger)
    group, grouping = read_groups(ledger, grouping, outcome.count)

    data = _survival_data(outcome, ledger)
    group = group[ledger.kept]
    in_use = np.bincount(group.codes, minlength=len(group.categories)) > 0
    if not in_use.all():
        group = group.remove_unused_categories()
    rows_used = ledger.kept
    if patients.sources is not None:
        rows_used = table.frame.index.isin(patients.table.frame.index[ledger.kept])
    return Cohort(
        table=patients.table,
        follow_up=data,
        positions=np.flatnonzero(ledger.kept),
        group=group,
        group_title=group_title(grouping),
        unit=outcome.unit,
        event_name=outcome.event_name,
        excluded=ledger.excluded(),
        n_filtered=ledger.n_filtered,
        faults=tuple(ledger.faults.most_common()),
        notices=(
            *biases,
            *ledger.notices,
            *(notice for make in ledger.last_notices for notice in make()),
            *cell_notices(table, plan),
            *excluded_patient_notices(ledger, outcome.count),
            *repeated_patient_notices(table, rows_used, plan.columns),
            *bound_notices(ledger, patients.plan.columns, outcome.event),
            *unused_column_notices(table, plan),
            *small_cohort_notices(data, list(group.categories), patients.plan),
        ),
        meanings=tuple(meaning_sentences(file, plan.meanings)),
        unused_columns=unused_outcome_columns(table, plan),
        plan=patients.plan.changed("grouping", grouping),
        cause=outcome.causes.of_rows(outcome.event, ledger.kept) if outcome.causes else None,
    )


def select_rows(patients: Patients) -> Ledger:
    """A ledger of the rows whose cells are worth reading."""
    table = patients.table
    if table.frame.empty:
        raise InputError("The file has no rows of data. It needs one row for each patient.")
    ledger = Ledger(table, patients.sources)
    ledger.notices += patients.notices
    ledger.exclude_listed(table.damaged)
    apply_filters(ledger, patients.plan)
    if patients.sources is not None:
        ledger.exclude(patients.sources.codes < 0, "every group's column is blank")
    return ledger


def _survival_data(outcome: Outcome, ledger: Ledger) -> se.SurvivalData | se.IntervalData:
    kept = ledger.kept
    if not kept.any():
        faults = ledger.faults_of(~kept).most_common()
        summary = joined(f"{reason} in {rows(count)}" for reason, count in faults)
        raise InputError(f"No row can be used: {summary}. Check the choice of columns.")
    weight = None if outcome.count is None else outcome.count[kept]
    try:
        if outcome.upper is not None:
            return se.IntervalData(outcome.time[kept], outcome.upper[kept], weight)
        return se.SurvivalData(
            outcome.time[kept],
            outcome.event[kept],
            entry=None if outcome.entry is None else outcome.entry[kept],
            weight=weight,
        )
    except se.SurvivalError as error:
        raise InputError(str(error)) from error
