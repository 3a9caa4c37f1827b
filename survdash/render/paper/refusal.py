"""Whether a figure's file can be made, found without making it."""

from __future__ import annotations

from survdash.plan.display import Style
from survdash.plan.export import Export
from survdash.render import paper
from survdash.render.paper import files, sizes
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest


def check_export(figure: Chart | Forest, style: Style, export: Export) -> None:
    """Raises the InputError that `figure_file` would, while a page can still show it."""
    sizes.check_size(export.width_mm, export.height_mm)
    with files.drawing():
        canvas = paper.draw(figure, style, export.width_mm, export.height_mm, dpi=72)
    if export.has_pixels:
        sizes.check_pixels(export.width_mm, canvas.height / sizes.POINTS_PER_MM, export.dpi)
