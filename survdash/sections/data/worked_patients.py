"""A few rows of the file, to check by eye: their cells, and what was made of them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.cohort.cohort import Cohort
from survdash.intake.table import Table
from survdash.intake.wording import shortened
from survdash.sections.blocks import words
from survdash.sections.data.read_back import cell_as_shown

ROWS_SHOWN = 4
_COLUMNS_SHOWN = 8


def first_rows(table: Table, columns: Sequence[str]) -> pd.DataFrame:
    return _cells(table, columns, np.arange(min(ROWS_SHOWN, len(table.frame))))


def worked_patients(cohort: Cohort) -> pd.DataFrame:
    """The first patient with each outcome and the longest follow-up are always among them."""
    if (bounds := cohort.intervals) is not None:
        time, kinds = bounds.lower, np.isfinite(bounds.upper).astype(np.intp)
    else:
        time, kinds = cohort.data.time, cohort.data.event.astype(np.intp)
    if cohort.cause is not None:
        kinds[cohort.cause.codes > 0] = 2
    firsts = [int((kinds == kind).argmax()) for kind in range(3) if (kinds == kind).any()]
    wanted = dict.fromkeys((*firsts, int(time.argmax()), *range(min(ROWS_SHOWN, len(time)))))
    shown = sorted(list(wanted)[:ROWS_SHOWN])
    columns = cohort.plan.columns
    clock = columns.entry, columns.time, columns.last_seen_time, columns.lower, columns.upper
    names = [name for name in (*clock, *columns.date_columns, columns.event, columns.count) if name]
    rows = _cells(cohort.table, list(dict.fromkeys(names)), cohort.positions[shown])
    outcomes = "censored", cohort.event_name, "had a competing event"
    made = {
        "→ Follow-up": [_follow_up(cohort, place) for place in shown],
        "→ Outcome": [outcomes[kinds[place]] for place in shown],
    }
    return pd.concat([rows, pd.DataFrame(made)], axis=1)


def _follow_up(cohort: Cohort, place: int) -> str:
    unit = f" {cohort.unit}" if cohort.unit else ""
    if (bounds := cohort.intervals) is None:
        since = " from the landmark" * bool(cohort.plan.timescale.landmark)
        length = words.duration(cohort.data.time[place])
        return f"{length}{unit.removesuffix('s') if length == '1' else unit}{since}"
    lower, upper = bounds.lower[place], bounds.upper[place]
    exact = lower == upper or np.isinf(upper)
    return f"{words.duration(lower) if exact else words.limits(lower, upper, words.duration)}{unit}"


def _cells(table: Table, columns: Sequence[str], positions: NDArray[np.intp]) -> pd.DataFrame:
    cells = [
        [_text(cell) for cell in table.as_typed(name, positions).astype(object)]
        for name in columns[:_COLUMNS_SHOWN]
    ]
    rows = zip(map(str, table.frame.index[positions]), *cells, strict=True)
    return pd.DataFrame(rows, columns=["Row", *columns[:_COLUMNS_SHOWN]])


def _text(cell: object) -> str:
    return "" if pd.isna(cell) else shortened(str(cell_as_shown(cell)))
