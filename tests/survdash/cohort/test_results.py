import gc
import weakref
from collections import Counter

import numpy as np
import pytest

import survengine as se
from survdash.cohort.cache import LEAST_BYTES_KEPT, MOST_IN_USE, RESULTS_KEPT, weigh
from survdash.cohort.cohort import per_cohort
from survdash.sections.curves import curves_section
from survdash.sections.parametric.fits import as_fitted
from tests.cohorts import from_sample

THIRD = LEAST_BYTES_KEPT // 3 - 1000


@pytest.fixture
def cohort():
    return from_sample("aml")[0]


@pytest.fixture
def made():
    return Counter()


@pytest.fixture
def block(made):
    @per_cohort
    def block(_, name, size=1):
        made[name] += 1
        return np.zeros(size, np.uint8)

    return block


@pytest.mark.parametrize("pooled", [False, True])
@pytest.mark.parametrize(("size", "fit"), [(1, RESULTS_KEPT), (THIRD, 3)])
def test_the_least_recently_used_go_first(cohort, block, made, size, fit, pooled):
    plan = cohort.plan.changed("parametric.pooled", pooled)
    for name in [*range(fit), 0, fit, 0, 1]:
        block(as_fitted(cohort, plan), name, size)
        cohort.trim_results()
    assert made == Counter([*range(fit + 1), 1])


@pytest.mark.parametrize(("size", "count"), [(1, 2 * RESULTS_KEPT), (THIRD, 5)])
def test_a_page_keeps_all_that_it_uses_until_it_is_left(cohort, block, made, size, count):
    for _ in range(2):
        for name in range(count):
            block(cohort, name, size)
        cohort.trim_results()
    assert set(made.values()) == {1}
    block(cohort, "another page")
    cohort.trim_results()
    assert len(cohort.results) == (RESULTS_KEPT if size == 1 else 4)


def test_without_pages_there_is_still_a_limit(cohort, block):
    for name in range(MOST_IN_USE + 5):
        block(cohort, name)
    assert len(cohort.results) == MOST_IN_USE


def test_a_failure_and_nothing_are_remembered_too(cohort, made):
    @per_cohort
    def fit(_, fails):
        made[fails] += 1
        if fails:
            raise se.SurvivalError("No maximum.")

    for _ in range(2):
        assert fit(cohort, False) is None
        with pytest.raises(se.SurvivalError, match="No maximum"):
            fit(cohort, True)
    assert made == {False: 1, True: 1}


def test_arrays_inside_results_are_weighed_once():
    time = np.arange(1.0, 10_001)
    data, seen = se.SurvivalData(time, time > 0), set()
    assert weigh([time, time[5:], {"again": time}], set()) == 80_000
    assert weigh(data, seen) >= 90_000
    curve = se.kaplan_meier(data)
    assert weigh(curve, seen) >= 80_000
    assert weigh(curve, seen) == 0


def test_results_go_with_their_cohort_without_a_garbage_collection():
    cohort, plan = from_sample("aml")
    gc.disable()
    try:
        curves_section(cohort, plan)
        results = weakref.ref(cohort.results)
        del cohort
        assert results() is None
    finally:
        gc.enable()
