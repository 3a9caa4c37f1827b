"""A cohort whose groups are renamed is the one that would be built afresh."""

import pandas as pd
import pytest

from survdash.cohort.build import build_cohort
from survdash.cohort.methods_text import design_sentences
from survdash.cohort.renaming import renamed
from survdash.sections.blocks.section import ResultTable
from survdash.sections.report import ANALYSES
from tests.cohorts import from_sample, with_choices
from tests.survdash.sections.test_every_analysis import TIMES, readable_text, study

COHORTS = {
    "plain": study,
    "entry and counts": lambda: study(entry=[max(t - 4, 0) for t in TIMES], count=[3, 1, 2, 0, 1]),
    "pooled": lambda: study(choices={"parametric.pooled": True}),
    "bounds": lambda: from_sample("bcdeter"),
}


def renaming(names):
    return {"grouping.renames": [{"group": old, "name": new} for old, new in names.items()]}


def everything(cohort, plan):
    sections = [one.build(cohort, plan) for one in ANALYSES if one.applies(cohort, plan)]
    tables = [b.values for one in sections for b in one.blocks if isinstance(b, ResultTable)]
    return [list(readable_text(section)) for section in sections], tables


@pytest.mark.parametrize("name", COHORTS)
def test_every_analysis_follows_when_two_groups_swap_names(name):
    cohort, plan = COHORTS[name]()
    before, _ = everything(cohort, plan)
    first, second = cohort.labels
    swap = renaming({first: second, second: first})
    plan = with_choices(plan, swap | {"grouping.order": (second, first)})
    found, afresh = renamed(cohort, cohort.table, plan), build_cohort(cohort.table, plan)
    assert found.labels == (second, first)
    assert (found.notices, design_sentences(found), found.plan) == (
        afresh.notices,
        design_sentences(afresh),
        afresh.plan,
    )
    (texts, tables), (expected_texts, expected) = everything(found, plan), everything(afresh, plan)
    assert texts == expected_texts != before
    for values, expected_values in zip(tables, expected, strict=True):
        pd.testing.assert_frame_equal(values, expected_values, check_exact=True)


@pytest.mark.parametrize(
    "choices",
    [
        renaming({"A": "B"}),
        renaming({"Z": "Y"}),
        {"grouping.order": ("B", "A")},
        {"grouping.reference": "Z"},
        {"grouping.columns": ("site",)},
        {"columns.time": "absent"},
        renaming({"A": "New"}) | {"timescale.horizon": 20},
    ],
)
def test_any_other_change_needs_a_new_cohort(choices):
    cohort, plan = study()
    assert renamed(cohort, cohort.table, with_choices(plan, choices)) is None


def test_a_notice_about_a_name_does_not_outlive_it():
    cohort, plan = study(choices=renaming({"Z": "Y"}))
    assert renamed(cohort, cohort.table, with_choices(plan, renaming({}))) is None
