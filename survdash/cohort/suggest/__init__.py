"""Fill in the choices that a file leaves no real doubt about, and ask about the rest."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from survdash.cohort.build import select_rows
from survdash.cohort.cdisc import require_one_endpoint
from survdash.cohort.checks import require_column
from survdash.cohort.choices import with_file_names
from survdash.cohort.stacking import Patients
from survdash.cohort.suggest import fill_events as events
from survdash.cohort.suggest import fill_times as times
from survdash.cohort.suggest.draft import Draft, ranked
from survdash.cohort.suggest.fill_outcome import fill_columns
from survdash.errors import InputError
from survdash.intake.cells.meanings import as_meant
from survdash.intake.infer.candidates import Fit, candidates
from survdash.intake.infer.status_coding import known_values, status_labels
from survdash.intake.table import Table, per_table
from survdash.plan import Plan
from survdash.plan.data import Layout


@dataclass(frozen=True)
class Suggestion:
    plan: Plan
    # One short sentence for each choice that was filled in.
    inferences: tuple[str, ...]
    # The first thing that is still open.
    question: InputError | None


@dataclass(frozen=True)
class LikelyColumns:
    """Columns that could serve in each role, best first."""

    time: tuple[str, ...]
    event: tuple[str, ...]
    group: tuple[str, ...]
    # The column that is obviously the arm of a study, if there is exactly one.
    arm: str | None = None


Step = Callable[[Draft], None]

_OUTCOME_STEPS: dict[Layout, tuple[Step, ...]] = {
    "duration": (fill_columns, times.fill_unit, times.fill_entry),
    "dates": (fill_columns, times.fill_unit),
    "status_per_group": (times.fill_shared_time, times.fill_unit),
    "time_per_group": (times.fill_unit, events.fill_group_events),
    "bounds": (times.fill_bounds, times.fill_unit),
}


def _ask_about_endpoints(draft: Draft) -> None:
    require_one_endpoint(draft.ledger, draft.plan)


def _steps(draft: Draft) -> tuple[Step, ...]:
    outcome = *_OUTCOME_STEPS[draft.columns.shape], events.fill_event_values
    # A clear count is taken first, so that it is no rival to the time.
    return _ask_about_endpoints, times.fill_count, *outcome, times.ask_about_counts


def suggest(table: Table, plan: Plan) -> Suggestion:
    """Never changes a choice that `plan` has made, and never chooses a group."""
    plan = with_file_names(table, plan)
    table = as_meant(table, plan.meanings)
    try:
        draft = Draft(table, plan)
    except InputError as error:
        return Suggestion(plan, (), error)
    draft.layout = draft.layout or times.likely_layout(draft)
    questions = []
    # A question about the time does not hold back what is clear about the status.
    for step in _steps(draft):
        try:
            step(draft)
        except InputError as error:
            questions.append(error)
    return Suggestion(draft.plan, tuple(draft.inferences), next(iter(questions), None))


def likely_columns(table: Table) -> LikelyColumns:
    found = candidates(table)
    time, event, group = (
        tuple(column.name for column in ranked(found, attrgetter(role)))
        for role in ("time", "event", "group")
    )
    arms = [column.name for column in found if column.group is Fit.CLEAR]
    return LikelyColumns(time, event, group, arms[0] if len(arms) == 1 else None)


@per_table
def status_values(table: Table, column: str) -> dict[str, int]:
    """The labels that `event_values` can name, with their numbers of rows.

    Blank and "unknown" are left out, since those rows are excluded. Raises InputError if the
    column has too many values to be a status.
    """
    require_column(table, column, "--event")
    return known_values(
        status_labels(table, column), column, select_rows(Patients(table, Plan())).kept
    )
