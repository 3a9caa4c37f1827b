"""Hazard."""

from survdash.ui import menu
from survdash.ui.analysis_page import show_page

show_page(menu.HAZARD)
