"""Fitting a Cox model, and the fitted model."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from survengine._base import (
    BoolArray,
    Estimate,
    FloatArray,
    IntArray,
    Notice,
    SurvivalError,
    normal_critical_value,
)
from survengine._columns import check_choice, read_labels
from survengine._cox.concordance import concordance
from survengine._cox.likelihood import PartialLikelihood, relative_weights
from survengine._cox.newton import Solution, maximise
from survengine._cox.notices import describe
from survengine._cox.robust import Sandwich, Units, chi_square, read_units, sandwich
from survengine._data import SurvivalData, require_data
from survengine._design import Design, build_design
from survengine._display import result_repr
from survengine._options import Ties
from survengine._risk_spans import build_risk_spans

# Copies of a fit at other confidence levels share the value and its standard error.
_CONCORDANCES: WeakKeyDictionary[Solution, tuple[float, float]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class CoxFit:
    """A fitted Cox model. What the data do not determine is NaN, and `notices` says why."""

    n: int
    n_events: int
    log_likelihood: float
    null_log_likelihood: float
    conf_level: float
    notices: tuple[Notice, ...]
    _data: SurvivalData = field(repr=False)
    _design: Design = field(repr=False)
    _strata: IntArray | None = field(repr=False)  # each row's position in _strata_labels
    _strata_labels: tuple[Hashable, ...] = field(repr=False)
    _ties: str = field(repr=False)
    _solution: Solution = field(repr=False)
    _scale: FloatArray = field(repr=False)
    _units: Units = field(repr=False)
    _sandwich: Sandwich | None = field(repr=False)

    __repr__ = result_repr

    @property
    def robust(self) -> bool:
        """Whether standard errors and tests use the robust variance."""
        return self._sandwich is not None

    @property
    def knots(self) -> Mapping[Hashable, tuple[float, ...]]:
        """The positions of the knots of each column that is a `Spline`."""
        codings = self._design.codings
        return MappingProxyType({name: c.knots for name, c in codings.items() if c.knots})

    @property
    def aic(self) -> float:
        """Akaike's criterion. Constant and redundant terms are not counted."""
        return 2 * (int(self._fitted.sum()) - self.log_likelihood)

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance of the coefficients, with terms as index and columns."""
        known = np.outer(self._estimable, self._estimable)
        names = [term.name for term in self._design.terms]
        return pd.DataFrame(np.where(known, self._covariance, np.nan), index=names, columns=names)

    @property
    def concordance(self) -> Estimate:
        """Harrell's C within strata, computed on first use."""
        if self._solution not in _CONCORDANCES:
            _CONCORDANCES[self._solution] = self._concordance()
        value, error = _CONCORDANCES[self._solution]
        margin = normal_critical_value(self.conf_level) * error
        return Estimate(value, max(value - margin, 0.0), min(value + margin, 1.0), error)

    def _concordance(self) -> tuple[float, float]:
        # Term by term: a matrix product may round equal rows differently and so break their tie.
        predictor = np.zeros(len(self._data))
        for column, coef in zip(self._design.matrix.T, self._coef, strict=True):
            predictor += coef * column
        layout = build_risk_spans(self._data, self._strata)
        value, influence = concordance(layout, predictor, relative_weights(self._data))
        return value, math.sqrt(self._units.sum_of_squares(influence[:, None]).item())

    def to_frame(self) -> pd.DataFrame:
        """A row per term. `std_error` is that of `coef`; the interval is the hazard ratio's."""
        coef = np.where(self._estimable, self._coef, np.nan)
        error = np.sqrt(self._scaled_covariance.diagonal()) / self._scale
        error = np.where(self._estimable, error, np.nan)
        margin = normal_critical_value(self.conf_level) * error
        with np.errstate(over="ignore"):  # one unit may be vast beside the covariate's range
            ratio, low, high = np.exp([coef, coef - margin, coef + margin])
        terms = self._design.terms
        return pd.DataFrame(
            {
                "term": [term.name for term in terms],
                "coef": coef,
                "std_error": error,
                "hazard_ratio": ratio,
                "conf_low": low,
                "conf_high": high,
                "p_value": 2 * special.ndtr(-np.abs(coef / error)),
                "covariate": [term.covariate for term in terms],
                "level": pd.Series([term.level for term in terms], dtype=object),
            }
        )

    def tests(self) -> pd.DataFrame:
        """The likelihood-ratio, Wald and score tests that every coefficient is 0.

        In a robust fit the last two are robust. The first has no robust form, and is NaN.
        """
        wald, df = self._wald(list(range(len(self._scale))))
        ratio = max(2 * (self.log_likelihood - self.null_log_likelihood), 0.0)
        score = self._solution.score
        if self._sandwich is not None:
            ratio, score = math.nan, self._sandwich.score
        statistics = {"likelihood-ratio": ratio, "wald": wald, "score": score}
        rows = [(name, value if df else math.nan, df) for name, value in statistics.items()]
        return _test_frame("test", rows)

    def covariate_tests(self) -> pd.DataFrame:
        """For each covariate and interaction, the Wald test that all its coefficients are 0."""
        design = self._design
        rows = [(name, *self._wald(design.columns_of(name))) for name in design.effects]
        return _test_frame("covariate", rows)

    @property
    def _coef(self) -> FloatArray:
        """Finite, in the user's units: 0 if left out, and where the search stopped if separated."""
        return self._solution.coef / self._scale

    @property
    def _covariance(self) -> FloatArray:
        """Finite, in the user's units, and 0 in the directions that are not determined."""
        return self._scaled_covariance / self._scale / self._scale[:, None]

    @property
    def _scaled_covariance(self) -> FloatArray:
        """On the likelihood's own scale, and robust if the fit is."""
        return (self._sandwich or self._solution).covariance

    @property
    def _fitted(self) -> BoolArray:
        """The terms that are neither constant nor redundant."""
        return ~self._solution.constant & ~self._solution.redundant

    @property
    def _estimable(self) -> BoolArray:
        """The fitted terms that are not separated."""
        return self._fitted & ~self._solution.separated

    def _wald(self, columns: list[int]) -> tuple[float, int]:
        solution, fitted = self._solution, self._fitted
        columns = [column for column in columns if fitted[column]]
        if not columns or solution.separated[columns].any():
            return math.nan, len(columns)
        coef, covariance = solution.coef[columns], self._scaled_covariance[np.ix_(columns, columns)]
        if self.robust:
            return chi_square(coef, covariance), len(columns)
        return float(coef @ np.linalg.solve(covariance, coef)), len(columns)


