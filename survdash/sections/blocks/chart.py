"""Descriptions of figures. They hold numbers and plain text, and know no plotting library."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
Dash = Literal["solid", "dash", "dot", "dashdot", "longdash", "longdashdot"]
# A place in the palette, normally the group's index. None is the neutral ink.
Colour = int | None


@dataclass(frozen=True)
class Axis:
    """Limits and ticks are in data units, also on a log axis."""

    title: str
    low: float
    high: float
    ticks: tuple[float, ...]
    tick_labels: tuple[str, ...]
    log: bool = False
    # Values are proportions, read out as percentages.
    percent: bool = False
    # It follows the choice between percent and proportion.
    probability: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    """A step line holds each y until the next x. NaN leaves a gap."""

    x: Numbers
    y: Numbers
    name: str = ""
    colour: Colour = None
    step: bool = False
    dash: Dash = "solid"
    # Guides and reference lines are thin and have no read-out.
    guide: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    x: Numbers
    low: Numbers
    high: Numbers
    name: str = ""
    colour: Colour = None
    step: bool = False


@dataclass(frozen=True, eq=False)
class Marks:
    x: Numbers
    y: Numbers
    name: str = ""
    colour: Colour = None
    symbol: Literal["tick", "dot", "ring", "cross"] = "dot"
    # Each mark gives away one patient's values, so a report leaves them out.
    patient_rows: bool = False


Layer = Line | Band | Marks


@dataclass(frozen=True)
class LegendEntry:
    label: str
    colour: Colour = None
    dash: Dash = "solid"
    symbol: Literal["line", "band", "tick", "dot", "ring", "cross"] = "line"


@dataclass(frozen=True)
class RiskRow:
    """One cell for each tick of the x axis."""

    label: str
    cells: tuple[str, ...]
    colour: Colour = None


@dataclass(frozen=True)
class RiskBlock:
    heading: str
    rows: tuple[RiskRow, ...]


@dataclass(frozen=True, eq=False)
class Chart:
    # A file name without its ending, unique on a page.
    name: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    legend: tuple[LegendEntry, ...] = ()
    # Short lines of results, such as the p-value, placed where they hide no curve.
    remarks: tuple[str, ...] = ()
    risk_table: tuple[RiskBlock, ...] = ()
    title: str = ""
    caption: str = ""
    # The caption's sentence on the bands, if they are confidence bands and not the result itself.
    shading: str = ""
    # A supporting figure, drawn at about half the height.
    small: bool = False
    # Pixels between the y limits on screen, for a lesson that must fit a projector.
    plot_height: int | None = None
    # One cell of a grid on screen, headed by its y title and remarks. It prints at full size.
    panel: bool = False
