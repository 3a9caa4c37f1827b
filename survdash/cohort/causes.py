"""Competing events: the status values that end follow-up without being the event or censoring."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survdash.cohort.status import Statuses
from survdash.intake.cells.headers import Header
from survdash.intake.cells.vocabulary import Meaning, meaning_of
from survdash.intake.infer.status_coding import status_key
from survdash.intake.ledger import Mask


@dataclass(frozen=True, eq=False)
class Causes:
    # The event of interest, then each competing event.
    labels: tuple[str, ...]
    # For each row of the table, the place of its competing event in `labels`, or else 0.
    codes: NDArray[np.intp]

    @property
    def competing(self) -> Mask:
        return self.codes > 0

    def only(self, rows: Mask) -> Causes:
        """With the competing events of all other rows censored."""
        return replace(self, codes=np.where(rows, self.codes, 0))

    def of_rows(self, event: Mask, rows: Mask) -> pd.Categorical:
        codes = np.where(event | self.competing, self.codes, -1)[rows]
        return pd.Categorical.from_codes(codes, pd.Index(self.labels, dtype="str"))


def causes_of(statuses: Statuses, column: str) -> Causes | None:
    if not statuses.competing:
        return None
    codes = np.zeros(len(statuses.event), dtype=np.intp)
    for place, rows in enumerate(statuses.competing.values(), start=1):
        codes[rows] = place
    members = [statuses.event_labels, *([label] for label in statuses.competing)]
    labels = [_readable(each, column) for each in members]
    if len(set(labels)) < len(labels):
        labels = [f"{column} = {' or '.join(each)}" for each in members]
    return Causes(tuple(labels), codes)


def _readable(values: list[str], column: str) -> str:
    """A bare code says nothing in a legend, so it is explained or shown with its column."""
    legend = Header.of(column).legend
    named = [legend.get(status_key(value), value).strip() for value in values]
    text = " or ".join(named)
    if all(name.isdigit() or meaning_of(name) in {Meaning.YES, Meaning.NO} for name in named):
        name = re.sub(r"\s*[(\[].*", "", column) or column
        return f"{name} = {text}"
    return text
