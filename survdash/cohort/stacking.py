"""A file with a column for each group, restacked to have a row for each patient."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.cohort.groups import new_names
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.durations import has_marks, rough_numbers
from survdash.intake.cells.headers import CENSOR_WORDS, Header
from survdash.intake.cells.values import is_missing
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted, rows
from survdash.notices import Notice
from survdash.plan import Plan
from survdash.plan.data import Columns, Layout


@dataclass(frozen=True, eq=False)
class Patients:
    """A table with a row for each patient, and the plan that reads it."""

    # Each row keeps its spreadsheet number and all its cells, such as a pair or a covariate.
    table: Table
    plan: Plan
    # The group's column that each row came from; missing where the file's row has no patient.
    sources: pd.Categorical | None = None
    # False for the rows of a group that has no status column.
    has_status: Mask | None = None
    notices: tuple[Notice, ...] = ()


def one_row_each(table: Table, plan: Plan) -> Patients:
    stack = _STACKERS.get(plan.columns.shape)
    if stack is None:
        return Patients(table, plan)
    _check_roles(plan.columns)
    return stack(table, plan)


def filled_cells(table: Table, names: Sequence[str]) -> Mask:
    """A row for each row of the table, and a column for each name."""
    return np.column_stack([~is_missing(table.frame[name]) for name in names])


def ask_group_events(columns: Columns, statuses: Sequence[str]) -> ChoiceNeededError:
    times = columns.group_columns
    if not statuses:
        return ChoiceNeededError(
            f"Nothing says which times in {listed(times)} are censored. Choose the status column "
            "of each, or mark censored times as in 13+. If no time is censored, say that every "
            "row is an event.",
            flag="--group-events or --all-events",
        )
    example = " ".join(["-"] * (len(times) - 1) + [statuses[0]])
    return ChoiceNeededError(
        f"Which times does {listed(statuses, 'or')} describe? Give the status column of each of "
        f"{listed(times)} in turn, with - for a group in which every time is an event. For "
        f'example, "{example}" gives it to {quoted(times[-1])} alone.',
        flag="--group-events",
        about="group_statuses",
    )


def _check_roles(columns: Columns) -> None:
    names = columns.group_columns
    if not names:
        raise ChoiceNeededError("Choose the column of each group.", flag="--group-columns")
    others = columns.time, columns.event, columns.entry, columns.count, *columns.group_events
    for name in names:
        if names.count(name) > 1 or name in others:
            raise InputError(
                f"Column {quoted(name)} is chosen twice. A group's column can have no other part.",
                flag="--group-columns",
            )


def _status_per_group(table: Table, plan: Plan) -> Patients:
    names = plan.columns.group_columns
    if plan.columns.all_events:
        raise InputError(
            f"Every row is said to be an event, but {listed(names)} are chosen as statuses. "
            "Only one of these can hold.",
            flag="--all-events",
        )
    filled = filled_cells(table, names)
    notices = []
    if shared := int((filled.sum(axis=1) > 1).sum()):
        notices.append(
            Notice(
                "several_statuses",
                f"More than one group has a status in {rows(shared)}. Each status counts as a "
                "patient, so leave a cell empty where its group has no patient.",
            )
        )
    # These names are the groups': 1 under "Living donor" does not mean alive.
    doubt = all(Header.of(name).has(CENSOR_WORDS) for name in names)
    title = "status or censoring of each group" if doubt else "status of each group"
    return _stacked(table, plan, filled, {"event": (title, names)}, notices)


def _time_per_group(table: Table, plan: Plan) -> Patients:
    columns = plan.columns
    names, statuses = columns.group_columns, _group_events(columns)
    for name in names:
        if not np.isfinite(rough_numbers(table.frame[name], table)[0]).any():
            raise InputError(
                f"Column {quoted(name)} holds no times. If each group's column holds statuses, "
                "choose the time column too.",
                flag="--time",
            )
    marked = [name for name in names if has_marks(table, name)]
    if not (any(statuses) or marked or columns.all_events):
        raise ask_group_events(columns, ())
    notices = [
        Notice(
            "group_without_status",
            f"Column {quoted(name)} has no status column and no + marks, so every time in it is "
            "an event.",
        )
        for name, status in zip(names, statuses, strict=True)
        if status is None and name not in marked and not columns.all_events
    ]
    roles: dict[str, tuple[str, Sequence[str | None]]] = {"time": ("time of each group", names)}
    if distinct := list(dict.fromkeys(filter(None, statuses))):
        title = " / ".join(distinct)
        if len({Header.of(name).polarity for name in distinct}) > 1:
            title += " (events or censoring)"
            notices.append(
                Notice(
                    "codings_differ",
                    f"The names of {listed(distinct)} suggest different codings, but the same "
                    "value counts as the event in all of them. Check that this is right.",
                )
            )
        roles["event"] = title, statuses
    return _stacked(table, plan, _patient_cells(table, names, statuses), roles, notices)


def _group_events(columns: Columns) -> tuple[str | None, ...]:
    names, statuses = columns.group_columns, columns.group_events
    if columns.event is not None and columns.event not in statuses:
        raise ask_group_events(columns, [columns.event])
    if statuses and len(statuses) != len(names):
        raise ask_group_events(columns, list(dict.fromkeys(filter(None, statuses))))
    return statuses or (None,) * len(names)


def _patient_cells(table: Table, names: Sequence[str], statuses: Sequence[str | None]) -> Mask:
    """Where there is a time, or a sign of a patient whose time is missing."""
    timed = filled_cells(table, names)
    side_by_side = timed.sum(axis=1) > 1
    cells = timed.copy()
    for place, status in enumerate(statuses):
        own = np.flatnonzero(timed[:, place])
        # Blanks below a list only show that it is shorter. Blanks within it are patients.
        if 2 * side_by_side[own].sum() > len(own):
            cells[: own[-1], place] = True
        if status is not None and statuses.count(status) == 1:
            cells[:, place] |= ~is_missing(table.frame[status])
    return cells


def _stacked(
    table: Table,
    plan: Plan,
    cells: Mask,
    roles: dict[str, tuple[str, Sequence[str | None]]],
    notices: list[Notice],
) -> Patients:
    """`roles` gives each new column's title, and the file's column that fills it in each group."""
    names = plan.columns.group_columns
    # A row without any patient stays, under no group, so that it is listed as excluded.
    positions, places = np.nonzero(np.column_stack([~cells.any(axis=1), cells]))
    places = places - 1
    sources = pd.Categorical.from_codes(places, pd.Index(names, dtype="str"))
    frame = table.frame.take(positions)
    value_codes = dict(table.value_codes)
    has_status = None
    for role, (wanted, parts) in roles.items():
        title = wanted if wanted in parts else _unused_name(wanted, frame)
        if title not in parts:
            frame[title] = _gathered(table, parts, positions, places)
            value_codes[title] = {
                code: label
                for part in filter(None, parts)
                for code, label in table.value_codes.get(part, {}).items()
            }
        if None in parts:
            has_status = np.array([*map(bool, parts), False])[places]
        plan = plan.changed(f"columns.{role}", title)
    group = _unused_name("Group", frame)
    frame[group] = sources
    grouping = plan.grouping
    order = (*grouping.order, *new_names(names, table, grouping))
    grouping = grouping.changed("columns", (group, *grouping.columns)).changed("order", order)
    return Patients(
        replace(table, frame=frame, value_codes=value_codes),
        plan.changed("grouping", grouping),
        sources,
        has_status,
        tuple(notices),
    )


def _gathered(
    table: Table, parts: Sequence[str | None], positions: NDArray[np.intp], places: NDArray[np.intp]
) -> pd.Series:
    columns = {place: table.frame[part] for place, part in enumerate(parts) if part is not None}
    numeric = all(column.dtype.kind in "iuf" for column in columns.values())
    values = np.full(len(positions), np.nan, dtype=np.float64 if numeric else object)
    for place, column in columns.items():
        own = places == place
        values[own] = column.to_numpy(dtype=values.dtype, na_value=np.nan)[positions[own]]
    return pd.Series(values, index=table.frame.index.take(positions), dtype=values.dtype)


def _unused_name(name: str, frame: pd.DataFrame) -> str:
    while name in frame.columns:
        name += "*"
    return name


_STACKERS: dict[Layout, Callable[[Table, Plan], Patients]] = {
    "status_per_group": _status_per_group,
    "time_per_group": _time_per_group,
}
