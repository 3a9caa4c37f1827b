import pytest

from survdash.sections.blocks.forest import Forest
from survdash.sections.subgroups import subgroups_section
from tests.cohorts import from_csv, from_sample, notes, sentences, shown_rows, table
from tests.survengine.test_subgroups import REFERENCE, rows_of
from tests.tolerances import OPTIMISED


def by(*variables):
    return {"subgroups.variables": [{"column": v} if isinstance(v, str) else v for v in variables]}


def section(name, choices=None):
    return subgroups_section(*from_sample(name, choices))


def forest(found):
    return next(block for block in found.blocks if isinstance(block, Forest))


def test_the_veterans_trial_as_in_r():
    found = section("veteran", by("age", "prior_therapy") | {"methods.conf_level": 0.9})
    ratios = REFERENCE["veteran"]["efron"]["ratios"]
    values = table(found, "subgroups").values
    expected = [row[6] for row in (ratios[0], *ratios[5:])]
    assert values["conf_high"].tolist() == pytest.approx(expected, rel=OPTIMISED)
    rows = forest(found).rows
    labels = ["Overall", "age", "≤ 62", "> 62", "prior_therapy", "No", "Yes"]
    assert [row.label for row in rows] == labels
    assert forest(found).columns[:2] == ("Test", "Standard")
    assert rows[0].cells[:2] == ("64/68", "64/69")
    assert [row[-1] for row in shown_rows(found, "subgroups")] == ["", "0.32", "", "0.13", ""]
    assert "age or prior_therapy (smallest interaction p = 0.13)" in sentences(found)
    assert "age at the median (62)" in forest(found).caption
    assert "about 10% of the time" in notes(found)
    assert "age at the median (62)" in " ".join(found.methods)


def test_typed_cut_points_and_an_empty_band():
    found = section("veteran", by({"column": "age", "at": (65, 100)}))
    assert [row[1] for row in shown_rows(found, "subgroups")][1:] == [
        "≤ 65",
        "> 65 to ≤ 100",
        "> 100",
    ]
    assert shown_rows(found, "subgroups")[-1][2:5] == ["0/0", "0/0", "no patients"]


def test_missing_values_are_counted_for_each_variable():
    found = section("lung", by("ecog", "meal_calories"))
    assert table(found, "interactions").values["n_missing"].tolist() == [1, 47]
    assert "meal_calories (47 missing)" in [row.label for row in forest(found).rows]
    assert "1 for ecog (row 15); 47 for meal_calories (rows 4, 6," in notes(found)
    assert "ecog 3: only one of the two groups has patients" in notes(found)


def test_an_interaction_is_called_exploratory():
    choices = {"columns.time": "time", "columns.event": "event", "grouping.columns": ("arm",)}
    text = rows_of("lopsided").to_csv(index=False)
    found = subgroups_section(*from_csv(text, choices | by("site")))
    assert "site (interaction p = 0.024), an exploratory finding" in sentences(found)
    assert shown_rows(found, "subgroups")[-1][4] == "not estimable"
    assert "is rough" in notes(found)


def test_with_more_groups_the_median_is_that_of_the_two_compared():
    groups = {"grouping.order": (), "grouping.columns": ("cell_type",)}
    cohort, plan = from_sample("veteran", groups | by("age") | {"subgroups.compared": "Squamous"})
    found = subgroups_section(cohort, plan)
    pair = cohort.table.frame.query("cell_type in ('Squamous', @cohort.reference)")
    assert f"the median ({pair['age'].median():g})" in forest(found).caption
    assert f"{len(pair)} of 137 patients" in notes(found)
    assert "Squamous against" in sentences(found)


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        ("gone", "no column 'gone'"),
        ("days", "part of the outcome"),
        ({"column": "age", "kind": "category"}, "at most 20 subgroups"),
        ({"column": "cell_type", "kind": "number"}, "holds no numbers"),
    ],
)
def test_an_unusable_column_does_not_hide_the_others(variable, message):
    found = section("veteran", by(variable, "prior_therapy"))
    assert message in notes(found)
    assert len(shown_rows(found, "subgroups")) == 3


def test_before_any_choice_it_gives_the_overall_ratio():
    assert "was 2.50 (95% CI 0.92 to 6.81)" in sentences(section("aml"))
