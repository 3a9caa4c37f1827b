"""Find what separates the cells of a text file."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.limits import HEAD_ROWS

NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|", "space": " "}
SPACES = (" ", "  ")
# Stands in for runs of spaces, and for the separator of a file that has only one column.
UNIT_SEPARATOR = "\x1f"
HEAD_BYTES = 262_144
_USUALLY_ENOUGH = 32_768
_HEAD_DEPTH = 2 * HEAD_ROWS
# Commas and spaces also turn up inside cells, so they need better evidence.
_HEAD_START = {"\t": 0.07, ";": 0.06, "|": 0.05, ",": 0.0, "  ": -0.29, " ": -0.3}
_DECLARATION = re.compile(rb'"?sep=([^\n])"?[,;\t]*\n', re.IGNORECASE)
# Not just any run of digits and marks: "0.5,0,1" is three cells.
_NUMBER = r"[-+]?(\d+|\d{1,3}(,\d{3})+|\d{1,3}(\.\d{3})+)([.,]\d+)?\+?"
_DATE = r"\d+[./-]\d\d?[./-]\d+|\d\d?\.? [^\W\d]{3,}\.?,? \d{2,4}|[^\W\d]{3,}\.?( \d\d?,?)? \d{4}"
_VALUE = re.compile(rf"{_NUMBER}|({_DATE})( \d\d?:[\d:]+( [AP]M)?)?")
_MARKS = re.compile(r"[,;\t|]")

csv.field_size_limit(2**31 - 1)


def take_declaration(text: bytes) -> tuple[bytes, str | None]:
    """Remove Excel's `sep=;` line, which a spreadsheet neither shows nor numbers."""
    found = _DECLARATION.match(text)
    return (text[found.end() :], found[1].decode()) if found else (text, None)


def checked(separator: str) -> str:
    separator = NAMES.get(separator.lower(), separator)
    single = len(separator) == 1 and separator.isascii() and separator not in '"\r\n\0'
    if not single and separator not in SPACES:
        raise InputError(
            "The separator must be one character, or comma, semicolon, tab, pipe or space.",
            flag="--separator",
        )
    return separator


def with_single_separator(text: bytes, separator: str) -> tuple[bytes, str]:
    """The text with each run of spaces outside quotes as one character, and that character."""
    if separator not in SPACES:
        return text, separator
    text = re.sub(rb"(?m)^[ \t]+|(?<![ \t])[ \t]++$", b"", text)
    text = re.sub(rb"(?m)^# +", b"#", text)
    run = rb"[ \t]+" if separator == " " else rb"[ \t]{2,}|\t"
    unit = UNIT_SEPARATOR.encode()
    if b'"' not in text:
        return re.sub(run, unit, text), UNIT_SEPARATOR
    quoted_or_run = rb'((?<!\S)"(?:[^"]|"")*+")|' + run
    return re.sub(quoted_or_run, lambda found: found[1] or unit, text), UNIT_SEPARATOR


def head_rows(text: bytes, separator: str) -> list[list[str]]:
    """The first rows that are not empty."""
    short = text[:_USUALLY_ENOUGH]
    # The last row of so few bytes may be cut off, so it must be one too many.
    if b'"' not in short and len(rows := _rows(short, separator, _HEAD_DEPTH + 1)) > _HEAD_DEPTH:
        return rows[:-1]
    end = text.find(b"\n", HEAD_BYTES, 16 * HEAD_BYTES)
    return _rows(text[: end if end > 0 else 16 * HEAD_BYTES], separator, _HEAD_DEPTH)


def _rows(text: bytes, separator: str, most: int) -> list[list[str]]:
    head, separator = with_single_separator(text, separator)
    rows = csv.reader(io.StringIO(head.decode(errors="ignore")), delimiter=separator)
    return list(islice(filter(None, rows), most))


def find_separator(text: bytes) -> str:
    head = text[:HEAD_BYTES]
    if not _one_column_of_decimal_commas(head):
        readings = {mark: head_rows(text, mark) for mark in _HEAD_START if mark.encode() in head}
        scores = {
            separator: score + _HEAD_START[separator]
            for separator, rows in readings.items()
            if (score := _score(rows))
        }
        # The cells may hold more spaces or commas than separators; the names above them tell.
        named = [separator for separator in scores if _has_names(readings[separator])]
        if "  " in scores and set(named) <= {" "}:
            if not named and _cramped_names(head, readings["  "]):
                return "  "
            if _is_even(readings[" "]):
                return " "
        if scores:
            # Any title has words between spaces, so these alone prove nothing.
            rivals = list(scores) if set(named) <= set(SPACES) else named
            return max(rivals, key=scores.__getitem__)
    return next((mark for mark in ",;\t|" if mark.encode() not in text), UNIT_SEPARATOR)


