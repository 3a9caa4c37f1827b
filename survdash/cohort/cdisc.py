"""CDISC time-to-event files, which have a row for each patient and endpoint."""

from __future__ import annotations

from survdash.cohort.filters import active_filters
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.headers import Header
from survdash.intake.cells.labels import merge_labels
from survdash.intake.cells.values import to_labels
from survdash.intake.ledger import Ledger
from survdash.intake.wording import quoted, tallied
from survdash.plan import Plan
from survdash.plan.base import TimeUnit

ENDPOINT_COLUMNS = ("PARAMCD", "PARAM", "PARAMN")


def require_one_endpoint(ledger: Ledger, plan: Plan) -> None:
    """Pooling endpoints counts each patient several times, so only the user may choose it."""
    names = _named(ledger, ENDPOINT_COLUMNS)
    chosen = {*plan.grouping.columns, *(rule.column for rule in active_filters(ledger.table, plan))}
    if names and chosen.isdisjoint(names) and len(endpoints := _values(ledger, names[0])) > 1:
        question = (
            f"Which endpoint is wanted? Column {quoted(names[0])} holds {tallied(endpoints)}."
        )
        raise ChoiceNeededError(
            f"{question} Keep one with a filter such as {names[0]}={next(iter(endpoints))}.",
            flag="--where",
            about="endpoint",
            question=question,
        )


def stated_unit(ledger: Ledger, time: str) -> TimeUnit | None:
    """The unit of AVAL, which stands in AVALU."""
    names = _named(ledger, ("AVALU",)) if time.upper() == "AVAL" else []
    units = {Header.of(value).unit for name in names for value in _values(ledger, name)}
    return units.pop() if len(units) == 1 else None


def _named(ledger: Ledger, wanted: tuple[str, ...]) -> list[str]:
    names = {name.upper(): name for name in ledger.table.frame.columns}
    return [names[name] for name in wanted if name in names]


def _values(ledger: Ledger, column: str) -> dict[str, int]:
    counts = merge_labels(to_labels(ledger.table.frame[column])).counts(ledger.kept)
    return {label: count for label, count in counts.items() if count}
