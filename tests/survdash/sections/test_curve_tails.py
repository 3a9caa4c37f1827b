"""Of 40 patients, 35 die at 1, then one at 2, 3+, 4, 5+ and 6+. Three are left after 3."""

import numpy as np
import pytest

from survdash.sections.blocks.chart import Band, Line, Marks
from survdash.sections.curves import curves_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences

TEXT = "time,status\n" + "1,1\n" * 35 + "2,1\n3,0\n4,1\n5,0\n6,0\n"


def section(text=TEXT, **choices):
    return curves_section(*from_csv(text, {f"curves.{k}": v for k, v in choices.items()}))


def drawn(kind, **choices):
    layers = charts(section(median_guides=False, **choices))[0].layers
    return [layer for layer in layers if isinstance(layer, kind)]


def test_a_cut_takes_the_band_and_the_marks_with_it():
    (line,), (band,), (marks,) = (drawn(kind, tail="cut") for kind in (Line, Band, Marks))
    assert line.x.tolist() == band.x.tolist() == [0, 1, 2, 3]
    assert line.y == pytest.approx([1, 5 / 40, 4 / 40, 4 / 40])
    assert marks.x.tolist() == [3]
    assert "Curves stop once fewer than 10%" in charts(section(tail="cut"))[0].caption


def test_a_dashed_tail_joins_its_curve_and_keeps_its_band_and_marks():
    solid, dashed = drawn(Line, tail="dash")
    assert (solid.dash, solid.x[-1], dashed.dash) == ("solid", 3, "dash")
    assert dashed.x.tolist() == drawn(Band, tail="dash")[1].x.tolist() == [3, 4, 6]
    assert dashed.y == pytest.approx([0.1, 0.2 / 3, 0.2 / 3])
    assert drawn(Marks, tail="dash")[0].x.tolist() == [3, 5, 6]
    assert "Curves are dashed once" in charts(section(tail="dash"))[0].caption


def test_a_cut_also_ends_models_and_overlays():
    lines = drawn(Line, tail="cut", estimator="weibull", overlays=["kaplan-meier"])
    assert [line.x[-1] for line in lines] == [3, 3]


def test_a_median_in_a_cut_tail_has_no_guide():
    text = "time,status\n" + "1,0\n" * 38 + "2,1\n3,1\n"
    for tail, guided in (("keep", True), ("cut", False)):
        assert ("guides" in charts(section(text, tail=tail))[0].caption) == guided


@pytest.mark.parametrize(
    ("choices", "effect"),
    [
        ({}, "lower the estimate by 3.3 percentage points"),
        ({"view": "incidence"}, "raise the estimate by 3.3 percentage points"),
        ({"estimator": "nelson-aalen"}, "raise the cumulative hazard by 0.33"),
    ],
)
def test_the_weight_of_one_more_event_is_said(choices, effect):
    said = f"after time 3 (3 patients). One more event there would {effect}."
    assert said in sentences(section(**choices))


def test_a_ribbon_of_censor_marks_is_left_out_unless_asked_for():
    text = "time,status\n" + "".join(f"{t},{int(t % 5 == 0)}\n" for t in np.arange(1, 1001))
    for asked, marked in ((None, False), (True, True), (False, False)):
        chart = charts(section(text, censor_marks=asked))[0]
        assert any(isinstance(layer, Marks) for layer in chart.layers) == marked
        assert ("too many to mark" in chart.caption) == (asked is None)


def test_the_tail_is_dotted_where_dashes_mean_something_else():
    for choice in ({"style.palette": "black-and-white"}, {"curves.overlays": ["weibull"]}):
        chart = charts(curves_section(*from_csv(TEXT, choice | {"curves.tail": "dash"})))[0]
        lines = [layer for layer in chart.layers if isinstance(layer, Line)]
        assert (lines[1].x[0], lines[1].dash) == (3, "dot")
        assert "are dotted once" in chart.caption


def test_dotted_tails_among_dotted_groups_are_advised_against():
    choices = {"style.palette": "black-and-white", "curves.tail": "dash"}
    assert "Cut the tail" in notes(curves_section(*from_sample("bmt", choices)))
    assert "Cut the tail" not in notes(curves_section(*from_sample("lung", choices)))
