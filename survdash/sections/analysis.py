"""What the rest of the product knows about an analysis, and what one can need."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from survdash.cohort.cohort import NEEDS_EXACT_TIMES, Cohort
from survdash.plan import Plan
from survdash.plan.report import AnalysisKey
from survdash.sections.blocks.section import Section
from survdash.sections.pages import Page


@dataclass(frozen=True)
class Need:
    # Completes "It needs ...".
    what: str
    met: Callable[[Cohort, Plan], bool]
    # What the page says in place of the analysis.
    advice: str
    # A sample that has it. None if the analysis's own controls can meet it.
    sample: str | None = None


EXACT = Need(
    "exact event times", lambda cohort, _: cohort.intervals is None, NEEDS_EXACT_TIMES, "veteran"
)
GROUPS = Need(
    "two or more groups",
    lambda cohort, _: len(cohort.labels) > 1,
    "All patients are in one group, so there is nothing to compare. Choose a group column on the "
    "Data page.",
    "veteran",
)


@dataclass(frozen=True)
class Analysis:
    key: AnalysisKey
    title: str
    page: Page
    build: Callable[[Cohort, Plan], Section]
    needs: tuple[Need, ...] = ()
    # Its name on its page, where that is shorter than its title in a report.
    topic: str = ""
    # Whether a report includes it until the user chooses.
    usual: Callable[[Plan], bool] = lambda _: False
    # Its own choices that name columns of the file, and what each is for.
    columns: Mapping[str, str] = field(default_factory=dict)
    # The choices that name columns whose values it prints.
    prints: tuple[str, ...] = ()

    @property
    def name_on_page(self) -> str:
        return self.topic or self.title

    def unmet(self, cohort: Cohort, plan: Plan) -> Need | None:
        """The one answer to "does this apply?", for the screen, the report and the command."""
        return next((need for need in self.needs if not need.met(cohort, plan)), None)

    def applies(self, cohort: Cohort, plan: Plan) -> bool:
        return self.unmet(cohort, plan) is None

    def printed_columns(self, plan: Plan) -> tuple[str, ...]:
        items = (item for path in self.prints for item in plan.get(path))
        return tuple(item if isinstance(item, str) else item.column for item in items)
