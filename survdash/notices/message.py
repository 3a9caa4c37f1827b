"""Text that the screen, a report and the terminal each word in their own way."""

from __future__ import annotations

from typing import Self

from survdash.errors import InputError


class Message(str):
    """Its parts joined, as the screen shows them.

    Put a message into longer text as a part of another: an f-string keeps the screen's wording
    alone, row numbers included.
    """

    # What a report may print: no cell, no row number and no direction for the screen.
    finding: str
    in_terminal: str
    # That of the notice among its parts, or empty.
    code: str

    def __new__(cls, *parts: str) -> Self:
        message = super().__new__(cls, "".join(parts))
        message.finding = "".join(map(finding_of, parts))
        message.in_terminal = "".join(map(in_terminal, parts))
        message.code = next(filter(None, map(code_of, parts)), "")
        return message


def private(text: str, *, terminal: str | None = None) -> Message:
    """A part that no report prints, such as a list of rows."""
    part = Message(text)
    part.finding = ""
    part.in_terminal = text if terminal is None else terminal
    return part


def advised(finding: str, advice: str) -> Message:
    """A finding, and then what to do about it, which is no use to a report's reader."""
    return Message(finding, private(f" {advice}" if advice else ""))


def labelled(label: str, text: str) -> Message:
    """The text after the name of the groups that it is about, if they have one."""
    return Message(f"{label}: " if label else "", text)


def message_of(error: Exception) -> Message:
    """An error's words, of which a report gets only what is known to quote no cell."""
    if not isinstance(error, InputError):
        # The engine knows neither rows nor cells, but only the columns that a report has vetted.
        return Message(str(error))
    return error.message if isinstance(error.message, Message) else private(error.message)


# These three also take plain text, and the engine's notices, which have a finding and a code.
def finding_of(text: str) -> str:
    return getattr(text, "finding", text)


def in_terminal(text: str) -> str:
    return getattr(text, "in_terminal", text)


def code_of(text: str) -> str:
    return getattr(text, "code", "")
