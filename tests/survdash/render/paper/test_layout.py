from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from survdash.render.paper import print_warnings
from survdash.sections.blocks.chart import Band, Chart, Line, Marks
from survdash.sections.competing import competing_section
from survdash.sections.cox.checks import checks_section
from survdash.sections.curves import curves_section
from survdash.sections.hazard import hazard_section
from survdash.sections.parametric.model import model_section
from survdash.sections.turnbull import turnbull_section
from tests.cohorts import charts, from_sample
from tests.survdash.render.charts import GALLERY, LONG, SURVIVAL, TIME, curves, groups, titled
from tests.survdash.render.paper.sheets import STYLE, Svg, faults, measured

CASES = {name: chart for name, chart in GALLERY.items() if name != "fifty"} | {
    "eight-blocks": curves(groups(8), per_group=True, count=987654, points=5),
    "unbroken": titled(curves(["W" * 90, "b"]), "W" * 90),
    "blank": curves(["", " "]),
}


@pytest.mark.parametrize("width", [85, 175])
@pytest.mark.parametrize("name", CASES)
def test_nothing_overlaps_or_is_clipped(name, width):
    assert faults(CASES[name], width) == []


@pytest.mark.parametrize(("width", "height"), [(40, 20), (60, 200), (85, 70), (300, 60)])
@pytest.mark.parametrize("name", ["long", "brackets", "log"])
def test_nor_at_a_typed_size(name, width, height):
    assert faults(CASES[name], width, height) == []


@pytest.mark.parametrize(
    ("build", "sample", "choices"),
    [
        (curves_section, "channing", {"curves.risk_rows": "at-risk-censored-events"}),
        (curves_section, "lung", {"curves.view": "log-minus-log", "curves.hazard_ratio": True}),
        (hazard_section, "aml", {}),
        (model_section, "aml", {}),
        (competing_section, "bmt-relapse", {}),
        (turnbull_section, "bcdeter", {}),
        (checks_section, "lung", {}),
    ],
)
def test_nor_in_the_pages_figures(build, sample, choices):
    figures = charts(build(*from_sample(sample, choices)))
    assert figures
    for chart in figures:
        assert faults(chart, 85) == []


def test_the_check_finds_an_overlap(monkeypatch):
    monkeypatch.setattr("survdash.render.paper.table._COLUMN_GAP", -30)
    assert faults(CASES["six-digit"], 85)


@pytest.mark.parametrize("width", [85, 175])
@pytest.mark.parametrize("name", ["two", "six-digit", "brackets", "blocks", "crowded"])
def test_each_cell_stands_under_its_own_tick(name, width):
    chart = CASES[name]
    svg = Svg(chart, width)
    ticks = [path[0, 0] for path in svg.paths("x-tick")]
    rows = [row for block in chart.risk_table for row in block.rows]
    read = 0
    for place, label in zip(ticks, svg.texts("x-label"), strict=True):
        column = [cell for cell in svg.elements("cell") if abs(float(cell.get("x")) - place) < 1e-4]
        column.sort(key=lambda cell: float(cell.get("y")))
        tick = chart.x.tick_labels.index(label)
        assert " ".join(cell.text for cell in column) == " ".join(row.cells[tick] for row in rows)
        assert all("text-anchor: middle" in cell.get("style") for cell in column)
        read += len(column)
    assert read == len(svg.elements("cell"))
    said = " ".join(print_warnings(chart, STYLE, width_mm=width))
    left_out = len(ticks) < len(chart.x.ticks)
    assert (f"only {len(ticks)} of the {len(chart.x.ticks)} ticks" in said) == left_out


def test_the_ticks_that_stay_are_round():
    assert Svg(CASES["crowded"], 85).texts("x-label") == ["0", "10", "20", "30", "40", "50", "60"]


