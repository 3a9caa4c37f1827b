"""Headings above the column names, such as "Overall survival" over "Months" and "Status"."""

from __future__ import annotations

from collections import Counter

from survdash.intake.files.grid import Grid
from survdash.intake.files.names import unique_names

MOST_ROWS = 3


def headed_names(grid: Grid, header: int) -> tuple[list[str], list[int]]:
    """The names, with their headings where they need them, and the rows that gave headings."""
    names, used = grid.row(header), list[int]()
    for position in range(header - 1, max(header - MOST_ROWS, 0) - 1, -1):
        headings = grid.row(position)
        if not _are_headings(headings):
            break
        headed = _with_headings(names, headings, _spans(grid, position, headings, names))
        if headed == names:
            break
        names = headed
        used.insert(0, position)
    return (_never_swapped(names, grid.row(header)) if used else names), used


def _never_swapped(headed: list[str], written: list[str]) -> list[str]:
    """No name may stand for one column with the headings and for another without them."""
    plain = unique_names(written, [])
    taken = set(plain)
    return [
        own if " ".join(name.split()) in taken else name
        for name, own in zip(headed, plain, strict=True)
    ]


def _are_headings(cells: list[str]) -> bool:
    """A title stands alone in the first column, and a caption ends with a colon."""
    filled = [cell for cell in cells if cell]
    alone = len(filled) == 1 and cells[0] != ""
    return bool(filled) and not (alone or filled[0].startswith("#") or filled[0].endswith(":"))


def _spans(grid: Grid, position: int, headings: list[str], names: list[str]) -> list[range]:
    """The columns under each heading."""
    starts = [at for at, text in enumerate(headings) if text and headings[at - 1 : at] != [text]]
    repeated = _repeated(names)
    spans = []
    for start, stop in zip(starts, [*starts[1:], len(names)], strict=True):
        written = sum(map(bool, headings[start:stop]))
        reach = grid.merged.get((position, start), start + written if written > 1 else stop)
        spans.append(range(start, min(reach, stop)))
    # Nothing shows where an unmerged heading ends, so it is taken to be as wide as its like.
    alike = [span for span in spans if any(names[at].casefold() in repeated for at in span)]
    width = min((len(span) for span in alike if len(span) > 1), default=len(names))
    return [
        span if (position, span.start) in grid.merged else _trimmed(span, width, names, repeated)
        for span in spans
    ]


def _trimmed(span: range, width: int, names: list[str], repeated: set[str]) -> range:
    below = [names[at].casefold() for at in span]
    firsts = [below.index(name) for name in repeated.intersection(below)]
    return span[: max(width, max(firsts, default=0) + 1)]


def _repeated(names: list[str]) -> set[str]:
    counts = Counter(name.casefold() for name in names if name)
    return {name for name, count in counts.items() if count > 1}


def _with_headings(names: list[str], headings: list[str], spans: list[range]) -> list[str]:
    repeated, headed = _repeated(names), names.copy()
    for span in spans:
        heading = headings[span.start]
        below = names[span.start : span.stop]
        # A heading over two columns of one name does not tell them apart.
        needed = not _repeated(below) and any(name.casefold() in repeated for name in below)
        for at in span:
            if (needed and names[at] not in ("", heading)) or (headings[at] and not names[at]):
                headed[at] = f"{heading} {names[at]}".strip()
    return headed
