"""Which status values are competing events. Shared by the Data and Competing risks pages."""

from __future__ import annotations

from survdash.intake.infer.status_coding import status_key
from survdash.sections.data.read_back import status_columns
from survdash.ui import controls, show, state
from survdash.ui.data.column_values import status_options


def choose_competing(*, explain: bool = True) -> None:
    """With nothing to choose from it says why, or draws nothing if `explain` is off."""
    columns = state.plan().columns
    events = set(map(status_key, columns.event_values))
    chosen = columns.competing_values
    further = [label for label in status_options(chosen) if status_key(label) not in events]
    # A lone further value is the censoring, unless the user came to look for a competing event.
    if chosen or (events and len(further) > (0 if explain else 1)):
        controls.multiselect(
            "Competing events",
            "columns.competing_values",
            (*further, *chosen),
            placeholder="None",
            help="Outcomes that rule the event out, such as death before a relapse. Leave out "
            "values that only end the observation, such as alive or lost to follow-up.",
        )
    elif explain:
        show.caption(_why_not())


def _why_not() -> str:
    columns = state.plan().columns
    if columns.shape == "bounds":
        return (
            "A lower and an upper bound describe one kind of event, so they cannot name a "
            "competing one. That needs exact times and a status column."
        )
    if not status_columns(columns):
        return (
            "These data have no status column, so they cannot name a competing event. Add a "
            "column that says what ended each patient's follow-up, and choose it on the Data page."
        )
    if not columns.event_values:
        return "First choose the value that means the event, on the Data page."
    return "Every value of the status column counts as the event, so none is left to compete."
