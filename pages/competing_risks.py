"""Competing risks."""

from survdash.ui import frame, menu
from survdash.ui.topics import competing

frame.analysis_page(menu.COMPETING, competing.show_page)
