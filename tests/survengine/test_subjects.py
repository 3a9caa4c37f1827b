"""Every public function honours `subject` and `case_weight`, or refuses each by name."""

import inspect

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import survengine as se
from tests.survengine.api_calls import FUNCTIONS, arguments, patients, reachable
from tests.survengine.test_robust import assert_same, data_of
from tests.tolerances import OPTIMISED

TABLE = patients().assign(subject=range(60), case_weight=np.linspace(0.5, 3, 60))
TAKE_DATA = {"data", "fit", "fits", "simpler"}
METHODS = [
    name
    for name in FUNCTIONS
    if TAKE_DATA & set(inspect.signature(getattr(se, name)).parameters) and name != "turnbull"
]
# Each is checked against R in test_robust.py.
ROBUST = {"fit_cox", "kaplan_meier", "martingale_residuals", "nelson_aalen"}
TAKE_REPEATS = ROBUST | {"proportional_hazards_test", "schoenfeld_residuals"}


def cut(table, seed):
    """Each row in up to three pieces, in a shuffled order. Some cuts tie with others' exits."""
    rng = np.random.default_rng(seed)
    for step in (0.5, 0.01):
        at = np.floor(rng.uniform(table["entry"], table["time"]) / step) * step
        inside = (at > table["entry"] + 1e-6) & (rng.random(len(table)) < 0.7)
        before = table.assign(time=at, event=0)[inside]
        after = table.assign(entry=np.where(inside, at, table["entry"]))
        table = pd.concat([before, after], ignore_index=True)
    return table.sample(frac=1, random_state=seed).reset_index(drop=True)


def call(name, table, *extra):
    return getattr(se, name)(**arguments(name, table, extra=extra))


def everything(name, table, extra):
    """All that a result gives, by path."""
    result = call(name, table, *extra)
    data = data_of(table[["time", "event", *extra]])
    return dict(reachable(result, table, data, depth=1))


@pytest.mark.parametrize("name", sorted(set(METHODS) - {"martingale_residuals"}))
@pytest.mark.parametrize(("seed", "extra"), [(0, []), (1, ["entry"]), (2, ["entry", "weight"])])
def test_splitting_a_patients_row_changes_no_result(name, seed, extra):
    whole = TABLE if "entry" in extra else TABLE.assign(entry=0.0)
    expected = everything(name, whole, extra)
    found = everything(name, cut(whole, seed), sorted({*extra, "entry", "subject"}))
    for path, value in expected.items():
        if isinstance(value, pd.DataFrame):
            pair = (frame.reset_index(drop=True) for frame in (found[path], value))
            if name == "schoenfeld_residuals":  # Tied events come in the order of their rows.
                pair = (frame.sort_values(list(frame), ignore_index=True) for frame in pair)
            assert_frame_equal(*pair, rtol=OPTIMISED, atol=OPTIMISED**2, obj=path)
        elif isinstance(value, se.Estimate):
            assert_same(list(vars(found[path]).values()), list(vars(value).values()))
        elif isinstance(value, int | float):
            assert_same(found[path], value)
        elif path == ".notices":
            assert found[path] == value


@pytest.mark.parametrize("seed", range(8))
def test_splitting_changes_no_robust_result_nor_a_subjects_residual(seed):
    def results(table):
        data = data_of(table)
        terms = [se.Spline("age"), se.Interaction("arm", "site")]
        cluster = table["subject"] % 9 if seed % 2 else None
        fit = se.fit_cox(data, table, terms=terms, cluster=cluster)
        residual = se.martingale_residuals(fit).to_frame()["residual"].groupby(table["subject"])
        parts = [fit.to_frame()["coef"], fit.covariance, fit.tests()["statistic"], residual.sum()]
        parts += [fit.knots["age"], fit.concordance.value, fit.concordance.std_error, fit.n]
        parts += [se.kaplan_meier(data).to_frame(), se.nelson_aalen(data).to_frame()]
        return np.concatenate([np.ravel(part) for part in parts])

    assert_same(results(cut(TABLE, seed)), results(TABLE))


