"""Wording that the date notices share."""

from __future__ import annotations

import numpy as np
import pandas as pd

from survdash.intake.ledger import Mask
from survdash.intake.wording import joined
from survdash.plan.dates import DateOrder

ORDER_NAMES: dict[DateOrder, str] = {
    "dmy": "day/month/year",
    "mdy": "month/day/year",
    "ymd": "year/month/day",
}
_ROWS_NAMED = 5


def which_rows(numbers: pd.Index, rows: Mask) -> str:
    """ "row 4", or "rows 4, 9 and 12", as the spreadsheet numbers them."""
    positions = np.flatnonzero(rows)
    named = [str(number) for number in numbers[positions[:_ROWS_NAMED]]]
    if len(positions) > _ROWS_NAMED:
        named.append(f"{len(positions) - _ROWS_NAMED:,} more")
    return f"{'row' if len(positions) == 1 else 'rows'} {joined(named)}"
