"""Cox regression."""

from survdash.ui import menu
from survdash.ui.topics import cox_checks, cox_curves, cox_ratios, show_topics, subgroups

show_topics(menu.COX, [cox_ratios.TOPIC, subgroups.TOPIC, cox_curves.TOPIC, cox_checks.TOPIC])
