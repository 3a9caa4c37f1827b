"""From a Prism survival table, which has a column for each group, to a row for each patient."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from survdash.intake import limits
from survdash.intake.files.column_types import type_columns
from survdash.intake.files.formats import prism_loading
from survdash.intake.files.formats.isolation import Progress, isolated
from survdash.intake.files.formats.prism_loading import Cell, SurvivalTable
from survdash.intake.files.names import unique_names
from survdash.intake.table import Contents
from survdash.notices import Notice
from survdash.plan.reading import Reading

_FAILURE = "The Prism file cannot be read. It may be damaged or cut short. Save it again."


class _Patient(NamedTuple):
    position: int
    status: Cell
    group: str


def list_tables(content: bytes) -> tuple[str, ...]:
    limits.check_prism(len(content))
    return isolated(prism_loading.list_tables, content, progress=lambda _: None, failure=_FAILURE)


def read_prism(content: bytes, reading: Reading, progress: Progress) -> Contents:
    limits.check_prism(len(content))
    table = isolated(
        prism_loading.load_table, content, reading.sheet, progress=progress, failure=_FAILURE
    )
    patients = _patients(table)
    notices: list[Notice] = []
    numbers = [patient.position + 1 for patient in patients]
    if len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(patients) + 1))
        notices.append(
            Notice(
                "rows_renumbered",
                "A row with a status in several columns is one patient for each, "
                "so rows are numbered anew.",
            )
        )
    columns = _columns(table, patients, notices)
    # Prism writes no thousands mark, and `_columns` leaves no decimal comma.
    typed = type_columns(columns, ".")
    return Contents(
        frame=pd.DataFrame(typed.columns, index=pd.Index(numbers), copy=False),
        reading=Reading(sheet=table.name, decimal="."),
        notices=tuple(notices),
        damaged={
            number: "its value is excluded in Prism"
            for number, (position, status, _) in zip(numbers, patients, strict=True)
            if status.excluded or any(_cell(cells, position).excluded for cells in table.times)
        },
        sheets=table.names,
        unknowns=typed.unknowns,
    )


def _cell(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else Cell()


def _patients(table: SurvivalTable) -> list[_Patient]:
    """One for each status, and one for each time without any, so that its row is listed."""
    titles = [title or f"Data set {at + 1}" for at, (title, _) in enumerate(table.groups)]
    # Prism draws a curve for each column, even if two have one title.
    counts = Counter(titles)
    titles = [t if counts[t] == 1 else f"{t} (column {at + 1})" for at, t in enumerate(titles)]
    patients = [
        _Patient(position, status, title)
        for title, (_, cells) in zip(titles, table.groups, strict=True)
        for position, status in enumerate(cells)
        if status.text
    ]
    timed = {position for cells in table.times for position, cell in enumerate(cells) if cell.text}
    alone = timed - {patient.position for patient in patients}
    patients += [_Patient(position, Cell(), "") for position in alone]
    return sorted(patients, key=lambda patient: patient.position)


def _columns(
    table: SurvivalTable, patients: list[_Patient], notices: list[Notice]
) -> dict[str, pa.Array]:
    def texts(cells: list[Cell]) -> list[str]:
        return [_cell(cells, patient.position).text for patient in patients]

    if len(table.times) == 2:
        named = list(zip(("Start date", "End date"), map(texts, table.times), strict=True))
    else:
        times = [text.replace(",", ".") for text in texts(table.times[0])]
        named = [(table.time_title or "Time", times)]
    named.append(("Status", [patient.status.text.replace(",", ".") for patient in patients]))
    named.append(("Group", [patient.group for patient in patients]))
    if any(titles := texts(table.row_titles)):
        named.append(("Row title", titles))
    names = unique_names([name for name, _ in named], notices)
    return {
        name: pa.array(cells, pa.string()) for name, (_, cells) in zip(names, named, strict=True)
    }
