"""Every place where a plan names a column of the file."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from survdash.intake.cells.labels import spelling_key
from survdash.intake.table import Table
from survdash.intake.wording import listed, near_matches, quoted
from survdash.plan import Plan
from survdash.plan.base import Choices
from survdash.plan.selection import Grouping
from survdash.sections.catalogue import ANALYSES

# A choice here is a name, a part with a `column`, or a tuple of either.
ROLES = {
    "meanings": "the meaning of a cell",
    "columns.time": "the time",
    "columns.last_seen_time": "the time to the last contact",
    "columns.event": "the status",
    "columns.lower": "the lower bound",
    "columns.upper": "the upper bound",
    "columns.entry": "the entry time",
    "columns.count": "the counts",
    "columns.dates.start": "the start date",
    "columns.dates.end": "the end date",
    "columns.dates.last_seen": "the date last seen",
    "columns.group_columns": "a group's column",
    "columns.group_events": "a group's status",
    "selection.filters": "a filter",
    "grouping.columns": "the groups",
    "grouping.cuts": "the groups",
    **{path: role for analysis in ANALYSES for path, role in analysis.columns.items()},
    "report.baseline": "the baseline table",
}


def _items(plan: Plan, path: str) -> tuple[Any, ...]:
    value = plan.get(path)
    return value if isinstance(value, tuple) else (value,)


def _column(item: Any, path: str) -> str | None:
    if isinstance(item, Choices):
        return str(item.get("column"))
    # A filter given as text is split, and checked, when the cohort is built.
    return None if item is None or path == "selection.filters" else str(item)


def named_columns(plan: Plan) -> list[str]:
    names = (_column(item, path) for path in ROLES for item in _items(plan, path))
    return list(dict.fromkeys(name for name in names if name is not None))


def absent_columns(table: Table, plan: Plan) -> dict[str, list[str]]:
    """Each column that the plan names and the table lacks, and what it was wanted for."""
    absent: dict[str, list[str]] = {}
    for path, role in ROLES.items():
        for name in (_column(item, path) for item in _items(plan, path)):
            wanted = name is not None and name not in table.frame.columns
            if wanted and role not in (roles := absent.setdefault(str(name), [])):
                roles.append(role)
    return absent


def absence_in_words(table: Table, absent: dict[str, list[str]]) -> str:
    """Names every column, however many there are."""

    def described(name: str, roles: list[str]) -> str:
        near = near_matches(name, table.frame.columns, cutoff=0.8)[:1]
        return f"{quoted(name)} ({', '.join(roles)}{f'; now {listed(near)}?' if near else ''})"

    count = "a column" if len(absent) == 1 else f"{len(absent)} columns"
    each = ", ".join(described(*entry) for entry in absent.items())
    return f"The file lacks {count} that the analysis uses: {each}."


def _rewritten(plan: Plan, new_name: Callable[[str], str | None]) -> Plan:
    """A choice whose column gets no name is dropped."""
    for path in ROLES:
        kept = []
        for item in _items(plan, path):
            if (name := _column(item, path)) is None:
                kept.append(item)
            elif (new := new_name(name)) is not None:
                kept.append(item.changed("column", new) if isinstance(item, Choices) else new)
        several = isinstance(plan.get(path), tuple)
        plan = plan.changed(path, kept if several else next(iter(kept), None))
    return plan


def respelled(table: Table, plan: Plan) -> tuple[Plan, dict[str, str]]:
    """`arm` follows a column that has become `ARM`, unless another column is as close."""

    def key(name: str) -> str:
        return spelling_key(name.replace("_", " "))

    names = {}
    for name in absent_columns(table, plan):
        alike = [column for column in table.frame.columns if key(column) == key(name)]
        if len(alike) == 1:
            names[name] = alike[0]
    plan = _rewritten(plan, lambda name: names.get(name, name))
    for path in ("cox_curves.by", "cox_checks.term", "cox_checks.against"):
        plan = plan.changed(path, names.get(plan.get(path), plan.get(path)))
    held = [
        v.changed("covariate", names.get(v.covariate, v.covariate)) for v in plan.cox_curves.held
    ]
    return plan.changed("cox_curves.held", held), names


def without_absent(table: Table, plan: Plan) -> Plan:
    """The plan less the choices that need a column which the table lacks."""
    absent = absent_columns(table, plan).keys()
    columns = plan.columns
    if absent & {*columns.group_columns, *columns.group_events}:
        # The two lists are paired by position.
        plan = plan.changed("columns.group_columns", ()).changed("columns.group_events", ())
    if absent & {columns.event, *columns.group_columns, *columns.group_events}:
        # Another column may give the same codes the opposite meaning.
        plan = plan.changed("columns.event_values", ()).changed("columns.competing_values", ())
    if absent & {columns.time, columns.lower, columns.upper}:
        plan = plan.changed("columns.unit", None)
    if absent & {*plan.grouping.columns, *columns.group_columns}:
        plan = plan.changed("grouping", Grouping(merge_spellings=plan.grouping.merge_spellings))
    return _rewritten(plan, lambda name: None if name in absent else name)
