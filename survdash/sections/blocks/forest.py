"""The description of a forest plot. It holds numbers and plain text, and knows no plotting library.

From left to right: the rows' labels, the first text columns, the plot, the other text columns.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import survengine as se
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Axis

NO_EFFECT = 1.0
# Symmetric about 1 to the eye, and far enough apart for their labels.
_LIMITS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.8, 1.25, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0)
# An interval widens the axis to this multiple of the furthest estimate, and then gets an arrow.
_REACH = 5.0


@dataclass(frozen=True)
class ForestRow:
    label: str
    # One for each of the forest's columns; those left off the end are blank. A line break gives
    # each series its own line, level with its mark, which is far narrower than a column each.
    cells: tuple[str, ...] = ()
    # One for each series. None, or a value of NaN, draws no mark: say why in a cell.
    estimates: tuple[se.Estimate | None, ...] = ()
    # A heading is bold and its levels are indented. A reference is a level with a hollow mark at
    # 1. A single row is a heading with an estimate of its own, and a total one with a diamond.
    kind: Literal["heading", "level", "reference", "single", "total"] = "level"

    @property
    def indented(self) -> bool:
        return self.kind in ("level", "reference")

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def drawn(self) -> dict[int, se.Estimate]:
        """The estimates that have a place on a log axis, by series."""
        return {
            series: estimate
            for series, estimate in enumerate(self.estimates)
            if estimate is not None and 0 < estimate.value < math.inf
        }


@dataclass(frozen=True, eq=False)
class Forest:
    # A file name without its ending, unique on a page.
    name: str
    # Logarithmic, with a line at NO_EFFECT. See `ratio_axis`.
    x: Axis
    # The headings of the text columns.
    columns: tuple[str, ...]
    rows: tuple[ForestRow, ...]
    # With two, the first is a circle above the second's square, each in its own colour.
    series: tuple[str, ...] = ()
    title: str = ""
    caption: str = ""
    label_heading: str = ""
    # How many of the text columns stand to the left of the plot.
    columns_before: int = 0
    # Words under the axis for ratios below and above 1.
    sides: tuple[str, str] = ("", "")


@dataclass(frozen=True)
class Whisker:
    """An estimate as it fits the axis. A cut end is drawn as an arrow."""

    # None when the estimate itself is off the axis.
    value: float | None
    low: float
    high: float
    cut_low: bool
    cut_high: bool


def whisker(estimate: se.Estimate, axis: Axis) -> Whisker:
    """A limit of NaN is unbounded."""
    low = 0.0 if math.isnan(estimate.conf_low) else estimate.conf_low
    high = math.inf if math.isnan(estimate.conf_high) else estimate.conf_high
    return Whisker(
        estimate.value if axis.low <= estimate.value <= axis.high else None,
        min(max(low, axis.low), axis.high),
        max(min(high, axis.high), axis.low),
        low < axis.low,
        high > axis.high,
    )


def ratio_axis(title: str, rows: Iterable[ForestRow]) -> Axis:
    """A log axis around 1 for the rows' estimates, which one wild interval cannot flatten."""
    drawn = [estimate for row in rows for estimate in row.drawn.values()]
    values = [NO_EFFECT, *(estimate.value for estimate in drawn)]
    ends = [end for e in drawn for end in (e.conf_low, e.conf_high) if not math.isnan(end)]
    least = max(min(values + ends), min(values) / _REACH)
    most = min(max(values + ends), max(values) * _REACH)
    low = max((x for x in _LIMITS if x <= least and x < NO_EFFECT), default=_LIMITS[0])
    high = min((x for x in _LIMITS if x >= most and x > NO_EFFECT), default=_LIMITS[-1])
    if high / low > 4:
        # Beside a long side, 0.8 or 1.25 would crowd the label of 1.
        low, high = min(low, 0.5), max(high, 2.0)
    inner = [x for x in _LIMITS if low < x < high and not 0.5 < x < 2]
    ticks = tuple(sorted({low, NO_EFFECT, high, *inner}))
    return Axis(title, low, high, ticks, tuple(map(words.trimmed, ticks)), log=True)


def ratio_text(value: float) -> str:
    """Two decimals as journals print them, but never a ratio rounded to 0.00."""
    return words.number(value, 2) if value < 0.1 else words.fixed(value, 2 if value < 100 else 0)


def ratio_cell(estimate: se.Estimate) -> str:
    """ "1.23 (0.98 to 1.54)", or "not estimable"."""
    return words.with_limits(estimate.value, estimate.conf_low, estimate.conf_high, ratio_text)
