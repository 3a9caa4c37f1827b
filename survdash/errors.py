"""Problems that the user can mend."""

from __future__ import annotations

from typing import Literal

# The questions that the Data page answers in a way of its own.
Subject = Literal["cells", "endpoint", "bounds", "group_columns", "group_statuses"]


class InputError(ValueError):
    """A file or a choice that cannot be used. The message names the cause and the remedy.

    `flag` is the command-line flag that settles it, if there is one. A report gives the cause only
    if the message is a `Message`, since plain text may quote a cell.
    """

    def __init__(
        self, message: str, *, flag: str | None = None, about: Subject | None = None
    ) -> None:
        super().__init__(message)
        self.message, self.flag, self.about = message, flag, about


class ChoiceNeededError(InputError):
    """The file can be read in more than one way, and only the user knows which is meant.

    `question` is the message's short form, for where the answers are shown beside it.
    """

    def __init__(
        self,
        message: str,
        *,
        flag: str | None = None,
        about: Subject | None = None,
        question: str | None = None,
    ) -> None:
        super().__init__(message, flag=flag, about=about)
        self.question = question or message
