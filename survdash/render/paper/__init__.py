"""Figures for print, at an exact physical size. matplotlib is imported only when one is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.plan.export import DOUBLE_COLUMN_MM, SINGLE_COLUMN_MM
from survdash.render.paper import sizes
from survdash.render.paper.sizes import Kind
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest

if TYPE_CHECKING:
    from survdash.render.paper.canvas import Canvas

__all__ = ["DOUBLE_COLUMN_MM", "SINGLE_COLUMN_MM", "Kind", "figure_file", "print_warnings"]

# A vector file has no resolution, so its curves keep half a pixel of this one: 0.02 mm.
_VECTOR_DPI = 600


def figure_file(
    figure: Chart | Forest,
    style: Style,
    *,
    kind: Kind,
    width_mm: float,
    height_mm: float | None = None,
    dpi: int = 300,
) -> bytes:
    """The file's bytes. Without a height, or with too small a one, the content sets it."""
    sizes.check_format(kind, dpi)
    sizes.check_size(width_mm, height_mm)
    raster = kind in ("png", "tiff")
    if raster and height_mm is not None:
        sizes.check_pixels(width_mm, height_mm, dpi)
    from survdash.render.paper import files

    with files.drawing():
        canvas = draw(figure, style, width_mm, height_mm, dpi if raster else _VECTOR_DPI)
        if raster:
            sizes.check_pixels(width_mm, canvas.height / sizes.POINTS_PER_MM, dpi)
        return files.file_bytes(canvas, kind, dpi)


def print_warnings(
    figure: Chart | Forest, style: Style, *, width_mm: float, height_mm: float | None = None
) -> tuple[str, ...]:
    """What a user should know of the figure at this size, or why the size will be refused."""
    from survdash.render.paper import files, fonts

    try:
        sizes.check_size(width_mm, height_mm)
        with files.drawing():
            canvas = draw(figure, style, width_mm, height_mm, dpi=72)
            of_fonts = fonts.font_warnings("".join(text.get_text() for text in canvas.texts))
    except InputError as error:
        return (str(error),)
    of_height = sizes.height_warnings(canvas.height / sizes.POINTS_PER_MM, height_mm)
    return tuple(dict.fromkeys((*of_fonts, *canvas.warnings, *of_height)))


def draw(
    figure: Chart | Forest, style: Style, width_mm: float, height_mm: float | None, dpi: int
) -> Canvas:
    """The figure on a canvas. Call it within `files.drawing()`."""
    width = width_mm * sizes.POINTS_PER_MM
    height = None if height_mm is None else height_mm * sizes.POINTS_PER_MM
    if isinstance(figure, Forest):
        from survdash.render.paper.forest import draw_forest

        canvas = draw_forest(figure, style, width, height)
    else:
        from survdash.render.paper.chart import draw_chart

        canvas = draw_chart(figure, style, width, height, dpi)
    sizes.check_content(canvas.height / sizes.POINTS_PER_MM)
    return canvas
