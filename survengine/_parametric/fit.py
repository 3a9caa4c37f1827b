"""Maximum likelihood for any family in the table, with plain reasons when it cannot be done."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from survengine._base import FloatArray, Notice, SurvivalError, normal_critical_value
from survengine._data import SurvivalData, require_data
from survengine._interval_data import IntervalData
from survengine._parametric.compression import compress
from survengine._parametric.families import find_family
from survengine._parametric.family import Family
from survengine._parametric.interval_sample import build_interval_sample
from survengine._parametric.interval_search import find_interval_maximum
from survengine._parametric.optimiser import Point, maximise
from survengine._parametric.result import ParametricFit
from survengine._parametric.sample import Sample, build_sample
from survengine._parametric.search import no_finite_optimum, search
from survengine._parametric.uncertainty import Uncertainty

_FEW_EVENTS_PER_PARAMETER = 5
_SAME_SUM = 1e-11  # Log-likelihood per event.
_FINER = 8  # Times as many bins, which divides the error of compression by about 4,000.

# Fits of several families share a sample and its compressed form, and fits at several confidence
# levels share a maximum. All go when the data do.
_SAMPLES: WeakKeyDictionary[SurvivalData, tuple[Sample, Sample, dict[str, Point]]] = (
    WeakKeyDictionary()
)


def fit_parametric(
    data: SurvivalData | IntervalData, family: str, *, conf_level: float = 0.95
) -> ParametricFit:
    """Fit a distribution of survival times by maximum likelihood.

    Raises `SurvivalError`, with the reason, when the data do not determine a fit.

    Parameters
    ----------
    data : SurvivalData or IntervalData
        `IntervalData` may mix exact, left-, right- and interval-censored times.
    family : str
        One of `FAMILY_NAMES`.
    conf_level : float
        The level of the intervals, between 0 and 1.

    Returns
    -------
    ParametricFit
        `to_frame()` has a row for each parameter.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 5, 8], [1, 1, 0, 1, 0])
    >>> se.fit_parametric(data, "weibull").to_frame()["estimate"].round(3).tolist()
    [1.189, 6.069]
    """
    if not isinstance(data, IntervalData):
        require_data(data)
    model = find_family(family)
    critical_value = normal_critical_value(conf_level)
    if isinstance(data, IntervalData):
        return _fit_intervals(model, data, critical_value)
    return _fit_right_censored(model, data, critical_value)


def _fit_right_censored(model: Family, data: SurvivalData, critical_value: float) -> ParametricFit:
    best, sample = _fit_table(model, data)
    return _result(
        model,
        best,
        sample,
        n_exact=sample.n_events,
        observations=partial(_observations, data),
        critical_value=critical_value,
    )


def _fit_table(model: Family, data: SurvivalData) -> tuple[Point, Sample]:
    if data not in _SAMPLES:
        sample = build_sample(data)
        _SAMPLES[data] = sample, sample.map(compress), {}
    sample, compressed, maxima = _SAMPLES[data]
    _check_estimable(model, sample)
    unit = model.natural_unit(sample)
    sample = sample.divided_by(unit)
    if model.name not in maxima:
        maxima[model.name] = _find_maximum(model, sample, compressed.divided_by(unit))
    return maxima[model.name], sample


def _observations(data: SurvivalData) -> tuple[FloatArray, ...]:
    table = data._risk_sets
    columns = table.time, table.n_event, table.n_censor, table.entry_time, table.entered
    return tuple(column for column in columns if column is not None)


def _fit_intervals(model: Family, data: IntervalData, critical_value: float) -> ParametricFit:
    sample = build_interval_sample(data)
    if not sample.n_events:
        raise no_finite_optimum(
            model,
            "a hazard of 0, as all the times are right-censored and there are no events",
            "Check the upper bounds.",
        )
    if not sample.left.total and not sample.spans.count.size:
        ordinary = SurvivalData(data.lower, np.isfinite(data.upper), weight=data.weight)
        return _fit_right_censored(model, ordinary, critical_value)
    model = replace(model, remedy=model.remedy.replace("the Kaplan-Meier", "Turnbull's"))
    check_events_at_zero(model, sample.events_at_zero)
    best, totals = find_interval_maximum(model, sample)
    return _result(
        model,
        best,
        totals,
        n_exact=sample.n_exact,
        observations=partial(tuple, sample.columns),
        critical_value=critical_value,
    )


def _result(
    model: Family,
    best: Point,
    sample: Sample,
    *,
    n_exact: float,
    observations: Callable[[], tuple[FloatArray, ...]],
    critical_value: float,
) -> ParametricFit:
    # Each exact time contributes a density, which is per unit of time.
    log_likelihood = float(best.value) - n_exact * math.log(sample.unit)
    covariance = np.linalg.inv(best.information).astype(np.float64)
    size = len(model.parameters)
    fit = ParametricFit(
        family=model.name,
        label=model.label,
        formula=model.formula,
        log_likelihood=log_likelihood,
        aic=2 * size - 2 * log_likelihood,
        bic=size * math.log(sample.n_contributing) - 2 * log_likelihood,
        notices=(),
        _model=model,
        _observations=observations,
        _unit=sample.unit,
        _uncertainty=Uncertainty(best.theta, covariance, critical_value),
    )
    _check_representable(model, fit)
    return replace(fit, notices=tuple(_notices(fit, sample, model.share_without_event(best.theta))))


def _check_estimable(model: Family, sample: Sample) -> None:
    cannot = f"The {model.label} model cannot be fitted"
    if not sample.n_events:
        raise SurvivalError(
            f"{cannot}: there are no events. Check which value of the status means the event."
        )
    if not sample.events.total and not sample.censored.total:
        raise SurvivalError(f"{cannot}: every time is 0. Check the time column.")
    check_events_at_zero(model, sample.events_at_zero)
    event_times = sample.events.time
    if (
        model.can_concentrate
        and event_times.size == 1
        and not sample.events_at_zero
        and sample.censored.time.max(initial=0) <= event_times[0]
    ):
        raise SurvivalError(
            f"{cannot}: all events are at one time and no one is followed beyond it, so the "
            f"spread of the times is not estimable. {model.remedy}"
        )


def check_events_at_zero(model: Family, count: float) -> None:
    if count and not model.allows_event_at_zero:
        raise SurvivalError(
            f"The {model.label} model cannot be fitted: an event at time 0 "
            f"{model.fault_of_event_at_zero} in this model, and the data have {count:,.0f}. "
            "Leave out the events at time 0, record their times more finely, or use the "
            "exponential model."
        )


@np.errstate(all="ignore")
def _find_maximum(model: Family, sample: Sample, compressed: Sample) -> Point:
    """Search the compressed sample; then polish on finer ones until one agrees with the full."""

    def confirmed(point: Point) -> Point | None:
        value = model.log_likelihood(sample, point.theta)
        agrees = abs(value - point.value) <= _SAME_SUM * sample.n_events
        return replace(point, value=value) if agrees else None

    best = _search(model, compressed, model.starts(compressed))
    if _size(compressed) == _size(sample):
        return best
    if found := confirmed(best):
        return found
    finer = sample.map(partial(compress, fineness=_FINER))
    if _size(finer) < _size(sample):
        closer, is_maximum = maximise(model.objective(finer), best.theta)
        if is_maximum and (found := confirmed(closer)):
            return found
    polished, is_maximum = maximise(model.objective(sample), best.theta)
    return polished if is_maximum else _search(model, sample, model.starts(sample))


def _size(sample: Sample) -> int:
    return sum(times.time.size for times, _, _ in sample.terms)


def _search(model: Family, sample: Sample, starts: list[FloatArray]) -> Point:
    return search(
        model,
        model.objective(sample),
        starts,
        runs_off=partial(model.runs_off, sample),
        limits=[model.limit(sample)],
        n_events=sample.n_events,
    )


def _check_representable(model: Family, fit: ParametricFit) -> None:
    for parameter, value in zip(model.parameters, fit.parameters.values(), strict=True):
        if not math.isfinite(value) or (parameter.positive and value < np.finfo(float).tiny):
            raise SurvivalError(
                f"The {model.label} model cannot be fitted: its best {parameter.name} is too "
                f"extreme to be written as a number. {model.remedy}"
            )


def _notices(fit: ParametricFit, sample: Sample, plateau: float | None) -> Iterator[Notice]:
    if sample.censored_at_zero:
        yield Notice(
            f"Follow-up censored at time 0 ({sample.censored_at_zero:,.0f} here) contributes "
            f"nothing to the {fit.label} fit.",
            "censored_at_zero",
        )
    if sample.n_events < _FEW_EVENTS_PER_PARAMETER * len(fit.parameters):
        events = "1 event" if sample.n_events == 1 else f"{sample.n_events:.0f} events"
        yield Notice(
            f"The {fit.label} fit rests on only {events}, so its intervals are rough.",
            "few_events",
        )
    mean = fit.mean()
    if plateau is not None:
        yield Notice(
            _describe_plateau(fit.label, plateau),
            "infinite_mean",
            "That level is not evidence of cure. Report survival at a time within "
            "follow-up instead.",
        )
    elif math.isinf(mean.value):
        yield Notice(
            f"The fitted {fit.label} curve falls so slowly that its mean is infinite.",
            "infinite_mean",
            "Report the median instead.",
        )
    elif math.isinf(mean.conf_high):
        yield Notice(
            f"The data put no upper limit on the mean of the {fit.label} fit.",
            "unbounded_mean",
            "Report the median instead.",
        )


def _describe_plateau(label: str, plateau: float) -> str:
    share = "under 0.1%" if plateau < 0.001 else f"{plateau:.1%}"
    share = "over 99.9%" if plateau > 0.999 else share
    unreached = "the median is" if plateau >= 0.5 else "the latest quantiles are"
    return (
        f"The fitted {label} curve levels off: extended beyond the data, it says that {share} "
        f"never have the event, so the mean is infinite and {unreached} not reached."
    )
