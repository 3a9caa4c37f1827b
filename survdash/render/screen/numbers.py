"""A trace's coordinates as they travel to the browser: in full, rounded or packed."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from survdash.sections.blocks.chart import Axis, Numbers

# For both coordinates of a point that is `rounded`, with room for a sign or an exponent.
BYTES_PER_ROUNDED_POINT = 28
_DIGITS = 7  # as many as single precision has


def listed(values: Numbers) -> list[float | None]:
    numbers: list[float | None] = values.tolist()
    for gap in np.flatnonzero(np.isnan(values)):
        numbers[gap] = None
    return numbers


def _float_size(axis: Axis) -> int:
    """Single precision serves unless the axis is a narrow window far from 0, or extreme."""
    reach = max(abs(axis.low), abs(axis.high))
    extreme = not 1e-30 < reach < 1e30 or (axis.log and axis.low < 1e-30)
    return 8 if extreme or reach > 100 * abs(axis.high - axis.low) else 4


def packed(values: Numbers, axis: Axis) -> dict[str, Any]:
    kind = f"f{_float_size(axis)}"
    largest = np.finfo(kind).max
    data = np.clip(values, -largest, largest).astype(f"<{kind}").tobytes()
    return {"dtype": kind, "bdata": base64.b64encode(data).decode("ascii")}


def rounded(values: Numbers, axis: Axis) -> list[float | None] | dict[str, Any]:
    """Twice the size of packed numbers, but Plotly draws a figure with any of those twice."""
    if _float_size(axis) == 8:
        return packed(values, axis)
    largest = float(np.finfo(np.float32).max)
    values = values.clip(-largest, largest)
    shift = _DIGITS - 1 - np.floor(np.log10(np.fmax(np.abs(values), 1e-40)))
    # Only positive powers of ten are exact, and so give numbers that are short to write.
    up, down = 10.0 ** shift.clip(min=0), 10.0 ** (-shift).clip(min=0)
    return listed(np.rint(values * up / down) * down / up)
