"""The risk table under a figure. Everything is counted just before the tick, so rows add up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

import survengine as se
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.curves import RiskRows
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Colour, Numbers, RiskBlock, RiskRow

FORM_NAMES: dict[RiskRows, str] = {
    "at-risk": "At risk",
    "at-risk-censored": "At risk (censored)",
    "at-risk-censored-events": "At risk, censored, events",
    "none": "None",
}


@dataclass(frozen=True)
class EventRow:
    """A row of the full table that counts some of the cohort's causes."""

    label: str
    causes: tuple[str, ...]
    colour: Colour = None


@per_cohort
def _by_cause(cohort: Cohort) -> dict[str, dict[str, se.SurvivalData]]:
    """For each cause and group, the data with that cause as the only event."""
    if (cause := cohort.cause) is None:
        return {}
    data, parts = cohort.data, {}
    for code, name in enumerate(cause.categories):
        event = np.asarray(cause.codes == code)
        groups = se.SurvivalData(data.time, event, data.entry, data.weight).split(cohort.group)
        parts[str(name)] = {label: groups[label] for label in cohort.labels}
    return parts


def _total(parts: Iterable[se.SurvivalData], ticks: tuple[float, ...]) -> dict[str, Numbers]:
    tables = [se.risk_table(data, ticks) for data in parts]
    sums = np.sum([table.to_numpy() for table in tables], axis=0).T
    return dict(zip(tables[0].columns, sums, strict=True))


def _cells(counts: Iterable[float]) -> tuple[str, ...]:
    return tuple(map(words.count, counts))


def _breakdown(
    cohort: Cohort,
    ticks: tuple[float, ...],
    group: str | None,
    colour: Colour,
    events: tuple[EventRow, ...],
) -> tuple[RiskRow, ...]:
    """At risk, censored, and then every other place where a patient of the group can be."""
    labels = cohort.labels if group is None else (group,)
    counts = _total((cohort.groups[label] for label in labels), ticks)
    censored, ended = counts["n_censor_before"], []
    if cohort.cause is None:
        ended.append(RiskRow("Events", _cells(counts["n_event_before"])))
    else:
        censored = censored + counts["n_event_before"]
        for row in events:
            parts = (_by_cause(cohort)[cause][label] for cause in row.causes for label in labels)
            so_far = _total(parts, ticks)["n_event_before"]
            censored = censored - so_far
            ended.append(RiskRow(row.label, _cells(so_far), row.colour))
    if cohort.data.entry is not None:
        ended.append(RiskRow("Not yet entered", _cells(counts["n_not_entered"])))
    at_risk = RiskRow("At risk", _cells(counts["n_risk"]), colour)
    return at_risk, RiskRow("Censored", _cells(censored)), *ended


def event_rows(cohort: Cohort, cause: str | None = None) -> tuple[EventRow, ...]:
    """One cause, by default the event of interest, and all the others together."""
    if cohort.cause is None:
        return ()
    names = tuple(map(str, cohort.cause.categories))
    chosen = cause or names[0]
    others = tuple(name for name in names if name != chosen)
    rows = EventRow("Events", (chosen,)), EventRow("Competing events", others)
    return rows if others else rows[:1]


def risk_blocks(
    cohort: Cohort,
    ticks: tuple[float, ...],
    rows: RiskRows,
    *,
    groups: Mapping[str | None, Colour] | None = None,
    events: tuple[EventRow, ...] = (),
) -> tuple[RiskBlock, ...]:
    """`groups` gives the colour of each group to show, where the group None is all patients."""
    if rows == "none":
        return ()
    shown = groups or {label: colour for colour, label in enumerate(cohort.labels)}
    return _blocks(cohort, ticks, rows, tuple(shown.items()), events or event_rows(cohort))


@per_cohort
def _blocks(
    cohort: Cohort,
    ticks: tuple[float, ...],
    rows: RiskRows,
    shown: tuple[tuple[str | None, Colour], ...],
    events: tuple[EventRow, ...],
) -> tuple[RiskBlock, ...]:
    full, brief = [], []
    for group, colour in shown:
        label = ALL_PATIENTS if group is None else group
        parts = _breakdown(cohort, ticks, group, colour, events)
        full.append(RiskBlock(label, parts))
        cells = parts[0].cells
        if rows == "at-risk-censored":
            cells = tuple(f"{n} ({lost})" for n, lost in zip(cells, parts[1].cells, strict=True))
        brief.append(RiskRow(label, cells, colour))
    if rows == "at-risk-censored-events":
        return tuple(full)
    heading = "Number at risk" if rows == "at-risk" else "Number at risk (number censored)"
    return (RiskBlock(heading, tuple(brief)),)


def table_at(cohort: Cohort, plan: Plan) -> axes.TableAt:
    """For `axes.time_axis`, so that it leaves room for the chosen table."""
    return lambda ticks: risk_blocks(cohort, ticks, plan.curves.risk_rows)


def counting_rule(cohort: Cohort, rows: RiskRows) -> str:
    if rows == "none":
        return ""
    late, competing = cohort.data.entry is not None, cohort.cause is not None
    entered = "had entered and " if late else ""
    free = "free of every event" if competing else "event-free"
    parts = [f"At risk: patients who {entered}were {free} and followed just before that time."]
    if rows != "at-risk":
        totals = "Censored counts" if rows == "at-risk-censored" else "Censored and event counts"
        parts.append(
            f"{totals} are totals before that time; a patient whose follow-up ends at exactly "
            "that time counts as at risk."
        )
        if competing:
            parts.append("The table does not count competing events as censored.")
    if rows == "at-risk-censored-events":
        if late:
            parts.append("A patient who enters at exactly that time has not yet entered.")
        parts.append("A group's rows add up to its size at every time.")
    return " ".join(parts)
