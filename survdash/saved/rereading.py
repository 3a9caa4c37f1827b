"""A file read so that it has the columns and values that a plan names.

Releases differ in the header row that they find, and in whether headings join the names and
`name: value` cells are split. A saved analysis or a command gets the table it was written for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from survdash.cohort.filters import read_filters
from survdash.errors import InputError
from survdash.intake.cells.labels import spelling_key
from survdash.intake.files.read import read_table
from survdash.intake.files.text.separator import SPACES
from survdash.intake.table import Table
from survdash.plan import Plan
from survdash.plan.reading import Reading
from survdash.saved.columns import absent_columns, respelled


def read_for(
    plan: Plan,
    name: str,
    content: bytes,
    progress: Callable[[float], None] | None = None,
    *,
    prefer_as_written: bool = False,
) -> tuple[Table, Reading]:
    """The table, and the settings that give it: the plan's own, unless only others suit it."""
    table = read_table(content, name, plan.reading, progress)
    suits = _suits(table, plan)
    if suits and not prefer_as_written:
        return table, plan.reading
    for reading in _other_readings(table, plan, other_headers=not suits):
        with suppress(InputError):
            other = read_table(content, name, reading, progress)
            if _suits(other, plan):
                return other, reading
    return table, plan.reading


def _other_readings(table: Table, plan: Plan, *, other_headers: bool) -> Iterator[Reading]:
    chosen, used = plan.reading, table.reading
    if chosen.as_written is None:
        chosen = chosen.changed("as_written", True)
        # Whole cells such as "months: 3" are no times.
        if used.as_written is False and plan.columns.time not in table.prefixes:
            yield chosen
    if other_headers and chosen.header_row is None:
        for row in table.other_header_rows:
            yield chosen.changed("header_row", row)
        if used.separator in SPACES and used.header_row:
            # Names with single spaces above aligned rows can pass for a title.
            yield chosen.changed("header_row", 0).changed("separator", chosen.separator or "  ")


def _suits(table: Table, plan: Plan) -> bool:
    plan = respelled(table, plan)[0]
    try:
        filters = read_filters(table, plan)
    except InputError:
        return False
    values = (
        *plan.columns.event_values,
        *plan.columns.competing_values,
        *(value for rule in filters for value in rule.values),
        *plan.grouping.order,
        *(rename.group for rename in plan.grouping.renames),
        plan.grouping.reference or "",
    )
    prefixes = tuple(
        spelling_key(f"{name}:") for names in table.prefixes.values() for name in names
    )
    whole_cells = any(spelling_key(value).startswith(prefixes) for value in values)
    return not (whole_cells or absent_columns(table, plan))
