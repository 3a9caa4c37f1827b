"""A lesson as it is laid out for a projector, and how its numbers are written."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, Section

PLOT_HEIGHT = 270
ROUNDING = "Sums use unrounded numbers, so the last digit may differ from yours."


@dataclass(frozen=True, eq=False)
class Board:
    """The key sentence, two panels side by side under it, and what follows them."""

    lead: Block
    left: tuple[Block, ...] = ()
    right: tuple[Block, ...] = ()
    below: tuple[Block, ...] = ()
    # What makes the key sentence unsafe to quote. They stand right under it.
    cautions: tuple[Note, ...] = ()

    @property
    def section(self) -> Section:
        blocks = (self.lead, *self.cautions, *self.left, *self.right, *self.below)
        return Section("Step by step", blocks)


def decimals_for(most_at_risk: float) -> int:
    """Enough decimals for one patient's event to show."""
    return max(3, math.ceil(math.log10(max(most_at_risk, 1))))


def time_texts(times: Iterable[float]) -> list[str]:
    """Distinct times, with as many digits as tell them apart."""
    values = list(times)
    for digits in range(6, 13):
        texts = [words.trimmed(time, digits) for time in values]
        if len(set(texts)) == len(texts):
            break
    return texts


def row_of(times: pd.Series[float], now: float) -> int | None:
    """The position of the time on show among a table's rising times."""
    return None if math.isnan(now) else int(times.to_numpy().searchsorted(now))


def marked_times(times: pd.Series[float], now: float) -> list[str]:
    """A table's first column, with a pointer at the time on show."""
    pairs = zip(time_texts(times), times, strict=True)
    return [f"{text} ←" if time == now else text for text, time in pairs]
