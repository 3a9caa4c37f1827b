"""Another reference, for when the chosen one had no events and so gives no ratios."""

from __future__ import annotations

from collections.abc import Mapping

from survdash.cohort.cohort import Cohort
from survdash.intake.wording import quoted
from survdash.sections.blocks.section import Note, Remedy

BUTTON = "Use that reference"


def better_reference(events: Mapping[str, int], reference: str) -> str | None:
    """The category with the most events, if the change would leave two to compare."""
    with_events = [label for label, count in events.items() if count]
    if reference in with_events or len(with_events) < 2:
        return None
    return max(with_events, key=events.__getitem__)


def suggestion(reference: str, better: str, name: str) -> str:
    return (
        f"In {quoted(name)}, the reference {quoted(reference)} had no events. With "
        f"{quoted(better)} as the reference instead, the categories with events can be compared."
    )


def group_reference_notes(cohort: Cohort, events: Mapping[str, int] | None = None) -> list[Note]:
    """`events` are those of each group in an analysis that uses only some of the cohort's."""
    if events is None:
        events = {label: data.n_events for label, data in cohort.groups.items()}
    reference = cohort.reference
    if reference not in events or not (better := better_reference(events, reference)):
        return []
    text = suggestion(reference, better, cohort.group_title or "Group")
    return [Note(text, remedy=Remedy(BUTTON, "grouping.reference", better))]
