"""What calamine does not tell about a sheet, and each format's own survey finds."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from survdash.errors import InputError

# Each is a spelling of a missing value. The binary formats store the number.
ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
ANY_ERROR = "#ERROR!"
# A format that shows only the clock also suits a full date, which is a far larger number.
LONGEST_CLOCK_DAYS = 3653
_BUILT_IN_CLOCKS = (18, 19, 20, 21, 45, 47)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass
class Survey:
    # Row numbers, as the spreadsheet shows them.
    hidden: list[int] = field(default_factory=list)
    # The text of each error, by its row and column number.
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    # Likewise, in days, each time that is negative or a day or more. calamine takes the first
    # for a time of day, and the second for a date.
    durations: dict[tuple[int, int], float] = field(default_factory=dict)
    # A cell whose formula was never calculated.
    uncalculated: str | None = None
    failed: bool = False

    def add_clock(self, row: int, column: int, days: float) -> None:
        if days < 0 or 1 <= days < LONGEST_CLOCK_DAYS:
            self.durations[row, column] = days


def clock_styles(format_of_style: list[int], codes: dict[int, str]) -> set[int]:
    """The styles whose number format shows a time without a year, such as h:mm."""

    def is_clock(number: int) -> bool:
        if number not in codes:
            return number in _BUILT_IN_CLOCKS
        letters = set(_LITERAL.sub("", codes[number]).lower())
        return bool(letters & {"h", "s"}) and "y" not in letters

    return {style for style, number in enumerate(format_of_style) if is_clock(number)}


def require_calculated(survey: Survey, sheet: str) -> None:
    if survey.uncalculated:
        raise InputError(
            f'Sheet "{sheet}" has formulas whose results were never saved, as in cell '
            f"{survey.uncalculated}. Open the workbook in Excel, save it, and try again."
        )
