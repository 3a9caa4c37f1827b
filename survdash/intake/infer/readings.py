"""A possible reading of a file's outcome, the clues for and against it, and their weight."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

import numpy as np

from survdash.intake.cells.durations import Numbers
from survdash.intake.ledger import Mask
from survdash.once import once
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.data import Columns

# The choices of `Columns` that make up a reading, in the order in which they are asked about.
Part = Literal["time", "dates.start", "dates.end", "event", "last_seen_time", "dates.last_seen"]
PARTS: tuple[Part, ...] = (
    *("time", "dates.start", "dates.end"),
    *("event", "last_seen_time", "dates.last_seen"),
)
# A slip in this share of the rows does not make two readings differ.
_SLIPS = 0.05
_FEWEST_TO_COMPARE = 5


class Weight(IntEnum):
    SUPPORTS = 0
    # Still a rival to any other reading, but proposed after it.
    LESS_USUAL = 1
    # A rival too, and never taken without asking.
    UNCONFIRMED = 2
    # Gives way to a reading without such a clue, and is taken if there is none.
    WEAK = 3
    # Gives way, and is never taken without asking.
    DOUBTFUL = 4


@dataclass(frozen=True)
class Clue:
    part: Part
    weight: Weight
    # A clause that the user can check against the file.
    text: str


@dataclass(frozen=True, eq=False)
class OutcomeReading:
    columns: Columns
    clues: tuple[Clue, ...]
    # For the rows examined: roughly the follow-up, NaN where there is none, and the events.
    work_out: Callable[[], tuple[Numbers, Mask]] = field(repr=False)

    @once
    def outcome(self) -> tuple[Numbers, Mask]:
        return self.work_out()

    def count(self, weight: Weight) -> int:
        return sum(clue.weight is weight for clue in self.clues)

    @property
    def objections(self) -> tuple[int, int]:
        return self.count(Weight.DOUBTFUL), self.count(Weight.WEAK)

    @property
    def is_sound(self) -> bool:
        return not any(self.objections)

    @property
    def unconfirmed(self) -> list[Clue]:
        """The clues that forbid taking this reading without asking."""
        return [c for c in self.clues if c.weight in {Weight.UNCONFIRMED, Weight.DOUBTFUL}]

    def with_clue(self, clue: Clue) -> OutcomeReading:
        return replace(self, clues=(*self.clues, clue))


def likeliest_first(readings: Iterable[OutcomeReading]) -> list[OutcomeReading]:
    def rank(reading: OutcomeReading) -> tuple[int, ...]:
        unusual = reading.count(Weight.UNCONFIRMED), reading.count(Weight.LESS_USUAL)
        # A length of follow-up that somebody worked out comes before the dates behind it.
        return *reading.objections, *unusual, reading.columns.time is None

    return sorted(readings, key=rank)


def plausible(readings: Iterable[OutcomeReading]) -> list[OutcomeReading]:
    """Those that give way to no other, likeliest first. Of several that agree, one is kept."""
    ranked = likeliest_first(readings)
    if not ranked or ranked[0].count(Weight.DOUBTFUL):
        return [r for r in ranked if r.count(Weight.DOUBTFUL) == ranked[0].count(Weight.DOUBTFUL)]
    # Layouts have different numbers of parts, so across them one weak clue counts as much as two.
    alike = [r for r in ranked if r.is_sound == ranked[0].is_sound and not r.count(Weight.DOUBTFUL)]
    fewest = {reading.columns.shape: reading.objections for reading in reversed(alike)}
    kept: list[OutcomeReading] = []
    for reading in alike:
        as_good = reading.objections == fewest[reading.columns.shape]
        if as_good and not any(agree(reading, other) for other in kept):
            kept.append(reading)
    return kept


def agree(one: OutcomeReading, other: OutcomeReading) -> bool:
    """Whether two readings give the same patients the same events at the same times."""
    (time, event), (other_time, other_event) = one.outcome, other.outcome
    usable = np.isfinite(time) | np.isfinite(other_time)
    if one.columns.time == other.columns.time:
        return bool(((event == other_event) & (time == other_time))[usable].all())
    differs = _differ(time[usable], other_time[usable]) | (event != other_event)[usable]
    # Two columns of times get no allowance: OS and PFS are alike in a study with few relapses.
    slips = 0 if one.columns.shape == other.columns.shape else _SLIPS * usable.sum()
    return bool(usable.sum() >= _FEWEST_TO_COMPARE and differs.sum() <= slips)


def _differ(time: Numbers, other: Numbers) -> Mask:
    """Where the times differ by more than rounding, in the pair of units that suits them best."""
    coarse, fine = sorted((time, other), key=lambda times: float(np.nansum(np.abs(times))))
    rounding = 1.0 if (np.nan_to_num(coarse) % 1 == 0).all() else 0.1
    lengths = DAYS_PER_UNIT.values()
    # Months are often taken as 30 days, which is 1.5% short.
    slacks = {a / b: rounding + 0.02 * coarse * (a > b) for a in lengths for b in lengths if a >= b}
    differences: list[Mask] = [
        ~(np.abs(coarse - fine / ratio) <= slack) for ratio, slack in slacks.items()
    ]
    return min(differences, key=np.count_nonzero)
