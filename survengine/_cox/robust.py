"""The robust variance of a Cox model (Lin and Wei 1989; with weights, Binder 1992).

It treats clusters as independent, or subjects if there are no clusters, or else rows.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survengine._base import FloatArray, SurvivalError
from survengine._columns import read_labels
from survengine._cox.likelihood import PartialLikelihood, Risk
from survengine._cox.newton import Solution
from survengine._data import SurvivalData

_SINGULAR = 1e-12  # the least eigenvalue of a correlation matrix that is not mere rounding


@dataclass(frozen=True, eq=False)
class Units:
    """What is independent. A count repeats a patient inside a cluster, or else as a new unit."""

    data: SurvivalData
    cluster: NDArray[Any] | None
    number: int

    def sum_of_squares(self, influence: FloatArray) -> FloatArray:
        """Σ UᵀU, where U is the sum of a unit's `influence`, given for one patient of each row."""
        data = self.data
        count = np.ones(len(data)) if data.weight is None else data.weight.astype(np.float64)
        if self.cluster is not None:
            totals = _sum_by(self.cluster, influence * count[:, None])
        elif data._subject_code is not None:
            totals = _sum_by(data._subject_code, influence * np.sqrt(count)[:, None])
        else:
            totals = influence * np.sqrt(count)[:, None]
        return totals.T @ totals


@dataclass(frozen=True, eq=False)
class Sandwich:
    """The robust covariance on the likelihood's own scale, and the robust score statistic."""

    covariance: FloatArray
    score: float


def read_units(data: SurvivalData, cluster: ArrayLike | None) -> Units:
    """Check that there are several clusters, and that each subject lies within one."""
    if cluster is None:
        return Units(data, None, data.n)
    codes, labels = read_labels(cluster, "cluster", len(data))
    if data._histories is not None:
        data._histories.refuse_change(codes, "cluster")
    number = int(np.count_nonzero(np.bincount(codes, data.weight, len(labels))))
    if number < 2:
        raise SurvivalError(
            "cluster has one value only, and a robust variance compares clusters. Leave it out."
        )
    return Units(data, codes.copy(), number)


def sandwich(likelihood: PartialLikelihood, solution: Solution, units: Units) -> Sandwich:
    """I⁻¹·ΣUᵀU·I⁻¹, from the information I and each unit's score residuals U."""

    def residuals_at(coef: FloatArray) -> FloatArray:
        return Risk(likelihood, coef).score_residuals()

    def sum_of_squares(residuals: FloatArray) -> FloatArray:
        influence = np.zeros((len(units.data), residuals.shape[1]))
        influence[likelihood.rows] = residuals / likelihood.count[:, None]
        return units.sum_of_squares(influence)

    covariance = sum_of_squares(residuals_at(solution.coef) @ solution.covariance)
    null = residuals_at(np.zeros_like(solution.coef))[:, ~solution.constant & ~solution.redundant]
    return Sandwich(covariance, chi_square(null.sum(axis=0), sum_of_squares(null)))


def chi_square(estimate: FloatArray, covariance: FloatArray) -> float:
    """The quadratic form, or NaN if too few clusters leave the covariance singular."""
    error = np.sqrt(covariance.diagonal())
    if not len(error) or not error.all():
        return math.nan
    values, vectors = np.linalg.eigh(covariance / np.outer(error, error))
    if values[0] < _SINGULAR:
        return math.nan
    return float(((estimate / error @ vectors) ** 2 / values).sum())


def _sum_by(codes: NDArray[Any], values: FloatArray) -> FloatArray:
    return np.column_stack([np.bincount(codes, column) for column in values.T])
