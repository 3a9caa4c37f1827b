"""One group's hazard ratio within the levels of other variables, with tests of interaction."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import special

from survengine._base import BoolArray, Notice, SurvivalError, normal_critical_value
from survengine._columns import check_choice, read_labels
from survengine._cox.fit import fit_cox
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._options import Ties
from survengine._reference import choose_reference, is_one_of

FEW_EVENTS = 10
MOST_LEVELS = 200
_COUNTS = ("n", "n_event", "n_reference", "n_event_reference")
_RATIO = ("hazard_ratio", "conf_low", "conf_high", "p_value")


@dataclass(frozen=True, eq=False)
class SubgroupHazardRatios:
    """The hazard of `compared` over that of `reference`. NaN means not estimable."""

    compared: Hashable
    reference: Hashable
    conf_level: float
    notices: tuple[Notice, ...]
    _ratios: pd.DataFrame = field(repr=False)
    _interactions: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for all patients, whose `variable` and `level` are None, then one per level.

        `reason` is empty, or says why there is no ratio: "no_patients", "one_group", "no_events",
        "no_overlap" or "unbounded".
        """
        return self._ratios.copy()

    def interactions(self) -> pd.DataFrame:
        """For each variable: n_missing, and the likelihood-ratio test of one common ratio."""
        return self._interactions.copy()


@dataclass(frozen=True)
class _Level:
    counts: tuple[int, ...]
    reason: str = ""
    ratio: tuple[float, ...] = (math.nan,) * len(_RATIO)
    # None where the likelihood does not depend on the ratio. If unbounded, its limit.
    log_likelihood: float | None = None

    def row(self, variable: Hashable, level: Hashable) -> tuple[Any, ...]:
        return variable, level, *self.counts, *self.ratio, self.reason


def _covariate(arm: BoolArray) -> pd.DataFrame:
    return pd.DataFrame({"compared": arm.astype(np.float64)})


def _has_event_beside(own: SurvivalData, other: SurvivalData) -> bool:
    """Whether `own` has an event while someone in `other` is at risk."""
    sets = own._risk_sets
    return bool(own.n_events and other._risk_sets.at_risk(sets.time[sets.n_event > 0]).any())


def _fit_level(data: SurvivalData, arm: BoolArray, ties: Ties, conf_level: float) -> _Level:
    arms = [data._take(np.flatnonzero(side)) for side in (arm, ~arm)]
    counts = tuple(count for part in arms for count in (part.n, part.n_events))
    if not all(part.n for part in arms):
        return _Level(counts, "one_group" if data.n else "no_patients")
    if not data.n_events:
        return _Level(counts, "no_events")
    # The likelihood has a finite maximum just when each arm has such an event.
    bounded = _has_event_beside(*arms), _has_event_beside(*reversed(arms))
    if not any(bounded):
        return _Level(counts, "no_overlap")
    fit = fit_cox(data, _covariate(arm), ties=ties, conf_level=conf_level)
    if not all(bounded):
        return _Level(counts, "unbounded", log_likelihood=fit.log_likelihood)
    ratio = tuple(map(float, fit.to_frame().iloc[0][list(_RATIO)]))
    return _Level(counts, ratio=ratio, log_likelihood=fit.log_likelihood)


def _interaction(
    data: SurvivalData, arm: BoolArray, codes: NDArray[Any], levels: list[_Level], ties: Ties
) -> tuple[float, int, float]:
    """Each level keeps its own baseline, so the full model is the levels' fits side by side."""
    fits = {n: fit.log_likelihood for n, fit in enumerate(levels) if fit.log_likelihood is not None}
    df = len(fits) - 1
    if df < 1:
        return math.nan, 0, math.nan
    rows = np.flatnonzero(np.isin(codes, list(fits)))
    common = fit_cox(data._take(rows), _covariate(arm[rows]), ties=ties, strata=codes[rows])
    if math.isnan(common.to_frame()["hazard_ratio"].iloc[0]):
        return math.nan, 0, math.nan
    statistic = max(2 * (sum(fits.values()) - common.log_likelihood), 0.0)
    return statistic, df, float(special.chdtrc(df, statistic))


def _two_groups(
    data: SurvivalData, group: ArrayLike, compared: Hashable | None, reference: Hashable | None
) -> tuple[Hashable, Hashable, BoolArray, BoolArray]:
    """The two labels, and the rows of each."""
    codes, labels = read_labels(group, "group", len(data))
    sizes = np.bincount(codes, data.weight, len(labels))
    present = [label for label, size in zip(labels, sizes, strict=True) if size]
    reference = choose_reference(present, reference)
    others = [label for label in present if label != reference]
    if not others:
        raise SurvivalError("group has one label only. A hazard ratio needs two groups.")
    if compared is None and len(others) == 1:
        compared = others[0]
    if not is_one_of(compared, others):
        raise SurvivalError(
            f"compared is {compared!r}. Name the group to compare with {reference!r}, such as "
            f"{others[0]!r}."
        )
    return compared, reference, codes == labels.index(compared), codes == labels.index(reference)


