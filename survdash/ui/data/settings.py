"""Controls that override how a file is read, whether it is loaded or held aside."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from survdash.errors import InputError
from survdash.intake.table import Table
from survdash.plan.reading import Reading
from survdash.sections.data.reading import (
    DECIMAL_MARKS,
    ENCODINGS,
    SEPARATORS,
    encoding_name,
    separator_name,
)
from survdash.ui import controls, loading, state
from survdash.ui.opening import Held, Request

LABELS = {
    "sheet": "Sheet",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "header_row": "Header row",
    "as_written": "Headings and prefixes",
}
OPTIONS: dict[str, Mapping[Any, str]] = {
    "encoding": ENCODINGS,
    "separator": SEPARATORS,
    "decimal": DECIMAL_MARKS,
    "as_written": {False: "used in names", True: "left as written"},
}


def setting_asked(error: object) -> str | None:
    """The setting that would settle this error, if one would."""
    flag = error.flag if isinstance(error, InputError) else None
    name = (flag or "").removeprefix("--").replace("-", "_")
    return name if name in LABELS else None


def _in_words(name: str, value: object) -> str:
    if name == "encoding":
        return encoding_name(str(value))
    if name == "separator":
        return separator_name(str(value))
    return OPTIONS[name][value] if name in OPTIONS else str(value or "none")


@dataclass(frozen=True)
class Settings:
    # Keeps the widgets of the loaded file and the held one apart.
    key: str
    request: Request
    table: Table | None
    sheets: tuple[str, ...]
    asked: str | None

    @classmethod
    def of_loaded(cls, current: state.Workspace) -> Settings:
        table = current.table
        request = Request(table.name, current.content, reading=current.plan.reading)
        return cls("reading", request, table, table.sheets, setting_asked(current.cohort()))

    @classmethod
    def of_held(cls, held: Held) -> Settings:
        return cls("held", held.request, held.table, held.sheets, setting_asked(held.error))

    def question(self) -> None:
        """The one control that answers the open question, if there is one."""
        if self.asked in self._that_apply():
            with st.container(width=320):
                self._control(self.asked, automatic="Choose…")

    def fold(self, label: str) -> None:
        names = [name for name in self._that_apply() if name != self.asked]
        if names and (fold := controls.fold(label)):
            for column, name in zip(fold.columns(max(len(names), 4)), names, strict=False):
                with column:
                    self._control(name, self._automatic(name))

    def _that_apply(self) -> list[str]:
        if self.sheets and self.table is not None and self.table.reading.header_row is None:
            names = {"sheet"}
        elif self.table is None:
            names = {"decimal", "header_row"}
            names |= {"sheet"} if self.sheets else {"encoding", "separator"}
        else:
            names = {"decimal"} | {name for name, used in self.table.reading if used is not None}
        # A choice that was made can always be undone.
        names |= {name for name, chosen in self.request.settings if chosen is not None}
        return [name for name in LABELS if name in names or name == self.asked]

    def _automatic(self, name: str) -> str:
        """With what was detected, unless a choice has replaced it."""
        used = self.table.reading.get(name) if self.table else None
        if used is None or self.request.settings.get(name) is not None:
            return "Automatic"
        return f"Automatic: {_in_words(name, used)}"

    def _control(self, name: str, automatic: str) -> None:
        key, value = f"{self.key}:{name}", self.request.settings.get(name)
        setter = partial(self._change, name)
        if name == "header_row":
            st.number_input(
                LABELS[name],
                min_value=0,
                value=None,
                placeholder=automatic,
                help="The row with the column names, as a spreadsheet numbers it. 0 if none.",
                **controls.bound(key, value, setter),
            )
            return
        named = OPTIONS.get(name, {sheet: sheet for sheet in self.sheets})
        options: dict[str | None, str] = dict([(None, automatic), *named.items()])
        options.setdefault(value, str(value))
        controls.select_value(LABELS[name], key, value, options, setter)

    def _change(self, name: str, value: object) -> None:
        # Another sheet has its own layout.
        reading = Reading() if name == "sheet" else self.request.settings
        loading.request_opening(replace(self.request, reading=reading.changed(name, value)))
