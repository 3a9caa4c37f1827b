"""A plan's choices of columns, made exact: the file's own names, and one layout only."""

from __future__ import annotations

from typing import Any

from survdash.cohort.checks import check_columns, require_column
from survdash.cohort.filters import compares_dates, read_filters
from survdash.errors import InputError
from survdash.intake.cells.labels import spelling_key
from survdash.intake.table import Table
from survdash.plan import Plan
from survdash.plan.data import Columns, Layout

# The choices that only some layouts read, with their flags.
_FLAGS = {
    "time": "--time",
    "last_seen_time": "--last-seen",
    "dates": "--start",
    "group_columns": "--group-columns",
    "group_events": "--group-events",
    "event": "--event",
    "lower": "--lower",
    "upper": "--upper",
    "event_values": "--event-value",
    "competing_values": "--competing-value",
    "all_events": "--all-events",
}
_CODING = ("event_values", "competing_values", "all_events")
_READS: dict[Layout, tuple[str, ...]] = {
    "duration": ("time", "last_seen_time", "event", *_CODING),
    "dates": ("dates", "event", *_CODING),
    "status_per_group": ("time", "group_columns", *_CODING),
    "time_per_group": ("group_columns", "group_events", "event", *_CODING),
    "bounds": ("lower", "upper"),
}
_DESCRIPTIONS = {
    "time": "a column of follow-up times",
    "last_seen_time": "a column of times to the last contact",
    "dates": "dates, a cut-off or an order of dates",
    "group_columns": "a column for each group",
    "group_events": "a status column for each group's times",
    "event": "a single status column",
    "lower": "a column of lower bounds",
    "upper": "a column of upper bounds",
    "event_values": "a value that means the event",
    "competing_values": "competing events",
    "all_events": "saying that every row is an event",
}
_LAYOUT_NAMES: dict[Layout, str] = {
    "duration": "one column of follow-up times",
    "dates": "dates",
    "status_per_group": "a time column and a status column for each group",
    "time_per_group": "a column of times for each group",
    "bounds": "a lower and an upper bound",
}
_NAMING_COLUMNS = (
    *(f"columns.{role}" for role in ("time", "lower", "upper", "event", "entry", "count")),
    *(f"columns.dates.{role}" for role in ("start", "end", "last_seen")),
    "columns.last_seen_time",
    "columns.group_columns",
    "columns.group_events",
)


def with_file_names(table: Table, plan: Plan) -> Plan:
    """`arm` stands for the column `ARM`, unless another column is as close."""

    def exact(name: Any) -> Any:
        if isinstance(name, tuple):
            return tuple(map(exact, name))
        if name is None or name in table.frame.columns:
            return name
        alike = [column for column in table.frame.columns if _key(column) == _key(name)]
        return alike[0] if len(alike) == 1 else name

    grouping = plan.grouping
    changes = {path: exact(plan.get(path)) for path in _NAMING_COLUMNS}
    changes["grouping.columns"] = tuple(dict.fromkeys(exact(grouping.columns)))
    changes["grouping.cuts"] = tuple(c.changed("column", exact(c.column)) for c in grouping.cuts)
    changes["meanings"] = tuple(m.changed("column", exact(m.column)) for m in plan.meanings)
    for path, value in changes.items():
        if value != plan.get(path):
            plan = plan.changed(path, value)
    return plan


def layout_reads(shape: Layout, choice: str) -> bool:
    """Whether a choice of the columns, such as "time", has any effect under this layout."""
    return choice not in _FLAGS or choice in _READS[shape]


def _key(name: str) -> str:
    return spelling_key(name.replace("_", " "))


def in_force(table: Table, plan: Plan) -> Plan:
    """The plan with only the choices that its layout reads, checked against the file.

    A chosen layout sets the others' choices aside. Without one, they contradict each other.
    """
    plan = with_file_names(table, plan)
    columns, shape, unset = plan.columns, plan.columns.shape, Columns()
    if columns.dates.order and any(map(compares_dates, read_filters(table, plan))):
        # A filter reads dates in every layout.
        unset = unset.changed("dates.order", columns.dates.order)
    for choice, flag in _FLAGS.items():
        if choice in _READS[shape] or columns.get(choice) == unset.get(choice):
            continue
        if columns.layout is None:
            raise InputError(
                f"The outcome is read from {_LAYOUT_NAMES[shape]}, which leaves no use for "
                f"{_DESCRIPTIONS[choice]}. Remove one of the two choices.",
                flag=f"only one of {flag} and {_FLAGS[_READS[shape][shape == 'status_per_group']]}",
            )
        plan = plan.changed(f"columns.{choice}", unset.get(choice))
    columns = plan.columns
    check_columns(table, plan)
    named: dict[str | None, str] = {
        **dict(zip(columns.date_columns, ("--start", "--end", "--last-seen"), strict=True)),
        **dict.fromkeys((None, *columns.group_columns), "--group-columns"),
        **dict.fromkeys(columns.group_events, "--group-events"),
    }
    for name, flag in named.items():
        if name is not None:
            require_column(table, name, flag)
    return plan
