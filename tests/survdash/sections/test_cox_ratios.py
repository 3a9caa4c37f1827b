import json
import math
from pathlib import Path

import numpy as np
import pytest

from survdash.errors import InputError
from survdash.sections.cox import cox_section
from survdash.sections.curves import curves_section
from survdash.sections.shared.cox.columns import suggestion
from survdash.sections.shared.cox.model import adjusted_model
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.tolerances import OPTIMISED

R = json.loads((Path(__file__).parents[2] / "reference" / "cox_page.json").read_text())
LUNG = {
    "cox.covariates": [
        {"column": "age", "per": 10},
        {"column": "ecog", "reference": "1"},
        {"column": "weight_loss_lb"},
    ]
}
STRATIFIED = {"cox.strata": ["institution"], "methods.ties": "breslow", "methods.conf_level": 0.9}
TIMES = range(1, 41)


def covariates(*names):
    return {"cox.covariates": [{"column": name} for name in names]}


def study(choices, *, time=TIMES, status=None, **columns):
    """Everyone has the event unless `status` says otherwise."""
    cells = {"time": time, "status": status or [1] * len(time), **columns}
    lines = [cells, *zip(*cells.values(), strict=True)]
    text = "\n".join(",".join(map(str, line)) for line in lines)
    read = {"columns.time": "time", "columns.event": "status", "columns.event_values": ["1"]}
    return from_csv(text, read | {"cox.groups": False} | choices)


@pytest.mark.parametrize(("case", "choices"), [("plain", {}), ("stratified", STRATIFIED)])
def test_both_columns_agree_with_r_on_the_same_complete_cases(case, choices):
    cohort, plan = from_sample("lung", LUNG | choices)
    section, expected = cox_section(cohort, plan), R[case]
    values = table(section, "hazard-ratios").values
    for prefix in ("unadjusted", "adjusted"):
        names = [f"{prefix}_{n}" for n in ("hazard_ratio", "conf_low", "conf_high", "p_value")]
        found = values.loc[~values["reference"], names]
        np.testing.assert_allclose(found, expected[prefix], rtol=OPTIMISED)
    ecog = values[values["covariate"] == "ecog"]
    assert ecog["level"].tolist() == ["1", "0", "2", "3"]
    assert ecog["n"].tolist() == expected["grade_n"]
    assert ecog["events"].tolist() == expected["grade_events"]
    tests = table(section, "cox-tests").values
    np.testing.assert_allclose(tests["statistic"], expected["tests"], rtol=OPTIMISED)
    assert f"Concordance is {expected['concordance']:.3f}" in table(section, "cox-tests").footnote
    assert table(section, "cox-rows-left-out").values["row"].tolist() == expected["left_out"]
    assert f"{len(expected['left_out'])} of the 228 patients are left out" in notes(section)


def test_the_words_and_the_figure_of_an_adjusted_model():
    section = cox_section(*from_sample("lung", LUNG))
    assert sentences(section) == (
        "Adjusted for age, ecog and weight_loss_lb, the hazard ratio for sex, Female against "
        "Male, was 0.56 (95% CI 0.40 to 0.79; p < 0.001). Unadjusted, it was 0.59 (95% CI 0.42 "
        "to 0.83; p = 0.002)."
    )
    forest = section.blocks[0]
    age = next(row for row in forest.rows if row.label == "age, per 10")
    assert age.cells == ("151 / 213", "1.25 (1.03 to 1.51)\n1.14 (0.94 to 1.38)")
    assert [e.value for e in age.estimates] == pytest.approx([1.245988, 1.140018], rel=OPTIMISED)
    assert "the same 213 patients (151 events)" in forest.caption
    assert shown_rows(section, "hazard-ratios")[-1][5] == "0.991 (0.978 to 1.004)"
    assert "'ecog' look like codes" in notes(section)
    assert "ecog = 3 (1 event)" in notes(section)
    assert "age (per 10), ecog (reference 1)" in section.methods[0]


