"""The notice that curves cross, in the user's words and with the way forward."""

from __future__ import annotations

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import advised
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note

MOST_NAMED = 3


@per_cohort
def _crossings(cohort: Cohort) -> pd.DataFrame:
    return se.crossing_curves(cohort.data, cohort.group).to_frame()


def crossing_notes(cohort: Cohort) -> tuple[Note, ...]:
    found = _crossings(cohort)
    if found.empty:
        return ()
    parts = [
        f"{early} is ahead of {late} until about "
        f"{words.time_text(float(f'{time:.2g}'), cohort.unit)} and then falls behind"
        for early, late, time in found.head(MOST_NAMED).itertuples(index=False)
    ]
    if len(found) > MOST_NAMED:
        parts.append(f"and {words.counted(len(found) - MOST_NAMED, 'more pair')}")
    text = advised(
        f"The survival curves cross: {'; '.join(parts)}. Early and late differences can cancel "
        "in this test, so one p-value does not sum them up.",
        "See the restricted mean under “Size of the effect”.",
    )
    return (Note(text),)
