"""The figures of every analysis, as sent for a registry."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from benchmarks.dashboard_study import PLAN, registry_csv
from survdash.cohort.build import build_cohort
from survdash.intake.files.read import read_table
from survdash.plan.display import Style
from survdash.render.geometry import to_fraction
from survdash.render.screen import screen_figure
from survdash.render.screen.traces import visible_layers
from survdash.sections.blocks.chart import Band, Marks
from survdash.sections.catalogue import ANALYSES
from survdash.sections.curves import curves_section
from survdash.ui.topics.test import on_screen
from tests.cohorts import charts, from_csv, with_choices
from tests.survdash.render.drawing import sent

WITHOUT_CHARTS = ("cox", "rates", "subgroups", "test")
BUILDERS = [on_screen, *(one.build for one in ANALYSES if one.key not in WITHOUT_CHARTS)]
EVERYTHING = {
    "curves.censor_marks": True,
    "curves.overlays": ["nelson-aalen", "weibull"],
    "competing.kaplan_meier": True,
    "competing.bands": True,
    "compare.test": "peto-peto",
}
HALF_PIXEL = 0.5 + 1e-6


@pytest.fixture(scope="module")
def registry():
    return build_cohort(read_table(registry_csv(60_000), "registry.csv"), PLAN)


def assert_within_half_a_pixel(chart, width, height):
    def pixels(x, y):
        return to_fraction(x, chart.x) * width, to_fraction(y, chart.y) * height

    for full, thin in zip(chart.layers, visible_layers(chart)[0], strict=True):
        for edge in ("low", "high") if isinstance(full, Band) else ("y",):
            x, y = pixels(full.x, getattr(full, edge))
            in_view = (x >= 0) & (x <= width) & (y >= 0) & (y <= height)
            x, y, drawn = x[in_view], y[in_view], pixels(thin.x, getattr(thin, edge))
            if x.size and isinstance(full, Marks):
                gaps = KDTree(np.column_stack(drawn)).query(np.column_stack([x, y]), p=np.inf)[0]
                assert gaps.max() <= HALF_PIXEL
            elif x.size and len(thin.x) < len(full.x):
                assert height_missed(x, y, *drawn, step=full.step) <= HALF_PIXEL


def height_missed(x, y, drawn_x, drawn_y, *, step):
    """How far any point lies above or below all that is drawn within half a pixel to its sides."""
    ends = [x - HALF_PIXEL, x + HALF_PIXEL]
    first, last = (np.maximum(np.searchsorted(drawn_x, end, "right") - 1, 0) for end in ends)
    near = [drawn_y[first]] if step else [np.interp(end, drawn_x, drawn_y) for end in ends]
    near += [
        np.where(first + n <= last, drawn_y[np.minimum(first + n, last)], np.nan)
        for n in range(1, (last - first).max() + 1)
    ]
    return np.maximum(np.fmin.reduce(near) - y, y - np.fmax.reduce(near)).max()


@pytest.mark.parametrize("build", BUILDERS, ids=lambda build: build.__name__)
def test_each_figure_is_small_and_true(registry, build):
    figures = charts(build(registry, with_choices(PLAN, EVERYTHING)))
    assert figures
    for chart in figures:
        assert len(sent(screen_figure(chart, Style())).encode()) < 500_000
        assert_within_half_a_pixel(chart, 1600, 600)


# A page's largest plot is 1000 by 375. A diagonal needs the most points.
@pytest.mark.parametrize(
    ("shape", "view"), [("exponential", "incidence"), ("diagonal", "survival")]
)
def test_fifty_curves_are_small_and_true(shape, view):
    curves = 50
    rng = np.random.default_rng(5)
    centre = np.arange(2000 * curves) % curves
    life = (
        rng.exponential(4 + centre / 10)
        if shape == "exponential"
        else rng.uniform(0, 15, len(centre))
    )
    rows = zip(np.minimum(life, 15).tolist(), (life < 15).tolist(), centre.tolist(), strict=True)
    text = "time,status,centre\n" + "".join(f"{t:.6f},{e:d},c{c}\n" for t, e, c in rows)
    (chart,) = charts(
        curves_section(
            *from_csv(
                text, {"grouping.columns": ["centre"], "curves.view": view, "time_axis.end": 15}
            )
        )
    )
    assert len(chart.legend) == curves
    assert len(sent(screen_figure(chart, Style())).encode()) < 500_000
    assert_within_half_a_pixel(chart, 1000, 375)
