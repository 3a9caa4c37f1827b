"""The flags of `survdash analyze`, and the plan that they describe."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from survdash.cli.analysis_flags import add_method_flags, add_output_flags
from survdash.cli.column_flags import add_column_flags
from survdash.cli.parser import Parser
from survdash.cli.reading_flags import add_reading_flags
from survdash.cli.selection_flags import add_selection_flags
from survdash.cohort.choices import layout_reads
from survdash.errors import InputError
from survdash.plan import Plan
from survdash.plan.data import Columns
from survdash.plan.meanings import CellMeaning
from survdash.plan.selection import Grouping

_STRATA = ("compare.strata", "cox.strata", "competing.strata")
_STATUS_SOURCES = ("event", "group_columns", "group_events", "all_events")


def analyze_parser() -> argparse.ArgumentParser:
    """A flag whose `dest` is a dotted path sets that choice of the plan."""
    parser = Parser(
        prog="survdash analyze",
        description="Analyse a file without the dashboard. Flags that are left out are inferred "
        "where the file leaves no real doubt; otherwise the command stops and names the flag.",
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--plan", type=Path, metavar="FILE", help="repeat a saved analysis; other flags override it"
    )
    add_column_flags(parser)
    add_selection_flags(parser)
    add_reading_flags(parser)
    add_method_flags(parser)
    add_output_flags(parser)
    return parser


def _given(options: argparse.Namespace) -> dict[str, Any]:
    given = {path: v for path, v in vars(options).items() if "." in path and v is not None}
    return given | (dict.fromkeys(_STRATA, options.strata) if options.strata else {})


def _without_dependents(plan: Plan, given: dict[str, Any]) -> Plan:
    """Drops the saved choices that only made sense beside one that a flag replaces."""
    replaced = {
        path
        for path, value in given.items()
        if plan.get(path) != (tuple(value) if isinstance(value, list) else value)
    }
    outcome = {path.split(".")[1] for path in replaced if path.startswith("columns.")}
    unset: set[str] = set()
    if not all(layout_reads(plan.columns.shape, choice) for choice in outcome):
        plan = plan.changed("columns", Columns())
    if outcome.intersection(_STATUS_SOURCES):
        unset |= {"event_values", "competing_values", "event_name", "all_events", "blank_censored"}
    if outcome & {"time", "lower", "upper"}:
        unset |= {"unit", "last_seen_time"}
    if "no_count" in outcome:
        unset |= {"count"}
    if "count" in outcome:
        unset |= {"no_count"}
    if "all_events" in outcome:
        unset |= {"event", "group_events"}
    if "event_values" in outcome:
        unset |= {"all_events"}
        if not set(plan.columns.event_values) <= set(given["columns.event_values"]):
            unset |= {"event_name"}
    for choice in unset:
        plan = plan.changed(f"columns.{choice}", Columns().get(choice))
    if replaced & {"grouping.columns", "grouping.cuts", "columns.group_columns"}:
        plan = plan.changed("grouping", Grouping(merge_spellings=plan.grouping.merge_spellings))
    return plan


def _with_meanings(plan: Plan, given: list[list[str]]) -> Plan:
    said = {(each.column, each.text): each for each in plan.meanings}
    for column, text, value in given:
        said[column, text] = CellMeaning(column=column, text=text, read_as=value)
    return plan.changed("meanings", tuple(said.values()))


def plan_from(options: argparse.Namespace, saved: Plan) -> Plan:
    given = _given(options)
    if {"columns.count", "columns.no_count"} <= given.keys():
        raise InputError("--count and --no-count contradict each other. Remove one of them.")
    timed = "columns.time" in given or saved.columns.time is not None
    if timed and "columns.dates.last_seen" in given and "columns.dates.start" not in given:
        given["columns.last_seen_time"] = given.pop("columns.dates.last_seen")
    plan = _with_meanings(_without_dependents(saved, given), options.read_as or [])
    if options.match:
        plan = plan.changed("methods", plan.methods.matching(options.match))
    if covariates := given.get("cox.covariates"):
        # A covariate that is named again keeps its saved kind, reference and step.
        known = {covariate.column: covariate for covariate in saved.cox.covariates}
        given["cox.covariates"] = [known.get(each.column, each) for each in covariates]
        if (analyses := given.get("report.analyses", plan.report.analyses)) is not None:
            given["report.analyses"] = list(dict.fromkeys([*analyses, "cox"]))
    for path, value in given.items():
        try:
            plan = plan.changed(path, value)
        except ValidationError as error:
            name = path.rpartition(".")[2].replace("_", " ")
            raise InputError(
                f"{value!r} cannot be the {name}. {error.errors()[0]['msg']}."
            ) from None
    return plan
