"""A spreadsheet set to the other date order turns 03/04/2020 into a date with day and month
exchanged, and leaves 25/04/2020 as text. The mixture gives it away."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.dates.column import DateColumn
from survdash.intake.cells.dates.days import in_words, swapped
from survdash.intake.cells.dates.messages import ORDER_NAMES
from survdash.intake.cells.dates.order import FLAG, proof
from survdash.intake.cells.durations import Numbers
from survdash.intake.ledger import Ledger
from survdash.intake.wording import listed
from survdash.notices import Notice
from survdash.plan.dates import DateOrder

_SHARE_UP_TO_12TH = 144 / 365
# A pattern that sound dates show more often than this earns a notice and no question.
_BY_CHANCE = 0.05


def repaired_days(
    ledger: Ledger,
    columns: Sequence[DateColumn],
    orders: Sequence[DateOrder],
    chosen: DateOrder | None,
) -> list[Numbers]:
    """Each column's distinct days. Day and month are changed back only on the user's word."""
    days = [column.days.readings[order] for column, order in zip(columns, orders, strict=True)]
    suspects: dict[int, tuple[int, int]] = {}
    for place, column in enumerate(columns):
        present = column.counts() > 0
        real, text = present & column.days.converted, present & column.days.open
        only_text = proof(column).get(orders[place], np.zeros_like(text))
        if not np.isnan(swapped(days[place][real])).any() and only_text[text].all():
            moved = real & (swapped(days[place]) != days[place])
            suspects[place] = int(moved.sum()), int(text.sum())
    mixed = [place for place, counts in suspects.items() if all(counts)]
    if not mixed:
        return days
    n_real, n_text = np.sum(list(suspects.values()), axis=0)
    likely = _SHARE_UP_TO_12TH**n_real * (1 - _SHARE_UP_TO_12TH) ** n_text < _BY_CHANCE
    damaged = [place for place, (moved, _) in suspects.items() if moved]
    column, day, order = columns[mixed[0]], days[mixed[0]], orders[mixed[0]]
    cell, code = column.example(column.days.converted & (swapped(day) != day))
    stands, meant = in_words(day[code]), in_words(swapped(day)[code])
    finding = (
        f"In {listed(columns[place].name for place in damaged)}, only dates up to the 12th are "
        "stored as dates and the rest as text, a sign that a spreadsheet exchanged day and month."
    )
    if likely and chosen is None:
        raise ChoiceNeededError(
            f"{finding} Choose {ORDER_NAMES[order]} ({order}) to change them back, so that {cell} "
            f"is {meant}, or {ORDER_NAMES['ymd']} (ymd) to keep it as {stands}.",
            flag=FLAG,
        )
    if likely and chosen == order:
        for place in damaged:
            days[place] = np.where(columns[place].days.converted, swapped(days[place]), days[place])
        ledger.notices.append(
            Notice(
                "day_and_month_restored", f"{finding} They are changed back, so {cell} is {meant}."
            )
        )
    else:
        ledger.notices.append(
            Notice(
                "day_and_month_suspect",
                f"{finding} They are kept: check that {cell} is not {meant}.",
            )
        )
    return days
