import json
from dataclasses import replace

import numpy as np
import pytest

from survdash.plan.display import Style
from survdash.render.screen import screen_figure
from survdash.sections.blocks.chart import Band, Chart, Line, Marks
from tests.survdash.render.charts import (
    GALLERY,
    SURVIVAL,
    TIME,
    axis,
    curves,
    groups,
    numbers,
    traces,
)
from tests.survdash.render.drawing import sent


def figure_of(chart):
    return json.loads(sent(screen_figure(chart, Style())))


@pytest.mark.parametrize("name", ["one", "awkward", "blocks", "log", "crowded"])
def test_plotly_accepts_every_property_and_would_change_none(name):
    figure = screen_figure(GALLERY[name], Style())
    assert json.loads(sent(figure | {"_validate": True})) == json.loads(sent(figure))


def test_small_data_reach_the_browser_untouched():
    chart = GALLERY["two"]
    figure = figure_of(chart)
    for kind, meta in [(Line, "line"), (Marks, "marks")]:
        layers = [layer for layer in chart.layers if isinstance(layer, kind)]
        assert [(t["name"], t["x"], t["y"]) for t in traces(figure, meta)] == [
            (layer.name, layer.x.tolist(), layer.y.tolist()) for layer in layers
        ]
    assert {trace["line"]["shape"] for trace in traces(figure, "line")} == {"hv"}
    assert [(t["name"], tuple(t["x"]), tuple(t["text"])) for t in traces(figure, "risk")] == [
        (row.label, chart.x.ticks, row.cells) for row in chart.risk_table[0].rows
    ]
    assert [t["meta"] for t in figure["data"] if t["showlegend"]] == ["legend", "legend"]


def test_crowded_ticks_and_columns_are_left_out_together():
    figure = figure_of(GALLERY["crowded"])
    ticks = figure["layout"]["xaxis"]["tickvals"]
    row = GALLERY["crowded"].risk_table[0].rows[0]
    cells = dict(zip(GALLERY["crowded"].x.ticks, row.cells, strict=True))
    assert 5 < len(ticks) < len(cells)
    assert traces(figure, "risk")[0]["x"] == ticks
    assert traces(figure, "risk")[0]["text"] == [cells[tick] for tick in ticks]


def test_remarks_go_above_a_full_plot():
    full = Band(np.array([0.0, 60]), np.zeros(2), np.ones(2))
    layout = figure_of(replace(GALLERY["two"], layers=(full,)))["layout"]
    (remarks,) = [note for note in layout["annotations"] if note.get("name") == "remarks"]
    assert (remarks["y"], remarks["yanchor"]) == (layout["yaxis"]["domain"][1], "bottom")


@pytest.mark.parametrize("size", [0, 1, 5000])
def test_layers_with_nothing_to_show_still_give_a_figure(size):
    x, y = np.linspace(0, 60, size), np.full(size, np.nan)
    layers = (Line(x, y, step=True), Band(x, y, y, step=True), Marks(x, y))
    figure = figure_of(Chart("empty", TIME, SURVIVAL, layers, remarks=("No events",)))
    assert [np.isfinite(numbers(trace["y"])).sum() for trace in figure["data"]] == [0, 0, 0]


def test_a_narrow_window_far_from_zero_keeps_its_precision():
    x = 1e9 + np.linspace(0, 1, 5000)
    chart = Chart("far", axis("", 1e9, 1e9 + 1), SURVIVAL, (Line(x, x - 1e9),))
    (line,) = traces(figure_of(chart), "line")
    assert np.isin(numbers(line["x"]), x).all()


def noise(points):
    rng = np.random.default_rng(3)
    x, y = np.linspace(0, 60, points), rng.random(points)
    gappy = np.where(rng.random(points) < 0.3, np.nan, y)
    layers = (Line(x, gappy, step=True), Band(x, gappy / 2, y, step=True), Marks(x, y))
    return Chart("noise", TIME, SURVIVAL, layers)


@pytest.mark.parametrize(
    "make",
    [
        lambda: curves(groups(2), points=1_000_000),
        lambda: curves(groups(8), points=50_000),
        lambda: curves(groups(50), points=5000, ticks=11, per_group=True),
        lambda: curves(groups(50), points=20, ticks=11, per_group=True),
        lambda: noise(1_000_000),
    ],
    ids=["a million points", "eight groups", "fifty groups", "fifty small groups", "noise"],
)
def test_a_figure_stays_under_500_kb(make):
    assert len(sent(screen_figure(make(), Style())).encode()) < 500_000


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_a_thinned_line_is_listed_to_seven_digits(unit):
    x = np.linspace(0, 60 * unit, 5000)
    chart = Chart("long", axis("", 0, 60 * unit), SURVIVAL, (Line(x, np.exp(-x / unit / 9)),))
    (line,) = traces(figure_of(chart), "line")
    assert set(line["x"]) <= {float(f"{value:.7g}") for value in x}
    assert line["y"] == pytest.approx(np.exp(-np.array(line["x"]) / unit / 9), rel=2e-6)
