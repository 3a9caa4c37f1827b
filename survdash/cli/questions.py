"""The answers to a question about the outcome, each with the flags that give it."""

from __future__ import annotations

import shlex
from collections.abc import Iterator

from survdash.errors import ChoiceNeededError
from survdash.intake.infer.questions import OutcomeQuestionError
from survdash.intake.table import Table
from survdash.plan.data import Columns
from survdash.sections.data.worked_patients import first_rows

_FLAGS = {
    "time": "--time",
    "dates.start": "--start",
    "dates.end": "--end",
    "dates.last_seen": "--last-seen",
    "last_seen_time": "--last-seen",
    "event": "--event",
}


def with_answers(question: OutcomeQuestionError, table: Table) -> ChoiceNeededError:
    """The flag is part of the message, since the answers follow it."""
    lines = [f"{question} Use {question.flag} to settle this."]
    for place, answer in enumerate(question.answers):
        opening = "Or" if place else "Likeliest" if answer.proposed else "Perhaps"
        lines += ["", f"{opening}: {answer.says} {answer.evidence}".rstrip()]
        lines.append(f"  {shlex.join(_flags(answer.columns))}")
    if question.columns:
        lines += ["", first_rows(table, question.columns).to_string(index=False)]
    return ChoiceNeededError("\n".join(lines))


def _flags(columns: Columns) -> Iterator[str]:
    named = [(flag, columns.get(choice)) for choice, flag in _FLAGS.items()]
    for flag, value in (*named, *(("--event-value", value) for value in columns.event_values)):
        if value is not None:
            yield from [f"{flag}={value}"] if value.startswith("-") else (flag, value)
    if columns.all_events:
        yield "--all-events"
    if columns.blank_censored:
        yield "--blank-censored"
