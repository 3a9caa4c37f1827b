"""The routes that only long data take, against the routes that are checked with R."""

import pickle
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import survengine as se
from survengine._cox import sweeps, tiles

IN_BLOCKS = "columnwise concordance fit fitted_risk likelihood prediction spline sweeps"


def registry(rows, decimals):
    rng = np.random.default_rng(8)
    x = rng.normal(size=(rows, 3))
    life, last_seen = 30 * rng.weibull(1.4, rows) * np.exp(x[:, 0] / 3), rng.uniform(0, 60, rows)
    time = np.minimum(life, last_seen).round(decimals) + 1
    return time, life <= last_seen, x, rng.integers(3, size=rows)


@pytest.mark.parametrize("plain", [True, False])
def test_cox_results_do_not_depend_on_blocks_or_on_storage(monkeypatch, plain):
    time, event, x, group = registry(400, 1)
    data = se.SurvivalData(time, event, *(() if plain else (time * group / 3, 1 + group)))

    def results(covariates):
        model = se.fit_cox(data, covariates)
        curve = se.predicted_survival(model, {0: 1, 1: 0, 2: -1}).to_frame()
        harrell = model.concordance
        coef = model.to_frame()[["coef", "std_error"]]
        lines = (
            se.martingale_residuals(model).smooth(x[:, 0]),
            se.schoenfeld_residuals(model, "0").smooth(),
        )
        checks = se.proportional_hazards_test(model).statistic, *np.ravel(lines)
        return np.r_[np.ravel(coef), np.ravel(curve), harrell.value, harrell.std_error, checks]

    expected = results(pd.DataFrame(dict(enumerate(x.T))))
    for module in IN_BLOCKS.split():
        monkeypatch.setattr(f"survengine._cox.{module}._BLOCK", 7)
    monkeypatch.setattr(sweeps, "_TIMES_IN_CACHE", 7)
    assert results(pd.DataFrame(x, copy=False)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("decimals", [1, 12])
@pytest.mark.parametrize("rows", [40, 399, 400, 407])
@pytest.mark.parametrize("case", ["plain", "first censored", "last tied", "constant", "separated"])
def test_cox_in_tiles_is_cox_row_by_row(monkeypatch, case, rows, decimals, ties):
    time, event, x, _ = registry(rows, decimals)
    if case == "first censored":
        time[:5], event[:5], x[0] = 0.5, False, 1e9
    if case == "last tied":
        time[:11], event[:11] = 99.5, True
    x[:, 2] = {"constant": 0.1, "separated": ~event}.get(case, x[:, 2])
    data = se.SurvivalData(time, event)
    expected = se.fit_cox(data, pd.DataFrame(x), ties=ties)
    for name, value in (("FEWEST_ROWS", 0), ("_CELLS_IN_A_STEP", 0), ("_FEWEST_LANES", 3)):
        monkeypatch.setattr(tiles, name, value)
    sweep = Mock(wraps=tiles.TileSweep)
    monkeypatch.setattr(tiles, "TileSweep", sweep)
    found = se.fit_cox(data, pd.DataFrame(x), ties=ties)
    assert sweep.call_count > 2
    assert found.notices == expected.notices
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame(), rtol=1e-9, atol=0)
    pd.testing.assert_frame_equal(found.tests(), expected.tests(), rtol=1e-9, atol=1e-12)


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
