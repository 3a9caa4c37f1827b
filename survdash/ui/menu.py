"""The pages. A script's name is its address, which is public."""

from __future__ import annotations

from dataclasses import dataclass

from survdash.plan.lessons import LessonChoices
from survdash.plan.lessons.distributions import DistributionChoices
from survdash.plan.lessons.life_tables import LifeTablesLesson
from survdash.plan.lessons.likelihood import LikelihoodLesson
from survdash.plan.lessons.simulator import Simulator
from survdash.plan.lessons.steps import StepLesson
from survdash.sections.pages import COMPARE, COMPETING, COX, CURVES, HAZARD, PAGES, PARAMETRIC, Page

__all__ = ["COMPARE", "COMPETING", "COX", "CURVES", "HAZARD", "PARAMETRIC"]


@dataclass(frozen=True)
class LessonPage(Page):
    lesson: type[LessonChoices]


DATA = Page("Data", "app.py", ":material/table:")
REPORT = Page("Report", "pages/report.py", ":material/description:")
STEP_BY_STEP = LessonPage(
    "Step by step", "pages/step_by_step.py", ":material/footprint:", StepLesson
)
DISTRIBUTIONS = LessonPage(
    "Distributions", "pages/distributions.py", ":material/tune:", DistributionChoices
)
LIKELIHOOD = LessonPage(
    "Likelihood", "pages/likelihood.py", ":material/landscape:", LikelihoodLesson
)
SIMULATOR = LessonPage("Simulator", "pages/simulator.py", ":material/casino:", Simulator)
LIFE_TABLES = LessonPage(
    "Population life tables", "pages/life_tables.py", ":material/groups:", LifeTablesLesson
)

MENU: dict[str, tuple[Page, ...]] = {
    "Analyse": (DATA, *PAGES),
    "Publish": (REPORT,),
    "Learn": (STEP_BY_STEP, DISTRIBUTIONS, LIKELIHOOD, SIMULATOR, LIFE_TABLES),
}
