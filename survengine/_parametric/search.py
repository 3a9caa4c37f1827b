"""From several starting points to one checked maximum, or to the reason why there is none."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from survengine._base import FloatArray, SurvivalError
from survengine._parametric.family import Family, Limit
from survengine._parametric.optimiser import Objective, Point, maximise

_INDISTINGUISHABLE = 1e-9  # Log-likelihood per event.
_SAME_PEAK = 0.02


def search(
    model: Family,
    objective: Objective,
    starts: Iterable[FloatArray],
    *,
    runs_off: Callable[[FloatArray], str | None],
    limits: Iterable[Limit | None],
    n_events: float,
) -> Point:
    searches: list[tuple[Point, bool]] = []

    def leads_nowhere_new(theta: FloatArray) -> object:
        known = (point for point, is_maximum in searches if is_maximum)
        return runs_off(theta) or any(_is_on_the_peak(theta, point) for point in known)

    for start in starts:
        found = maximise(objective, start, leads_nowhere_new)
        searches.append(found)
    reached = [point for point, _ in searches if point.is_finite]
    highest = max((point.assured_value for point in reached), default=math.nan)
    margin = _INDISTINGUISHABLE * n_events
    met = [Limit(point.value, edge) for point in reached if (edge := runs_off(point.theta))]
    for limit in filter(None, [*limits, *met]):
        if highest <= limit.log_likelihood + margin:
            raise no_finite_optimum(model, limit.description)
    for point, is_maximum in searches:
        if is_maximum and point.value >= highest - margin:
            return point
    raise not_converged(model)


def _is_on_the_peak(theta: FloatArray, peak: Point) -> bool:
    """Near both in the coordinates and in standard errors, which leaves no room for another."""
    offset = theta - peak.theta
    return bool(max(abs(offset).max(), offset @ peak.information @ offset) < _SAME_PEAK)


def no_finite_optimum(model: Family, tends_to: str, remedy: str | None = None) -> SurvivalError:
    return SurvivalError(
        f"The {model.label} model has no finite optimum for these data: the fit keeps "
        f"improving as it tends to {tends_to}. {remedy or model.remedy}"
    )


def not_converged(model: Family) -> SurvivalError:
    return SurvivalError(
        f"The {model.label} model did not converge: no clear maximum of the likelihood was "
        f"found. {model.remedy}"
    )
