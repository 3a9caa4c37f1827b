import numpy as np
import pytest
from scipy.spatial import KDTree

from survdash.render.screen.traces import visible_layers
from survdash.render.thinning import thin
from survdash.sections.blocks.chart import Line
from tests.survdash.render.charts import SURVIVAL, TIME, curves, groups

PIXELS = np.array([1600 / 60, 600])
HALF_PIXEL = 0.5 + 1e-9


def assert_steps_close(x, y, thin_x, thin_y):
    """Each true level is within half a pixel of what is drawn within half a pixel of its time."""
    reach = HALF_PIXEL / PIXELS[0]
    first = np.maximum(np.searchsorted(thin_x, x - reach, side="right") - 1, 0)
    last = np.searchsorted(thin_x, x + reach, side="right") - 1
    near = [thin_y[np.minimum(first + n, last)] for n in range((last - first).max() + 1)]
    assert ((np.min(near, axis=0) - y) * PIXELS[1]).max() <= HALF_PIXEL
    assert ((y - np.max(near, axis=0)) * PIXELS[1]).max() <= HALF_PIXEL


def test_eight_large_groups_are_drawn_to_within_half_a_pixel():
    chart = curves(groups(8), points=30_000)
    drawn, exact = visible_layers(chart)
    assert not exact
    for group in (0, 7):
        line, band, marks = chart.layers[3 * group : 3 * group + 3]
        thin_line, thin_band, thin_marks = drawn[3 * group : 3 * group + 3]
        assert_steps_close(line.x, line.y, thin_line.x, thin_line.y)
        assert_steps_close(band.x, band.low, thin_band.x, thin_band.low)
        assert_steps_close(band.x, band.high, thin_band.x, thin_band.high)
        true, shown = (np.column_stack([m.x, m.y]) * PIXELS for m in (marks, thin_marks))
        assert KDTree(shown).query(true, p=np.inf)[0].max() <= HALF_PIXEL
        assert KDTree(true).query(shown, p=np.inf)[0].max() <= HALF_PIXEL


def test_noise_keeps_its_spikes():
    x, y = np.linspace(0, 60, 50_000), np.random.default_rng(2).random(50_000)
    thinned = thin(Line(x, y, step=True), TIME, SURVIVAL)
    assert len(thinned.x) <= 4 * 3201
    assert_steps_close(x, y, thinned.x, thinned.y)


def test_a_smooth_line_keeps_the_foot_of_a_slope():
    x = np.linspace(0, 60, 100_000)
    y = np.clip((x - 30) / 20, 0, 1)
    thinned = thin(Line(x, y), TIME, SURVIVAL)
    assert len(thinned.x) < 2500
    assert np.abs(np.interp(x, thinned.x, thinned.y) - y).max() * PIXELS[1] <= HALF_PIXEL


@pytest.mark.parametrize("step", [True, False])
def test_a_line_keeps_its_ends_its_gaps_and_only_true_points(step):
    x = np.linspace(0, 60, 100_000)
    y = np.where((x > 20) & (x < 30), np.nan, np.exp(-x / 20))
    thinned = thin(Line(x, y, step=step), TIME, SURVIVAL)
    np.testing.assert_array_equal(thinned.y, y[np.searchsorted(x, thinned.x)])
    assert thinned.x[[0, -1]].tolist() == [0, 60]
    gap = np.flatnonzero(np.isnan(thinned.y))
    assert thinned.x[[gap[0], gap[-1] + 1]] == pytest.approx([20, 30], abs=0.5 / PIXELS[0])
