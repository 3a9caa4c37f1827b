"""Events per unit of person-time, and their ratios between groups, by exact methods."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import Notice
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._exposure import exposure
from survengine._poisson import poisson_limits
from survengine._reference import choose_reference

_RATIO_COLUMNS = ["group", "reference", "estimate", "conf_low", "conf_high", "p_value"]


@dataclass(frozen=True, eq=False)
class EventRates:
    """Each group's rate per unit of the data's time. A rate averages over all follow-up."""

    reference: Hashable
    conf_level: float
    notices: tuple[Notice, ...]
    _rates: pd.DataFrame = field(repr=False)
    _ratios: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each group: n, n_event, person_time and the rate as `estimate`."""
        return self._rates.copy()

    def ratios(self) -> pd.DataFrame:
        """A row for each group but the reference: its rate over the reference's, and a test.

        The ratio is 0 or infinite when one of the two has no events, and NaN when neither has.
        """
        return self._ratios.copy()


def event_rates(
    data: SurvivalData,
    group: ArrayLike | None = None,
    *,
    reference: Hashable | None = None,
    conf_level: float = 0.95,
) -> EventRates:
    """Events per person-time with exact Poisson intervals, and the ratios between groups.

    Person-time runs from entry to exit.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like, optional
        A label for each row. Without it there is one group, labelled "all".
    reference : label, optional
        The group that the others are compared with. By default, the first.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    EventRates
        `to_frame()` has a row for each group.

    Examples
    --------
    >>> data = se.SurvivalData([2, 4, 5, 6, 6, 7], [1, 1, 0, 1, 0, 0])
    >>> se.event_rates(data).to_frame()["estimate"].round(3).tolist()
    [0.1]
    """
    require_data(data)
    parts: dict[Hashable, SurvivalData] = {"all": data} if group is None else data.split(group)
    reference = choose_reference(parts, reference)
    events = {label: part.n_events for label, part in parts.items()}
    time = {label: float(exposure(part, [0, np.inf])[1][0]) for label, part in parts.items()}

    counts = np.array(list(events.values()))
    low, high = poisson_limits(counts, conf_level)
    divisor = np.array([total or math.nan for total in time.values()])
    rates = pd.DataFrame(
        {
            "group": list(parts),
            "n": [part.n for part in parts.values()],
            "n_event": counts,
            "person_time": list(time.values()),
            "estimate": counts / divisor,
            "std_error": np.sqrt(counts) / divisor,
            "conf_low": low / divisor,
            "conf_high": high / divisor,
        }
    )
    base = events[reference], time[reference]
    ratios = pd.DataFrame(
        [
            (label, reference, *_exact_ratio(events[label], time[label], *base, conf_level))
            for label in parts
            if label != reference
        ],
        columns=_RATIO_COLUMNS,
    ).astype(dict.fromkeys(_RATIO_COLUMNS[2:], float))
    notices = _notices(rates, ratios, conf_level)
    return EventRates(reference, float(conf_level), notices, rates, ratios)


def _exact_ratio(
    events: int, time: float, base_events: int, base_time: float, conf_level: float
) -> tuple[float, float, float, float]:
    """Given the total of events, one group's share is binomial. Its odds give the ratio."""
    if not (time and base_time and events + base_events):
        return math.nan, math.nan, math.nan, math.nan
    # scipy.stats is slow to import, and few analyses need it.
    from scipy.stats import binomtest

    tail, scale = (1 - conf_level) / 2, base_time / time
    ratio = scale * events / base_events if base_events else math.inf
    low = scale * _least_odds(events, base_events, tail)
    high = scale / _least_odds(base_events, events, tail) if base_events else math.inf
    test = binomtest(events, events + base_events, time / (time + base_time))
    return ratio, low, high, float(test.pvalue)


def _least_odds(successes: int, failures: int, tail: float) -> float:
    """Clopper and Pearson's lower limit, as odds."""
    if not successes:
        return 0.0
    share = special.betaincinv(successes, failures + 1, tail)
    return float(share / special.betainccinv(failures + 1, successes, tail))


def _notices(rates: pd.DataFrame, ratios: pd.DataFrame, conf_level: float) -> tuple[Notice, ...]:
    excludes_one = (ratios["conf_low"] > 1) | (ratios["conf_high"] < 1)
    findings = {
        "no_person_time": (
            rates["group"][rates["person_time"] == 0],
            "Every time is 0{}, so there is no person-time and no rate.",
        ),
        "no_events": (
            rates["group"][(rates["n_event"] == 0) & (rates["person_time"] > 0)],
            (
                "No one had the event{}. The rate is 0, and its upper limit shows how high the "
                "true rate could still be."
            ),
        ),
        "test_and_interval_disagree": (
            ratios["group"][excludes_one != (ratios["p_value"] < 1 - conf_level)],
            (
                "The rate ratio{} is borderline: its exact test and its exact interval, which "
                "treat the two tails differently, disagree on whether it could be 1."
            ),
        ),
    }
    return tuple(
        Notice(message.format(f" in {', '.join(map(str, labels))}" if len(rates) > 1 else ""), code)
        for code, (labels, message) in findings.items()
        if len(labels)
    )
