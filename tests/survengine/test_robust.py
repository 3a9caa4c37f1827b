"""Subjects, case weights and clusters against R: see tests/reference/robust.R."""

import io
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import survengine as se
from tests.survengine.studies import assert_columns, assert_printed
from tests.tolerances import EXACT, OPTIMISED

ROOT = Path(__file__).parents[2]
R = json.loads((ROOT / "tests/reference/robust.json").read_text(encoding="utf-8"))
RANDOM = [name for name in R if name.startswith("random")]
LUNG = pd.read_csv(ROOT / "datasets/lung.csv")
DATA_COLUMNS = ("time", "event", "entry", "weight", "subject", "case_weight")


def data_of(table):
    return se.SurvivalData(**{key: table[key] for key in DATA_COLUMNS if key in table})


def assert_same(actual, expected):
    assert_allclose(np.ravel(actual), np.ravel(expected), rtol=OPTIMISED, atol=OPTIMISED**2)


def from_r(rscript, name):
    script = f"write.csv(survival::{name}, row.names = FALSE)"
    done = subprocess.run([rscript, "-e", script], capture_output=True, text=True, check=True)
    return pd.read_csv(io.StringIO(done.stdout))


def test_heart_counts_patients_and_takes_transplant_as_time_dependent(rscript):
    heart = from_r(rscript, "heart")
    data = se.SurvivalData(heart["stop"], heart["event"], heart["start"], subject=heart["id"])
    fit = se.fit_cox(data, heart, terms=["transplant", "age", "surgery"])
    assert (len(data), fit.n, fit.n_events, fit.robust) == (172, 103, 75, False)
    assert_printed(fit.to_frame()["coef"][0], "0.0160956")
    curve = se.kaplan_meier(data).to_frame()
    assert (curve["n_censor"].sum(), se.risk_table(data, 0)["n_risk"][0]) == (28, 103)
    assert se.logrank_test(data, heart["transplant"]).to_frame()["n"].tolist() == [103, 69]


def test_repeated_infections_get_robust_errors_unasked(rscript):
    cgd = from_r(rscript, "cgd")
    data = se.SurvivalData(cgd["tstop"], cgd["status"], cgd["tstart"], subject=cgd["id"])
    fit = se.fit_cox(data, cgd[["treat"]])
    assert (fit.n, fit.n_events, fit.robust) == (128, 76, True)
    assert_printed(fit.to_frame()[["coef", "std_error"]], "-1.095287 0.3119366")


def test_two_eyes_are_a_cluster(rscript):
    eyes = from_r(rscript, "retinopathy")
    data = se.SurvivalData(eyes["futime"], eyes["status"])
    fit = se.fit_cox(data, eyes[["trt"]], cluster=eyes["id"])
    assert_printed(fit.to_frame()["std_error"], "0.1474608")


@pytest.mark.parametrize("unit", ["subject", "centre"])
@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("name", RANDOM)
def test_cox_models(name, ties, unit):
    table, expected = pd.DataFrame(R[name]["input"]), R[name]["cox"][ties][unit]
    cluster = table["centre"] if unit == "centre" else None
    fit = se.fit_cox(
        data_of(table), table[["x", "arm"]], ties=ties, strata=table["layer"], cluster=cluster
    )
    assert_same(fit.to_frame()["coef"], expected["coef"])
    assert_same(fit.covariance, expected["covariance"])
    assert_same([fit.null_log_likelihood, fit.log_likelihood], expected["log_likelihood"])
    ratio, *others = fit.tests()["statistic"]
    assert_same(others, [expected["wald"], expected["score"]])
    assert np.isnan(ratio) == fit.robust
    assert_same(se.martingale_residuals(fit).to_frame()["residual"], expected["martingale"])
    assert ("few_clusters" in [notice.code for notice in fit.notices]) == (unit == "centre")


@pytest.mark.parametrize("name", RANDOM)
def test_curves(name):
    data, expected = data_of(R[name]["input"]), pd.DataFrame(R[name]["curve"])
    assert_columns(se.nelson_aalen(data).at(expected["time"]), R[name]["hazard"])
    curve = se.kaplan_meier(data)
    alive = expected[expected["estimate"] > EXACT]
    assert_columns(curve.at(alive["time"]), alive)
    codes = [notice.code for notice in curve.notices]
    assert ("repeated_events" in codes) == (name[-1] in "2367")


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_a_weighted_study_whatever_the_unit_of_the_weights(unit):
    weight = LUNG["age"] / 50 * unit
    data = se.SurvivalData(LUNG["days"], LUNG["status"] == "Died", case_weight=weight)
    curve = se.kaplan_meier(data, conf_type="log-log")
    assert_columns(curve.at([100, 365, 700]), R["lung"]["curve"])
    assert curve.at(0)["n_risk"][0] == data.n == len(LUNG)
    fit, expected = se.fit_cox(data, LUNG[["sex", "age"]]), R["lung"]["weighted"]
    assert_same(fit.to_frame()["coef"], expected["coef"])
    assert_same(fit.covariance, expected["covariance"])
    assert_same([fit.concordance.value, fit.concordance.std_error], expected["concordance"])


def test_clusters_reach_the_concordance_and_predicted_curves():
    data = se.SurvivalData(LUNG["days"], LUNG["status"] == "Died")
    fit = se.fit_cox(data, LUNG[["sex", "age"]], cluster=LUNG["age"] // 2)
    assert_same(fit.concordance.std_error, R["lung"]["clustered"]["concordance_error"])
    curve = se.predicted_survival(fit, {"age": 81, "sex": "Male"})
    assert_same(curve.at([200, 400])["std_error"], R["lung"]["clustered"]["error"])


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize("name", RANDOM)
def test_a_count_is_that_many_subjects(name, clustered):
    table = pd.DataFrame(R[name]["input"])
    count = table["subject"] % 4
    copies = [table[count > k].assign(subject=table["subject"] + 100 * k) for k in range(3)]

    def results(rows):
        data, cluster = data_of(rows), rows["centre"] if clustered else None
        fit = se.fit_cox(data, rows[["x", "arm"]], cluster=cluster)
        parts = fit.covariance, fit.tests()["statistic"], fit.concordance.std_error, fit.n
        curves = se.kaplan_meier(data).to_frame(), se.nelson_aalen(data).to_frame()
        return np.concatenate([np.ravel(part) for part in (*parts, *curves)])

    assert_same(results(table.assign(weight=count)), results(pd.concat(copies).dropna()))


def test_a_weighted_curve_that_reaches_zero_has_no_error_there():
    data = se.SurvivalData([1, 2, 3], [1, 1, 1], case_weight=[0.1, 0.2, 0.7])
    last = se.kaplan_meier(data).at(9).iloc[0]
    assert last["estimate"] == 0
    assert np.isnan(last["std_error"])


def test_fewer_clusters_than_terms_leave_no_overall_wald_test():
    data = se.SurvivalData(LUNG["days"], LUNG["status"] == "Died")
    fit = se.fit_cox(data, LUNG[["sex", "age"]], cluster=LUNG.index % 2)
    assert np.isnan(fit.tests().set_index("test").loc["wald", "statistic"])
    with pytest.raises(se.SurvivalError, match="cluster has one value"):
        se.fit_cox(data, LUNG[["sex"]], cluster=np.zeros(len(LUNG)))
