import numpy as np
import pytest
from numpy.testing import assert_array_equal

from survdash.render.geometry import band_outline, clip, free_corner, line_points, step_outline
from survdash.sections.blocks.chart import Band, Line, Marks
from tests.survdash.render.charts import axis

NAN = np.nan
UNIT = axis("", 0, 1)


def layer(kind, *columns, **options):
    return kind(*(np.array(column, dtype=float) for column in columns), **options)


@pytest.mark.parametrize(
    ("low", "high", "step", "x", "y"),
    [
        (1, 5, True, [1, 2, 4, 5], [1, 0.5, 0.25, 0.25]),
        (1, 5, False, [1, 2, 4, 5], [0.75, 0.5, 0.25, 0.125]),
        (2, 4, True, [2, 4], [0.5, 0.25]),
        (2.5, 3, True, [2.5, 3], [0.5, 0.5]),
        (5, 9, True, [5, 6], [0.25, 0]),
        (7, 9, True, [], []),
    ],
)
def test_a_line_ends_on_the_limits_and_is_never_extended(low, high, step, x, y):
    line = layer(Line, [0, 2, 4, 6], [1, 0.5, 0.25, 0], step=step)
    clipped = clip(line, axis("", low, high), UNIT)
    assert (clipped.x.tolist(), clipped.y.tolist()) == (x, y)


def test_what_a_log_axis_cannot_show_is_a_gap_in_a_line_and_the_edge_of_a_band():
    log = axis("", 0.1, 1, log=True)
    line = clip(layer(Line, [0, 0.5, 1], [np.inf, 0.5, 0]), UNIT, log)
    assert_array_equal(line.y, [NAN, 0.5, NAN])
    band = clip(layer(Band, [0], [0], [np.inf]), UNIT, log)
    assert 0 < band.low[0] < 0.1
    assert 1 < band.high[0] < np.inf


def test_marks_outside_go_and_marks_on_a_limit_stay():
    marks = layer(Marks, [0.1 + 0.2, 0.31, 0.1], [1, 1, NAN])
    assert clip(marks, axis("", 0, 0.3), UNIT).x.tolist() == [0.1 + 0.2]


def test_a_step_is_held_up_to_a_gap():
    x, y = line_points(layer(Line, [0, 1, 2], [1, NAN, 0.5], step=True))
    assert_array_equal([x, y], [[0, 1, 1, 2], [1, 1, NAN, 0.5]])


def test_a_stepped_band_encloses_exactly_its_known_stretches():
    band = layer(Band, [0, 1, 3, 4, 7, 8], [1, 2, NAN, 0, 0, 1], [5, 4, 4, 1, 3, NAN], step=True)
    x, y = band_outline(band)
    (gap,) = np.flatnonzero(np.isnan(x))
    areas = []
    for ring in (slice(gap), slice(gap + 1, None)):
        across, up = step_outline(x[ring], y[ring])
        areas.append(abs(across @ np.roll(up, 1) - up @ np.roll(across, 1)) / 2)
    assert areas == [1 * 4 + 2 * 2, 3 * 1 + 1 * 3]


@pytest.mark.parametrize(
    ("layers", "corner"),
    [
        ([], ("left", "bottom")),
        ([layer(Line, [0, 1], [1, 0])], ("left", "bottom")),
        ([layer(Line, [0, 1], [0, 1])], ("left", "top")),
        ([layer(Line, [0, 0.1, 1], [1, 0.05, 0], step=True)], ("right", "top")),
        ([layer(Marks, [0, 1, 0], [0, 1, 1])], ("right", "bottom")),
        ([layer(Band, [0, 1], [-1, -1], [2, 2])], None),
    ],
)
def test_the_free_corner(layers, corner):
    assert free_corner(layers, UNIT, UNIT, 0.3, 0.2) == corner
