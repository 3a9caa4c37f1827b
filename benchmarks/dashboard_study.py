"""The file that the dashboard benchmark opens, and every analysis topic that it visits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.study import SEED, simulate
from survdash.plan import Plan
from survdash.sections.pages import Page
from survdash.ui import menu


@dataclass(frozen=True)
class Change:
    """A control, and values that it takes in turn. The last list option is the usual one."""

    label: str
    # Options of a drop-down list, or numbers to type.
    values: tuple[str, ...] | tuple[int, ...]
    fold: str | None = None
    popover: str | None = None


# No end comes twice, so the figure is never one that the server has drawn before.
AXIS = Change("To (days)", tuple(range(3500, 1000, -50)), fold="Time axis")
COLOURS = Change(
    "Colours", ("Bright", "Muted", "Black and white", "Standard"), popover="Edit figure"
)
LEVEL = Change("Confidence level", ("80%", "90%", "97.5%", "99%", "95%"), fold="Methods")
TEST = Change("Test", ("Gehan-Breslow", "Tarone-Ware", "Peto-Peto", "Log-rank"))
PER = Change("Events per", ("1", "10,000", "100,000", "Automatic"))
HORIZON = Change("Horizon (days)", AXIS.values)
FIT_ALL = "Fit all families"  # a button that large data have
GROUPS = Change("Groups drawn", ("A", "B", "C", "All groups"))


@dataclass(frozen=True)
class Place:
    page: Page
    topic: str | None = None
    # A change of display, and a change of what is computed or shown.
    look: Change = AXIS
    analysis: Change = LEVEL

    @property
    def name(self) -> str:
        return f"{self.page.title}: {self.topic}" if self.topic else self.page.title


PLACES = (
    Place(menu.CURVES),
    Place(menu.COMPARE, "Test", COLOURS, TEST),
    Place(menu.COMPARE, "Size of the effect", analysis=HORIZON),
    Place(menu.COX, "Hazard ratios", COLOURS),
    Place(menu.COX, "Subgroups", COLOURS),
    Place(menu.COX, "Predicted curves"),
    Place(menu.COX, "Check the model", COLOURS),
    Place(menu.COMPETING),
    Place(menu.HAZARD, "Hazard rate"),
    Place(menu.HAZARD, "Event rates", PER),
    Place(menu.HAZARD, "Proportionality"),
    Place(menu.HAZARD, "Life table"),
    Place(menu.HAZARD, "Conditional survival"),
    Place(menu.PARAMETRIC, "Compare families", analysis=GROUPS),
    Place(menu.PARAMETRIC, "One model"),
    Place(menu.PARAMETRIC, "Compare groups"),
)

PLAN = Plan.model_validate(
    {
        "columns": {
            "time": "days",
            "event": "status",
            "event_values": ["relapsed"],
            "competing_values": ["died"],
            "unit": "days",
        },
        "grouping": {"columns": ["arm"]},
        "cox": {"covariates": [{"column": "age"}, {"column": "sex"}]},
        "subgroups": {"variables": [{"column": "age"}, {"column": "sex"}]},
    }
)


def registry_csv(rows: int) -> bytes:
    """Continuous times, three arms, two covariates, and one event in ten of a competing kind."""
    study = simulate(rows, whole_days=False)
    competing = np.random.default_rng(SEED + 1).random(rows) < 0.1
    columns = {
        "days": study.time.round(7),
        "status": np.array(["censored", "relapsed", "died"])[study.event * (1 + competing)],
        "arm": np.array(["A", "B", "C"])[study.group],
        "age": (60 + 10 * study.covariates[:, -1]).round(1),
        "sex": np.where(study.covariates[:, 0] > 0, "female", "male"),
    }
    return pd.DataFrame(columns).to_csv(index=False).encode()
