"""The patient flow: what became of every row of the file."""

from __future__ import annotations

import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable, Sentence


def _unit(cohort: Cohort) -> tuple[str, str]:
    """A file with a column for each group has several entries on a row."""
    return ("row", "rows") if cohort.table.frame.index.is_unique else ("entry", "entries")


def flow_sentence(cohort: Cohort) -> Sentence:
    read, used = len(cohort.table.frame), len(cohort.positions)
    one, many = _unit(cohort)
    if read == used:
        rows = f"The only {one} was used" if read == 1 else f"All {read:,} {many} read were used"
    else:
        fates = {"used": used, "excluded": len(cohort.excluded), "filtered out": cohort.n_filtered}
        parts = (f"{n:,} {'was' if n == 1 else 'were'} {fate}" for fate, n in fates.items() if n)
        rows = f"Of {read:,} {many} read, {words.listed(parts)}"
    n, events = cohort.follow_up.n, cohort.follow_up.n_events
    competing = sum(cohort.competing_counts.values())
    censored = n - events - competing
    state = "censored" if cohort.intervals is None else "right-censored"
    outcomes = [
        f"{events:,} {cohort.event_name}",
        *([] if cohort.cause is None else [f"{competing:,} had a competing event"]),
        f"{censored:,} {'was' if censored == 1 else 'were'} {state}",
    ]
    patients = words.counted(n, "patient")
    return Sentence(f"{rows}. The analysis included {patients}, of whom {words.listed(outcomes)}.")


def flow_table(cohort: Cohort) -> ResultTable:
    steps = [
        ("Read", len(cohort.table.frame)),
        ("Filtered out", cohort.n_filtered),
        ("Excluded", len(cohort.excluded)),
        *((f"Excluded: {reason}", count) for reason, count in cohort.faults),
        ("Used", len(cohort.positions)),
    ]
    heading = words.capitalised(_unit(cohort)[1])

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"Step": rows["step"], heading: rows["rows"].map(words.count)})

    footnote = "Read = used + excluded + filtered out."
    if cohort.faults:
        footnote += " Each exclusion is counted once, under its first fault."
    if cohort.follow_up.weight is not None:
        footnote += f" The {_unit(cohort)[1]} used stand for {cohort.follow_up.n:,} patients."
    values = pd.DataFrame(steps, columns=["step", "rows"])
    return ResultTable("patient-flow", "Patient flow", values, present, footnote)
