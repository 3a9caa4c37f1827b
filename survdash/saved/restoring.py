"""A saved analysis on the same or an updated file, with whatever has changed put into words."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from survdash.cohort.cohort import Cohort
from survdash.cohort.variables import read_categories
from survdash.errors import InputError
from survdash.intake.infer.status_coding import status_key
from survdash.intake.table import Table
from survdash.intake.wording import joined, listed, quoted, rows, tallied
from survdash.plan import Plan
from survdash.plan.reading import Reading
from survdash.saved.columns import absent_columns, respelled
from survdash.saved.file import DataRecord, SavedAnalysis
from survdash.saved.rereading import read_for
from survdash.saved.saving import statuses_found
from survdash.sections.data.reading import DECIMAL_MARKS, SEPARATORS

_DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True, eq=False)
class Restored:
    table: Table
    plan: Plan
    # Whether the bytes are those that the analysis was saved with. None if it does not say.
    same_data: bool | None
    changes: tuple[str, ...]
    # Columns that the plan needs and the table lacks, with their roles.
    absent: dict[str, list[str]]
    # Why the saved coding of the status cannot be trusted, if it cannot.
    new_statuses: str | None


def restore(
    saved: SavedAnalysis,
    plan: Plan,
    name: str,
    content: bytes,
    progress: Callable[[float], None] | None = None,
) -> Restored:
    """`plan` is the saved one, with any choices that the user has since overridden."""
    record = saved.data
    if plan.reading == saved.plan.reading and record:
        table, reading = _read(record, plan, name, content, progress)
    else:
        table, reading = read_for(plan, name, content, progress)
    plan, names = respelled(table, plan.changed("reading", reading))
    changes = [f"Column {quoted(old)} is now {quoted(new)}." for old, new in names.items()]
    absent = absent_columns(table, plan)
    if record is None:
        return Restored(table, plan, None, tuple(changes), absent, None)
    same = table.digest == record.sha256
    if not same:
        changes = [_changed_data(record, table), *_reading_changes(saved, table, plan), *changes]
    before = {names.get(column, column): values for column, values in record.statuses.items()}
    now = {
        column: found for column, found in statuses_found(table, plan).items() if column in before
    }
    changes += _lost_statuses(before, now)
    return Restored(table, plan, same, tuple(changes), absent, _new_statuses(before, now))


def _read(
    record: DataRecord,
    plan: Plan,
    name: str,
    content: bytes,
    progress: Callable[[float], None] | None,
) -> tuple[Table, Reading]:
    """The same bytes are read as they were. For other bytes, what was detected is detected anew."""

    def read(reading: Reading) -> tuple[Table, Reading]:
        wanted, as_written = plan.changed("reading", reading), record.reading.as_written is None
        return read_for(wanted, name, content, progress, prefer_as_written=as_written)

    if record.describes(content):
        with suppress(InputError):
            table, reading = read(plan.reading)
            if table.reading == record.reading:
                return table, reading
        # Detection has changed since the release that saved the analysis.
        return read(record.reading)
    # Settings that were chosen for the earlier file give way if they plainly do not fit this one.
    for settings in dict.fromkeys((plan.reading, Reading())) if plan.reading != Reading() else ():
        with suppress(InputError):
            table, reading = read(settings)
            if not absent_columns(table, respelled(table, plan)[0]):
                return table, reading
    return read(plan.reading)


def _changed_data(record: DataRecord, table: Table) -> str:
    now = len(table.frame)
    size = (
        f"both have {rows(now)}" if now == record.rows else f"{rows(record.rows)} then, {now:,} now"
    )
    return (
        f"The data are not the same as when the analysis was saved from {record.name} ({size}), "
        "so the results may differ."
    )


def _setting(name: str, value: object) -> str:
    if name == "separator":
        return SEPARATORS.get(str(value), quoted(str(value)))
    if name == "header_row":
        return str(value or "none")
    return DECIMAL_MARKS[str(value)] if name == "decimal" else quoted(str(value))


def _reading_changes(saved: SavedAnalysis, table: Table, plan: Plan) -> Iterator[str]:
    carried, different = [], []
    for name, used in table.reading.changed("as_written", None):
        label = "decimal mark" if name == "decimal" else name.replace("_", " ")
        before = saved.data.reading.get(name) if saved.data else None
        chosen = saved.plan.reading.get(name)
        if used is not None and chosen is not None and plan.reading.get(name) == chosen:
            carried.append(f"{label}: {_setting(name, used)}")
        elif None not in (used, before) and used != before:
            different.append(
                f"the {label} was {_setting(name, before)} and is now {_setting(name, used)}"
            )
    if (order := plan.columns.dates.order) and order == saved.plan.columns.dates.order:
        carried.append(f"dates: {_DATE_ORDERS[order]}")
    if different:
        yield f"The file is read differently: {joined(different)}."
    if carried:
        yield (
            f"Settings chosen for the earlier file were used for this one ({'; '.join(carried)}). "
            "Check that they still hold."
        )


def _new_statuses(before: dict[str, tuple[str, ...]], now: dict[str, dict[str, int]]) -> str | None:
    # One coding serves all the status columns, so a value known in any of them is settled.
    known = {status_key(label) for values in before.values() for label in values}
    sentences = [
        f"Column {quoted(column)} has {'a status' if len(new) == 1 else 'statuses'} that it did "
        f"not have when the analysis was saved: {tallied(new)}."
        for column, found in now.items()
        if (new := {label: n for label, n in found.items() if status_key(label) not in known})
    ]
    return " ".join(sentences) or None


def _lost_statuses(
    before: dict[str, tuple[str, ...]], now: dict[str, dict[str, int]]
) -> Iterator[str]:
    for column, found in now.items():
        keys = set(map(status_key, found))
        if lost := [label for label in before[column] if status_key(label) not in keys]:
            yield f"Column {quoted(column)} no longer has the status {listed(lost, 'or')}."


def changed_values(saved: SavedAnalysis, cohort: Cohort, plan: Plan) -> Iterator[str]:
    """Groups that have come or gone, and categories that the plan names in vain."""
    before = saved.data.groups if saved.data else ()
    as_saved = respelled(cohort.table, saved.plan)[0]
    if before and plan.grouping == as_saved.grouping and plan.selection == as_saved.selection:
        if lost := [label for label in before if label not in cohort.labels]:
            yield f"The group {listed(lost, 'or')} no longer occurs."
        if new := [label for label in cohort.labels if label not in before]:
            yield f"{listed(new)} {'is a new group' if len(new) == 1 else 'are new groups'}."
    grouped = {*plan.grouping.columns}
    named = [
        *((each.column, each.reference) for each in plan.cox.covariates if each.kind != "number"),
        *((each.covariate, each.value) for each in plan.cox_curves.held),
    ]
    for column, value in dict.fromkeys(named):
        if isinstance(value, str) and column in cohort.table.frame and column not in grouped:
            categories = read_categories(cohort, column).values.cat.categories
            if value not in categories:
                yield (
                    f"Column {quoted(column)} no longer has the value {quoted(value)}, which was "
                    "chosen for the Cox model."
                )
