"""Which row holds the column names."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from survdash.intake.files.layout.descriptions import is_types
from survdash.intake.files.layout.sample import Sample
from survdash.notices import Notice

MOST_CHOICES = 50
MOST_RIVALS = 4
_PORTAL_TYPE = re.compile(r"(#?(STRING|NUMBER|BOOLEAN))?")
_PORTAL_NAME = re.compile(r"[A-Z][A-Z0-9_]+")


def find_header(head: Sample, notices: list[Notice]) -> tuple[int | None, int]:
    """The position of the header, if there is one, and the position where the data start."""
    if (portal := portal_header(head)) is not None:
        return portal, portal + 1
    wide = 2 * head.n_filled >= head.usual_fill + (head.usual_fill == 2)
    if head.value_columns.any():
        is_data = head.n_values > head.n_words
        is_data[: _preamble(head, wide, is_data)] = False
        full = np.flatnonzero(is_data & (head.n_filled >= head.usual_fill))
        above = np.arange(full[0] if len(full) else len(wide))
        choices = [at for at in above if wide[at] and head.n_words[at] and not is_data[at]]
        is_data[[at for at in choices if _is_mistyped_patient(head, at)]] = True
        choices = [at for at in choices if not is_data[at]]
    else:
        is_data = wide
        choices = list(np.flatnonzero(wide)[:MOST_CHOICES])
    if choices:
        best = _best_header(head, choices)
        while _has_names_below(head, best):
            best += 1
        if head.n_values[best]:
            notices.append(_numeric_names(head.positions[best]))
        return int(head.positions[best]), int(head.positions[best]) + 1
    first = int((wide & is_data).argmax())
    position = int(head.positions[first])
    if head.n_words[first] and not _is_mistyped_patient(head, first):
        notices.append(_numeric_names(position))
        return position, position + 1
    notices.append(
        Notice(
            "no_header",
            f"No column names were found, so row {position + 1} is read as data and the columns "
            "are numbered. If it holds the names, set it as the header row.",
        )
    )
    # A sparse first row is still a patient.
    return None, int(head.positions[min(first, int(is_data.argmax()))])


def other_header_rows(head: Sample, header: int) -> tuple[int, ...]:
    """As a spreadsheet numbers them: the nearest rows of words above, and 0 below comments."""
    above = head.positions < header
    rivals = head.positions[above & (head.n_filled > 1) & head.word.any(axis=1)]
    nearest = (int(position) + 1 for position in rivals[::-1][:MOST_RIVALS])
    return (*nearest, 0) if head.comment[above].any() else tuple(nearest)


def _numeric_names(position: int) -> Notice:
    return Notice(
        "numeric_header",
        f"Row {position + 1} is read as the column names, although some are numbers. "
        "If it is data, set the header row to 0.",
    )


def _is_mistyped_patient(head: Sample, at: int) -> bool:
    return bool(head.n_values[at]) and head.repeats_a_category(at)


def portal_header(head: Sample) -> int | None:
    """cBioPortal's names follow its types and priorities, whose # goes with the first column."""
    for at in range(min(MOST_CHOICES, len(head.positions) - 2)):
        if all(map(_PORTAL_TYPE.fullmatch, head.text[at])):
            below = at + 1 if head.word[at + 1].sum() > head.value[at + 1].sum() else at + 2
            n_names = sum(bool(_PORTAL_NAME.fullmatch(cell)) for cell in head.text[below])
            if (
                head.n_words[below]
                and not head.n_values[below]
                and 2 * n_names > head.n_filled[below]
            ):
                return int(head.positions[below])
    return None


def _preamble(head: Sample, wide: NDArray[np.bool_], is_data: NDArray[np.bool_]) -> int:
    """How many rows lie above names that follow a block of comments, which may hold numbers."""
    for at in np.flatnonzero(wide & ~head.comment)[:1]:
        named = head.n_words[at] and not head.n_values[at] and not head.repeats_a_category(at)
        if named and (is_data & ~head.comment)[at + 1 :].any():
            return int(at)
    return 0


def _has_names_below(head: Sample, at: int) -> bool:
    """Whether the row holds headings, and the next one tells their columns apart."""
    below = at + 1
    if below + 1 >= len(head.positions) or head.positions[below] != head.positions[at] + 1:
        return False
    continued = ~head.filled[at] | (head.text[at] == np.roll(head.text[at], 1))
    continued[: head.filled[at].argmax() + 1] = False
    return bool(
        (continued & head.word[below] & head.value_columns).any()
        and not (head.n_values[below] or head.comment[at] or head.repeats_a_category(below))
        and not is_types(head, below)
    )


def _best_header(head: Sample, choices: list[int]) -> int:
    # A title can have more parts than the table has columns; a header ends where its rows do.
    width = max(
        (head.n_filled[at] for at in choices if head.widths[at] == head.usual_width), default=0
    )

    def merit(at: int) -> tuple[int, ...]:
        # An index column has no name.
        names = head.word[at].sum() + (not head.filled[at, 0])
        names = min(names, max(head.n_used, width))
        comment = head.comment[at] and head.first[at] != "#"
        touches_next = at + 1 < len(head.positions) and np.diff(head.positions[at : at + 2])[0] == 1
        prose = head.indented[at] or head.first[at].endswith(":")
        # "# at risk" is a name, but a comment gives way to any rival that names as many columns.
        return int(names), not comment, touches_next, not prose, at if comment else -at

    if not head.value_columns.any():
        n_names = head.n_filled + ~head.filled[:, 0]
        return max(choices, key=lambda at: (n_names[at], not head.comment[at], -at))
    return max(choices, key=merit)
