"""From a file's bytes to a table."""

from __future__ import annotations

import hashlib
from collections.abc import Callable

from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.files.formats.prism import list_tables, read_prism
from survdash.intake.files.formats.recognition import PRISM, TEXT, WORKBOOKS, recognise
from survdash.intake.files.formats.records import read_records
from survdash.intake.files.formats.workbook import list_sheets, read_workbook
from survdash.intake.files.text.reading import read_text
from survdash.intake.gaps import GapsByRow
from survdash.intake.table import Table
from survdash.plan.reading import Reading

DETECT = Reading()


def sheet_names(content: bytes) -> tuple[str, ...]:
    """A workbook's sheets or Prism's survival tables. Nothing for other or damaged files."""
    try:
        file = recognise(content)
        if file.format == PRISM:
            return list_tables(file.content)
        return list_sheets(file.content) if file.format in WORKBOOKS else ()
    except InputError:
        return ()


def read_table(
    content: bytes,
    name: str,
    reading: Reading = DETECT,
    progress: Callable[[float], None] | None = None,
) -> Table:
    """Read a file, or raise InputError. `progress` is told the share done, from 0 to 1."""
    report = progress or (lambda _share: None)
    limits.check_size(len(content))
    report(0.0)
    file = recognise(content)
    if file.format == TEXT:
        found = read_text(file.content, reading, report)
    elif file.format in WORKBOOKS:
        found = read_workbook(file.content, reading, report)
    elif file.format == PRISM:
        found = read_prism(file.content, reading, report)
    else:
        found = read_records(file.content, file.format, reading, report)
    table = Table(
        name=name,
        frame=found.frame,
        digest=hashlib.sha256(content).hexdigest(),
        reading=found.reading,
        notices=file.notices + found.notices,
        damaged=found.damaged,
        format=file.format,
        sheets=found.sheets,
        value_codes=found.value_codes,
        other_header_rows=found.other_header_rows,
        prefixes=found.prefixes,
        unknowns=GapsByRow(found.unknowns, found.frame.index),
    )
    report(1.0)
    return table
