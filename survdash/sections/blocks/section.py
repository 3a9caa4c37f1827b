"""The answer to one question: figures, sentences and tables. All text is plain, never markup."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from survdash.once import once
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest


@dataclass(frozen=True)
class Sentence:
    """A finding, worded so that it can stand in a Results paragraph."""

    text: str
    # In a report, sentences that follow each other otherwise join.
    ends_paragraph: bool = False
    # Qualifies a finding: small on screen, and after the figure in a report.
    aside: bool = False


@dataclass(frozen=True)
class Remedy:
    """A change to the plan, offered as a button. Its label must not hold users' text."""

    label: str
    path: str
    value: object


@dataclass(frozen=True)
class Note:
    """A hint explains; a notice qualifies a result; a problem says why there is none."""

    text: str
    kind: Literal["hint", "notice", "problem"] = "notice"
    remedy: Remedy | None = None


@dataclass(frozen=True, eq=False)
class ResultTable:
    """Numbers at full precision for downloads and JSON, and a rounded form for reading."""

    # A file name without its ending, and the table's key in JSON.
    name: str
    title: str
    # The values, or a function that cannot fail and gives them. A figure then need not wait for
    # the table, and a shut fold costs nothing.
    source: pd.DataFrame | Callable[[], pd.DataFrame]
    # Turns any run of rows of `values` into text under readable headings.
    present: Callable[[pd.DataFrame], pd.DataFrame]
    footnote: str = ""
    # Folded away on screen and left out of the written report.
    detail: bool = False
    # Has a row per patient, so no report may hold it.
    patient_rows: bool = False
    # The position of a row that the screen keeps in view by turning to its page.
    focus: int | None = None

    @once
    def values(self) -> pd.DataFrame:
        return self.source if isinstance(self.source, pd.DataFrame) else self.source()


@dataclass(frozen=True)
class Heading:
    text: str


Block = Chart | Forest | Sentence | Note | ResultTable | Heading


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    opening: tuple[Block, ...]
    # Sentences for a Methods paragraph, from the settings that were used.
    methods: tuple[str, ...] = ()
    # This section's keys in the command's JSON, which are public.
    summary: Mapping[str, Any] = field(default_factory=dict)
    # Makes the blocks that follow, while the browser is already drawing the opening ones.
    later: Callable[[], Iterable[Block | None]] = tuple
    # Methods sentences that hold for the cohort, such as its cut-off. A report gives them once.
    cohort_methods: tuple[str, ...] = ()

    @once
    def blocks(self) -> tuple[Block, ...]:
        return (*self.opening, *filter(None, self.later()))

    def with_blocks(self, blocks: Iterable[Block]) -> Section:
        return replace(self, opening=tuple(blocks), later=tuple)