def fit_cox(
    data: SurvivalData,
    covariates: pd.DataFrame,
    *,
    terms: Sequence[Hashable] | None = None,
    ties: Ties = "efron",
    strata: ArrayLike | None = None,
    cluster: ArrayLike | None = None,
    conf_level: float = 0.95,
) -> CoxFit:
    """Fit a proportional-hazards model by partial likelihood (Cox 1972).

    The variance is robust (Lin and Wei 1989) with a `cluster`, with case weights, or if a subject
    has more than one event.

    Parameters
    ----------
    data : SurvivalData
        With `subject`, a covariate may change from one of a patient's rows to the next.
    covariates : DataFrame
        Rows match the data by position. A numeric column is one term. A Categorical, text or
        True/False column has a term for each level but the first, which is the reference.
    terms : list of column names, Spline and Interaction, optional
        What the model holds; other columns are ignored. By default, every column.
    ties : {"efron", "breslow"}
        How events at the same time are handled (Efron 1977; Breslow 1974).
    strata : array-like, optional
        A label for each row. Each stratum has a baseline hazard of its own.
    cluster : array-like, optional
        A label that rows which are not independent share, such as the centre.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    CoxFit
        `to_frame()` has a row for each term.

    Examples
    --------
    >>> data = se.SurvivalData([1, 1, 1, 2, 2, 3], [1, 1, 1, 1, 1, 1])
    >>> fit = se.fit_cox(data, pd.DataFrame({"x": [1, 1, 0, 1, 0, 0]}))
    >>> fit.to_frame()[["term", "hazard_ratio"]].round(2)
      term  hazard_ratio
    0    x          2.39
    """
    require_data(data, robust=True)
    check_choice(ties, "ties", ("efron", "breslow"))
    normal_critical_value(conf_level)
    design = build_design(covariates, data, terms)
    codes, labels = (None, []) if strata is None else read_labels(strata, "strata", len(data))
    units = read_units(data, cluster)
    if not data.n_events:
        raise SurvivalError("There are no events. A Cox model needs at least one.")
    likelihood = PartialLikelihood(data, codes, design.matrix, ties)
    solution = maximise(likelihood)
    is_robust = cluster is not None or data._needs_robust_errors
    notices = describe(
        data,
        design,
        solution,
        likelihood.scale,
        stratified=codes is not None,
        n_units=units.number if is_robust else None,
    )
    return CoxFit(
        n=data.n,
        n_events=data.n_events,
        log_likelihood=likelihood.in_given_weights(solution.log_likelihood),
        null_log_likelihood=likelihood.in_given_weights(solution.null_log_likelihood),
        conf_level=conf_level,
        notices=tuple(notices),
        _data=data,
        _design=design,
        _strata=None if codes is None else codes.astype(np.intp),
        _strata_labels=tuple(labels),
        _ties=ties,
        _solution=solution,
        _scale=likelihood.scale,
        _units=units,
        _sandwich=sandwich(likelihood, solution, units) if is_robust else None,
    )


def _test_frame(heading: str, rows: Sequence[tuple[Hashable, float, int]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=[heading, "statistic", "df"])
    frame["p_value"] = special.chdtrc(frame["df"].to_numpy(), frame["statistic"].to_numpy())
    return frame
