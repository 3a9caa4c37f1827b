"""The Methods text, and the versions of the software."""

from __future__ import annotations

import platform
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata

import pandas as pd

from survdash import __version__
from survdash.cohort.cohort import Cohort
from survdash.cohort.filters import active_filters, compares_dates, conditions_text
from survdash.cohort.methods_text import design_sentences
from survdash.plan.meanings import BLANK, NOT_KNOWN
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable, Section, Sentence
from survdash.sections.report import identifying

LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib")
_HARMLESS = re.compile(r"[<>≤≥]?=? ?-?\d{1,4}(?:[.,]\d+)?\+?|NA")


def _design(cohort: Cohort) -> Iterator[str]:
    """A filter such as "id is not 1041" names a patient, so only its column is given."""
    filters = active_filters(cohort.table, cohort.plan)
    # The bounds of a period are the user's own dates, and no patient's.
    hidden = [r for r in filters if identifying.holds(cohort, r.column) and not compares_dates(r)]
    if not hidden:
        yield from design_sentences(cohort)
        return
    if plain := [rule for rule in filters if rule not in hidden]:
        yield f"The analysis was restricted to patients for whom {conditions_text(plain)}."
    columns = words.listed(dict.fromkeys(rule.column for rule in hidden))
    yield f"Patients were selected by {columns} (values not shown)."
    # The first sentence is the one on filters.
    yield from design_sentences(cohort)[1:]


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


def _data(cohort: Cohort) -> Iterator[str]:
    columns = cohort.plan.columns
    if columns.shape == "dates" and columns.dates.start:
        ends = dict.fromkeys(name for name in columns.date_columns[1:] if name)
        span = f"from {columns.dates.start} to {' or '.join(ends)}"
        yield f"Follow-up was calculated in {cohort.unit or 'days'}, {span}."
    elif cohort.unit:
        event = "death" if cohort.event_name == "died" else "the event"
        yield f"Time to {event} was measured in {cohort.unit}."
    if any(cohort.competing_counts.values()):
        yield (
            f"Competing events ({words.listed(cohort.competing_labels)}) were treated as "
            "censoring in every analysis other than that of cumulative incidence."
        )
    if cohort.group_title and len(cohort.labels) > 1 and not cohort.plan.grouping.cuts:
        yield f"Patients were grouped by {cohort.group_title}."
    if cohort.intervals is None and cohort.data.entry is not None:
        yield "Patients were at risk only from their time of entry (left truncation)."
    if cohort.follow_up.weight is not None:
        yield "Each row of the data stood for the number of patients in its count."


def methods_section(cohort: Cohort, sections: Iterable[Section]) -> Section:
    """The data first, then whatever each analysis has to add."""
    software = f"Analyses were done with survdash {__version__}."
    opening, *others = (section.methods for section in sections)
    paragraphs = [
        (*_design(cohort), *_data(cohort), *_recodings(cohort), *opening),
        *others,
        (software,),
    ]
    # The sentences on the data have said this for all analyses.
    said: dict[str, None] = {"Competing events were treated as censoring.": None}
    blocks = []
    for paragraph in paragraphs:
        if new := [sentence for sentence in dict.fromkeys(paragraph) if sentence not in said]:
            said |= dict.fromkeys(new)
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
