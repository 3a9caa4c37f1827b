"""What the event is called in a sentence."""

from __future__ import annotations

import re

from survdash.cohort.cohort import Cohort

UNNAMED = "the event"
_NOUNS = {"died": "death", "relapsed": "relapse", "progressed": "progression"}
_HAD = re.compile(r"had (?:an? )?(.+)")


def event_noun(cohort: Cohort) -> str:
    """Completes "time to ...": "relapse" where patients relapsed, or else "the event"."""
    had = _HAD.fullmatch(cohort.event_name)
    return _NOUNS.get(cohort.event_name) or (had[1] if had else UNNAMED)


def time_to_event(cohort: Cohort) -> str:
    """Completes "median ...": "survival", or "time to relapse"."""
    return "survival" if cohort.event_name == "died" else f"time to {event_noun(cohort)}"
