"""Which hue and line type each place in a palette stands for."""

from __future__ import annotations

from typing import NamedTuple, get_args

from survdash.plan.display import Palette
from survdash.sections.blocks.chart import Dash

DASHES: tuple[Dash, ...] = get_args(Dash)
HUES = 8
GREYS = 3


class Pen(NamedTuple):
    hue: int
    dash: Dash


_COLOURED = tuple(Pen(hue, dash) for dash in DASHES for hue in range(HUES))
# Eight groups get the four plainest line types, in black and then in the palest grey.
_PLAINEST = [Pen(hue, dash) for hue in (0, 1) for dash in DASHES[:4]]
_GREY = tuple(
    dict.fromkeys(_PLAINEST + [Pen(hue, dash) for hue in range(GREYS) for dash in DASHES])
)

PENS: dict[Palette, tuple[Pen, ...]] = {
    palette: _GREY if palette == "black-and-white" else _COLOURED for palette in get_args(Palette)
}
