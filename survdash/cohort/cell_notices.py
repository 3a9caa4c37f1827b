"""Notices and questions about codes, words and units in the columns that an analysis reads."""

from __future__ import annotations

from collections.abc import Iterator

from survdash.cohort.filters import ORDERINGS, active_filters, compares_dates
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.headers import TIME_WORDS, Header, headers_of
from survdash.intake.cells.odd_cells import Kind, OddCell, odd_cells
from survdash.intake.cells.sampling import holds_dates
from survdash.intake.cells.values import cell_measures, to_labels
from survdash.intake.cells.vocabulary import words
from survdash.intake.infer.date_words import unexplained_word, words_for_no_event
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted, rows
from survdash.notices import Notice
from survdash.notices.message import Message, private
from survdash.plan import Plan
from survdash.plan.data import Columns

WHERE_TO_SAY = private("under “What cells mean” on the Data page", terminal="with --read-as")
_UNIT_NAMES = words("unit units avalu")
_TIMED = _UNIT_NAMES | TIME_WORDS | words("of up")


def time_columns(columns: Columns) -> list[str]:
    if columns.shape == "time_per_group":
        return list(columns.group_columns)
    names = columns.time, columns.last_seen_time, columns.lower, columns.upper, columns.entry
    return [name for name in names if name is not None]


def measured_columns(table: Table, plan: Plan) -> list[str]:
    """The columns whose numbers choose the patients or their groups."""
    rules = [rule for rule in active_filters(table, plan) if not compares_dates(rule)]
    compared = (rule.column for rule in rules if rule.comparison in ORDERINGS)
    cut = (column for column in plan.grouping.columns if plan.grouping.cut_of(column))
    return list(dict.fromkeys((*compared, *cut)))


def cell_notices(table: Table, plan: Plan) -> Iterator[Notice]:
    """Read from the file's own cells, since a horizon or another unit would hide a 999."""
    for name in time_columns(plan.columns):
        # Negative times are excluded.
        codes = [odd for odd in _of_kind(table, name, "code") if not odd.text.startswith("-")]
        for code in codes:
            yield (
                Notice(
                    "time_like_a_code",
                    f"Column {quoted(name)} holds {code.text} in {rows(code.count)} (see row "
                    f"{code.first_row}), which looks like a code for unknown but is read as a real "
                    f"time. If it is a code, say so ",
                    WHERE_TO_SAY,
                    ".",
                    rows=rows(code.count),
                )
            )
        if over := [odd for odd in _of_kind(table, name, "word") if odd.text.startswith(">")]:
            yield (
                Notice(
                    "time_over",
                    f"In column {quoted(name)}, a time such as {quoted(over[0].text)} is read as "
                    "censored at that time.",
                )
            )
        yield from _unit_notices(table, name)
    for name in measured_columns(table, plan):
        yield from number_notices(table, name)
    for name in plan.grouping.columns:
        yield from label_notices(table, name)


def code_notices(table: Table, column: str) -> Iterator[Notice]:
    for code in _of_kind(table, column, "code"):
        yield (
            Notice(
                "value_like_a_code",
                f"Column {quoted(column)} holds {code.text} in {rows(code.count)} of the file, "
                "which looks like a code for unknown but is read as a real value. If it is a "
                "code, say so ",
                WHERE_TO_SAY,
                ".",
                column=quoted(column),
                rows=rows(code.count),
            )
        )


def number_notices(table: Table, column: str) -> Iterator[Notice]:
    yield from code_notices(table, column)
    if typed := _of_kind(table, column, "word"):
        count = rows(sum(word.count for word in typed))
        yield (
            Notice(
                "word_for_number",
                f"Column {quoted(column)} is filled, but not with a number, in "
                f"{count} of the file. See row "
                f"{typed[0].first_row}: it holds {listed(word.text for word in typed)}. To use "
                "those rows, say what such a cell means ",
                WHERE_TO_SAY,
                ".",
                column=quoted(column),
                rows=count,
            )
        )
    yield from _unit_notices(table, column)


def label_notices(table: Table, column: str) -> Iterator[Notice]:
    for gap in _of_kind(table, column, "gap"):
        yield (
            Notice(
                "label_as_missing",
                f"In column {quoted(column)}, {quoted(gap.text)} is read as missing "
                f"({rows(gap.count)}). If it is a label, say so ",
                WHERE_TO_SAY,
                ".",
                column=quoted(column),
                rows=rows(gap.count),
            )
        )


def _unit_notices(table: Table, column: str) -> Iterator[Notice]:
    found = cell_measures(table, column)
    if found is not None and found.converted:
        yield Notice(
            "units_converted",
            f"Column {quoted(column)} has cells in several units. Each is converted.",
            column=quoted(column),
        )
    if found is not None and found.assumed:
        yield (
            Notice(
                "unit_assumed",
                f"In column {quoted(column)}, numbers without a unit are read in {found.unit}, "
                "like the others.",
                column=quoted(column),
            )
        )


def _of_kind(table: Table, column: str, kind: Kind) -> list[OddCell]:
    return [odd for odd in odd_cells(table, column) if odd.kind == kind]


def no_event_rows(ledger: Ledger, column: str, censored: Mask | None) -> Mask:
    """A word such as "Alive" in place of the event's date or time says what a blank says."""
    fillers = words_for_no_event(ledger.table, column, censored, ledger.kept)
    if censored is None and (
        word := unexplained_word(ledger.table, column, ledger.kept & ~fillers)
    ):
        raise ask_what_it_means(
            f"Does {quoted(word[0])} in column {quoted(column)} ({rows(word[1])}) mean that "
            "there was no event?"
        )
    if fillers.any():
        typed = ledger.table.frame[column][fillers].astype("str").unique()
        count = rows(int(fillers.sum()))
        ledger.notices.append(
            Notice(
                "word_for_no_event",
                f"In column {quoted(column)}, {listed(typed, 'or')} is read as no event, like a "
                f"blank ({count}).",
                rows=count,
            )
        )
    return fillers


def ask_about_filler_dates(table: Table, column: str) -> None:
    """Without a status, every date is an event, even one that was typed for all survivors."""
    for odd in _of_kind(table, column, "code") if holds_dates(table.frame[column]) else ():
        raise ask_what_it_means(
            f"Did the event happen on {quoted(odd.text)} in {rows(odd.count)} of column "
            f"{quoted(column)}, or does that date stand for no event?"
        )


def ask_what_it_means(question: str) -> ChoiceNeededError:
    message = Message(question, " Say what it means ", WHERE_TO_SAY, ", or choose a status column.")
    return ChoiceNeededError(message, flag="--read-as or --event", about="cells")


def refuse_units_by_row(ledger: Ledger, time: str) -> None:
    if Header.of(time).unit or cell_measures(ledger.table, time):
        return
    for header in headers_of(ledger.table):
        if header.has(_UNIT_NAMES) and Header.of(time).words | _TIMED >= header.words:
            labels = to_labels(ledger.table.frame[header.name][ledger.kept]).categories
            if len(units := {Header.of(label).unit for label in labels} - {None}) > 1:
                raise InputError(
                    f"Column {quoted(header.name)} gives the times in {len(units)} different "
                    f"units. Convert {quoted(time)} to one unit, or type each unit beside its "
                    "number, as in 12 months."
                )
