"""Columns that are named like a lower and an upper bound."""

from __future__ import annotations

import numpy as np

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.durations import rough_numbers
from survdash.intake.cells.headers import BOUND_SIDES, headers_of
from survdash.intake.cells.sampling import sample_of
from survdash.intake.infer.candidates import Candidate, Fit
from survdash.intake.table import Table, per_table
from survdash.intake.wording import listed
from survdash.plan.data import Columns

_SHARE_IN_ORDER = 0.8
_LOWER_WORDS = frozenset(word for lower, _ in BOUND_SIDES for word in lower)


@per_table
def bound_pairs(table: Table) -> list[tuple[str, str]]:
    """Each pair as (lower, upper)."""
    headers = headers_of(table)
    names = {header.words: header.name for header in headers}
    pairs = []
    for header in (header for header in headers if header.has(_LOWER_WORDS)):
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
        about="bounds",
    )
