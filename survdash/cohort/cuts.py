"""A column of numbers put into bands, whose labels state exactly the rule applied."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.labels import Labels
from survdash.intake.ledger import Mask
from survdash.intake.wording import listed, quoted
from survdash.notices import Notice
from survdash.plan.selection import Closed, Cut

QUANTILE_NAMES = {2: "median", 3: "tertiles", 4: "quartiles", 5: "quintiles"}
_PLAIN_DIGITS = 6
_LEAST_DIGITS = 4


def cut_points(cut: Cut, values: Numbers, counts: Numbers | None) -> tuple[float, ...]:
    """Rising and distinct. Quantiles are R's default (type 7), as if counts were repeated rows."""
    if cut.at:
        return tuple(sorted(set(cut.at)))
    if counts is None:
        ordered, ends = np.sort(values), np.arange(1, len(values) + 1)
    else:
        order = np.argsort(values)
        ordered, ends = values[order], np.cumsum(counts[order]).astype(np.int64)
    points = set()
    for part in range(1, cut.parts):
        # In whole numbers, so that a quantile which falls on a patient is exactly that value.
        rank, remainder = divmod((int(ends[-1]) - 1) * part, cut.parts)
        low, high = ordered[np.searchsorted(ends, [rank, rank + bool(remainder)], side="right")]
        point = float(low + (high - low) * remainder / cut.parts)
        nearest = float(low if cut.closed == "right" else high)
        points.add(_readable(point, nearest, ordered, cut.closed))
    return tuple(sorted(points))


def _readable(point: float, nearest: float, ordered: Numbers, closed: Closed) -> float:
    """The point with few digits, provided that no patient changes band.

    `nearest` is the value of the patient closest to it in the band that includes it.
    """
    below = np.searchsorted(ordered, nearest, side=closed)
    plain = float(f"{point:.{_PLAIN_DIGITS}g}")
    is_plain = abs(plain - point) <= 1e-12 * abs(point)
    whole_digits = len(f"{abs(point):.0f}")
    for digits in range(_PLAIN_DIGITS if is_plain else max(_LEAST_DIGITS, whole_digits), 18):
        rounded = float(f"{point:.{digits}g}")
        if np.searchsorted(ordered, rounded, side=closed) == below:
            return rounded
    return nearest


def point_text(point: float) -> str:
    """Reads back as exactly the same number."""
    return repr(point + 0.0).removesuffix(".0")


def rule_text(cut: Cut, points: tuple[float, ...]) -> str:
    """Completes "age is cut at ...": "the median (63)"."""
    *rest, last = map(point_text, points)
    numbers = f"{', '.join(rest)} and {last}" if rest else last
    if cut.at:
        return numbers
    return f"the {QUANTILE_NAMES.get(cut.parts, f'{cut.parts}-quantiles')} ({numbers})"


def read_bands(
    cut: Cut, numbers: Numbers, kept: Mask, counts: Numbers | None
) -> tuple[Labels, list[Notice]]:
    """The band of each kept row, and notices of groups that came out empty."""
    points = cut_points(cut, numbers[kept], None if counts is None else counts[kept])
    texts = [point_text(point) for point in points]
    under, over = ("≤", ">") if cut.closed == "right" else ("<", "≥")
    names = (
        f"{under} {texts[0]}",
        *(f"{over} {low} to {under} {high}" for low, high in pairwise(texts)),
        f"{over} {texts[-1]}",
    )
    bands = np.searchsorted(points, numbers, side="left" if cut.closed == "right" else "right")
    codes = np.where(kept, bands, -1)
    labels = Labels(codes, names, tuple((name,) for name in names))
    empty = [name for name, count in labels.counts().items() if not count]
    filled = len(names) - len(empty)
    if cut.at and empty:
        return labels, [
            Notice(
                "empty_band",
                f"No patient has {quoted(cut.column)} in the band {listed(empty, 'or')}.",
                column=quoted(cut.column),
            )
        ]
    if not cut.at and filled < cut.parts:
        notice = Notice(
            "tied_cut",
            f"So many patients share a value of {quoted(cut.column)} that cutting at "
            f"{rule_text(cut, points)} fills only {filled} of {cut.parts} groups. Type cut points "
            "of your own, or ask for fewer groups.",
            column=quoted(cut.column),
        )
        return labels, [notice]
    return labels, []
