"""The pages that show analyses, in the menu's order. A script's name is its public address."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Page:
    title: str
    script: str
    icon: str


CURVES = Page("Survival curves", "pages/survival_curves.py", ":material/stairs_2:")
COMPARE = Page("Compare groups", "pages/compare_groups.py", ":material/compare_arrows:")
COX = Page("Cox regression", "pages/cox_regression.py", ":material/align_horizontal_center:")
COMPETING = Page("Competing risks", "pages/competing_risks.py", ":material/call_split:")
HAZARD = Page("Hazard", "pages/hazard.py", ":material/monitor_heart:")
PARAMETRIC = Page("Parametric models", "pages/parametric_models.py", ":material/function:")

PAGES = (CURVES, COMPARE, COX, COMPETING, HAZARD, PARAMETRIC)
