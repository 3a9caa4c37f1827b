"""What the user says that a cell's text means."""

from __future__ import annotations

from survdash.plan.base import Choices

BLANK = ""
NOT_KNOWN = "?"


class CellMeaning(Choices):
    """Wherever `column` holds `text`, read it as if it held `read_as`.

    `read_as` may be BLANK, NOT_KNOWN or any value. Equal to `text`, it says that "NA" or 999 is
    meant as it stands.
    """

    column: str
    text: str
    read_as: str
