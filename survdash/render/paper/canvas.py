"""A sheet to draw on. Places are in points: x from the left edge, y DOWN from the top."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from survdash.render import palette
from survdash.render.paper.text import LINE, font, printable, text_height
from survdash.sections.blocks.chart import Dash

Align = Literal["left", "center", "right"]

# The white border of every figure.
EDGE = 3.0
# The thinnest line that journals accept.
HAIRLINE = 0.5
# From the top of a line of text to its baseline, in ems. It centres capitals and digits.
_BASELINE = 0.97
_DASHES: dict[Dash, tuple[float, ...]] = {
    "solid": (),
    "dash": (3.6, 1.8),
    "dot": (1.0, 1.4),
    "dashdot": (3.6, 1.4, 1.0, 1.4),
    "longdash": (7.0, 1.8),
    "longdashdot": (7.0, 1.4, 1.0, 1.4),
}


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


class Canvas:
    """What is drawn later lies on top. `height` may be set at any time, also after drawing.

    A `role` says what a piece is. It starts the piece's id in an SVG file.
    """

    def __init__(self, width: float, height: float = 1.0) -> None:
        self.width = width
        self.height = height
        # Sentences for the user about what did not fit.
        self.warnings: list[str] = []
        self.texts: list[Text] = []
        self._figure = Figure(facecolor="white")
        self._to_inches = Affine2D()
        self._transform = self._to_inches + self._figure.dpi_scale_trans

    def figure(self, dpi: int | None = None) -> Figure:
        """The finished figure. With a `dpi` its sides are whole pixels."""
        inches = np.array([self.width, self.height]) / 72
        if dpi is not None:
            inches = (np.rint(inches * dpi) + 1e-6) / dpi
        self._figure.set_dpi(dpi or 72)
        self._figure.set_size_inches(inches[0], inches[1])
        self._to_inches.clear().scale(1 / 72, -1 / 72).translate(0, inches[1])
        return self._figure

    def text(
        self,
        lines: str | Sequence[str],
        x: float,
        y: float,
        size: float,
        *,
        align: Align = "left",
        anchor: Literal["top", "middle", "bottom"] = "top",
        bold: bool = False,
        colour: str | None = None,
        upright: bool = False,
        role: str = "text",
    ) -> None:
        """Literal text. Upright text reads upwards, so `anchor` is at `x` and `align` at `y`."""
        lines = [lines] if isinstance(lines, str) else lines
        start = -text_height(lines, size) * {"top": 0, "middle": 0.5, "bottom": 1}[anchor]
        for number, line in enumerate(map(printable, lines)):
            if not line.strip():
                continue
            offset = start + (number * LINE + _BASELINE) * size
            text = Text(
                x + offset if upright else x,
                y if upright else y + offset,
                line,
                color=colour or palette.ink(),
                fontproperties=font(line, size, bold),
                horizontalalignment=align,
                verticalalignment="baseline",
                rotation=90 if upright else 0,
                rotation_mode="anchor",
                parse_math=False,
                usetex=False,
            )
            self.texts.append(text)
            self._add(text, role)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | None = None,
        *,
        width: float = HAIRLINE,
        dash: Dash = "solid",
        opacity: float = 1.0,
        clip: Box | None = None,
        role: str = "rule",
    ) -> None:
        """NaN leaves a gap."""
        line = Line2D(
            np.asarray(x, dtype=float),
            np.asarray(y, dtype=float),
            color=colour or palette.ink(),
            linewidth=width,
            linestyle=(0, _DASHES[dash]) if _DASHES[dash] else "-",
            alpha=opacity,
            solid_capstyle="butt",
            solid_joinstyle="round",
        )
        self._add(line, role, clip)

    def fill(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | None = None,
        *,
        opacity: float = 1.0,
        clip: Box | None = None,
        role: str = "fill",
    ) -> None:
        """Polygons, with NaN between them."""
        points = np.column_stack([np.asarray(x, dtype=float), np.asarray(y, dtype=float)])
        known = ~np.isnan(points).any(axis=1)
        if not known.any():
            return
        starts = np.diff(known, prepend=False)[known]
        path = Path(points[known], np.where(starts, Path.MOVETO, Path.LINETO))
        face = colour or palette.ink()
        self._add(PathPatch(path, facecolor=face, edgecolor="none", alpha=opacity), role, clip)

    def rectangle(
        self, box: Box, colour: str | None = None, *, opacity: float = 1.0, role: str = "fill"
    ) -> None:
        x, y = [box.left, box.right, box.right, box.left], [box.top] * 2 + [box.bottom] * 2
        self.fill(x, y, colour, opacity=opacity, role=role)

    def marks(
        self,
        x: ArrayLike,
        y: ArrayLike,
        marker: str,
        size: float,
        colour: str | None = None,
        *,
        face: str | None = None,
        role: str = "marks",
    ) -> None:
        """`marker` is matplotlib's, such as "o" or "s". A hollow one has a `face` of "none"."""
        marks = Line2D(
            np.atleast_1d(np.asarray(x, dtype=float)),
            np.atleast_1d(np.asarray(y, dtype=float)),
            linestyle="none",
            marker=marker,
            markersize=size,
            markeredgewidth=0.6,
            color=colour or palette.ink(),
            markerfacecolor=face or colour or palette.ink(),
        )
        self._add(marks, role)

    def _add(self, artist: Artist, role: str, clip: Box | None = None) -> None:
        order = len(self._figure.artists)
        artist.set_transform(self._transform)
        artist.set_zorder(order)
        artist.set_gid(f"{role}-{order}")
        artist.set_snap(False)
        self._figure.add_artist(artist)
        if clip is not None:
            # Upside down, it would be an SVG rectangle of negative height, which hides everything.
            corners = Bbox([[clip.left, clip.top], [clip.right, clip.bottom]])
            artist.set_clip_box(TransformedBbox(corners, self._transform))
