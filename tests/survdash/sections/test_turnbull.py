import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from survdash.errors import InputError
from survdash.render.json_result import result_json
from survdash.sections.blocks.chart import Band, Line
from survdash.sections.turnbull import turnbull_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.survengine.test_turnbull import R
from tests.tolerances import OPTIMISED

BOUNDS = {"columns.lower": "lower", "columns.upper": "upper"}
# A quarter each in (1, 2], at 3, in (4, 6] and after 8.
QUARTERS = "lower,upper\n1,2\n3,3\n4,6\n8,\n"


def section_of(text, choices=None):
    return turnbull_section(*from_csv(text, BOUNDS | (choices or {})))


def test_the_sample_agrees_with_r():
    section = turnbull_section(*from_sample("bcdeter", {"curves.report_times": (12, 36)}))
    expected = [
        R[arm]["em"]["survival"][month - 1]
        for arm in ("radiotherapy", "chemotherapy")
        for month in (12, 36)
    ]
    values = table(section, "survival-at-times").values
    assert_allclose(values["estimate"], expected, atol=OPTIMISED)
    assert "between 38 and 40 months for Radiotherapy and between 19 and 20" in sentences(section)
    assert "no risk table or log-rank test" in notes(section)


def test_json_has_no_median_where_it_is_undetermined():
    cohort, plan = from_sample("bcdeter")
    result = json.loads(result_json(cohort, [turnbull_section(cohort, plan)], [], {}, None))
    keys = ("label", "n", "events", "median", "median_earliest", "median_latest")
    assert [result["groups"][0][key] for key in keys] == ["Radiotherapy", 46, 21, None, 38, 40]
    assert result["logrank"] is None


def test_the_line_breaks_at_each_box_and_ends_with_follow_up():
    (chart,) = charts(section_of(QUARTERS))
    (line,) = (layer for layer in chart.layers if isinstance(layer, Line) and not layer.guide)
    (boxes,) = (layer for layer in chart.layers if isinstance(layer, Band))
    assert line.x.tolist() == boxes.x.tolist() == [0, 1, 2, 3, 4, 6, 8]
    assert_allclose(line.y, [1, np.nan, 0.75, 0.5, np.nan, 0.25, 0.25])
    assert_allclose(boxes.high - boxes.low, [0, 0.25, 0, 0, 0.25, 0, 0])
    assert "not confidence intervals" in chart.caption


@pytest.mark.parametrize(
    ("view", "cells"),
    [
        ("survival", ["between 75.0% and 100.0%", "25.0%", "not estimable"]),
        ("incidence", ["between 0.0% and 25.0%", "75.0%", "not estimable"]),
    ],
)
def test_chosen_times(view, cells):
    section = section_of(QUARTERS, {"curves.view": view, "curves.report_times": (1.5, 7, 9)})
    assert [row[-1] for row in shown_rows(section, f"{view}-at-times")] == cells
    when = [row[1] for row in shown_rows(section, f"{view}-estimates")]
    assert when == ["after 1, by 2", "at 3", "after 4, by 6", "after 8"]


def test_a_median_that_is_exact_or_not_reached():
    assert (
        section_of(QUARTERS, {"methods.quantile_rule": "first"}).summary["groups"][0]["median"] == 3
    )
    assert "was not reached" in sentences(section_of("lower,upper\n1,2\n3,\n4,\n"))


def test_an_overlaid_model_is_drawn_and_tabulated():
    # One of two has had the event by 2, so the exponential curve passes through 1/2 there.
    choices = {"curves.overlays": ("exponential",), "curves.report_times": (4,)}
    section = section_of("lower,upper\n0,2\n2,\n", choices | {"curves.view": "incidence"})
    row = table(section, "incidence-at-times").values.iloc[0]
    assert row["exponential"] == pytest.approx(0.75, abs=OPTIMISED)
    assert row["exponential_conf_low"] < 0.75 < row["exponential_conf_high"]
    assert shown_rows(section, "incidence-at-times")[0][-1].endswith("extrapolated")
    (model,) = (line for line in charts(section)[0].layers if line.name.endswith("exponential"))
    assert_allclose(model.y, 1 - 0.5 ** (model.x / 2), atol=OPTIMISED)


def test_choices_that_need_exact_times_are_explained():
    choices = {"curves.view": "cumulative-hazard", "curves.estimator": "nelson-aalen"}
    said = notes(section_of(QUARTERS, choices))
    assert "no hazard view" in said
    assert "Nelson-Aalen needs exact times" in said
    with pytest.raises(InputError, match="no estimator 'spline'"):
        section_of(QUARTERS, {"curves.overlays": ("spline",)})
