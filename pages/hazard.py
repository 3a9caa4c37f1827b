"""Hazard."""

from survdash.ui import menu
from survdash.ui.topics import (
    conditional,
    hazard_rate,
    life_table,
    proportionality,
    rates,
    show_topics,
)

show_topics(
    menu.HAZARD,
    [
        hazard_rate.TOPIC,
        rates.TOPIC,
        proportionality.TOPIC,
        life_table.TOPIC,
        conditional.TOPIC,
    ],
)
