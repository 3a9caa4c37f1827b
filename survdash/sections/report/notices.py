"""Notices as a report may print them: no cells, no row numbers, no directions for the screen."""

from __future__ import annotations

import re

from survdash.cohort.cohort import Cohort
from survdash.intake.wording import quoted
from survdash.sections.blocks import words
from survdash.sections.report.identifying import DATE

_N = r"[\d,]+"
# Notices about the file quote its cells freely, so none is copied. Each kind that bears on the
# results is said again, taking over nothing but counts. Any other is only counted.
_RETOLD = {
    "is not used, but shows the event": (
        "Some patients count as censored although an unused column shows the event for them."
    ),
    "These are start-stop rows": (
        "Patients have several rows, one for each interval. Counts of patients are counts of rows."
    ),
    rf"repeats an earlier patient in ({_N} rows?)": (
        "A patient's identifier is repeated in {}. Each row was counted as a separate patient."
    ),
    r"^The exclusions depend on the outcome: they take (.*? without it), so .* look (\w+)": (
        "The exclusions depend on the outcome: they take {}, so survival is likely to look {} "
        "than it is."
    ),
    rf"in ({_N} rows?) of the file, which looks like a code for unknown": (
        "A value that selects or groups patients looks like a code for unknown in {}, but was "
        "analysed as a real value."
    ),
    rf"is read as no event, like a blank \(({_N} rows?)\)": (
        "A word in place of the date of the event was read as no event ({})."
    ),
    "is read as censored at that time": "Times given as more than a number were censored there.",
    rf"in ({_N} rows?) \(see row \d+\), which looks like a code for unknown": (
        "The time in {} looks like a code for unknown, but was analysed as a real time."
    ),
    rf"^({_N} events? (?:is|are)) at time 0": "{} at time 0, so survival starts below 100%.",
    rf"^The exclusions leave out ({_N} patients?)": "The excluded rows stand for {}.",
    "looks like a count but is not used": (
        "A column looks like a count of patients but was not used: each row is one patient."
    ),
    "looks like an entry time but is not used": (
        "A column looks like an entry time but was not used: everyone is at risk from time 0."
    ),
    "^In column .*, counted as censored:": (
        "Every status other than those named as events was counted as censored."
    ),
    "^Dates are read as ((?:day|month|year)/[a-z]+/[a-z]+), so": "Dates were read as {}.",
    "^Spellings were merged": "Labels that differed only in case or spacing were merged.",
    "^Excluded because the": (
        "Rows were excluded for faulty dates. If such faults are related to the outcome, the "
        "estimates are biased."
    ),
    "^Rows whose upper bound is below": (
        "Rows whose upper bound was below the lower bound were excluded. If they had no event, "
        "survival is underestimated."
    ),
    rf"^Patients with no date in .* \(({_N} rows?)\) are censored at the cut-off": (
        "Patients without an end date ({}) were assumed to be followed until the cut-off date."
    ),
    rf"^Follow-up past the cut-off.*\(({_N} rows?)\)": (
        "Follow-up past the cut-off date was censored there ({})."
    ),
    "^The status is censored but": "Some censored patients have an event date.",
    "^The last(?:-seen date| contact) is after the event": (
        "Some patients were last seen after their event. The event was taken as recorded."
    ),
    "^(?:Follow-up is over 50|The longest follow-up is|No follow-up reaches|Every time is)": (
        "The follow-up times are implausible for their unit, or look like dates."
    ),
    rf"^The horizon .* follow-up of ({_N} patients?) and censors ({_N} later events?)": (
        "The horizon shortened the follow-up of {} and censored {}."
    ),
    rf"^The landmark .* leaves out ({_N} patients?)": (
        "The landmark left out {} whose follow-up had ended by then, counted as filtered out."
    ),
    "^There is only one patient": "There is only one patient.",
    "^No patient had the event": "No patient had the event.",
    "^The groups come from the status column": (
        "The groups come from the status column, so they differ in outcome by definition."
    ),
}
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z0-9'“])")
_ROW_LIST = re.compile(r": rows? \d[\d, ]*(?:and [\d,]+(?: more)?)?(?=\.)")
_ROW_NUMBER = re.compile(r"\b(?:rows?|position) \d|^Rows? \d+(?![\d:])")
_SPELLINGS = re.compile(r"(Spellings were merged in column '.*?'): .*", re.DOTALL)
_DIRECTION = re.compile(
    r"\b(?:Data|curves|groups|regression|risks|Hazard|models) page\b|\bsee Competing risks"
    r"|\b[Uu]nder (?:“|Units and|Stratify by|Time axis)|\b[Tt]he download\b"
    # Narrowly worded, since a note may open with a group's name, such as "Type 2".
    r"|^(?:(?:Choose|Try|Report|Widen) [a-z]|Use narrower|Set it as|Do not read it)"
    r"|, (?:choose|try|empty those|remove it) "
)


def _sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def without_directions(text: str) -> str:
    return " ".join(part for part in _sentences(text) if not _DIRECTION.search(part))


def printable(note: str) -> str:
    """An analysis's note. The columns whose values it can quote have been vetted beforehand."""
    note = _SPELLINGS.sub(r"\1.", _ROW_LIST.sub("", note))
    parts = _sentences(without_directions(note))
    return " ".join(part for part in parts if not _ROW_NUMBER.search(part))


def cause_of(cohort: Cohort, error: Exception) -> str:
    """Why an analysis failed, if that can be said by quoting only columns and groups."""
    cause = rest = _sentences(str(error))[0]
    for name in (*cohort.table.frame.columns, *cohort.labels):
        rest = rest.replace(quoted(name), "")
    quotes_a_cell = re.search(r"(?<!\w)['\"“]", rest) or DATE.search(rest)
    return "" if quotes_a_cell else printable(cause)


def data_notices(cohort: Cohort) -> list[str]:
    said, others = [], 0
    for notice in (*cohort.table.notices, *cohort.notices):
        retold = (
            wording.format(*found.groups())
            for pattern, wording in _RETOLD.items()
            if (found := re.search(pattern, notice))
        )
        if text := next(retold, None):
            said.append(text)
        else:
            others += 1
    if others:
        said.append(
            f"Reading the file raised {words.counted(others, 'other notice' if said else 'notice')}"
            ", left out here because such notices can quote patients' data."
        )
    return list(dict.fromkeys(said))
