"""Notes and totals below a table."""

from __future__ import annotations

import re

import numpy as np
import pyarrow.compute as pc

from survdash.intake.files.grid import Grid, Positions
from survdash.intake.files.layout.sample import Sample, depth, pattern_of

TAIL_ROWS = 50
_CAPTION = re.compile(r"[^\W\d][\w ]*:(\s|$)")
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|totale?|sum|summe|gesamt|mean|average|median|mittelwert|moyenne|sd"
    r"|std\.? ?dev|min|max|minimum|maximum|count|n|合计|合計|平均|итого)\s*([:=(].*)?",
    re.IGNORECASE,
)


def find_footer(grid: Grid, rows: Positions, head: Sample) -> Positions:
    if len(rows) < 2 or head.usual_fill < 2:
        return rows[:0]
    tail = Sample(grid, rows[-depth(grid, TAIL_ROWS) :], head)
    gaps = np.flatnonzero(np.diff(tail.positions) > 1)
    # Where blank rows are the habit of the file, they set nothing apart.
    habit = 2 * len(gaps) > len(tail.positions) > 6
    data = np.flatnonzero(tail.n_values > tail.n_words)
    gaps = gaps[gaps >= (data[-1] if len(data) else 0)] if len(gaps) > 1 else gaps
    apart = gaps[0] + 1 if len(gaps) and not habit else len(tail.positions)
    start = len(tail.positions)
    while start > 1 and _is_note(grid, head, tail, start - 1, apart=start - 1 >= apart):
        start -= 1
    return tail.positions[start:]


def _is_note(grid: Grid, head: Sample, tail: Sample, at: int, *, apart: bool) -> bool:
    column = int(tail.filled[at].argmax())
    first = tail.first[at]
    if _SUMMARY.fullmatch(first):
        # "N" and "Average" can be categories, but then they come more than once.
        once = pc.sum(pc.equal(grid.columns[column], first)).as_py() <= 1
        # Max is also a name, and SD stable disease: these need a gap or another summary above.
        doubtful = first.lower() in {"n", "sd", "min", "max"}
        return bool(once and (not doubtful or apart or _SUMMARY.fullmatch(tail.first[at - 1])))
    above = (
        cell for part in (head, tail) for cell in part.text[part.n_values > part.n_words, column]
    )
    # A lone identifier is a patient with nothing filled in.
    if not tail.n_values[at] and pattern_of(first) in map(pattern_of, above):
        return False
    if apart and _CAPTION.match(first) and ":" not in tail.first[0]:
        return True
    if tail.n_values[at] or not (tail.word[at, column] or first.startswith("--")):
        return False
    sparse = tail.n_filled[at] == 1 or tail.widths[at] < tail.usual_fill
    return bool((apart and " " in first) or (sparse and (apart or not re.fullmatch(r"\w+", first))))
