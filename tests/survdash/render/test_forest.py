import math

import plotly.graph_objects as go
import pytest

from survdash.plan.display import Style
from survdash.render.screen.forest import screen_forest
from survdash.render.terminal import result_text
from survdash.sections.blocks.forest import ratio_axis, ratio_cell
from survdash.sections.blocks.section import Section
from survengine import Estimate
from tests.cohorts import from_sample
from tests.survdash.render.forests import FORESTS, UNKNOWN, ratio, row


def traces(forest, meta):
    return [trace for trace in screen_forest(forest, Style())["data"] if trace["meta"] == meta]


@pytest.mark.parametrize(
    ("estimates", "limits"),
    [
        ([ratio(0.9, 1.05)], (0.8, 1.25)),
        ([ratio(3)], (0.5, 5)),
        ([ratio(1.1), ratio(0.9, 1e6)], (0.1, 10)),
        ([ratio(1e9), Estimate(1, 0, math.inf)], (0.2, 100)),
        ([UNKNOWN], (0.8, 1.25)),
    ],
)
def test_the_axis_holds_1_and_ignores_wild_intervals(estimates, limits):
    axis = ratio_axis("", [row("", estimate) for estimate in estimates])
    assert (axis.low, axis.high) == limits
    assert 1 in axis.ticks


def test_a_small_ratio_is_not_rounded_to_nothing():
    assert ratio_cell(Estimate(0.5, 0.004, 123.4)) == "0.50 (0.0040 to 123)"


@pytest.mark.parametrize("name", FORESTS)
def test_plotly_accepts_the_figure(name):
    figure = screen_forest(FORESTS[name], Style(), dark=True)
    checked = go.Figure(figure["data"], figure["layout"])
    assert checked.layout.margin.l + checked.layout.margin.r < 540


def test_series_differ_in_shape_and_cut_intervals_get_arrows():
    first, second = traces(FORESTS["paired"], "estimate")
    assert (first["x"], set(first["marker"]["symbol"])) == ([1.2, 0.6, 3], {"circle"})
    assert (second["x"], set(second["marker"]["symbol"])) == ([1.1, 0.7], {"square"})
    arrows = [(t["x"], t["marker"]["symbol"]) for t in traces(FORESTS["paired"], "arrow")]
    assert arrows == [([100], ["triangle-right"]), ([0.01], ["triangle-left"])]
    assert traces(FORESTS["paired"], "reference")[0]["x"] == [1]


def test_the_terminal_gives_each_series_a_line():
    text = result_text(from_sample("aml")[0], [Section("Cox", (FORESTS["paired"],))])
    lines = [" ".join(line.split()) for line in text.splitlines()]
    first = lines.index("Age, per 10 years 12,345 1,234 1.20 (1.09 to 1.32) < 0.001")
    assert lines[first + 1] == "1.10 (0.92 to 1.32) < 0.001"
