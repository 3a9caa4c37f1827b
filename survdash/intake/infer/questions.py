"""A question about the outcome, with the answers that it could have."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.headers import Header
from survdash.intake.infer.event_values import Coding
from survdash.intake.infer.outcome import Verdict
from survdash.intake.infer.readings import PARTS, OutcomeReading, Part, Weight
from survdash.intake.wording import joined, listed, quoted
from survdash.plan.data import Columns

MOST_ANSWERS = 4
_ASKED: dict[Part, tuple[str, str]] = {
    "time": ("Which column holds the follow-up time?", "--time"),
    "dates.start": ("Which column holds the start date?", "--start"),
    "dates.end": ("Which column holds the end date?", "--end"),
    "event": ("Which column says whether the event happened?", "--event"),
    "last_seen_time": ("Which column holds the time to the last contact?", "--last-seen"),
    "dates.last_seen": ("Which column holds the date last seen?", "--last-seen"),
}


@dataclass(frozen=True)
class Answer:
    # All the choices of the outcome, as they would be with this answer.
    columns: Columns
    says: str
    evidence: str
    # False if nothing speaks for it more than for the others.
    proposed: bool


class OutcomeQuestionError(ChoiceNeededError):
    """`answers` are the likeliest first."""

    def __init__(
        self, message: str, *, flag: str | None, question: str, answers: tuple[Answer, ...]
    ) -> None:
        super().__init__(message, flag=flag, question=question)
        self.answers = answers

    @property
    def columns(self) -> list[str]:
        """Those that the answers name, whose first rows help to choose."""
        named = (answer.columns.get(part) for answer in self.answers for part in PARTS)
        return list(dict.fromkeys(name for name in named if name is not None))


def open_parts(verdict: Verdict) -> list[Part]:
    """The parts on which the plausible readings differ, or which need confirming."""
    readings = verdict.plausible
    doubted = {clue.part for reading in readings for clue in reading.unconfirmed}
    differing = {part for part in PARTS if len({r.columns.get(part) for r in readings}) > 1}
    return [part for part in PARTS if part in doubted | differing]


def ask_which_reading(verdict: Verdict) -> OutcomeQuestionError:
    readings, part = verdict.plausible, open_parts(verdict)[0]
    question, flag = _ASKED[part]
    message = question
    if len({_is_of_relapse(reading.columns) for reading in readings if reading.is_sound}) > 1:
        question = "The file has more than one endpoint. Which is wanted?"
        message = f"{question} {message}"
    names = list(dict.fromkeys(filter(None, (r.columns.get(part) for r in readings))))
    if names:
        message += f" It could be {listed(names, 'or')}."
    if len({reading.columns.shape for reading in readings}) > 1:
        message += " Follow-up could also be worked out from the dates."
        flag = "--time or --start"
    elif part == "event":
        message += " If there is none because no time is censored, say that every row is an event."
        flag = flag if names else "--all-events"
    elif part == "dates.last_seen" and not names:
        message += " If there is none and all were followed until one day, give that cut-off date."
    # A lone doubtful reading is offered with the next best, so that there is something to compare.
    shown = [*readings, *verdict.others[: max(0, 2 - len(readings))]]
    complete = [reading for reading in shown if _is_complete(reading.columns)]
    return OutcomeQuestionError(
        message, flag=flag, question=question, answers=tuple(map(_answer, complete[:MOST_ANSWERS]))
    )


def _is_of_relapse(columns: Columns) -> bool:
    return any(Header.of(name).is_of_relapse for name in columns.in_use)


def _is_complete(columns: Columns) -> bool:
    dates = columns.dates
    ends = dates.last_seen or dates.cut_off or columns.event or columns.all_events
    return columns.shape != "dates" or bool(ends)


def _answer(reading: OutcomeReading) -> Answer:
    # What speaks against it comes first: that is what the user must rule out.
    clues = sorted(reading.clues, key=lambda clue: clue.weight < Weight.UNCONFIRMED)
    evidence = "; ".join(clue.text for clue in clues)
    proposed = not reading.count(Weight.DOUBTFUL)
    return Answer(reading.columns, in_words(reading.columns), _sentence(evidence), proposed)


def in_words(columns: Columns) -> str:
    start, end, last_seen = columns.date_columns
    first = columns.time or end or last_seen or ""
    second = columns.last_seen_time or (last_seen if end else None)
    clock = f"From {quoted(start)} to {quoted(first)}" if start else f"Time in {quoted(first)}"
    if second is not None:
        clock += f", or else {'to' if start else 'in'} {quoted(second)}"
    if columns.event is not None:
        return f"{clock}, with the status in {quoted(columns.event)}."
    return f"{clock}{', and everyone had the event' * columns.all_events}."


def ask_which_values(
    asked: ChoiceNeededError,
    columns: Columns,
    values: dict[str, int],
    coding: Coding,
    *,
    blanks: bool,
) -> OutcomeQuestionError:
    answers = tuple(_codings(columns, [label for label in values if values[label]], coding, blanks))
    return OutcomeQuestionError(
        str(asked), flag=asked.flag, question=asked.question, answers=answers[:MOST_ANSWERS]
    )


def _codings(columns: Columns, labels: list[str], coding: Coding, blanks: bool) -> Iterator[Answer]:
    if blanks and len(labels) == 1:
        both = columns.changed("event_values", labels).changed("blank_censored", True)
        yield Answer(both, f"Event: {listed(labels)}. Censored: blank.", "", proposed=True)
        return
    likeliest = tuple(label for label in labels if label in coding.events)
    alternatives = labels if len(labels) == 2 or not likeliest else likeliest
    for events in dict.fromkeys((likeliest, *((label,) for label in alternatives))):
        if events:
            censored = joined(quoted(label) for label in labels if label not in events)
            yield Answer(
                columns.changed("event_values", events),
                f"Event: {listed(events)}. Censored: {censored or 'none'}.",
                _sentence(coding.reason) if events == likeliest else "",
                events == likeliest,
            )


def _sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}." if clause else ""
