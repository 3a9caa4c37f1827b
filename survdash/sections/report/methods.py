"""The Methods text, and the versions of the software."""

from __future__ import annotations

import platform
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import metadata

import pandas as pd

from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.cohort.filters import active_filters, compares_dates
from survdash.cohort.methods_text import (
    follow_up_sentences,
    grouping_sentences,
    restriction_sentences,
)
from survdash.plan import Plan
from survdash.plan.meanings import BLANK, NOT_KNOWN
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable, Section, Sentence
from survdash.sections.report import identifying
from survdash.sections.shared.event_words import UNNAMED, event_noun

LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib")
_HARMLESS = re.compile(r"[<>≤≥]?=? ?-?\d{1,4}(?:[.,]\d+)?\+?|NA")


def _selection(cohort: Cohort, allowed: tuple[str, ...]) -> Iterator[str]:
    """A filter such as "id is not 1041" names a patient, so only its column is given."""
    filters = active_filters(cohort.table, cohort.plan)
    # The bounds of a period are the user's own dates, and no patient's.
    hidden = [
        r for r in filters if identifying.holds(cohort, r.column, allowed) and not compares_dates(r)
    ]
    yield from restriction_sentences([rule for rule in filters if rule not in hidden])
    if hidden:
        columns = words.listed(dict.fromkeys(rule.column for rule in hidden))
        yield f"Patients were selected by {columns} (values not shown)."


def _recodings(cohort: Cohort) -> Iterator[str]:
    """A word or a date could identify a patient, so only short numbers and codes are quoted."""
    for each in cohort.plan.meanings:
        if each.read_as == each.text:
            continue
        shown = _HARMLESS.fullmatch(each.text) and not identifying.holds(cohort, each.column)
        cell = f"'{each.text}'" if shown else "one entry"
        value = {BLANK: "a blank", NOT_KNOWN: "missing"}.get(each.read_as)
        value = value or (each.read_as if shown and _HARMLESS.fullmatch(each.read_as) else None)
        yield f"In {each.column}, {cell} was {f'treated as {value}' if value else 'corrected'}."


def _time(cohort: Cohort) -> Iterator[str]:
    columns, event = cohort.plan.columns, event_noun(cohort)
    if event == UNNAMED and cohort.cause is not None:
        event += f" ({cohort.cause.categories[0]})"
    if columns.shape == "dates" and columns.dates.start:
        ends = dict.fromkeys(name for name in columns.date_columns[1:] if name)
        span = f"from {columns.dates.start} to {' or '.join(ends)}"
        yield f"Time to {event} was calculated in {cohort.unit or 'days'}, {span}."
    elif cohort.unit:
        yield f"Time to {event} was measured in {cohort.unit}."
    elif event != UNNAMED:
        yield f"The outcome was time to {event}."


def _groups(cohort: Cohort) -> Iterator[str]:
    if cohort.group_title and len(cohort.labels) > 1 and not cohort.plan.grouping.cuts:
        yield f"Patients were grouped by {cohort.group_title}."
    yield from grouping_sentences(cohort)


def methods_section(cohort: Cohort, plan: Plan, sections: Sequence[Section]) -> Section:
    """The cohort first, then a paragraph for each analysis. No sentence is given twice."""
    about_cohort = (
        *_time(cohort),
        *_selection(cohort, plan.report.allowed_columns),
        *follow_up_sentences(cohort),
        *(sentence for section in sections for sentence in section.cohort_methods),
        *_groups(cohort),
        *_recodings(cohort),
    )
    software = (f"Analyses were done with survdash {__version__}.",)
    said: set[str] = set()
    blocks = []
    for paragraph in (about_cohort, *(section.methods for section in sections), software):
        if new := [sentence for sentence in dict.fromkeys(paragraph) if sentence not in said]:
            said.update(new)
            blocks.append(Sentence(" ".join(new), ends_paragraph=True))
    return Section("Methods", tuple(blocks))


@cache
def _versions() -> tuple[tuple[str, str], ...]:
    libraries = ((name, metadata.version(name)) for name in LIBRARIES)
    return ("survdash", __version__), ("Python", platform.python_version()), *libraries


def software_section() -> Section:
    values = pd.DataFrame(_versions(), columns=["software", "version"])
    table = ResultTable("versions", "Versions", values, lambda rows: rows.rename(columns=str.title))
    return Section("Software", (table,))
