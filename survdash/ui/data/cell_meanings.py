"""Where the user says what a word, a code or "NA" in any column means."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import streamlit as st

from survdash.cohort.cell_notices import measured_columns
from survdash.cohort.suggest import status_values
from survdash.errors import InputError
from survdash.intake.cells.labels import typed_number
from survdash.intake.cells.meanings import rows_holding
from survdash.intake.cells.odd_cells import OddCell, odd_cells
from survdash.intake.cells.values import is_missing
from survdash.intake.infer.event_values import stray_values
from survdash.intake.wording import quoted, rows
from survdash.plan.meanings import BLANK, NOT_KNOWN, CellMeaning
from survdash.saved.columns import named_columns
from survdash.sections.data.read_back import status_columns
from survdash.ui import controls, show, state
from survdash.ui.data.outcome_controls import suggest_the_rest

TITLE = "What cells mean"
Cell = tuple[str, str]  # a column, and a text in it
_MOST_PRESSING, _MOST_SHOWN = 5, 40
# Not possible cells.
_ITSELF, _ANOTHER = "\0itself", "\0another"
_MEANINGS = {
    None: "Not said",
    NOT_KNOWN: "Not known (missing)",
    BLANK: "A blank (no event)",
    _ITSELF: "A real value, as typed",
    _ANOTHER: "Another value…",
}


def _say(column: str, text: str, read_as: str | None) -> None:
    kept = [each for each in state.plan().meanings if (each.column, each.text) != (column, text)]
    if read_as is not None:
        kept.append(CellMeaning(column=column, text=text, read_as=read_as))
    state.choose("meanings", kept)
    suggest_the_rest()


def _choose(column: str, text: str, key: str, choice: str | None) -> None:
    # Until its value is typed, "Another value…" is a state of the screen and not of the plan.
    st.session_state[f"typing:{key}"] = choice == _ANOTHER
    _say(column, text, text if choice == _ITSELF else None if choice == _ANOTHER else choice)


def _cell(column: str, text: str) -> None:
    table, key = state.loaded().table, f"meaning:{column}:{text}"
    said = {each.text: each.read_as for each in state.plan().meanings if each.column == column}
    read_as = said.get(text)
    choice = _ITSELF if read_as == text else read_as if read_as in _MEANINGS else _ANOTHER
    if choice is None and st.session_state.get(f"typing:{key}"):
        choice = _ANOTHER
    options = dict(_MEANINGS)
    gap = is_missing(table.frame[column][rows_holding(table, column, text)]).all()
    if not gap and typed_number(text, table) is None and choice != _ITSELF:
        del options[_ITSELF]
    cell, meaning, value = st.columns([2, 1, 1], vertical_alignment="center")
    with cell:
        count = int(rows_holding(table, column, text).sum())
        show.sentence(f"{quoted(text)} in {quoted(column)} ({rows(count)})")
    with meaning:
        setter = partial(_choose, column, text, key)
        controls.select_value("Means", key, choice, options, setter, label_visibility="collapsed")
    if choice == _ANOTHER:
        with value:
            st.text_input(
                "Read as",
                placeholder="A number, a date or a label",
                label_visibility="collapsed",
                **controls.bound(
                    f"{key}:value",
                    read_as or "",
                    lambda new: _say(column, text, new.strip() or None),
                ),
            )


def _any_other_cell() -> None:
    table = state.loaded().table
    column = st.session_state.get("meanings:column")
    column = column if column in table.frame.columns else None

    def pick(typed: str) -> None:
        if column is None or not typed.strip():
            return
        if not rows_holding(table, column, typed.strip()).any():
            raise InputError(f"Column {quoted(column)} has no cell {quoted(typed.strip())}.")
        st.session_state["meanings:picked"] = table.digest, column, typed.strip()

    which, text, _ = st.columns([2, 1, 1])
    with which:
        remember = partial(st.session_state.__setitem__, "meanings:column")
        options = state.column_options()
        controls.select_value("Column", "meanings:of", column, options, remember)
    with text:
        st.text_input(
            "A cell that is not listed",
            placeholder="Such as 0 or NA",
            disabled=column is None,
            **controls.bound("meanings:text", "", pick),
        )


def _odd_in(columns: Iterable[str | None]) -> list[tuple[str, OddCell]]:
    table = state.loaded().table
    present = [name for name in dict.fromkeys(columns) if name and name in table.frame.columns]
    return [(name, odd) for name in present for odd in odd_cells(table, name)]


def _stray_statuses() -> list[Cell]:
    """Unless they are explained, they count as censored."""
    column = state.plan().columns.event
    try:
        values = {} if column is None else status_values(state.loaded().table, column)
    except InputError:
        return []
    chosen = state.plan().columns.event_values
    strays = stray_values(values, column or "")
    return [(column or "", label) for label in strays if label not in chosen][:_MOST_PRESSING]


def _pressing() -> list[Cell]:
    """The odd cells that decide which patients are analysed, and how."""
    current = state.loaded()
    table, plan, cohort = current.table, current.plan, current.cohort()
    strays = _stray_statuses()
    if isinstance(cohort, InputError) and cohort.about != "cells":
        return strays
    excluded = table.frame.index if isinstance(cohort, InputError) else cohort.excluded["row"]
    explained = {(each.column, each.text) for each in plan.meanings}
    outcome = [name for name in table.frame.columns if name in plan.columns.in_use]
    outcome = [name for name in outcome if name not in status_columns(plan.columns)]
    found = [
        (name, odd.text)
        for name, odd in _odd_in((*outcome, *measured_columns(table, plan)))
        if odd.kind == "code" or (name, odd.text) in explained or odd.first_row in excluded.array
    ]
    found += [(name, odd.text) for name, odd in _odd_in(plan.grouping.columns) if odd.kind == "gap"]
    return list(dict.fromkeys((*strays, *found)))[:_MOST_PRESSING]


def pressing_cells() -> None:
    if cells := _pressing():
        with st.container(border=True):
            show.caption(f"{TITLE}: you can say here, without changing your file.")
            for cell in cells:
                _cell(*cell)


def other_cells() -> None:
    if not (fold := controls.fold(TITLE)):
        return
    table, plan = state.loaded().table, state.plan()
    columns = st.session_state.get("meanings:column"), *named_columns(plan)
    cells = [(name, odd.text) for name, odd in _odd_in(columns)][:_MOST_SHOWN]
    cells += [(each.column, each.text) for each in plan.meanings]
    digest, column, text = st.session_state.get("meanings:picked", (None, "", ""))
    cells += [(column, text)] * (digest == table.digest)
    above = _pressing()
    with fold:
        show.caption(
            "Say what a word, a code or “NA” stands for in any column. It then holds in every "
            "analysis, and is saved with your choices. Your file is not changed."
        )
        _any_other_cell()
        for cell in dict.fromkeys(cells):
            if cell not in above and cell[0] in table.frame.columns:
                _cell(*cell)
