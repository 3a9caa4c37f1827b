"""Safeguarded Newton steps, and which terms the data do not determine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survengine._base import BoolArray, FloatArray, SurvivalError
from survengine._cox.likelihood import PartialLikelihood, Point

_MOST_STEPS = 200
_MOST_HALVINGS = 60
_REDUNDANT = 1e-11  # share of a term's sum of squares that earlier terms leave unexplained
_FLAT = 1e-13  # information, as a share of the sums behind it, that is mostly rounding
_SETTLED = 1e-8  # a step that moves no row's linear predictor by more is the last
_FIRST_REACH = 10.0  # how far the first step may move a linear predictor
_GROWTH = 4  # a later step may go this many times as far as any before
_STILL_CHANGING = 0.01
_INVOLVED = 1e-4  # a term's part in a direction that the data do not determine
_FAR = 1000
_REAL_GAIN = 1e-3


@dataclass(frozen=True, eq=False)
class Solution:
    """The optimum on the likelihood's own scale. Every number is finite."""

    coef: FloatArray  # 0 if constant or redundant; where the search stopped if separated
    covariance: FloatArray  # over the directions that the data determine
    log_likelihood: float
    null_log_likelihood: float
    score: float
    constant: BoolArray
    redundant: BoolArray
    separated: BoolArray


def maximise(likelihood: PartialLikelihood) -> Solution:
    """Climb from 0 to the maximum or, under separation, until the likelihood stops rising."""
    null = likelihood.at(np.zeros(len(likelihood.scale)))
    constant = null.information.diagonal() <= _REDUNDANT * null.magnitude
    free = _independent_terms(null)
    score = float(np.sum((null.gradient @ _axes(null, free)[0]) ** 2))
    before, last, coef = _climb(likelihood, null, free)

    # Between the last two points the information is steady, except where it is dying away.
    axes, flat = _axes(before, free)
    change, turn = np.linalg.eigh(axes.T @ last.information @ axes)
    axes = axes @ turn
    steady = np.abs(change - 1) < _STILL_CHANGING
    lost = np.hstack([flat, axes[:, ~steady]])
    lost *= np.sqrt(null.information.diagonal().clip(min=0))[:, None]
    separated = np.linalg.norm(np.linalg.qr(lost).Q, axis=1) > _INVOLVED
    if flat.size:
        # Rounding can end the climb early, as when follow-up time is itself a covariate. What the
        # other terms then seem to know comes from a few near-ties that a steeper slope would part.
        far = likelihood.at(np.where(separated, _FAR * coef, coef))
        if far.log_likelihood > last.log_likelihood + _REAL_GAIN:
            last, coef, separated = far, far.coef, free
            steady[:] = False
    root = axes[:, steady] / np.sqrt(change[steady])
    return Solution(
        coef=coef,
        covariance=root @ root.T,
        log_likelihood=last.log_likelihood,
        null_log_likelihood=null.log_likelihood,
        score=score,
        constant=constant,
        redundant=~free & ~constant,
        separated=separated & free,
    )


def _climb(
    likelihood: PartialLikelihood, point: Point, free: BoolArray
) -> tuple[Point, Point, FloatArray]:
    """The last two points, which are one if the steps have died out, and the coefficients."""
    negligible = 1e-13 * max(likelihood.total_events, 100)
    before, stalled, reach = point, 0, _FIRST_REACH
    for _ in range(_MOST_STEPS):
        axes, _ = _axes(point, free)
        slope = point.gradient @ axes
        step = axes @ slope
        move = _size(likelihood.x @ step)
        if move < _SETTLED:
            return point, point, point.coef + step
        # Near a maximum, one negligible gain leaves no step. Under separation the steps go on.
        stalled = stalled + 1 if slope @ slope < negligible else 0
        if stalled > 2:
            return before, point, point.coef
        step *= min(1, reach / move)
        before, point = point, _halve_until_better(likelihood, point, step)
        taken = min(move, reach) * _size(point.coef - before.coef) / _size(step)
        reach = max(reach, _GROWTH * taken)
    raise _no_convergence()


def _size(step: FloatArray) -> float:
    return float(max(step.max(), -step.min()))


def _halve_until_better(likelihood: PartialLikelihood, point: Point, step: FloatArray) -> Point:
    rounding = 1e-12 * (
        abs(point.log_likelihood) + likelihood.total_events * (1 + _size(point.coef))
    )
    for _ in range(_MOST_HALVINGS):
        trial = likelihood.at(point.coef + step)
        # Asking for part of the promised gain refuses a leap onto a plateau beyond the maximum.
        if trial.log_likelihood - point.log_likelihood >= 0.2 * (point.gradient @ step) - rounding:
            return trial
        step = step / 2
    raise _no_convergence()


def _no_convergence() -> SurvivalError:
    return SurvivalError(
        "The Cox model did not converge. Look for wild values in the covariates, or use fewer."
    )


def _independent_terms(null: Point) -> BoolArray:
    """Elimination in column order, so that the later of two equivalent terms is left out."""
    left = null.information.copy()
    free = np.zeros(len(left), dtype=np.bool_)
    for index in range(len(left)):
        if left[index, index] > _REDUNDANT * null.magnitude[index]:
            free[index] = True
            left -= np.outer(left[index], left[index] / left[index, index])
    return free


def _axes(point: Point, free: BoolArray) -> tuple[FloatArray, FloatArray]:
    """As columns: directions with information 1 and none shared, and those with none at all."""
    size = np.sqrt(point.magnitude[free].clip(min=1e-150))
    values, vectors = np.linalg.eigh(point.information[np.ix_(free, free)] / np.outer(size, size))
    directions = np.zeros((len(free), len(size)))
    directions[free] = vectors / size[:, None]
    curved = values > _FLAT
    return directions[:, curved] / np.sqrt(values[curved]), directions[:, ~curved]