@pytest.mark.parametrize("name", METHODS)
def test_case_weights_change_the_result_or_are_refused(name):
    if name in ROBUST:
        assert not call(name, TABLE, "case_weight").to_frame().equals(call(name, TABLE).to_frame())
    else:
        with pytest.raises(se.SurvivalError, match="does not take case_weight"):
            call(name, TABLE, "case_weight")


@pytest.mark.parametrize("name", sorted(set(METHODS) - TAKE_REPEATS))
def test_repeated_events_are_refused_where_the_variance_would_be_wrong(name):
    with pytest.raises(se.SurvivalError, match="one event for each subject"):
        call(name, cut(TABLE, 0).assign(event=1), "entry", "subject")


def test_a_probability_plot_refuses_case_weights():
    with pytest.raises(se.SurvivalError, match="does not take case_weight"):
        call("fit_parametric", TABLE).probability_plot(data_of(TABLE))


def test_subjects_are_counted_once_in_each_group_that_they_pass_through():
    data = se.SurvivalData([2, 5, 4, 6], [0, 1, 1, 0], [0, 2, 0, 0], subject=list("AABC"))
    group = ["waiting", "treated", "waiting", "waiting"]
    assert {label: part.n for label, part in data.split(group).items()} == {
        "treated": 1,
        "waiting": 3,
    }
    assert se.logrank_test(data, group).to_frame()["n"].tolist() == [1, 3]
    assert data.subset([True, True, False, True]).subject.tolist() == ["A", "A", "C"]
    with pytest.raises(se.SurvivalError, match="group changes within a subject"):
        se.gray_test(data, ["x"] * 4, group)
    with pytest.raises(se.SurvivalError, match="cluster changes within a subject"):
        se.fit_cox(data, pd.DataFrame({"x": [1, 2, 3, 4]}), cluster=group)


def test_a_gap_is_a_censoring_and_a_new_entry():
    data = se.SurvivalData([2, 6, 3], [0, 1, 1], [0, 4, 0], subject=[1, 1, 2])
    table = se.risk_table(data, [1, 3, 5])
    assert (table["n_risk"].tolist(), table["n_censor"].tolist()) == ([2, 1, 1], [0, 1, 1])
    with pytest.raises(se.SurvivalError, match="subject's follow-up has a gap"):
        se.cumulative_incidence(data, ["x"] * 3)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"subject": [1, 1, 2]}, "rows of a subject overlap in time in 1 row, at index 1"),
        ({"subject": [1, 1, 2], "entry": [0, 1, 0]}, "overlap"),
        ({"subject": [1, 1, 2], "entry": [0, 2, 0], "weight": [1, 2, 1]}, "weight changes"),
        ({"subject": [1, None, 2]}, "subject is missing"),
        ({"subject": [1, 2]}, "subject has length 2"),
        ({"case_weight": [1, 0, 1]}, "case_weight is 0"),
        ({"case_weight": [1, -1, 1]}, "case_weight is negative"),
        ({"case_weight": [1, np.inf, 1]}, "case_weight is infinite"),
        ({"case_weight": [1, 1e-13, 1]}, "case_weight is under a trillionth"),
    ],
)
def test_impossible_subjects_and_weights_are_refused(columns, words):
    with pytest.raises(se.SurvivalError, match=words):
        se.SurvivalData([2, 5, 4], [0, 1, 1], **columns)


def test_rows_that_meet_but_for_rounding_do_not_overlap():
    data = se.SurvivalData([0.1 + 0.2, 1], [0, 1], [0, 0.3], subject=["A", "A"])
    assert se.kaplan_meier(data).to_frame()["time"].tolist() == [1]


def test_a_subject_who_goes_on_after_an_event_leaves_no_gap():
    data = se.SurvivalData([1, 2, 3], [1, 1, 0], [0, 1, 2], subject=["A"] * 3)
    curve = se.nelson_aalen(data)
    assert (curve.to_frame()["estimate"].tolist(), curve.notices) == ([1, 2, 2], ())
