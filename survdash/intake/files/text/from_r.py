"""Tables from R, whose rows begin with a row name that has no name above it."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from survdash.intake.files.alignment import ROW_NAMES
from survdash.intake.files.text.separator import UNIT_SEPARATOR

MOST_PRINTED_BYTES = 2**23
_QUOTED_ROW_NUMBER = re.compile(rb'"[^\n]*\n"\d+"[^\n]*[ \t,;]-?[\d.,]+[ \t,;\n]')


def quotes_row_numbers(text: bytes) -> bool:
    """`write.table` puts quotation marks around row numbers, and around no other number."""
    return bool(_QUOTED_ROW_NUMBER.match(text))


def printed_cells(text: bytes) -> bytes | None:
    """The cells with UNIT_SEPARATOR between them, if the text is a table as R or pandas prints it.

    Row names start at the left edge, and each column ends where its name does. So cells may be
    empty, hold spaces, or lie only one space apart.
    """
    if not text.startswith(b" ") or len(text) > MOST_PRINTED_BYTES:
        return None
    header, *rows = text.decode().rstrip("\n").split("\n")
    if len(rows) < 2 or any(len(row) != len(header) or row[0] == " " for row in rows):
        return None
    filled = np.array(rows).view("U1").reshape(len(rows), -1) != " "
    used = np.append(filled.any(axis=0), False)
    names = list(re.finditer(r"\S+", header))
    if not names or not all(used[name.end() - 1] and not used[name.end()] for name in names):
        return None
    for gap in np.flatnonzero(~used[: names[0].start()]).tolist():
        # Padding inside a cell shows that the row names run on past this gap.
        padded = any("  " in row[gap : names[0].end()].strip() for row in rows)
        if not padded and len({row[:gap].strip() for row in rows}) == len(rows):
            spans = list(pairwise([0, gap, *(name.end() for name in names)]))
            lines = [
                [ROW_NAMES, *header.split()],
                *([row[start:end].strip() for start, end in spans] for row in rows),
            ]
            return "".join(f"{UNIT_SEPARATOR.join(line)}\n" for line in lines).encode()
    return None
