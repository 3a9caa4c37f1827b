"""Choices that change how figures look, and never a number."""

from __future__ import annotations

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from survdash.plan.base import Choices

Palette = Literal["standard", "bright", "muted", "black-and-white"]
TextPart = Literal["title", "x", "y"]


class TimeAxis(Choices):
    """The time axis of every figure, in the reported unit. None fits the data."""

    time_fields = ("start", "end", "tick_spacing")

    start: NonNegativeFloat | None = None
    end: PositiveFloat | None = None
    tick_spacing: PositiveFloat | None = None


class FigureText(Choices):
    """A typed title. It is used only while `subject`, made from the automatic titles, holds."""

    figure: str
    part: TextPart
    subject: str
    text: str


class Style(Choices):
    percent: bool = True
    palette: Palette = "standard"
    texts: tuple[FigureText, ...] = ()

    def typed(self, figure: str, part: TextPart, subject: str) -> str:
        """What the user typed for this subject, or an empty string."""
        place = (figure, part, subject)
        return next((t.text for t in self.texts if (t.figure, t.part, t.subject) == place), "")

    def retitled(self, figure: str, part: TextPart, subject: str, text: str) -> Style:
        """A copy with `text` for this subject. Empty text brings the automatic one back."""
        place = (figure, part, subject)
        texts = [t for t in self.texts if (t.figure, t.part, t.subject) != place]
        if tidy := " ".join(text.split()):
            texts.append(FigureText(figure=figure, part=part, subject=subject, text=tidy))
        return self.changed("texts", texts)
