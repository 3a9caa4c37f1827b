"""Whatever the catalogue lists has all that the pages and the saved file ask of it."""

from typing import get_args

import pytest

from survdash.plan.report import AnalysisKey
from survdash.sections.catalogue import ANALYSES
from survdash.sections.pages import PAGES
from survdash.ui.analysis_page import controls_of
from tests.cohorts import from_sample


def test_a_saved_file_can_name_just_the_listed_analyses():
    assert sorted(get_args(AnalysisKey)) == sorted(analysis.key for analysis in ANALYSES)


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.key)
def test_an_analysis_has_a_page_controls_and_samples_that_meet_its_needs(analysis):
    assert analysis.page in PAGES
    assert callable(controls_of(analysis).draw_choices)
    offered = [need for need in analysis.needs if need.sample]
    assert [need.what for need in offered if not need.met(*from_sample(need.sample))] == []


@pytest.mark.parametrize(
    ("sample", "choices", "ruled_out"),
    [
        ("aml", {}, {"competing-risks", "subgroups"}),
        (
            "aml",
            {"grouping": {}},
            {"competing-risks", "subgroups", "test", "proportionality", "parametric-groups"}
            | {"cox", "cox-curves", "cox-checks"},
        ),
    ],
)
def test_what_does_not_apply(sample, choices, ruled_out):
    study = from_sample(sample, choices)
    assert {one.key for one in ANALYSES if not one.applies(*study)} == ruled_out
