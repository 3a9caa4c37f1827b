"""The short cuts that only large data take give the answers of the plain routes."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import optimize, stats

import survengine as se
from survengine._columns import read_labels
from survengine._ordering import sort_with_order, sort_with_tags
from tests.tolerances import EXACT, OPTIMISED

N = 60_000
RNG = np.random.default_rng(0)
EVENT = RNG.random(N) < 0.7
TIMES = {
    "continuous": RNG.exponential(size=N),
    "whole days": RNG.integers(0, 900, N).astype(float),
    "rounded twins": RNG.integers(0, 300, N) * 0.1 + RNG.integers(0, 300, N) * 0.1,
    "mostly one value": np.where(RNG.random(N) < 0.999, 2.5, RNG.exponential(size=N)),
    "every magnitude": np.append(10 ** RNG.uniform(-300, 300, N - 9000), np.zeros(9000)),
    "in order": np.arange(N) / 7,
}


@pytest.mark.parametrize("values", [*TIMES.values(), 1 + RNG.permutation(N) * 2.0**-48])
def test_sorting_agrees_with_numpy(values):
    ordered, rows = sort_with_order(values)
    assert_array_equal(ordered, np.sort(values))
    assert_array_equal(rows, np.argsort(values, kind="stable"))


@pytest.mark.parametrize("n_tags", [2, 6, 100, 4000])
@pytest.mark.parametrize(
    "values",
    [*TIMES.values(), np.zeros(N), np.resize([0, 5e-324, 1.7e308], N), 2.0 ** (np.arange(N) % 33)],
)
def test_tags_stay_with_their_values(values, n_tags):
    tags = np.random.default_rng(3).integers(n_tags, size=N, dtype=np.int16)
    ordered, found = sort_with_tags(values, tags, n_tags)
    assert_array_equal(ordered, np.sort(values))
    assert_array_equal(found[np.lexsort((found, ordered))], tags[np.lexsort((tags, values))])


@pytest.mark.parametrize("name", TIMES)
@pytest.mark.parametrize("n_groups", [2, 64, 65, 129])
def test_groups_do_not_depend_on_what_was_asked_before(name, n_groups):
    group = np.arange(N) % n_groups
    fresh, used = se.SurvivalData(TIMES[name], EVENT), se.SurvivalData(TIMES[name], EVENT)
    counted = se.SurvivalData(used.time, EVENT, weight=np.ones(N))
    tests = [se.logrank_test(data, group).to_frame() for data in (fresh, used, counted)]
    curves = [
        se.kaplan_meier(d.split(group)[n_groups - 1]).to_frame() for d in (fresh, used, counted)
    ]
    for first, second, third in (tests, curves):
        assert_frame_equal(first, second, check_exact=True)
        assert_frame_equal(first, third, rtol=EXACT)


@pytest.mark.parametrize("name", TIMES)
@pytest.mark.parametrize("n_groups", [3, 11])
def test_each_group_has_the_risk_sets_of_its_own_rows(name, n_groups):
    data, group = se.SurvivalData(TIMES[name], EVENT), np.arange(N) % n_groups
    whole, part = np.ones(N, bool), data.split(group)[1]
    # A pickled copy has lost the order found while merging, and sorts for itself.
    copy = pickle.loads(pickle.dumps(data))
    for rows, tested in ((whole, data), (whole, copy), (group == 1, part)):
        assert_array_equal(tested.time, data.time[rows])
        time, index, exits = np.unique(data.time[rows], return_inverse=True, return_counts=True)
        events = np.bincount(index, EVENT[rows])
        at_risk = exits[::-1].cumsum()[::-1]
        frame = se.kaplan_meier(tested).to_frame()
        assert_array_equal(frame.iloc[:, :4].T, [time, at_risk, events, exits - events])
        assert_allclose(frame["estimate"], np.cumprod(1 - events / at_risk), rtol=EXACT)


def test_changing_a_frame_leaves_the_curve_alone():
    curve = se.kaplan_meier(se.SurvivalData([1.5, 2.5, 3.5], [1, 1, 0]))
    frame = curve.to_frame()
    frame.iloc[:, :] = 0
    assert_allclose(curve.to_frame().iloc[0, :5], [1.5, 3, 1, 0, 2 / 3])


@pytest.mark.parametrize("weighting", ["logrank", "peto-peto", se.FlemingHarrington(1, 1)])
@pytest.mark.parametrize("weight", [None, np.arange(N) % 4])
def test_log_rank_on_whole_days_is_that_on_any_other_scale(weighting, weight):
    days, group = TIMES["whole days"], np.arange(N) % 3
    counted, listed = (
        se.logrank_test(se.SurvivalData(time, EVENT, weight=weight), group, weighting=weighting)
        for time in (days, days / 365.25)
    )
    assert counted.statistic == pytest.approx(listed.statistic, rel=EXACT)
    assert_frame_equal(counted.to_frame(), listed.to_frame(), rtol=EXACT)


@pytest.mark.parametrize(
    "labels",
    [[2, 0, 1, 2], [4, 1, 4, 3], [True, False, True], [True, True], [-1, 0, 1], [10**12, 0]],
)
@pytest.mark.parametrize("column", [np.array, pd.Series])
def test_whole_number_labels_keep_their_values_and_type(labels, column):
    codes, found = read_labels(column(labels), "group", len(labels))
    assert found == sorted(set(labels))
    assert [repr(found[code]) for code in codes] == [repr(label) for label in labels]


def test_a_fit_polished_on_finer_bins_is_the_closed_form():
    # Times spread so widely that the first compression is too coarse for this family.
    time = np.random.default_rng(1).weibull(0.8, 100_000)
    data = se.SurvivalData(time, np.ones(len(time), bool))
    se.fit_parametric(data, "gompertz")  # shares the sample, in another unit
    fit = se.fit_parametric(data, "inverse-gaussian")
    mean = data.time.mean()
    shape = 1 / np.mean(1 / data.time - 1 / mean)
    assert dict(fit.parameters) == pytest.approx({"mean": mean, "shape": shape}, rel=OPTIMISED)
    expected = stats.invgauss(mean / shape, scale=shape).logpdf(data.time).sum()
    assert fit.log_likelihood == pytest.approx(expected, abs=OPTIMISED)


@pytest.mark.parametrize("weight", [None, np.arange(N) % 4])
def test_log_rank_in_time_order_is_that_of_a_single_stratum(weight):
    data, group = se.SurvivalData(TIMES["continuous"], EVENT, weight=weight), np.arange(N) % 5
    in_order, general = (se.logrank_test(data, group, strata=s) for s in (None, np.zeros(N)))
    assert in_order.statistic == pytest.approx(general.statistic, rel=EXACT)
    assert_frame_equal(in_order.to_frame(), general.to_frame(), rtol=EXACT)


@pytest.mark.parametrize(("shape", "scale"), [(1.3, 1500), (0.1, 1e-9), (15, 3e7), (500, 80)])
def test_weibull_on_many_rows_solves_the_likelihood_equations(shape, scale):
    time = scale * np.random.default_rng(2).weibull(shape, N)
    data = se.SurvivalData(time, EVENT)
    log_time = np.log(data.time / scale)

    def profile_score(k):
        return 1 / k + log_time[EVENT].mean() - np.average(log_time, weights=np.exp(k * log_time))

    k = optimize.brentq(profile_score, shape / 2, shape * 2, xtol=1e-14)
    expected = {"shape": k, "scale": scale * (np.exp(k * log_time).sum() / EVENT.sum()) ** (1 / k)}
    fit = se.fit_parametric(data, "weibull")
    assert dict(fit.parameters) == pytest.approx(expected, rel=OPTIMISED, abs=0)


@pytest.mark.parametrize(
    ("time", "event", "reason"),
    [
        (np.resize([0.3, 0.1 + 0.2], 2 * N), True, "all events are at one time"),
        (np.arange(2 * N) / 7, True, "an event at time 0"),
        (np.arange(2 * N) / 7 + 1, False, "no events"),
    ],
)
def test_weibull_on_many_rows_still_says_why_it_cannot_be_fitted(time, event, reason):
    with pytest.raises(se.SurvivalError, match=reason):
        se.fit_parametric(se.SurvivalData(time, np.full(2 * N, event)), "weibull")