def test_it_opens_on_the_groups_and_follows_their_reference():
    section = cox_section(*from_sample("aml"))
    assert shown_rows(section, "hazard-ratios") == [
        ["arm: Maintained", "11", "7", "1 (reference)", ""],
        ["arm: Nonmaintained", "12", "11", "2.50 (0.92 to 6.81)", "0.074"],
    ]
    assert [row[1] for row in shown_rows(section, "cox-tests")] == ["3.38", "3.20", "3.42"]
    turned = cox_section(*from_sample("aml", {"grouping.reference": "Nonmaintained"}))
    assert "was 0.40 (95% CI 0.15 to 1.09" in sentences(turned)


def test_without_groups_it_invites_a_choice():
    section = cox_section(*from_sample("lung", {"grouping": {}}))
    assert [(b.kind, b.text[:29]) for b in section.blocks] == [
        ("hint", "Choose one or more covariates")
    ]


def test_a_grouping_column_that_is_also_named_enters_once():
    model = adjusted_model(*from_sample("lung", covariates("sex", "age", "age")))
    assert [term.name for term in model.terms] == ["sex", "age"]


def test_a_change_of_look_does_not_refit():
    cohort, plan = from_sample("lung", LUNG)
    restyled = plan.changed("style.percent", False).changed("methods.conf_type", "plain")
    assert adjusted_model(cohort, restyled) is adjusted_model(cohort, plan)


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("ecog", ("category", True)),
        ("institution", ("category", True)),
        ("sex", ("category", False)),
        ("age", ("number", False)),
        ("karnofsky_physician", ("number", False)),
    ],
)
def test_suggested_kinds(column, expected):
    assert suggestion(from_sample("lung")[0], column) == expected


def test_codes_can_be_taken_as_a_number():
    choices = {"cox.covariates": [{"column": "ecog", "kind": "number"}]}
    section = cox_section(*from_sample("lung", choices))
    assert shown_rows(section, "hazard-ratios")[-1][0] == "ecog, per 1"
    assert "codes" not in notes(section)


def test_unreadable_and_missing_cells_are_listed_by_spreadsheet_row():
    crp = ["<5", "", *(7 * t % 41 for t in TIMES[2:])]
    section = cox_section(*study(covariates("crp"), crp=crp))
    assert shown_rows(section, "cox-rows-left-out") == [
        ["2", "'crp' is not a number"],
        ["3", "'crp' is missing"],
    ]


def test_counts_equal_repeated_rows_and_a_count_of_0_keeps_no_category():
    choices = covariates("x") | {"columns.count": "n"}
    counted = study(choices, time=[1, 1, 2, 2, 3, 4], x="babaac", n=[2, 1, 1, 1, 1, 0])
    values = table(cox_section(*counted), "hazard-ratios").values
    assert values["n"].tolist() == [3, 3]
    assert values["unadjusted_hazard_ratio"][1] == pytest.approx(2.390081, rel=OPTIMISED)


def test_separation_prints_no_ratio():
    section = cox_section(*study(covariates("x"), time=range(1, 7), x="bbbaaa"))
    assert shown_rows(section, "hazard-ratios")[1][3] == "not estimable"
    assert shown_rows(section, "cox-tests")[0][3] == "0.014"
    assert not sentences(section)
    assert "No hazard ratio can be estimated for x" in notes(section)
    assert not any(row.drawn for row in section.blocks[0].rows)


def test_redundant_and_constant_columns_are_named_and_spare_the_rest():
    columns = {"x": [1, 0, 1, 0, 0, 1], "y": [0, 1, 0, 1, 1, 0], "z": ["same"] * 6, "w": [2.5] * 6}
    section = cox_section(*study(covariates(*columns), time=range(1, 7), **columns))
    values = table(section, "hazard-ratios").values.set_index(["covariate", "level"])
    assert values["adjusted_coef"]["x", "1"] == pytest.approx(-0.194950, abs=OPTIMISED)
    assert math.isnan(values["adjusted_hazard_ratio"]["y", "1"])
    assert "redundant: y" in notes(section)
    assert "z: same and w: the value is constant" in notes(section)


