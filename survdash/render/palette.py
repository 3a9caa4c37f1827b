"""Colours and line types, the same for a group in every figure."""

from __future__ import annotations

from survdash.plan.display import Palette, Style
from survdash.sections.blocks.chart import Colour, Dash
from survdash.sections.blocks.pens import PENS

# On white, then on a dark page. The tests simulate colour blindness on each.
_HUES: dict[Palette, tuple[str, str]] = {
    # Okabe and Ito's hues, shifted until all eight stand apart and out from the page.
    "standard": (
        "#1469AA #BE5400 #1EA26E #B1648E #D77F00 #6E96C3 #675821 #494B4C",
        "#3B8CDF #EF6F2A #24C28E #D287B8 #EAA200 #69DDFF #EFE444 #BFC4C3",
    ),
    "bright": (
        "#D4052C #1847D9 #C68716 #191917 #149E9D #D85AC7 #1E5E19 #780E61",
        "#FF4D4E #5B85FF #FFD222 #F4F2F3 #1BCCC7 #F890F2 #51A050 #AE4B9B",
    ),
    "muted": (
        "#312188 #B55266 #21A497 #9A972F #6E1F41 #257AC4 #166231 #9C4290",
        "#8B7FDF #D67E77 #3EC6B8 #DACC78 #AF4F70 #A9D9F5 #3F854D #E3E8E7",
    ),
    "black-and-white": ("#000000 #949494 #575757", "#FFFFFF #757575 #B5B5B5"),
}


def ink(dark: bool = False) -> str:
    """The colour of text, axes and layers that belong to no group."""
    return "#E8EAED" if dark else "#1F2328"


def colour(index: Colour, style: Style, dark: bool = False) -> str:
    """The colour, as #RRGGBB, of a place in the palette."""
    if index is None:
        return ink(dark)
    pens = PENS[style.palette]
    lap, place = divmod(index, len(pens))
    channels = _channels(_HUES[style.palette][dark].split()[pens[place].hue])
    # Once every line type has been used with every colour, the colours come round lighter.
    return "#" + "".join(f"{round(255 - (255 - value) * 0.7**lap):02X}" for value in channels)


def dash(index: Colour, asked: Dash, style: Style) -> Dash:
    """A broken line keeps its type, which captions name. A solid one takes its group's."""
    if index is None or asked != "solid":
        return asked
    pens = PENS[style.palette]
    return pens[index % len(pens)].dash


def translucent(hex_colour: str, opacity: float) -> str:
    red, green, blue = _channels(hex_colour)
    return f"rgba({red},{green},{blue},{opacity})"


def _channels(hex_colour: str) -> bytes:
    return bytes.fromhex(hex_colour.removeprefix("#"))
