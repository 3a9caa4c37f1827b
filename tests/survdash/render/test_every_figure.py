"""Every figure that any sample gives on any page can be exported."""

import importlib
import inspect
import pkgutil
from xml.etree import ElementTree

import pytest

from survdash import sections
from survdash.cohort.cohort import ExactTimesNeededError
from survdash.render.paper import figure_file
from survdash.samples import all_samples
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.figure_text import edited
from survdash.sections.blocks.forest import Forest
from tests.cohorts import from_sample

COVARIATES = {"lung": ("age", "ecog"), "veteran": ("cell_type", "karnofsky")}


def section_builders():
    """Found by their names and arguments, so that a new page is covered without being listed."""
    for found in pkgutil.walk_packages(sections.__path__, "survdash.sections."):
        for name, value in vars(importlib.import_module(found.name)).items():
            if (
                name.endswith("_section")
                and inspect.isfunction(value)
                and value.__module__ == found.name
                and list(inspect.signature(value).parameters) == ["cohort", "plan"]
            ):
                yield value


def figures_of(name):
    columns = [{"column": column} for column in COVARIATES.get(name, ())]
    cohort, plan = from_sample(name, {"cox.covariates": columns, "subgroups.variables": columns})
    for build in section_builders():
        if build.__name__ == "turnbull_section" and cohort.intervals is None:
            continue
        try:
            blocks = build(cohort, plan).blocks
        except ExactTimesNeededError:
            assert cohort.intervals is not None
            continue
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
