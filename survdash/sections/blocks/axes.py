"""Axis limits and ticks. They are fixed here, so that screen, print and risk table agree."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Axis, RiskBlock
from survdash.sections.blocks.section import Note
from survdash.sections.blocks.tick_room import has_room

TIME_INTERVALS = 8
MOST_TIME_INTERVALS = 24
VALUE_INTERVALS = 6
CALENDAR_STEPS: dict[str | None, tuple[float, ...]] = {
    "months": (1, 2, 3, 6, 12, 24, 36, 60, 120),
    "weeks": (1, 2, 4, 8, 12, 26, 52),
}
# Ticks fall on quarters, halves and whole years.
TICK_STEPS: dict[str | None, tuple[float, ...]] = {
    "weeks": (1, 2, 4, 13, 26, 52, 104, 260, 520, 1040),
    "months": (1, 3, 6, 12, 24, 60, 120, 240),
    "years": (0.25, 0.5, 1, 2, 5, 10, 20),
}
# The risk table that would stand under given ticks.
TableAt = Callable[[tuple[float, ...]], tuple[RiskBlock, ...]]


def round_step(span: float, intervals: int, unit: str | None = None) -> float:
    """The smallest round step that covers `span` in at most `intervals` steps."""
    least = span / intervals * (1 - 1e-9)
    if least > 0.5:
        for step in CALENDAR_STEPS.get(unit, ()):
            if step >= least:
                return step
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _tick_step(span: float, unit: str | None, above: float = 0.0) -> float:
    """The smallest step wider than `above` that suits the unit and gives few enough ticks."""
    steps = TICK_STEPS.get(unit, ())
    # The calendar's steps are far apart, so a few more ticks are better than a lot fewer.
    least = span / (TIME_INTERVALS + 2 if unit in {"weeks", "months"} else TIME_INTERVALS)
    if unit in {"days", "years"} and span > 2:
        least = max(least, 1)
    if steps and span >= 3 * steps[0]:
        for step in steps:
            if step >= least * (1 - 1e-9) and step > above:
                return step
    if above >= 20 and f"{above:e}".startswith("2.0"):
        return 1.25 * above  # 250 keeps twice as many ticks as 500
    return round_step(max(least, 1.01 * above), 1)


def _tidy(value: float) -> float:
    # 3 × 0.1 must be the time 0.3, or the risk table would miss a patient.
    return float(f"{value:.12g}")


def _ticks(first: float, last: float, step: float) -> tuple[float, ...]:
    steps = math.floor((last - first) / step + 1e-9)
    return tuple(_tidy(first + index * step) for index in range(steps + 1))


def _labels(ticks: Iterable[float]) -> tuple[str, ...]:
    # Four-digit ticks read better, and may be years, without a thousands mark.
    return tuple(
        words.trimmed(tick, 9).replace(",", "" if abs(tick) < 1e4 else ",") for tick in ticks
    )


def _finite(values: Iterable[ArrayLike]) -> np.ndarray:
    joined = np.concatenate([np.ravel(part) for part in values] or [np.empty(0)])
    return np.asarray(joined[np.isfinite(joined)], dtype=float)


def span_axis(title: str, last: float, unit: str | None = None) -> Axis:
    """A time axis from 0, for figures that have no cohort."""
    ticks = _ticks(0, last, _tick_step(last, unit))
    return Axis(title, 0, last, ticks, _labels(ticks))


def time_axis(
    cohort: Cohort, plan: Plan, table_at: TableAt = lambda _: ()
) -> tuple[Axis, tuple[Note, ...]]:
    """The user's range and spacing where they can be drawn, and notes where they cannot."""
    chosen, notes = plan.time_axis, []
    last = cohort.last_time or 1.0
    start, end = chosen.start, chosen.end
    if (start or 0) >= (end or last):
        notes.append(Note("The time axis must end after it starts, so all follow-up is shown."))
        start = end = None
    high = end or last
    low = start if start is not None else _late_start(cohort, high)

    def spaced(step: float) -> Axis:
        first = low if start is not None else _tidy(math.floor(low / step) * step)
        top = high
        if end is None:
            next_tick = _tidy(first + math.ceil((high - first) / step - 1e-9) * step)
            top = next_tick if next_tick - high <= step / 2 else high + (high - first) / 100
        ticks = _ticks(first, top, step)
        return Axis(cohort.time_title, first, top, ticks, _labels(ticks))

    def fits(step: float, *, squeezed: bool = False) -> bool:
        if (high - low) / step > MOST_TIME_INTERVALS + 1e-9:
            return False
        axis = spaced(step)
        return has_room(axis, table_at(axis.ticks), squeezed=squeezed)

    asked = chosen.tick_spacing
    if asked and fits(asked, squeezed=True):
        return spaced(asked), tuple(notes)
    # A small multiple keeps some of the times that were asked for.
    step = next((n * asked for n in (2, 3, 4) if asked and fits(n * asked)), None)
    if step is None:
        step = _tick_step(high - low, cohort.unit)
        while not fits(step):
            step = _tick_step(high - low, cohort.unit, above=step)
    if asked:
        notes.append(
            Note(
                f"Ticks every {words.trimmed(asked)} would not fit, so they are "
                f"{words.trimmed(step)} apart. Shorten the axis or widen the spacing."
            )
        )
    return spaced(step), tuple(notes)


