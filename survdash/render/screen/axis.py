"""The look of an axis, which charts and forest plots share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from survdash.render.screen.text import literal


def fixed_axis(
    limits: tuple[float, float],
    padding: float,
    ticks: Iterable[float],
    labels: Iterable[str],
    *,
    log: bool,
    ink: str,
) -> dict[str, Any]:
    """The limits of a log axis are powers of ten. `padding` is a share of their distance."""
    low, high = limits
    margin = (high - low) * padding
    return {
        "type": "log" if log else "linear",
        "range": [low - margin, high + margin],
        "fixedrange": True,
        "tickmode": "array",
        "tickvals": list(ticks),
        "ticktext": [literal(label) for label in labels],
        "tickangle": 0,
        "ticks": "outside",
        "ticklen": 5,
        "tickcolor": ink,
        "ticklabeloverflow": "allow",
        "showline": True,
        "linecolor": ink,
        "zeroline": False,
        "showgrid": False,
    }
