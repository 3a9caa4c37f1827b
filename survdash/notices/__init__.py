"""Notices about the data. Code tests a notice's code or level, and never reads its sentence."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Self

from survdash.notices.kinds import KINDS, Level
from survdash.notices.message import Message


class Notice(Message):
    """The parts may quote any cell. A report gets only its kind's wording, filled with `values`."""

    values: Mapping[str, str]

    def __new__(cls, code: str, *parts: str, **values: str) -> Self:
        notice = super().__new__(cls, *parts)
        notice.code, notice.values = code, values
        notice.finding = KINDS[code].finding.format_map(values)
        return notice

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, str]]:
        return (self.code, str(self)), dict(self.values)

    @property
    def level(self) -> Level:
        return KINDS[self.code].level


def is_routine(text: str) -> bool:
    return isinstance(text, Notice) and text.level is Level.ROUTINE
