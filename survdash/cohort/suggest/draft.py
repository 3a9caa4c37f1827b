"""A plan whose open choices are being filled in, and what is known of the file's columns."""

from __future__ import annotations

from collections.abc import Callable

from survdash.cohort.build import select_rows
from survdash.cohort.choices import in_force
from survdash.cohort.filters import compares_dates, read_filters
from survdash.cohort.stacking import Patients
from survdash.intake.cells.sampling import evidence_rows
from survdash.intake.infer.bound_pairs import bound_pairs
from survdash.intake.infer.candidates import Candidate, Fit, candidates
from survdash.intake.table import Table
from survdash.once import once
from survdash.plan import Plan
from survdash.plan.data import Columns, Layout
from survdash.plan.dates import Dates


def ranked(found: list[Candidate], fit: Callable[[Candidate], Fit]) -> list[Candidate]:
    return sorted(filter(fit, found), key=fit, reverse=True)


class Draft:
    def __init__(self, table: Table, plan: Plan) -> None:
        self.table = table
        self.plan = plan
        self.inferences: list[str] = []
        self.ledger = select_rows(Patients(table, plan))
        # A cut-off or a date order without any column is a wish for dates, not a contradiction.
        chosen = plan.columns
        rivals = chosen.time or chosen.group_columns or chosen.lower or chosen.upper
        for_filter = any(map(compares_dates, read_filters(table, plan)))
        unset = Dates(order=chosen.dates.order if for_filter else None)
        wants_dates = chosen.dates != unset and not rivals
        self.layout: Layout | None = chosen.layout or ("dates" if wants_dates else None)
        self.in_force()

    def in_force(self) -> Plan:
        return in_force(self.table, self.plan.changed("columns.layout", self.layout))

    @property
    def columns(self) -> Columns:
        return self.in_force().columns

    @once
    def candidates(self) -> list[Candidate]:
        return candidates(self.evidence)

    @once
    def evidence(self) -> Table:
        """Rows that are filtered out or damaged say nothing about the others."""
        return evidence_rows(self.table, self.ledger.kept)

    @property
    def taken(self) -> frozenset[str]:
        return self.columns.in_use | set(self.plan.grouping.columns)

    @once
    def bound_pairs(self) -> list[tuple[str, str]]:
        return bound_pairs(self.table)

    def choose(self, choice: str, value: object, inference: str) -> None:
        self.plan = self.plan.changed(f"columns.{choice}", value)
        self.inferences.append(inference)

    def unused(self, fit: Callable[[Candidate], Fit]) -> list[Candidate]:
        used = self.taken
        return [column for column in ranked(self.candidates, fit) if column.name not in used]
