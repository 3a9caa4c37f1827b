"""The routes that only long data take, against the routes that are checked with R."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import survengine as se


def registry(rows, decimals):
    rng = np.random.default_rng(8)
    x = rng.normal(size=(rows, 3))
    life, last_seen = 30 * rng.weibull(1.4, rows) * np.exp(x[:, 0] / 3), rng.uniform(0, 60, rows)
    time = np.minimum(life, last_seen).round(decimals) + 1
    return time, life <= last_seen, x, rng.integers(3, size=rows)


def test_cox_results_do_not_depend_on_blocks_or_on_storage(monkeypatch):
    time, event, x, _ = registry(400, 1)
    data = se.SurvivalData(time, event)
    expected = se.fit_cox(data, pd.DataFrame(dict(enumerate(x.T)))).to_frame()
    monkeypatch.setattr("survengine._cox.likelihood._ROWS_IN_PRODUCT", 7)
    found = se.fit_cox(data, pd.DataFrame(x, copy=False)).to_frame()
    pd.testing.assert_frame_equal(found, expected, rtol=1e-10, atol=0)


@pytest.mark.parametrize(("value", "fault"), [(np.nan, "missing"), (np.inf, "infinite")])
def test_covariates_stored_by_row_are_checked_too(value, fault):
    time, event, x, _ = registry(50, 1)
    x[7, 2] = value
    with pytest.raises(se.SurvivalError, match=f"Covariate 2 is {fault} in 1 row, at index 7"):
        se.fit_cox(se.SurvivalData(time, event), pd.DataFrame(x, copy=False))


@pytest.mark.parametrize("decimals", [0, 1, 12])
def test_groups_are_what_their_own_rows_would_give(decimals):
    time, event, _, group = registry(70_000, decimals)
    whole = se.SurvivalData(time, event)
    for label, part in whole.split(group).items():
        own = group == label
        alone = se.SurvivalData(whole.time[own], event[own], weight=np.ones(own.sum()))
        expected = se.kaplan_meier(alone).to_frame()
        pd.testing.assert_frame_equal(se.kaplan_meier(part).to_frame(), expected, check_exact=True)
        assert (part.n, part.n_events) == (own.sum(), event[own].sum())
        assert np.array_equal(part.time, alone.time)
        assert not part.time.flags.writeable
        assert not part.event.flags.writeable
        # A stored group holds nobody else's rows.
        assert len(stored := pickle.dumps(part)) < 10 * part.n
        assert np.array_equal(pickle.loads(stored).time, alone.time)


@pytest.mark.parametrize("power", [0.1, 1, 6])
def test_a_long_weibull_fit_solves_the_score_equation(power):
    time, event, _, _ = registry(120_000, 12)
    time **= power
    log = np.log(time)

    def score(shape):
        return 1 / shape + log[event].mean() - np.average(log, weights=time**shape)

    shape = optimize.brentq(score, 0.05, 20, xtol=1e-14)
    weights = time**shape
    variance = np.average((log - np.average(log, weights=weights)) ** 2, weights=weights)
    error = (event.sum() * (1 / shape**2 + variance)) ** -0.5
    found = se.fit_parametric(se.SurvivalData(time, event), "weibull").to_frame().iloc[0]
    assert [found["estimate"], found["std_error"]] == pytest.approx([shape, error], rel=1e-9)
