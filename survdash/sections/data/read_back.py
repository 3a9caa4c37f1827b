"""Tables that show how a file was understood."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.cohort.methods_text import design_sentences
from survdash.intake.infer.status_coding import known_values, status_key, status_labels
from survdash.intake.ledger import Mask
from survdash.intake.table import Table
from survdash.intake.wording import joined, listed, quoted
from survdash.plan.data import Columns
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable

COLUMNS_SHOWN = 40


_COUNT_TITLES = {
    "n": "Patients",
    "events": "Events",
    "competing_events": "Competing events",
    "censored": "Censored",
    "exact": "Exact",
    "left_censored": "Left-censored",
    "interval_censored": "Interval-censored",
    "right_censored": "Right-censored",
}
_KINDS_OF_BOUNDS = (
    "Left-censored: the event had happened by the first visit. Interval-censored: it happened "
    "between two visits. Right-censored: it had not happened by the last visit."
)


def _group_counts(cohort: Cohort) -> Iterator[dict[str, object]]:
    if cohort.intervals is not None:
        for label, bounds in cohort.interval_groups.items():
            latest = np.where(np.isinf(bounds.upper), bounds.lower, bounds.upper)
            yield {
                "group": label,
                "n": bounds.n,
                "exact": bounds.n_exact,
                "left_censored": bounds.n_left_censored,
                "interval_censored": bounds.n_interval_censored,
                "right_censored": bounds.n_right_censored,
                "shortest_time": bounds.lower.min(),
                "longest_time": latest.max(),
            }
        return
    for label, data in cohort.groups.items():
        competing = cohort.competing_counts[label]
        yield {
            "group": label,
            "n": data.n,
            "events": data.n_events,
            **({} if cohort.cause is None else {"competing_events": competing}),
            "censored": data.n - data.n_events - competing,
            "shortest_time": data.time.min(),
            "longest_time": data.time.max(),
        }


@per_cohort
def group_counts_table(cohort: Cohort) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        spans = zip(rows["shortest_time"], rows["longest_time"], strict=True)
        return pd.DataFrame(
            {
                "Group": rows["group"],
                **{
                    title: rows[key].map(words.count)
                    for key, title in _COUNT_TITLES.items()
                    if key in rows
                },
                words.in_unit("Times", cohort.unit): [
                    words.limits(*span, words.duration) for span in spans
                ],
            }
        )

    footnote = "" if cohort.intervals is None else _KINDS_OF_BOUNDS
    values = pd.DataFrame(_group_counts(cohort))
    return ResultTable("patients", "Patients", values, present, footnote)


def row_account(cohort: Cohort, table: Table) -> str:
    """Read = used + excluded + filtered. `table` is the file, before any reshaping."""
    read = f"{len(table.frame):,} row{'s' * (len(table.frame) > 1)} read"
    if len(cohort.table.frame) != len(table.frame):
        read += f", giving {len(cohort.table.frame):,} entries"
    return (
        f"{read} = {len(cohort.positions):,} used + {len(cohort.excluded):,} excluded + "
        f"{cohort.n_filtered:,} filtered out."
    )


def folded_choices(cohort: Cohort) -> str:
    """Choices that change the numbers although their controls are out of sight."""
    columns = cohort.plan.columns
    roles = {"Entry time": columns.entry, "Patients in each row": columns.count}
    said = [f"{role}: column {quoted(name)}." for role, name in roles.items() if name]
    return " ".join((*said, *design_sentences(cohort)))


def left_aside(cohort: Cohort) -> list[str]:
    """What the user said of cells, and the columns that could be mistaken for being in use."""
    unused = [f"Not used for the outcome: {listed(cohort.unused_columns)}."]
    return [*cohort.meanings, *unused * bool(cohort.unused_columns)]


def status_columns(columns: Columns) -> list[str]:
    """The columns of the file that `event_values` is looked up in."""
    per_group = columns.group_columns if columns.shape == "status_per_group" else ()
    return [name for name in (columns.event, *columns.group_events, *per_group) if name]


def _rows_used(cohort: Cohort, table: Table) -> Mask:
    if cohort.table is not table:  # restacked
        return table.frame.index.isin(cohort.table.frame.index[cohort.positions])
    used = np.zeros(len(table.frame), dtype=bool)
    used[cohort.positions] = True
    return used


@per_cohort
def status_account(cohort: Cohort, table: Table, columns: Columns) -> str:
    """Which status values are the event, which compete with it, and which count as censored."""
    if columns.shape == "bounds" and columns.upper:
        return f"Event: a time in {quoted(columns.upper)}. Right-censored: no time there."
    names = status_columns(columns)
    if not names and columns.shape == "dates" and columns.dates.end and not columns.all_events:
        return f"Event: a date in {quoted(columns.dates.end)}. Censored: no date there."
    if not names and columns.time and columns.last_seen_time:
        return f"Event: a time in {quoted(columns.time)}. Censored: no time there."
    if not names or not columns.event_values:
        return ""
    used = _rows_used(cohort, table)
    counts: Counter[str] = Counter()
    wanted = set(map(status_key, columns.event_values))
    rivals = set(map(status_key, columns.competing_values))
    for name in names:
        counts.update(known_values(status_labels(table, name), name, used))
        codes = table.value_codes.get(name, {})
        for keys in (wanted, rivals):
            keys |= {status_key(label) for code, label in codes.items() if status_key(code) in keys}
    present = [label for label, count in counts.items() if count]
    events = [quoted(label) for label in present if status_key(label) in wanted]
    competing = [quoted(label) for label in present if status_key(label) in rivals]
    censored = [quoted(label) for label in present if status_key(label) not in wanted | rivals]
    censored += ["blank"] * columns.blank_censored
    rival = f" Competing: {joined(competing) or 'none'}." if rivals else ""
    return f"Event: {joined(events) or 'none'}.{rival} Censored: {joined(censored) or 'none'}."


@per_cohort
def excluded_table(cohort: Cohort, table: Table) -> ResultTable:
    """The screen shows row and reason. The download adds each row's cells from `table`."""
    cells = table.frame.loc[cohort.excluded["row"]].set_axis(cohort.excluded.index)
    return ResultTable(
        "excluded-rows",
        "Excluded rows",
        pd.concat([cohort.excluded, cells], axis=1),
        lambda part: part.iloc[:, :2].set_axis(["Row", "Reason"], axis=1),
        "Rows are numbered as a spreadsheet shows them. The download has their cells too.",
        patient_rows=True,
    )


def cell_as_shown(cell: object) -> object:
    if isinstance(cell, pd.Timestamp):
        return str(cell).removesuffix(" 00:00:00")
    return f"{cell:.15g}" if isinstance(cell, float) and not pd.isna(cell) else cell


def file_table(table: Table) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        cells = rows.iloc[:, :COLUMNS_SHOWN].astype(object).map(cell_as_shown)
        cells.insert(0, "Row", rows.index, allow_duplicates=True)
        return cells

    width = table.frame.shape[1]
    footnote = f"The first {COLUMNS_SHOWN} of {width:,} columns." if width > COLUMNS_SHOWN else ""
    return ResultTable(
        "rows-as-read",
        "The file as read",
        table.frame,
        present,
        footnote,
        detail=True,
        patient_rows=True,
    )
