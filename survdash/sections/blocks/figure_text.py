"""A figure as the user has styled it. The screen, exports and report all pass through here."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar, cast

from survdash.plan.display import Style, TextPart
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest
from survdash.sections.blocks.line_types import told_apart

Figure = TypeVar("Figure", bound=Chart | Forest)


def automatic_titles(figure: Chart | Forest) -> dict[TextPart, str]:
    """A forest has no y axis: the heading over its labels takes that place."""
    y = figure.y.title if isinstance(figure, Chart) else figure.label_heading
    return {"title": figure.title, "x": figure.x.title, "y": y}


def subjects(figure: Chart | Forest) -> dict[TextPart, str]:
    """What each title describes. A typed one is kept under this, and lapses when it changes."""
    titles = automatic_titles(figure)
    quantity = titles["y" if isinstance(figure, Chart) else "x"].removesuffix(" (%)")
    # The automatic title may name the event or group that the y axis is about.
    about = f"{figure.title}: " if figure.title else ""
    return {"title": about + quantity, "x": titles["x"], "y": about + titles["y"]}


def edited(figure: Figure, style: Style) -> Figure:
    """Call it once, on the figure as its section built it."""
    subject = subjects(figure)
    titles = {
        part: style.typed(figure.name, part, subject[part]) or automatic
        for part, automatic in automatic_titles(figure).items()
    }
    x = replace(figure.x, title=titles["x"])
    result: Chart | Forest
    if isinstance(figure, Chart):
        y = replace(figure.y, title=titles["y"])
        result = told_apart(replace(figure, title=titles["title"], x=x, y=y), style.palette)
    else:
        result = replace(figure, title=titles["title"], x=x, label_heading=titles["y"])
    return cast("Figure", result)
