"""Sharing work between cores changes nothing but the time taken."""

import threading

import numpy as np
import pandas as pd
import pytest

import survengine as se
from survengine import _blocks
from survengine._blocks import WORTH_THREADS, n_threads, side_by_side
from tests.survengine.test_long_data import registry


@pytest.fixture(autouse=True)
def _four_cores(monkeypatch):
    monkeypatch.setattr(_blocks.os, "sched_getaffinity", lambda _: range(4), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


@pytest.mark.parametrize(("asked", "used"), [("1", 1), ("2", 2), ("64", 4), ("", 4), ("4,2", 4)])
def test_the_usual_variable_limits_the_threads(monkeypatch, asked, used):
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert (n_threads(WORTH_THREADS - 1), n_threads(WORTH_THREADS)) == (1, used)


def test_each_thread_has_the_callers_error_state_and_ends_with_the_call():
    together, before = threading.Barrier(4, timeout=60), threading.active_count()

    def work(item):
        together.wait()
        return item, np.geterr()["divide"]

    with np.errstate(divide="raise"):
        assert side_by_side(work, "abcd", rows=WORTH_THREADS) == [(c, "raise") for c in "abcd"]
    assert threading.active_count() == before


def test_a_fault_in_another_thread_is_raised():
    together, caller = threading.Barrier(2, timeout=60), threading.current_thread()

    def work(_):
        together.wait()
        if threading.current_thread() is not caller:
            raise MemoryError

    with pytest.raises(MemoryError):
        side_by_side(work, "ab", rows=WORTH_THREADS)


@pytest.mark.parametrize("decimals", [0, 12])
def test_results_are_the_same_to_the_last_digit_on_one_core(monkeypatch, decimals):
    time, event, x, group = registry(2 * WORTH_THREADS, decimals)

    def frames():
        results = [
            se.kaplan_meier(se.SurvivalData(time, event), conf_type="log-log"),
            se.logrank_test(se.SurvivalData(time, event), group, weighting="peto-peto"),
            se.fit_parametric(se.SurvivalData(time, event), "weibull"),
            se.fit_cox(se.SurvivalData(time, event), pd.DataFrame(x, copy=False)),
        ]
        return [result.to_frame() for result in results]

    shared = frames()
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    for found, expected in zip(shared, frames(), strict=True):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


@pytest.mark.parametrize("decimals", [3, 12])
def test_long_tests_and_fits_are_those_within_one_stratum(decimals):
    # A second stratum of one patient adds nothing, but takes the general route.
    time, event, x, group = registry(3 * WORTH_THREADS, decimals)
    event[0], time[0] = False, 0
    data, strata = se.SurvivalData(time, event), np.arange(len(time)) == 0
    for analyse, by in ((se.logrank_test, group), (se.fit_cox, pd.DataFrame(x))):
        found, expected = analyse(data, by).to_frame(), analyse(data, by, strata=strata).to_frame()
        pd.testing.assert_frame_equal(found, expected, rtol=1e-8, atol=0)