def test_a_reference_without_events_asks_for_another():
    x, status = "abcb" * 10, [0, 1, 1, 1] * 10
    assert "Choose a reference level that has events" in notes(
        cox_section(*study(covariates("x"), status=status, x=x))
    )


def test_a_badly_chosen_step_is_explained():
    tiny = [(t + 9 * (t % 3)) / 10_000 for t in TIMES]
    section = cox_section(*study(covariates("x"), x=tiny))
    assert shown_rows(section, "hazard-ratios")[0][3] == "too extreme to show"
    assert "try a rise of 0.001" in notes(section)
    calories = cox_section(*from_sample("lung", covariates("meal_calories")))
    assert "try a rise of 100" in notes(calories)


@pytest.mark.parametrize(("last", "flagged"), [(999, True), (-9, True), (99, False)])
def test_a_likely_code_for_unknown_is_pointed_out(last, flagged):
    age = [*(45 + 7 * t % 41 for t in TIMES[1:]), last]
    section = cox_section(*study({"cox.covariates": [{"column": "age", "per": 10}]}, age=age))
    assert ("in 1 row of the file, which looks like a code" in notes(section)) == flagged


def test_an_absent_reference_is_replaced_openly():
    choices = {"cox.covariates": [{"column": "ecog", "reference": "7"}]}
    assert "'0' is the reference instead" in notes(cox_section(*from_sample("lung", choices)))


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        (covariates("stage"), "no column 'stage'"),
        (covariates("x") | {"cox.strata": ["centre"]}, "no column 'centre'"),
        (covariates("code"), "'code' has 300 different values"),
        (covariates("x") | {"cox.strata": ["code"]}, "a stratum of its own"),
        (covariates("x") | {"cox.strata": ["x"]}, "both a covariate and a stratum"),
        (covariates("time"), "part of the outcome"),
    ],
)
def test_columns_that_cannot_be_used(choices, message):
    rows = range(1, 301)
    with pytest.raises(InputError, match=message):
        cox_section(*study(choices, time=rows, x="ab" * 150, code=[f"P{i}" for i in rows]))


def test_the_survival_figure_shows_the_ratio_on_request():
    cohort, plan = from_sample("aml", {"methods.ties": "breslow"})
    assert "Hazard ratio" not in " ".join(charts(curves_section(cohort, plan))[0].remarks)
    section = curves_section(cohort, plan.changed("curves.hazard_ratio", True))
    assert charts(section)[0].remarks[:2] == (
        "Hazard ratio (95% CI) vs Maintained",
        "Nonmaintained: 2.47 (0.91 to 6.74)",
    )
    assert "Breslow" in section.methods[-1]


def test_the_ratio_on_the_figure_has_the_strata_of_the_test():
    choices = {
        "curves.hazard_ratio": True,
        "compare.strata": ["pair"],
        "grouping.reference": "6-MP",
    }
    (chart,) = charts(curves_section(*from_sample("drug6mp", choices)))
    # In 18 of the 21 pairs the patient on placebo relapsed first, and in 3 the other.
    assert chart.remarks[1].startswith(f"Placebo: {18 / 3:.2f} (")
    assert "stratified by pair" in chart.caption


def test_competing_events_are_said_to_be_censored():
    choices = {"columns.competing_values": ["2"], "curves.view": "incidence"} | covariates("x")
    cohort, plan = study(choices, status=[1, 2, 0, 1, 1] * 8, x="ab" * 20)
    curves = curves_section(cohort, plan)
    assert "8 patients had a competing event ('status = 2')" in notes(curves)
    assert "1 − survival overstates the risk" in notes(curves)
    assert charts(curves)[0].y.title.startswith("1 − survival")
    assert "cause-specific" in notes(cox_section(cohort, plan))
    assert "competing" not in notes(curves_section(*from_sample("aml")))
