"""Checks of a plan against its table, and notices of likely mistakes."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import survengine as se
from survdash.cohort.mistakes import follow_up_notices, repeated_identifier
from survdash.errors import InputError
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.headers import ENTRY_WORDS, different_endpoints, headers_of
from survdash.intake.cells.sampling import sampled_numbers
from survdash.intake.infer.counts import count_like_columns
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, near_matches, quoted, rows
from survdash.notices import Notice
from survdash.plan import Plan
from survdash.plan.data import Columns


def require_column(table: Table, name: str, flag: str) -> None:
    if name in table.frame.columns:
        return
    names = [str(column) for column in table.frame.columns]
    near = near_matches(name, names)
    hint = f"Did you mean {listed(near, 'or')}?" if near else f"Choose from {listed(names, 'or')}."
    raise InputError(f"The file has no column {quoted(name)}. {hint}", flag=flag)


def check_columns(table: Table, plan: Plan) -> None:
    """Every column that the plan names is there, and no two parts of the outcome share one."""
    columns = plan.columns
    roles = {
        "time": columns.time,
        "last-seen": columns.last_seen_time,
        "lower": columns.lower,
        "upper": columns.upper,
        "event": columns.event,
        "entry": columns.entry,
        "count": columns.count,
    }
    taken: dict[str, str] = {}
    for role, name in roles.items():
        if name is None:
            continue
        require_column(table, name, f"--{role}")
        part = f"{role} bound" if role in {"lower", "upper"} else role
        if name in taken:
            raise InputError(
                f"Column {quoted(name)} is chosen as both the {taken[name]} and the {part}. "
                "Choose a different column for one of them.",
                flag=f"--{role}",
            )
        taken[name] = part
    for name in plan.grouping.columns:
        require_column(table, name, "--group")


def unused_column_notices(table: Table, plan: Plan) -> Iterator[Notice]:
    """What the columns hold that the plan takes no account of: counts and entry times.

    Ignoring one of these changes every estimate, so it is never done silently.
    """
    columns = plan.columns
    used = columns.in_use | set(plan.grouping.columns)
    if columns.time and columns.event and different_endpoints(columns.time, columns.event):
        yield (
            Notice(
                "different_endpoints",
                f"Columns {listed((columns.time, columns.event))} are named for different "
                "endpoints. Check that the time runs until the event that the status records.",
            )
        )
    for name in count_like_columns(table, plan):
        yield (
            Notice(
                "unused_count",
                f"Column {quoted(name)} looks like a count but is not used, so each row is one "
                "patient. If a row stands for several, choose it as the count column.",
            )
        )
    for name in _named_like_entries(table):
        if name not in used and columns.entry is None and sampled_numbers(table, name).any():
            advice = (
                "Bounds cannot allow for patients who joined later."
                if columns.shape == "bounds"
                else "If patients joined later, choose it as the entry column."
            )
            yield (
                Notice(
                    "unused_entry",
                    f"Column {quoted(name)} looks like an entry time but is not used, so everyone "
                    f"is at risk from time 0. {advice}",
                )
            )


def _named_like_entries(table: Table) -> list[str]:
    return [header.name for header in headers_of(table) if header.has(ENTRY_WORDS)]


def repeated_patient_notices(table: Table, kept: Mask, columns: Columns) -> Iterator[Notice]:
    """A file with a row for each endpoint or visit counts its patients several times."""
    starts = [columns.entry] if columns.entry else _named_like_entries(table)
    if notice := repeated_identifier(table, kept, columns, starts):
        yield notice


def small_cohort_notices(
    data: se.SurvivalData | se.IntervalData, labels: list[str], plan: Plan
) -> Iterator[Notice]:
    if isinstance(data, se.SurvivalData):
        yield from follow_up_notices(data, plan)
    if data.n == 1:
        yield Notice(
            "one_patient", "There is only one patient, so the estimates say nothing about others."
        )
    if data.n_events == 0:
        bounded = isinstance(data, se.IntervalData)
        source = "the upper bounds" if bounded else "which status value means the event"
        yield (
            Notice(
                "no_events",
                "No patient had the event, so survival stays at 100% and groups cannot be "
                f"compared. If there were events, check {source}.",
            )
        )
    if plan.grouping.columns and len(labels) == 1:
        yield Notice(
            "one_group",
            f"Every patient is in the group {quoted(labels[0])}, so there is nothing to compare.",
        )
    if plan.columns.event in plan.grouping.columns:
        yield Notice(
            "grouped_by_status",
            "The groups come from the status column, so they differ in outcome by definition.",
        )


def excluded_patient_notices(ledger: Ledger, counts: Numbers | None) -> list[Notice]:
    """One excluded row of a count table may be thousands of patients."""
    if counts is None:
        return []
    excluded = counts[ledger.excluded_positions()]
    known = excluded[np.isfinite(excluded) & (excluded > 0) & (excluded == np.floor(excluded))]
    if not len(known):
        return []
    patients = f"{known.sum():,.0f} patient{'s' * int(known.sum() > 1)}"
    return [
        Notice(
            "excluded_counts",
            f"The exclusions leave out {patients}, counted in {rows(len(known))}.",
            patients=patients,
        )
    ]
