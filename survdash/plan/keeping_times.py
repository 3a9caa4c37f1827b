"""Typed times are numbers in the reported unit. No change to a plan may alter what they mean."""

from __future__ import annotations

from survdash.plan import Plan


def with_times_kept(before: Plan, after: Plan) -> Plan:
    """`after`, with the times that it took over from `before` still meaning the same.

    They are removed if they cannot: a number in an unknown unit says nothing about another column.
    """
    times = before.typed_times()
    if not times or after.typed_times() != times:
        return after
    was, now = before.reported_unit, after.reported_unit
    if was is None:
        columns = _time_columns(before)
        return after.without_times() if columns and not columns & _time_columns(after) else after
    if now == was:
        return after
    as_typed = after.changed("timescale.unit", was)
    if after.timescale.unit == before.timescale.unit:
        # Only the file's unit has changed, so the results stay in the unit of the typed times.
        return as_typed
    if now is None:
        return after.without_times()
    return as_typed.reported_in(now).changed("timescale.unit", after.timescale.unit)


def _time_columns(plan: Plan) -> set[str]:
    columns = plan.columns
    per_group = columns.group_columns if columns.shape == "time_per_group" else ()
    return {name for name in (columns.time, columns.lower, columns.upper, *per_group) if name}
