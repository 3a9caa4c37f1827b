"""The risk sets of a fitted model at its coefficients: what checks and predictions start from."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from survengine._base import SurvivalError
from survengine._cox.fit import CoxFit
from survengine._cox.likelihood import PartialLikelihood, Risk
from survengine._cox.newton import Solution


class FittedRisk(Risk):
    """With the time and the stratum of each event time."""

    def __init__(self, fit: CoxFit) -> None:
        model = PartialLikelihood(fit._data, fit._strata, fit._design.matrix, fit._ties)
        super().__init__(model, fit._solution.coef)
        example = np.empty(model.spans.n_times, np.intp)
        example[model.event_index] = model.rows.take(model.event_rows)
        self.time = fit._data.time.take(example)
        self.stratum = np.zeros_like(example) if fit._strata is None else fit._strata.take(example)


# The curves and checks of one fit, at any confidence level, share the work. It goes with the fit.
_KNOWN: WeakKeyDictionary[Solution, FittedRisk] = WeakKeyDictionary()


def fitted_risk(fit: CoxFit) -> FittedRisk:
    """The risk sets of `fit`, which is checked to be a Cox model."""
    given: object = fit
    if not isinstance(given, CoxFit):
        raise SurvivalError(f"fit is a {type(given).__name__}. Give the result of fit_cox.")
    if fit._solution not in _KNOWN:
        _KNOWN[fit._solution] = FittedRisk(fit)
    return _KNOWN[fit._solution]
