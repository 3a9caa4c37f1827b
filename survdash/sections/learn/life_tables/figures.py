"""The four figures of a set of life tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

import survengine as se
from survdash.plan.lessons.life_tables import Figure
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import (
    Axis,
    Chart,
    Dash,
    Layer,
    LegendEntry,
    Line,
    Marks,
    Numbers,
)

CAPTIONS: dict[Figure, str] = {
    "survivors": "The area under the whole survival curve, divided by 100,000, is life expectancy.",
    "expectancy": "The mean years still to live, for those who have reached each age.",
    "hazard": "On a log scale, a straight line is a hazard that grows by the same factor each "
    "year. A hazard of 0 is not drawn.",
    "deaths": "The deaths of the 100,000 per year of age. An open last band is not drawn.",
}
TITLES: dict[Figure, str] = {
    "survivors": "Survivors of 100,000",
    "expectancy": "Remaining life expectancy (years)",
    "hazard": "Hazard per year (log scale)",
    "deaths": "Deaths per year of age",
}
# They cover every US table, so the axes stay still while the year moves.
US_RANGES: dict[Figure, tuple[float, float]] = {
    "survivors": (0, 100_000),
    "expectancy": (0, 90),
    "hazard": (0.00005, 1),
    "deaths": (0, 6_000),
}


@dataclass(frozen=True)
class Population:
    label: str
    table: se.PeriodLifeTable
    colour: int
    dash: Dash = "solid"

    def band(self, age: float) -> int:
        """The row that holds `age`, or the nearest one."""
        return max(int(np.searchsorted(self.table.age, age, side="right")) - 1, 0)


def _points(table: se.PeriodLifeTable, figure: Figure) -> tuple[Numbers, Numbers]:
    if figure == "expectancy":
        return table.age, table.life_expectancy
    closed = np.isfinite(table.width)
    if figure == "survivors":
        if closed[-1]:
            end = table.age[-1] + table.width[-1]
            return np.append(table.age, end), np.append(table.survivors, 0.0)
        return table.age, table.survivors
    # A band's value stands at its middle year of age, which for one year is the age itself.
    middle = np.where(closed, table.age + (table.width - 1) / 2, np.nan)
    if figure == "deaths":
        return middle, np.where(closed, table.deaths / table.width, np.nan)
    drawn = closed & np.isfinite(table.hazard) & (table.hazard > 0)
    return middle, np.where(drawn, table.hazard, np.nan)


def _value_axis(figure: Figure, values: list[Numbers]) -> Axis:
    if figure == "hazard":
        return axes.log_axis(TITLES[figure], values)
    if figure == "expectancy" and 80 < max(np.nanmax(part, initial=0) for part in values) <= 90:
        ticks = tuple(map(float, range(0, 81, 20)))
        return Axis(TITLES[figure], 0, 90, ticks, tuple(map(words.count, ticks)))
    return axes.value_axis(TITLES[figure], values)


def chart(populations: Sequence[Population], figure: Figure, age: int, *, us: bool) -> Chart:
    layers: list[Layer] = []
    values = [np.array(US_RANGES[figure], dtype=float)] if us else []
    for each in populations:
        x, y = _points(each.table, figure)
        drawn, band = np.isfinite(x), each.band(age)
        layers.append(Line(x[drawn], y[drawn], each.label, each.colour, dash=each.dash))
        if np.isfinite(y[band]):
            layers.append(Marks(x[band : band + 1], y[band : band + 1], each.label, each.colour))
        values.append(y)
    first = 10 * math.floor(min(each.table.age[0] for each in populations) / 10)
    last = max(_points(each.table, "survivors")[0][-1] for each in populations)
    step = max(int(axes.round_step(last - first, 15)), 1)
    ticks = tuple(map(float, range(first, int(last) + 1, step)))
    return Chart(
        f"life-table-{figure}",
        Axis("Age (years)", first, last, ticks, tuple(map(words.count, ticks))),
        _value_axis(figure, values),
        tuple(layers),
        tuple(LegendEntry(each.label, each.colour, each.dash) for each in populations),
        caption=CAPTIONS[figure],
    )