def _names_and_data(rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """The rows from the first of the usual width that has a value, and any names just above."""
    rows = [row for row in rows if not row[0].startswith("#")] or rows
    [(usual, _)] = Counter(map(len, rows)).most_common(1)
    has_value = (len(row) == usual and any(map(_VALUE.fullmatch, row)) for row in rows)
    first = next((at for at, found in enumerate(has_value) if found), 0)
    above = rows[first - 1] if first else []
    return [] if any(map(_VALUE.fullmatch, " ".join(above).split())) else above, rows[first:]


def _is_even(rows: list[list[str]]) -> bool:
    """Whether rows of values follow as many names, or one fewer, as where R prints row names."""
    names, data = _names_and_data(rows)
    widths = [len(row) for row in data]
    even = widths.count(widths[0]) > 0.9 * len(widths)
    return even and len(names) > 1 and widths[0] - len(names) in (0, 1)


def _cramped_names(text: bytes, rows: list[list[str]]) -> re.Match[bytes] | None:
    """A line of names with single spaces between them, one for each aligned column below."""
    above, data = _names_and_data(rows)
    names = " ".join(above).split()
    fit = len(above) < len(names) and all(len(row) == len(names) for row in data)
    if not fit or any(re.fullmatch(rf"{_NUMBER}( {_NUMBER})+", cell) for cell in data[0]):
        return None
    # Not indented: such a line leaves room for row names, which are one more column.
    line = rb"(?m)^%b[ \t]*$" % rb"[ \t]+".join(re.escape(name.encode()) for name in names)
    return re.search(line, text[:HEAD_BYTES])


def with_aligned_names(text: bytes, separator: str) -> bytes:
    rows = head_rows(text, separator) if separator == "  " else []
    if not rows or not (line := _cramped_names(text, rows)):
        return text
    return text[: line.start()] + b"  ".join(line[0].split()) + text[line.end() :]


def _has_names(rows: list[list[str]]) -> bool:
    """Whether the rows of the usual width start with one of words, and run on from there."""
    rows = [row for row in rows if not row[0].startswith("#")] or rows
    widths = [len(row) for row in rows]
    [(usual, _)] = Counter(width for width in widths if width > 1).most_common(1)
    first = widths.index(usual)
    below = widths[first + 1 :]
    parts = [part.strip() for cell in rows[first] for part in _MARKS.split(cell)]
    if first:
        # Further down, it may be a row of data in which spaces separate the numbers.
        parts = [word.strip('"') for part in parts for word in part.split()]
    return (
        not any(map(_VALUE.fullmatch, parts))
        and below[:1] == [usual]
        and 2 * below.count(usual) > len(below)
    )


def _score(rows: list[list[str]]) -> float:
    """How much like a table the rows are: split, of one width, and with numbers left intact."""
    rows = [row for row in rows if not row[0].startswith("#")] or rows
    split = [row for row in rows if len(row) > 1]
    # A table under a long preamble is a small share of the lines, but it runs to the end.
    ends_in_table = len(rows) > 2 and rows[-3:] == split[-3:]
    if not split or (3 * len(split) < len(rows) and not ends_in_table):
        return 0.0
    agreeing = max(Counter(map(len, split)).values())
    sampled = split[:: 1 + len(split) // 60]
    digits = [
        sum(len(cell.strip()) for cell in row[:200] if _VALUE.fullmatch(cell.strip()))
        / max(1, sum(len(cell.strip()) + 1 for cell in row[:200]))
        for row in sampled
    ]
    numeric = (sum(map(bool, digits)) + sum(digits)) / len(sampled)
    return (len(split) * (1 + numeric) + agreeing / 4) / len(rows)


def _one_column_of_decimal_commas(head: bytes) -> bool:
    name, *lines = head.strip().split(b"\n")[:HEAD_ROWS]
    if b"," in name or not all(re.fullmatch(rb"(-?\d+(,\d+)?\+?|NA)?", line) for line in lines):
        return False
    after_comma = [line.partition(b",")[2] for line in lines if line]
    if after_comma and set(after_comma) <= {b"0", b"1", b"2"}:
        raise ChoiceNeededError(
            "The rows could be two columns, or one column of numbers with a decimal comma. "
            "Choose comma as the separator for two columns, or semicolon for one.",
            flag="--separator",
        )
    return True