@pytest.mark.parametrize("width", [85, 175])
@pytest.mark.parametrize("name", ["two", "eight", "long", "awkward"])
def test_legend_and_remarks_hide_no_curve(name, width):
    svg = Svg(CASES[name], width)
    size, pieces = measured(CASES[name], width)
    shapes = [Path(p * [1, -1] + [0, size[1]]) for p in svg.paths("curve") + svg.paths("band")]
    words = [piece for piece in pieces if piece.role in ("remark", "legend")]
    assert {piece.role for piece in words} == {"remark", "legend"}
    for piece in words:
        box = Bbox.from_extents(*piece.box)
        assert not any(shape.intersects_bbox(box, filled=False) for shape in shapes)


def test_remarks_with_no_free_corner_go_above_the_plot():
    everywhere = Band(np.array([0.0, 60]), np.zeros(2), np.ones(2))
    _, pieces = measured(curves(["a"], layers=(everywhere,)), 85)
    boxes = {piece.role: piece.box for piece in pieces}
    assert boxes["remark"][1] > boxes["axis"][3]


def test_no_word_of_a_long_label_is_lost():
    svg = Svg(CASES["long"], 60)
    assert " ".join(svg.texts("legend")) == " ".join(svg.texts("row")) == " ".join(LONG)


def test_a_block_for_each_group_has_one_key():
    assert len(Svg(replace(CASES["blocks"], legend=())).groups("key")) == 2


def test_curves_bands_and_marks_are_the_sections():
    (chart,) = charts(curves_section(*from_sample("aml")))
    svg = Svg(chart, 85)
    lines = [layer for layer in chart.layers if isinstance(layer, Line) and not layer.guide]
    for line, path in zip(lines, svg.paths("curve"), strict=True):
        x, y = svg.values(path)
        np.testing.assert_allclose(x[::2], line.x, atol=1e-4)
        np.testing.assert_allclose(y[::2], 100 * line.y, atol=1e-4)
        # Across first, then down.
        np.testing.assert_allclose(y[1::2], y[:-1:2], atol=1e-4)
    marks = [layer for layer in chart.layers if isinstance(layer, Marks)]
    for mark, points in zip(marks, svg.marks(), strict=True):
        np.testing.assert_allclose(svg.values(points), [mark.x, 100 * mark.y], atol=1e-4)
    bands = [layer for layer in chart.layers if isinstance(layer, Band)]
    for band, path in zip(bands, svg.paths("band"), strict=True):
        ring = Path(np.column_stack(svg.values(path)))
        wide = (np.diff(band.x) > 0) & (band.high > band.low)[:-1]
        x = ((band.x[1:] + band.x[:-1]) / 2)[wide]
        for edge, inwards in ((band.low, 0.01), (band.high, -0.01)):
            y = 100 * edge[:-1][wide]
            assert ring.contains_points(np.column_stack([x, y + inwards])).all()
            assert not ring.contains_points(np.column_stack([x, y - inwards])).any()
    assert len(lines) == len(marks) == len(bands) == 2


def test_a_huge_curve_is_thinned_no_further_than_print_can_show():
    x = np.linspace(0, 60, 500_000)
    svg = Svg(Chart("big", TIME, SURVIVAL, (Line(x, np.exp(-x / 20), step=True),)))
    (path,) = svg.paths("curve")
    times, percents = svg.values(path)
    assert len(path) < 20_000
    # The plot is 78 mm high, so 0.05% is 0.04 mm.
    assert np.abs(percents - 100 * np.exp(-times / 20)).max() < 0.05


def test_gaps_dashes_and_empty_layers():
    x, none = np.array([0.0, 10, 20, 30, 40]), np.empty(0)
    y = np.array([1, 0.8, np.nan, 0.5, 0.4])
    layers = Line(x, y, step=True, dash="dash"), Band(none, none, none), Marks(none, none)
    svg = Svg(Chart("gap", TIME, SURVIVAL, layers))
    (curve,) = (group[0] for group in svg.groups("curve"))
    assert curve.get("d").count("M") == 2
    assert "stroke-dasharray" in curve.get("style")
    assert svg.values(svg.paths("curve")[0])[0].round(3).tolist().count(20) > 0