def _check_subgroups(subgroups: object, rows: int) -> None:
    if not isinstance(subgroups, pd.DataFrame):
        raise SurvivalError("subgroups is not a DataFrame. Give one with a column per variable.")
    if subgroups.shape[1] and len(subgroups) != rows:
        raise SurvivalError(
            f"subgroups has {len(subgroups):,} rows but time has {rows:,}. Give one for each."
        )
    if subgroups.columns.has_duplicates:
        raise SurvivalError("subgroups has two columns of the same name. Rename or drop one.")


def _read_levels(column: pd.Series) -> tuple[NDArray[Any], list[Hashable]]:
    """As `read_labels`, with a code of -1 for a missing value."""
    name, known = f"subgroups[{column.name!r}]", column.notna().to_numpy()
    codes = np.full(len(column), -1, np.int16)
    found, labels = read_labels(column[known], name, int(known.sum()))
    if len(labels) > MOST_LEVELS:
        raise SurvivalError(
            f"{name} has {len(labels):,} levels, and at most {MOST_LEVELS} can be compared. "
            "Cut a measurement into bands first."
        )
    codes[known] = found
    return codes, labels


def _notices(name: Hashable, levels: list[_Level], missing: int, df: int) -> Iterator[Notice]:
    if missing:
        who = "1 patient has" if missing == 1 else f"{missing:,} patients have"
        yield Notice(
            f"{who} no value for '{name}'. They count overall, but not in its subgroups.",
            "missing_subgroup",
        )
    events = [sum(fit.counts[1::2]) for fit in levels if fit.log_likelihood is not None]
    if not df:
        yield Notice(
            f"The interaction with '{name}' cannot be tested: too few of its subgroups have "
            "events in which the two groups can be compared.",
            "not_testable",
        )
    elif min(events) < FEW_EVENTS or any(fit.reason == "unbounded" for fit in levels):
        yield Notice(
            f"The interaction p-value for '{name}' is rough: a subgroup has fewer than "
            f"{FEW_EVENTS} events, or no finite hazard ratio.",
            "few_events",
        )


def subgroup_hazard_ratios(
    data: SurvivalData,
    group: ArrayLike,
    subgroups: pd.DataFrame,
    *,
    compared: Hashable | None = None,
    reference: Hashable | None = None,
    ties: Ties = "efron",
    conf_level: float = 0.95,
) -> SubgroupHazardRatios:
    """Cox hazard ratios of two groups, overall and in each level of each column of `subgroups`.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    group : array-like
        A label for each row. Groups are in sorted order, or a Categorical's.
    subgroups : DataFrame
        Rows match the data by position. A missing value leaves a row out of that column only.
    compared : label, optional
        With more than two groups, the one to compare. The rest take no part.
    reference : label, optional
        The group that it is compared with. By default, the first.
    ties : {"efron", "breslow"}
        How events at the same time are handled.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    SubgroupHazardRatios
        `to_frame()` has the ratios, and `interactions()` a test for each column.

    Examples
    --------
    >>> data = se.SurvivalData(np.arange(1, 41), [1] * 40)
    >>> sites = pd.DataFrame({"site": list("xxyy") * 10})
    >>> ratios = se.subgroup_hazard_ratios(data, list("AB") * 20, sites)
    >>> ratios.to_frame()["hazard_ratio"].round(3).tolist()
    [0.88, 0.797, 0.797]
    """
    require_data(data)
    check_choice(ties, "ties", ("efron", "breslow"))
    normal_critical_value(conf_level)
    _check_subgroups(subgroups, len(data))
    compared, reference, in_compared, in_reference = _two_groups(data, group, compared, reference)
    used = np.flatnonzero(in_compared | in_reference)
    pair, arm = data._take(used), in_compared[used]
    notices = []
    if pair.n < data.n:
        text = f"Only {compared} and {reference} are compared: {pair.n:,} of {data.n:,} patients."
        notices.append(Notice(text, "other_groups"))

    ratios, tests = [_fit_level(pair, arm, ties, conf_level).row(None, None)], []
    for name, column in subgroups.items():
        codes, labels = _read_levels(column.iloc[used])
        members = (np.flatnonzero(codes == code) for code in range(len(labels)))
        levels = [_fit_level(pair._take(rows), arm[rows], ties, conf_level) for rows in members]
        ratios += [fit.row(name, label) for fit, label in zip(levels, labels, strict=True)]
        missing = int(pair._count_by(codes < 0, 2)[1])
        statistic, df, p_value = _interaction(pair, arm, codes, levels, ties)
        tests.append((name, missing, statistic, df, p_value))
        notices += _notices(name, levels, missing, df)

    # As objects first, or whole-number levels beside the first row's None would become floats.
    frame = pd.DataFrame(
        ratios, columns=["variable", "level", *_COUNTS, *_RATIO, "reason"], dtype=object
    ).astype(dict.fromkeys(_COUNTS, "int64") | dict.fromkeys(_RATIO, "float64") | {"reason": "str"})
    interactions = pd.DataFrame(
        tests, columns=["variable", "n_missing", "statistic", "df", "p_value"]
    )
    return SubgroupHazardRatios(
        compared, reference, conf_level, tuple(notices), frame, interactions
    )
