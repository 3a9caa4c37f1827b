"""Compare groups."""

from survdash.ui import menu
from survdash.ui.topics import effects, group_tests, show_topics

show_topics(menu.COMPARE, [group_tests.TOPIC, effects.TOPIC])