def thinned(axis: Axis, table_at: TableAt) -> Axis:
    """The axis with as many of its ticks as leave room for the table."""
    every, shown = 1, axis
    while not has_room(shown, table_at(shown.ticks)):
        every += 1
        shown = replace(axis, ticks=axis.ticks[::every], tick_labels=axis.tick_labels[::every])
    return shown


def _late_start(cohort: Cohort, end: float) -> float:
    """With age as the time scale, nobody is seen for most of the way from 0."""
    entry = cohort.data.entry if cohort.intervals is None else None
    first = 0.0 if entry is None else float(entry.min())
    return first if end / 4 < first < end else 0.0


def probability_axis(title: str, *, percent: bool, high: float = 1.0) -> Axis:
    step = 0.25 if high == 1 else round_step(high, VALUE_INTERVALS)
    top = min(_tidy(math.ceil(high / step - 1e-9) * step), 1.0)
    ticks = _ticks(0, top, step)
    if percent:
        labels = _labels(_tidy(100 * tick) for tick in ticks)
        return Axis(f"{title} (%)", 0, top, ticks, labels, percent=True, probability=True)
    return Axis(title, 0, top, ticks, _even_labels(ticks), probability=True)


def _even_labels(ticks: tuple[float, ...]) -> tuple[str, ...]:
    labels = _labels(ticks)
    if any("e" in label for label in labels):
        return labels
    decimals = max(len(label.partition(".")[2]) for label in labels)
    return tuple(words.fixed(tick, decimals) for tick in ticks) if decimals else labels


def value_axis(title: str, values: Iterable[ArrayLike], *, include: float | None = 0.0) -> Axis:
    """A linear axis with round ends that covers all finite `values` and `include`."""
    found = _finite([*values, [] if include is None else [include]])
    low, high = (float(found.min()), float(found.max())) if found.size else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        high = low + (abs(low) or 1.0)
    step = round_step(high - low, VALUE_INTERVALS)
    low = _tidy(math.floor(low / step + 1e-9) * step)
    high = _tidy(math.ceil(high / step - 1e-9) * step)
    ticks = _ticks(low, high, step)
    return Axis(title, low, high, ticks, _even_labels(ticks))


def log_axis(title: str, values: Iterable[ArrayLike]) -> Axis:
    """A logarithmic axis that covers all positive `values`."""
    found = _finite(values)
    found = found[found > 0]
    least, most = (float(found.min()), float(found.max())) if found.size else (1.0, 10.0)
    decades = math.log10(most) - math.log10(least)
    factors = (1, 2, 5) if decades <= 2.4 else (1, 3) if decades <= 3.6 else (1,)
    powers = range(math.floor(math.log10(least)) - 1, math.ceil(math.log10(most)) + 2)
    grid = [_tidy(factor * 10.0**power) for power in powers for factor in factors]
    low = max(tick for tick in grid if tick <= least)
    high = min(tick for tick in grid if tick >= most and tick > low)
    inside = [tick for tick in grid if low <= tick <= high]
    ticks = tuple(inside[:: math.ceil(len(inside) / (TIME_INTERVALS + 2))])
    return Axis(title, low, high, ticks, _labels(ticks), log=True)
