"""The topics "Check the model" and "Predicted curves"."""

import numpy as np
import pytest

from survdash.sections.blocks.chart import Marks
from survdash.sections.cox.checks import checks_section
from survdash.sections.cox.checks_residuals import MOST_POINTS
from survdash.sections.cox.predicted import predicted_section
from survdash.sections.cox.predicted_values import scenario
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, table
from tests.survengine.test_cox_checks import REFERENCE, assert_fitted, rows_of

VETERAN = REFERENCE["veteran"]
ADJUSTED = {"cox.covariates": [{"column": "cell_type"}, {"column": "karnofsky", "per": 10}]}
BY_ARM = {"cox.covariates": [{"column": "arm"}]}
SEPARATED = "time,status,arm\n1,1,A\n2,1,A\n3,1,A\n4,1,B\n5,1,B\n6,1,B\n"


def held(**values):
    return [{"covariate": name, "value": value} for name, value in values.items()]


def test_a_failed_test_names_the_covariates_and_points_to_the_restricted_mean():
    section = checks_section(*from_sample("veteran", ADJUSTED))
    values = table(section, "proportional-hazards").values
    assert_fitted(values["statistic"], VETERAN["chisq"])
    assert_fitted(values["p_value"], VETERAN["p_value"])
    assert "for cell_type (p = 0.002) and karnofsky (p < 0.001)" in sentences(section)
    assert "Compare groups, Size of the effect" in notes(section)
    schoenfeld, martingale = charts(section)
    assert "karnofsky, per 10" in schoenfeld.title
    assert martingale.layers[1].x.max() == 99
    assert table(section, "schoenfeld-residuals").detail
    assert table(section, "martingale-residuals").detail


@pytest.mark.parametrize("transform", ["km", "rank", "identity", "log"])
def test_a_passed_test_claims_no_proof(transform):
    section = checks_section(*from_sample("aml", {"cox_checks.transform": transform}))
    assert "no clear evidence against" in sentences(section)
    assert "restricted mean" not in notes(section)
    (chart,) = charts(section)
    assert len(chart.x.ticks) > 3
    assert chart.x.low <= chart.layers[1].x.min() < chart.layers[1].x.max() <= chart.x.high


def test_residuals_carry_the_spreadsheet_rows_of_the_patients_in_the_model():
    cohort, plan = from_sample("lung", {"cox.covariates": [{"column": "weight_loss_lb"}]})
    section = checks_section(cohort, plan)
    assert "14 of the 228" in notes(section)
    for name in ("schoenfeld-residuals", "martingale-residuals"):
        values = table(section, name).values
        assert (
            cohort.table.frame["days"][values["row"]].astype(float) == values["time"].values
        ).all()


def test_many_points_are_sampled_and_the_caption_says_so():
    rng = np.random.default_rng(1)
    rows = "".join(f"{t:.4f},1,{'AB'[i % 2]}\n" for i, t in enumerate(rng.exponential(9, 2000)))
    (chart,) = charts(checks_section(*from_csv(f"time,status,arm\n{rows}", BY_ARM)))
    assert [len(layer.x) for layer in chart.layers if isinstance(layer, Marks)] == [MOST_POINTS]
    assert "of 2,000 points are drawn" in chart.caption


@pytest.mark.parametrize("build", [checks_section, predicted_section])
def test_separation_draws_nothing_and_says_why(build):
    section = build(*from_csv(SEPARATED, BY_ARM))
    assert not charts(section)
    assert "No hazard ratio can be estimated" in notes(section)


def test_stated_values_are_in_the_files_units_and_match_r():
    choices = ADJUSTED | {
        "cox_curves.by": "karnofsky",
        "cox_curves.by_values": (60, 80),
        "cox_curves.held": held(cell_type="Squamous", treatment="Standard"),
    }
    section = predicted_section(*from_sample("veteran", choices))
    values = table(section, "predicted-survival").values
    assert_fitted(values.query("time == 200")["estimate"], VETERAN["at_200"])
    assert_fitted(table(section, "predicted-medians").values.iloc[:, 1:], VETERAN["median"])
    assert "cell_type = Squamous" in charts(section)[0].caption
    assert "outside" not in notes(section)


def test_by_default_each_group_has_a_curve_at_typical_values():
    cohort, plan = from_sample("veteran", ADJUSTED | {"grouping.reference": "Test"})
    (chart,) = charts(predicted_section(cohort, plan))
    assert [(entry.colour, entry.label) for entry in chart.legend] == list(enumerate(cohort.labels))
    assert "karnofsky = 60 (median)" in chart.caption
    assert scenario(cohort, plan.changed("cox_curves.by", "karnofsky")).values == (40, 60, 75)


def test_outside_values_are_named_and_stale_ones_give_way():
    choices = ADJUSTED | {"cox_curves.held": held(karnofsky=150, cell_type="Gone")}
    section = predicted_section(*from_sample("veteran", choices))
    assert notes(section).count("outside the data") == 1
    assert "karnofsky = 150 lies outside the data (10 to 99)" in notes(section)
    assert "(reference)" in charts(section)[0].caption


def test_each_stratum_has_its_own_curve():
    covariates = [{"column": name, "kind": "number"} for name in ("age", "treated")]
    choices = {
        "cox.groups": False,
        "cox.covariates": [*covariates, {"column": "stage"}],
        "cox.strata": ["site"],
        "cox_curves.by": "site",
        "cox_curves.held": held(age=67, treated=1, stage="b"),
        "time_axis.end": 9,
        "time_axis.tick_spacing": 1,
    }
    section = predicted_section(*from_csv(rows_of("strata").to_csv(index=False), choices))
    values = table(section, "predicted-survival").values.query("time in (2, 5, 9)")
    assert values["curve"].tolist() == ["site = x"] * 3 + ["site = y"] * 3
    assert_fitted(values["conf_low"], REFERENCE["strata"]["efron"]["curves"]["log"]["conf_low"])
