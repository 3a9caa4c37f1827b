"""How a file was read, in the user's words."""

from __future__ import annotations

import codecs

from survdash.intake.files.text.code_pages import CODE_PAGES
from survdash.intake.files.text.separator import UNIT_SEPARATOR
from survdash.intake.table import Table
from survdash.intake.wording import quoted

SEPARATORS = {
    ",": "comma",
    ";": "semicolon",
    "\t": "tab",
    "|": "vertical bar",
    " ": "spaces",
    "  ": "two or more spaces",
}
DECIMAL_MARKS = {".": "point", ",": "comma"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    **{name: f"{script} ({name})" for name, script in CODE_PAGES.items()},
}


def encoding_name(encoding: str) -> str:
    name = codecs.lookup(encoding).name.removesuffix("-sig")
    return name.upper() if name.startswith("utf") else ENCODINGS.get(encoding, encoding)


def separator_name(separator: str) -> str:
    return "none" if separator == UNIT_SEPARATOR else SEPARATORS.get(separator, quoted(separator))


def reading_line(table: Table) -> str:
    """Each setting that applies to this format."""
    used = table.reading
    parts = [f"Format: {table.format}"]
    if used.sheet is not None:
        among = f" (one of {len(table.sheets)})" if len(table.sheets) > 1 else ""
        parts.append(f"sheet: {quoted(used.sheet)}{among}")
    if used.encoding:
        parts.append(f"encoding: {encoding_name(used.encoding)}")
    if used.separator:
        parts.append(f"separator: {separator_name(used.separator)}")
    if used.decimal:
        parts.append(f"decimal mark: {DECIMAL_MARKS[used.decimal]}")
    if used.header_row is not None:
        parts.append(f"header row: {used.header_row or 'none'}")
    return " · ".join(parts)
