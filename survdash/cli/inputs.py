"""From the command's file, saved analysis and flags to a cohort."""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from pathlib import Path

from survdash.cli.flags import plan_from
from survdash.cli.questions import with_answers
from survdash.cli.reference import with_covariate_reference
from survdash.cohort.build import build_cohort
from survdash.cohort.cohort import Cohort
from survdash.cohort.suggest import suggest
from survdash.errors import InputError
from survdash.intake import limits
from survdash.intake.infer.questions import OutcomeQuestionError
from survdash.intake.table import Table
from survdash.intake.wording import listed
from survdash.plan import Plan
from survdash.saved.columns import absence_in_words, absent_columns, respelled
from survdash.saved.file import SavedAnalysis, looks_saved, read_analysis
from survdash.saved.rereading import read_for
from survdash.saved.restoring import changed_values, restore


@dataclass(frozen=True, eq=False)
class Inputs:
    table: Table
    plan: Plan
    cohort: Cohort
    inferences: tuple[str, ...]
    # How the data differ from those of the saved analysis.
    changes: tuple[str, ...] = ()
    same_data: bool | None = None


def _content(path: Path) -> bytes:
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size, so it is read only as far as shows that it is too long.
            return file.read(-1 if path.is_file() else limits.MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def analysis_at(path: Path) -> SavedAnalysis:
    content = _content(path)
    try:
        return read_analysis(content)
    except InputError as error:
        raise InputError(f"{path} was not loaded. {error}") from None


def _completed(table: Table, plan: Plan) -> tuple[Plan, tuple[str, ...]]:
    suggestion = suggest(table, plan)
    if isinstance(suggestion.question, OutcomeQuestionError):
        raise with_answers(suggestion.question, table)
    if suggestion.question:
        raise suggestion.question
    return suggestion.plan, suggestion.inferences


def read_inputs(options: argparse.Namespace) -> Inputs:
    saved = analysis_at(options.plan) if options.plan else None
    plan = plan_from(options, saved.plan if saved else Plan())
    content = _content(options.file)
    if looks_saved(content):
        raise InputError(
            f"{options.file} is a saved analysis, which holds no data. Name the data file first: "
            f"survdash analyze DATA --plan {options.file}"
        )
    if saved:
        return _repeated(options, saved, plan, content)
    table, reading = read_for(plan, options.file.name, content)
    other_header = reading.header_row != plan.reading.header_row
    plan = respelled(table, plan.changed("reading", reading))[0]
    plan, inferences = _completed(table, with_covariate_reference(table, plan))
    if other_header:
        row = reading.header_row or "none"
        inferences = (f"Header row: {row}, to find the columns that were named", *inferences)
    cohort = build_cohort(table, plan)
    if absent := absent_columns(table, plan):
        raise InputError(f"{absence_in_words(table, absent)} Check the spelling.")
    return Inputs(table, plan, cohort, inferences)


def _repeated(
    options: argparse.Namespace, saved: SavedAnalysis, plan: Plan, content: bytes
) -> Inputs:
    # A saved choice that is empty was left empty, so only an overridden outcome is completed.
    settled = saved.data is not None and plan.columns == saved.plan.columns
    found = restore(saved, plan, options.file.name, content)
    table, plan, changes = found.table, found.plan, found.changes
    plan = with_covariate_reference(table, plan)
    if found.absent:
        raise InputError(
            f"{absence_in_words(table, found.absent)} Restore the names in the data file, override "
            "those choices with flags, or open both files in the dashboard and save again."
        )
    if found.new_statuses:
        if vars(options)["columns.event_values"] is None:
            raise InputError(
                f"{found.new_statuses} The event was {listed(plan.columns.event_values, 'or')}. "
                "Name every value that means the event; all others will count as censored.",
                flag="--event-value",
            )
        changes += (found.new_statuses,)
    plan, inferences = (plan, ()) if settled else _completed(table, plan)
    cohort = build_cohort(table, plan)
    changes += tuple(changed_values(saved, cohort, plan))
    return Inputs(table, plan, cohort, inferences, changes, found.same_data)
