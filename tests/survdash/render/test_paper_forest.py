"""Printed forest plots, judged by where matplotlib puts each piece."""

import itertools
import math
import re
from dataclasses import replace

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.render import paper
from survdash.render.paper import files
from survdash.render.paper.sizes import POINTS_PER_MM
from survdash.sections.blocks.forest import ForestRow, ratio_cell
from tests.survdash.render.forests import FORESTS, LONG, forest, ratio


def large(label, value, kind="level"):
    cells = ("123,456/654,321", "234,567/765,432", ratio_cell(ratio(value)))
    return ForestRow(label, cells, (ratio(value),), kind)


CASES = FORESTS | {
    "six digits": forest(
        [
            large("Overall", 0.8, "total"),
            ForestRow(LONG, ("", "", "", "< 0.001"), kind="heading"),
            large("ЖШЩ широкие буквы ЮМФ", 0.4),
            large("≤ 65", 2.5),
        ],
        ("Chemoradiotherapy", "Placebo", "Hazard ratio (95% CI)", "p for interaction"),
        label_heading="Subgroup",
        sides=("Lower hazard for Chemoradiotherapy", "Higher hazard for Chemoradiotherapy"),
    )
}
SIZES = [(name, mm) for name in CASES for mm in (85, 175) if (name, mm) != ("wide", 85)]


def drawn(figure, width_mm, height_mm=None, palette="standard"):
    """The canvas, and each piece with its role and its box in points."""
    with files.drawing():
        canvas = paper.draw(figure, Style(palette=palette), width_mm, height_mm, 72)
        sheet = canvas.figure()
        renderer = FigureCanvasAgg(sheet).get_renderer()
        return canvas, [
            (piece.get_gid().rpartition("-")[0], piece, piece.get_window_extent(renderer))
            for piece in sheet.artists
        ]


def with_role(pieces, wanted):
    return [piece for role, piece, _ in pieces if role == wanted]


@pytest.mark.parametrize(("name", "width_mm"), SIZES)
def test_nothing_is_lost_clipped_or_overlapping(name, width_mm):
    figure = CASES[name]
    canvas, pieces = drawn(figure, width_mm)
    for _, _, box in pieces:
        assert 0 <= box.x0 <= box.x1 <= canvas.width
        assert 0 <= box.y0 <= box.y1 <= canvas.height
    texts = [
        (piece.get_text(), box.padded(-0.5)) for _, piece, box in pieces if piece in canvas.texts
    ]
    for (first, one), (second, other) in itertools.combinations(texts, 2):
        assert not one.overlaps(other), (first, second)
    for role, _, mark in pieces:
        if role in ("interval", "estimate", "arrow", "reference", "no-effect"):
            assert not [text for text, box in texts if box.overlaps(mark)], role

    labels = "".join(piece.get_text() for piece in with_role(pieces, "label"))
    assert labels.replace(" ", "") == "".join(row.label for row in figure.rows).replace(" ", "")
    cells = " ".join(piece.get_text() for piece in with_role(pieces, "cell"))
    given = " ".join(cell for row in figure.rows for cell in row.cells)
    assert re.findall(r"[\d,.]+", cells) == re.findall(r"[\d,.]+", given)
    right_edges = {piece.get_position()[0] for piece in with_role(pieces, "cell")}
    assert len(right_edges) == len(figure.columns)


@pytest.mark.parametrize("width_mm", [85, 175])
def test_marks_read_off_the_axis_and_stand_level_with_their_numbers(width_mm):
    _, pieces = drawn(CASES["six digits"], width_mm)
    ticks = {float(t.get_text()): t.get_position()[0] for t in with_role(pieces, "x-label")}
    last = max(ticks)

    def value(x):
        return math.exp(math.log(last) * (x - ticks[1]) / (ticks[last] - ticks[1]))

    marks = with_role(pieces, "estimate")
    assert [value(mark.get_xdata()[0]) for mark in marks] == pytest.approx([0.8, 0.4, 2.5])
    assert [mark.get_marker() for mark in marks] == ["D", "s", "s"]
    ends = with_role(pieces, "interval")[2].get_xdata()
    assert list(map(value, ends)) == pytest.approx([2.5 / 1.5, 2.5 * 1.5])
    number = next(t for t in with_role(pieces, "cell") if t.get_text().startswith("2.50"))
    assert abs(number.get_position()[1] - marks[2].get_ydata()[0]) < 8


def test_black_and_white_tells_two_series_apart_by_shape_and_shade():
    _, pieces = drawn(CASES["paired"], 175, palette="black-and-white")
    first, second = with_role(pieces, "estimate")[:2]
    assert first.get_marker() != second.get_marker()
    assert first.get_color() != second.get_color()
    assert all(len(set(bytes.fromhex(m.get_color()[1:]))) == 1 for m in (first, second))
    assert sorted(arrow.get_marker() for arrow in with_role(pieces, "arrow")) == ["<", ">"]


def test_a_typed_height_is_kept_or_said_to_be_too_small():
    figure = CASES["six digits"]
    assert drawn(figure, 175, 90)[0].height == pytest.approx(90 * POINTS_PER_MM)
    assert paper.print_warnings(figure, Style(), width_mm=175, height_mm=90) == ()
    tall = replace(figure, rows=figure.rows * 5)
    assert "too small" in paper.print_warnings(tall, Style(), width_mm=175, height_mm=40)[0]


def test_too_many_columns_are_refused_with_a_width_that_works():
    with pytest.raises(InputError, match="do not fit in 85 mm") as refusal:
        drawn(CASES["wide"], 85)
    needed = int(re.search(r"at least (\d+) mm", str(refusal.value))[1])
    assert "for the plot" in drawn(CASES["wide"], needed)[0].warnings[0]


def test_a_heading_is_not_broken_within_a_word_while_there_is_room():
    _, pieces = drawn(CASES["six digits"], 175)
    assert "Chemoradiotherapy" in [piece.get_text() for piece in with_role(pieces, "heading")]
