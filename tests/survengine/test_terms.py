"""Splines and interactions, against R's splines::ns and formulas: see tests/reference/robust.R."""

import numpy as np
import pandas as pd
import pytest

import survengine as se
from tests.survengine.test_robust import LUNG, R, assert_same

DATA = se.SurvivalData(LUNG["days"], LUNG["status"] == "Died")
BY = " \N{MULTIPLICATION SIGN} "


def fit(*terms, table=LUNG):
    return se.fit_cox(DATA, table, terms=list(terms))


def assert_same_model(model, expected, origin=0):
    """What does not depend on the choice of a basis."""
    curve = se.predicted_survival(model, {"age": 81 - origin, "sex": "Male"}).at([200, 400])
    assert_same(model.log_likelihood, expected["log_likelihood"])
    assert_same(curve["estimate"], expected["survival"])
    assert_same(curve["std_error"], expected["error"])
    test = se.proportional_hazards_test(model)
    assert_same([*test.to_frame()["statistic"], test.statistic], expected["proportional"])


@pytest.mark.parametrize("knots", R["lung"]["knots"])
def test_a_spline_spans_the_natural_splines_on_harrells_knots(knots):
    positions = R["lung"]["knots"][knots]
    for given in (int(knots), positions):
        model = fit("sex", se.Spline("age", knots=given))
        assert_same(model.knots["age"], positions)
        assert_same_model(model, R["lung"]["splines"][knots])
        assert model.covariate_tests()["df"].tolist() == [1, int(knots) - 1]


def test_a_splines_terms_are_harrells_truncated_powers():
    def cube(knot):
        return (LUNG["age"] - knot).clip(lower=0) ** 3

    curve = (cube(50) - cube(60) * 25 / 15 + cube(75) * 10 / 15) / 25**2
    expected = se.fit_cox(DATA, pd.DataFrame({"age": LUNG["age"], "age'": curve})).to_frame()
    found = fit(se.Spline("age", knots=[50, 60, 75])).to_frame()
    pd.testing.assert_frame_equal(found.iloc[:, :7], expected.iloc[:, :7], rtol=1e-9)


@pytest.mark.parametrize("listed", [[], ["sex"], ["sex", "age"]])
def test_an_interaction_brings_the_main_effects_that_are_not_listed(listed):
    model, expected = fit(*listed, se.Interaction("sex", "age")), R["lung"]["interaction"]
    frame = model.to_frame()
    assert frame["term"].tolist() == ["sex: Male", "age", f"sex: Male{BY}age"]
    assert frame["covariate"].tolist() == ["sex", "age", f"sex{BY}age"]
    assert_same(frame["coef"], expected["coef"])
    assert_same(frame["std_error"], expected["std_error"])
    assert_same_model(model, expected)


def test_an_interaction_with_a_spline_is_curved_and_with_its_column_straight():
    curve = se.Spline("age", knots=3)
    # Product terms depend on where the spline is 0, which for R's is the first knot.
    origin = R["lung"]["knots"]["3"][0]
    curved = fit(se.Interaction("sex", curve), table=LUNG.assign(age=LUNG["age"] - origin))
    assert_same_model(curved, R["lung"]["curved_interaction"], origin)
    straight = fit(curve, se.Interaction("sex", "age")).to_frame()
    assert straight["term"].tolist() == ["age", "age'", "sex: Male", f"sex: Male{BY}age"]


def test_two_categories_fit_one_ratio_for_each_cell():
    table = LUNG.assign(band=pd.cut(LUNG["age"], [0, 58, 68, 99], labels=["a", "b", "c"]))
    table["cell"] = table["sex"] + table["band"].astype(str)
    crossed = fit(se.Interaction("sex", "band"), table=table)
    assert_same(crossed.log_likelihood, fit("cell", table=table).log_likelihood)
    assert crossed.to_frame()["level"].tolist()[-2:] == [("Male", "b"), ("Male", "c")]


def test_only_a_value_outside_the_data_is_an_extrapolation():
    model = fit(se.Interaction("sex", se.Spline("age")))
    for age, codes in ((82, []), (90, ["outside_data"])):
        curve = se.predicted_survival(model, {"age": age, "sex": "Male"})
        assert [notice.code for notice in curve.notices] == codes


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([], "at least one"),
        (["Age"], "'Age', which is not a column"),
        ([["age"]], "not a column"),
        (["age", se.Spline("age")], "'age' twice"),
        ([se.Interaction("age", "sex"), se.Interaction("sex", "age")], "'sex' with 'age' twice"),
        (["age", se.Interaction("sex", se.Spline("age"))], "two forms"),
        ([se.Spline("sex")], "'sex' is a number in the model"),
        ([se.Spline("flag")], "too many equal values for 4 knots"),
        ([se.Interaction("vast", "wide")], "too large to compute"),
    ],
)
def test_terms_that_cannot_be_built_are_refused(terms, words):
    table = LUNG.assign(flag=LUNG.index % 2, vast=1e200, wide=1e200)
    with pytest.raises(se.SurvivalError, match=words):
        fit(*terms, table=table)


@pytest.mark.parametrize("knots", [2, 11, 4.0, True, [1, 2], [1, 3, 2], [1, 1, 2], [1, 2, np.inf]])
def test_knots_that_make_no_spline_are_refused(knots):
    with pytest.raises(se.SurvivalError, match="from 3 to 10"):
        se.Spline("age", knots=knots)
