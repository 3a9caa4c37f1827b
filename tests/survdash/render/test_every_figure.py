"""Every figure that any sample gives on any page can be exported."""

from xml.etree import ElementTree

import pytest

from survdash.render.paper import figure_file
from survdash.samples import all_samples
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from survdash.sections.catalogue import ANALYSES
from tests.cohorts import from_sample

COVARIATES = {"lung": ("age", "ecog"), "veteran": ("cell_type", "karnofsky")}


def figures_of(name):
    columns = [{"column": column} for column in COVARIATES.get(name, ())]
    cohort, plan = from_sample(name, {"cox.covariates": columns, "subgroups.variables": columns})
    for analysis in (one for one in ANALYSES if one.applies(cohort, plan)):
        blocks = analysis.build(cohort, plan).blocks
        figures = [edited(b, plan.style) for b in blocks if isinstance(b, Chart | Forest)]
        # A page tells its figures' buttons apart by name.
        assert len({figure.name for figure in figures}) == len(figures)
        yield from ((figure, plan.style) for figure in figures)


@pytest.mark.parametrize("name", [sample.name for sample in all_samples()])
def test_every_figure_of_a_sample_exports_with_its_words(name):
    figures = list(figures_of(name))
    assert len(figures) >= 3
    for place, (figure, style) in enumerate(figures):
        svg = figure_file(figure, style, kind="svg", width_mm=(175, 85)[place % 2])
        texts = ElementTree.fromstring(svg).findall(".//{*}text")
        written = "".join("".join(text.text for text in texts).split())
        rows = figure.rows if isinstance(figure, Forest) else ()
        for words in (figure.x.title, *(cell for row in rows for cell in row.cells)):
            assert "".join(words.split()) in written, figure.name
