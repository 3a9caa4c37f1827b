import numpy as np
import pytest

import survengine as se
from tests.notation import parse_groups
from tests.survengine.studies import study


def simulated(seed, n, shapes, rates):
    """Weibull groups, censored uniformly up to time 4."""
    rng = np.random.default_rng(seed)
    group = np.repeat(range(len(rates)), n)
    time = rng.weibull(np.take(shapes, group)) / np.take(rates, group)
    end = rng.uniform(0, 4, len(group))
    return se.SurvivalData(np.minimum(time, end), time <= end), group


def alarms(n, shapes, rates, runs=200):
    found = (se.crossing_curves(*simulated(seed, n, shapes, rates)) for seed in range(runs))
    return np.mean([bool(result.notices) for result in found])


def test_weibull_curves_of_one_scale_cross_at_that_scale():
    result = se.crossing_curves(*simulated(1, 20_000, [0.7, 1.5], [1, 1]))
    assert result.to_frame().to_numpy().tolist() == [[1, 0, pytest.approx(1, abs=0.05)]]
    assert result.notices[0].code == "crossing_curves"


def test_a_real_crossing_is_usually_found():
    assert alarms(100, [0.7, 1.5], [1, 1]) > 0.7


@pytest.mark.parametrize("rates", [[1, 1], [1, 1.5], [1] * 5])
def test_proportional_hazards_seldom_raise_the_alarm(rates):
    assert alarms(100, [1] * len(rates), rates) < 0.1


@pytest.mark.parametrize("name", ["lung", "aml", "bmt", "drug6mp"])
def test_touches_in_the_textbook_studies_are_not_crossings(name):
    result = se.crossing_curves(*study(name)[:2])
    assert (result.notices, len(result.to_frame())) == ((), 0)


@pytest.mark.parametrize("text", ["1+,2+ / 3+", "1,1 / 1,1", "1,2", "(0,1],(0,2] / (3,4],(3,5]"])
def test_the_smallest_data_have_no_crossing(text):
    assert se.crossing_curves(*parse_groups(text)).to_frame().empty


@pytest.mark.parametrize(
    ("first", "second", "crosses"),
    [
        ((200, 1000), (0, 7000), False),  # leads of 2 and then 58 points
        ((600, 400), (0, 7000), False),  # 6 and 60
        ((7000, 0), (1000, 6200), False),  # 60 and 2
        ((1500, 0), (0, 8500), True),  # 15 and 70
        ((200, 0), (0, 400), True),  # 2 and 2
    ],
)
def test_a_lead_counts_only_beside_the_size_of_the_other(first, second, crosses):
    """Each group has 10,000 patients, with these deaths at times 1 and 2."""
    counts = [n for deaths in (first, second) for n in (*deaths, 10_000 - sum(deaths))]
    data = se.SurvivalData([1, 2, 3] * 2, [1, 1, 0] * 2, weight=counts)
    assert bool(se.crossing_curves(data, list("aaabbb")).notices) is crosses


def test_counts_and_late_entry():
    # Survival is 0.7 against 0.95 from time 11, and 0.65 against 0.35 from time 12.
    data = se.SurvivalData(
        [11, 12, 13] * 2, [1, 1, 0] * 2, entry=[10] * 6, weight=[30, 5, 65, 5, 60, 35]
    )
    found = se.crossing_curves(data, list("aaabbb")).to_frame()
    assert found.to_numpy().tolist() == [["b", "a", 12]]
