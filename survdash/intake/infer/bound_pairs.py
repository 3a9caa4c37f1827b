"""Columns that are named like a lower and an upper bound, and signs that they are misread."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from survdash.cohort.checks import sample_of
from survdash.cohort.status import clear_event_values, known_values, status_labels
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.durations import rough_numbers
from survdash.intake.infer.candidates import Candidate, Fit, candidates
from survdash.intake.infer.headers import BOUND_SIDES, Header
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted, rows
from survdash.plan.data import Columns

_SHARE_IN_ORDER = 0.8


def bound_pairs(table: Table) -> list[tuple[str, str]]:
    """Each pair as (lower, upper)."""
    headers = [Header.of(name) for name in table.frame.columns]
    names = {header.words: header.name for header in headers}
    pairs = []
    for header in headers:
        for lower, upper in BOUND_SIDES:
            partner = header.names_bound(lower) and names.get(header.words - lower | upper)
            # Other names need support from the values: left and right may be eyes.
            if partner and _could_bound(table, header.name, partner, any_order="lower" in lower):
                pairs.append((header.name, partner))
    return pairs


def _could_bound(table: Table, low: str, high: str, *, any_order: bool) -> bool:
    lower, upper = (rough_numbers(sample_of(table, name), table)[0] for name in (low, high))
    if np.isnan(lower).all() and np.isnan(upper).all():
        return False
    both = np.count_nonzero(~np.isnan(lower + upper))
    return any_order or bool(np.count_nonzero(lower <= upper) >= _SHARE_IN_ORDER * both)


def clearly_bounds(
    table: Table, columns: Columns, pairs: list[tuple[str, str]], found: list[Candidate]
) -> bool:
    coded = columns.event or columns.event_values or columns.competing_values
    if coded or columns.all_events or columns.entry:
        return False
    others = [column for column in found if not any(column.name in pair for pair in pairs)]
    if any(column.time >= Fit.LIKELY for column in others):
        return False
    # Beside a status, two full columns may as well be the entry and the exit.
    has_status = any(column.event >= Fit.LIKELY for column in others)
    return not has_status or bool(np.isnan(rough_numbers(table.frame[pairs[0][1]], table)[0]).any())


def ask_if_bounds(pair: tuple[str, str]) -> ChoiceNeededError:
    return ChoiceNeededError(
        f"Columns {listed(pair)} look like the bounds of an event time. Is the event only known "
        "to lie between them? If so, choose them as the lower and the upper bound. If its time "
        "is exact, choose the column that holds it.",
        flag="--lower and --upper, or --time",
    )


def bound_notices(ledger: Ledger, columns: Columns, event: Mask) -> Iterator[str]:
    if columns.shape == "bounds":
        yield from _contradicting_statuses(ledger, columns, event)
        return
    for low, high in bound_pairs(ledger.table)[:1]:
        yield (
            f"Columns {quoted(low)} and {quoted(high)} look like the bounds of an event time, but "
            "each time is taken as exact. If the event is only known to lie between the two, "
            "choose them as the lower and the upper bound."
        )


def _contradicting_statuses(ledger: Ledger, columns: Columns, event: Mask) -> Iterator[str]:
    """Some files give a censored patient an upper bound, and leave it to a status to say so."""
    for column in candidates(ledger.table):
        if column.event is not Fit.CLEAR or column.name in columns.in_use:
            continue
        try:
            labels = status_labels(ledger.table, column.name)
        except InputError:
            continue
        values = known_values(labels, column.name)
        events = clear_event_values(values, column.name)
        if not events and (event | ~ledger.kept).all():
            yield (
                f"Column {quoted(column.name)} looks like a status but is not used, and every row "
                "has an upper bound, so every patient counts as having had the event. Empty the "
                "upper bound of those who did not."
            )
        elif events:
            differs = labels.where(events.__contains__) != event
            differs &= labels.where(values.__contains__) & ledger.kept
            if differs.any():
                yield (
                    f"Column {quoted(column.name)} is not used, and disagrees with the bounds in "
                    f"{rows(int(differs.sum()))} (see row {ledger.table.frame.index[differs][0]}). "
                    "A patient counts as having had the event exactly when there is an upper bound."
                )
