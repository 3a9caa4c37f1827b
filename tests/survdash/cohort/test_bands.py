"""Which band takes a value on a cut point, and what becomes of a band's name when it moves."""

import numpy as np
import pandas as pd
import pytest

from survdash.cohort.cuts import read_bands
from survdash.cohort.methods_text import design_sentences
from survdash.plan.selection import Cut
from survdash.samples import sample
from survdash.saved.saving import saved_analysis
from survdash.sections.subgroups.levels import read_levels
from survdash.ui.opening import Request, opened
from tests.cohorts import from_sample
from tests.command import analyzed
from tests.survdash.saved.test_format import VETERAN

LUNG = pd.read_csv(VETERAN.with_name("lung.csv"))
BY_AGE = {"columns": ["age"], "cuts": [{"column": "age", "parts": 3}]}


def sizes(cohort):
    return dict(cohort.group.value_counts().items())


@pytest.mark.parametrize("seed", range(30))
def test_bands_closed_on_the_left_divide_patients_as_numpy_does(seed):
    rng = np.random.default_rng(seed)
    values, parts = rng.normal(50, 9, size=10 + seed).round(seed % 7), (2, 4, 8)[seed % 3]
    cut = Cut(column="x", parts=parts, closed="left")
    bands, _ = read_bands(cut, values, np.ones(len(values), dtype=bool), None)
    points = np.unique(np.quantile(values, np.arange(1, parts) / parts))
    expected = np.digitize(values, points, right=False)
    assert pd.factorize(bands.codes)[0].tolist() == pd.factorize(expected)[0].tolist()


def test_under_65_and_65_or_over():
    cut = {"column": "age", "at": [50, 65], "closed": "left"}
    cohort, _ = from_sample("lung", {"grouping": {"columns": ["age"], "cuts": [cut]}})
    expected = pd.cut(LUNG["age"], [0, 50, 65, 200], right=False).value_counts(sort=False)
    assert sizes(cohort) == dict(zip(["< 50", "≥ 50 to < 65", "≥ 65"], expected, strict=True))
    assert design_sentences(cohort)[0].endswith("went to the upper group.")


def test_the_command_and_subgroups_can_close_a_band_on_the_left():
    young = int((LUNG["age"] < 65).sum())
    result = analyzed(VETERAN.with_name("lung.csv"), "--cut", "age=<65", "--reference", ">=65")
    assert {g["label"]: g["n"] for g in result["groups"]} == {"< 65": young, "≥ 65": 228 - young}
    variable = {"column": "age", "at": [65], "closed": "left"}
    cohort, plan = from_sample("lung", {"subgroups.variables": [variable]})
    levels = read_levels(cohort, plan.subgroups.variables[0], cohort.labels)
    assert (levels.values == "< 65").sum() == young


def arranged(grouping, arrangement):
    """As on screen: the groups are shown, and then named by their labels."""
    lung = sample("lung")
    plan = lung.plan.changed("grouping", grouping)
    current = opened(Request("lung.csv", lung.read_bytes(), plan), None)
    current.plan = plan.changed("grouping", grouping | arrangement(*current.cohort().labels))
    current.cohort()
    return current


def test_names_order_and_reference_follow_tertiles_that_move():
    def arrangement(low, middle, high):
        return {"renames": [{"group": low, "name": "Young"}], "order": [high], "reference": middle}

    current = arranged(BY_AGE, arrangement)
    before = current.cohort().labels
    current.plan = current.plan.changed("selection.filters", ["age<70"])
    cohort, ages = current.cohort(), LUNG["age"][LUNG["age"] < 70]
    low, high = ages.quantile([1 / 3, 2 / 3])
    assert cohort.labels == (f"> {high:g}", "Young", f"> {low:g} to ≤ {high:g}") != before
    assert cohort.reference == cohort.labels[2]
    assert sizes(cohort)["Young"] == (ages <= low).sum()
    assert f"The group '≤ {low:g}' is shown as 'Young'." in design_sentences(cohort)
    assert not cohort.notices


def test_crossed_and_merged_bands_follow_an_edited_cut_point():
    def arrangement(*_):
        return {"renames": [{"group": "> 60, Male", "name": "> 60, Female"}]}

    grouping = {"columns": ["age", "sex"], "cuts": [{"column": "age", "at": [60]}]}
    current = arranged(grouping, arrangement)
    current.plan = current.plan.changed("grouping.cuts", [{"column": "age", "at": [70]}])
    assert len(current.cohort().labels) == 3
    assert sizes(current.cohort())["> 70, Female"] == (LUNG["age"] > 70).sum()


def test_a_saved_analysis_names_a_band_by_its_place():
    cohort, plan = from_sample("lung", {"grouping": BY_AGE})
    plan = plan.changed("grouping.reference", cohort.labels[2])
    assert saved_analysis(cohort.table, plan, cohort).plan.grouping.reference == "band 3 of 3"


def test_a_place_that_ties_have_closed_gives_way_with_a_notice():
    choices = {"grouping": BY_AGE | {"reference": "band 3 of 3"}, "selection.filters": ["age=60"]}
    cohort, _ = from_sample("lung", choices)
    assert "so the reference is '≤ 60'" in " ".join(cohort.notices)
