"""Parametric models."""

from survdash.ui import menu
from survdash.ui.topics import parametric, show_topics

show_topics(
    menu.PARAMETRIC,
    [parametric.COMPARE_FAMILIES, parametric.ONE_MODEL, parametric.COMPARE_GROUPS],
)
