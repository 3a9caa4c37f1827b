"""How likely each column is to be the time, the status or the group."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from survdash.intake.cells import headers as names
from survdash.intake.cells.durations import cell_unit, rough_numbers
from survdash.intake.cells.headers import Header, headers_of
from survdash.intake.cells.sampling import holds_dates, sample_of
from survdash.intake.cells.values import is_missing, to_labels
from survdash.intake.cells.vocabulary import (
    EVENT_MEANINGS,
    Meaning,
    likely_meaning,
    meaning_of,
    words,
)
from survdash.intake.infer.status_coding import status_key
from survdash.intake.table import Table, per_table
from survdash.plan.selection import MOST_GROUPS

# In a wider table, the columns past this are examined only if their names suggest a role.
COLUMNS_EXAMINED = 100
_FEW_CELLS, _FEW_VALUES = 4, 12
_NEARLY_ALL = 0.95
_WHY, _ENDING = words("reason"), words("end ending exit off stop stopping leaving removal")
_TIME_NAMES = names.TIME_WORDS | names.UNIT_WORDS | names.ENDPOINTS
_STATUS_NAMES = names.STATUS_WORDS | names.OUTCOME_WORDS | names.CENSOR_WORDS


class Fit(IntEnum):
    NONE = 0
    # The values could serve, and nothing else speaks for the column.
    POSSIBLE = 1
    # Enough to put another column in doubt.
    LIKELY = 2
    # Enough to be chosen when it has no rival.
    CLEAR = 3


@dataclass(frozen=True)
class Candidate:
    header: Header
    time: Fit
    event: Fit
    group: Fit
    # It has few values, so the dates beside it may yet show it to be a status.
    could_be_coded: bool = False

    @property
    def name(self) -> str:
        return self.header.name

    @property
    def looks_like_outcome(self) -> bool:
        header = self.header
        spans = self.time and header.has(names.UNIT_WORDS - {"year", "years", "yrs"})
        spans = spans and not header.has(names.NOT_OUTCOME_WORDS)
        cause = "cause" in header.words and header.has(names.OUTCOME_WORDS)
        return max(self.time, self.event) >= Fit.LIKELY or bool(spans) or cause


def candidates(table: Table) -> list[Candidate]:
    role_names = _TIME_NAMES | _STATUS_NAMES | names.ARM_WORDS
    return [
        _judge(table, header.name)
        for place, header in enumerate(headers_of(table))
        if place < COLUMNS_EXAMINED or header.has(role_names)
    ]


def holds_statuses(table: Table, column: str) -> bool:
    """Whether the cells are codes such as 0, 1 and 2, or words, and so not times."""
    cells = sample_of(table, column)
    numbers = rough_numbers(cells, table)[0]
    return bool(np.isin(numbers[np.isfinite(numbers)], (0, 1, 2)).all())


@per_table
def _judge(table: Table, name: str) -> Candidate:
    header, cells = Header.of(name), sample_of(table, name)
    cells = cells[~is_missing(cells)]
    if cells.empty:
        return Candidate(header, Fit.NONE, Fit.NONE, Fit.NONE)
    values = _first_values(cells)
    event = _event_fit(header, values, cells)
    time = _time_fit(header, cells, table)
    plain_time = header.words <= names.UNIT_WORDS | {"time"}
    # "30-day mortality" and "Lost to follow-up" are flags, whatever their names suggest.
    if set(values) <= {"0", "1"} and len(cells) > _FEW_CELLS and not plain_time:
        time = Fit.NONE
    if event and not time and holds_dates(cells):
        return Candidate(header, Fit.NONE, Fit.NONE, Fit.NONE)
    if event >= Fit.LIKELY and time >= Fit.LIKELY:
        # "OS" and "Follow-up status" are a status if they hold codes; "Event time" never is.
        timed = header.has(names.UNIT_WORDS | {"time"})
        coded = header.has(_STATUS_NAMES) or set(values) <= {"0", "1", "2"}
        time, event = (Fit.POSSIBLE, event) if coded and not timed else (time, Fit.NONE)
    group = Fit.NONE
    if len(values) <= MOST_GROUPS and max(time, event) < Fit.LIKELY:
        group = _group_fit(header, cells, len(values))
    if event is Fit.CLEAR and time is Fit.POSSIBLE and not header.has(_TIME_NAMES):
        time = Fit.NONE
    subject = header.has(names.NOT_OUTCOME_WORDS | names.OTHER_OUTCOME_WORDS | names.CARE_WORDS)
    return Candidate(header, time, event, group, 1 < len(values) <= _FEW_VALUES and not subject)


def _first_values(cells: pd.Series) -> dict[str, str]:
    """The labels by their keys, up to the first that is too many for a status or a group."""
    values: dict[str, str] = {}
    for label in to_labels(cells).categories:
        values[status_key(label)] = label
        if len(values) > max(MOST_GROUPS, _FEW_VALUES):
            break
    return values


def _time_fit(header: Header, cells: pd.Series, table: Table) -> Fit:
    if pd.api.types.is_bool_dtype(cells) or pd.api.types.is_datetime64_any_dtype(cells):
        return Fit.NONE
    numbers, marked = rough_numbers(cells, table)
    numbers = numbers[np.isfinite(numbers)]
    # In "Days to death", survivors may have a word.
    if not len(numbers) or (2 * len(numbers) < len(cells) and not header.has(names.UNIT_WORDS)):
        return Fit.NONE
    # Calendar years, or dates as Excel serials or 20190102.
    calendar = numbers.min() > (1800 if header.unit == "years" else 20_000)
    if calendar or header.has(names.NOT_OUTCOME_WORDS | names.ENTRY_WORDS):
        return Fit.POSSIBLE
    if header.has(_TIME_NAMES) and header.is_only_about_outcome:
        return Fit.CLEAR
    timed = header.has(names.UNIT_WORDS) and header.has(names.OUTCOME_WORDS | {"to"})
    # Marks on few values are a score such as HER2 "3+", not censoring.
    plus = marked.any() and len(np.unique(numbers)) > 5
    plus = plus and cells.astype("str").str.rstrip().str.endswith("+").any()
    timed |= header.names_follow_up or cell_unit(table, header.name) is not None
    return Fit.LIKELY if timed or plus or header.has(names.TIME_WORDS) else Fit.POSSIBLE


def _event_fit(header: Header, values: dict[str, str], cells: pd.Series) -> Fit:
    if len(values) > MOST_GROUPS or _has_another_subject(header):
        return Fit.NONE
    if values.keys() == {"a", "d"} and not header.has(names.ARM_WORDS):  # alive and dead
        return Fit.CLEAR if header.words == {"a", "d"} or header.has(_STATUS_NAMES) else Fit.LIKELY
    counts = pd.Series(to_labels(cells)).value_counts()
    # A stray word in a few cells does not change what a column is.
    usual = counts.index[counts.cumsum() - counts < _NEARLY_ALL * counts.sum()]
    if len({status_key(label) for label in usual}) > _FEW_VALUES:
        return Fit.NONE
    meanings = {likely_meaning(label) for label in usual} - {Meaning.UNKNOWN}
    exact = {meaning_of(label) for label in values.values()}
    codes = all(status_key(label).isdigit() and len(status_key(label)) <= 2 for label in usual)
    flags = bool(exact & {Meaning.YES, Meaning.NO})
    named = header.has(_STATUS_NAMES) or (header.has(names.ENDPOINTS | {"survival"}) and flags)
    both_sides = bool(meanings & {Meaning.DEATH, Meaning.RELAPSE}) and Meaning.CENSORED in meanings
    if both_sides or exact & (EVENT_MEANINGS | {Meaning.CENSORED}):
        # "Expired" is no death under "Insurance status".
        plain_name = header.has(_STATUS_NAMES) and header.is_only_about_outcome
        return Fit.CLEAR if None not in meanings or plain_name else Fit.LIKELY
    legend = {likely_meaning(word) for word in header.legend.values()}
    if legend & EVENT_MEANINGS or (named and header.is_only_about_outcome):
        return Fit.CLEAR
    hinted = any(re.search("^cens|dead|death", word) for word in header.words)  # "censdead"
    hinted |= header.has(names.OUTCOME_WORDS | names.CENSOR_WORDS | {"event"})
    if (codes or flags) and hinted:
        return Fit.LIKELY
    return Fit.POSSIBLE if named or (flags and len(usual) <= 4) else Fit.NONE


def _has_another_subject(header: Header) -> bool:
    """True of "Cause of death", but not of "All-cause mortality" or "Reason for end"."""
    any_cause = "cause" in header.words and header.has(words("all any"))
    ends = any_cause or (header.has(_WHY) and header.has(_ENDING))
    return header.has(names.NOT_OUTCOME_WORDS | names.OTHER_OUTCOME_WORDS) and not ends


def _group_fit(header: Header, cells: pd.Series, n_values: int) -> Fit:
    if header.has(names.ID_WORDS) or n_values < 2:
        return Fit.NONE
    if header.has(names.ARM_WORDS) and n_values <= _FEW_VALUES:
        # "Age group" and "Prior therapy" are groups, but not obviously the arms.
        plain_name = header.words <= names.ARM_WORDS | names.ARM_QUALIFIERS
        return Fit.CLEAR if plain_name else Fit.LIKELY
    if 2 * n_values > len(cells) or (pd.api.types.is_numeric_dtype(cells) and n_values > 6):
        return Fit.NONE
    return Fit.POSSIBLE
