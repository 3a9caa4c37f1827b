"""All that stays still while the slider moves: the curve, the slider's stops and the axes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.errors import InputError
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Numbers
from survdash.sections.learn.steps.study import Study

CONF_LEVEL = 0.95
_REACH = 3  # Standard errors on either side of the estimate.
_WIDEST_FACTOR = 8
_MOST_STOPS = 80
_DEEPEST_FALL = 8
_LABEL_ROOM = 5  # Characters beside a panel's y axis.


@dataclass(frozen=True, eq=False)
class Hill:
    data: se.SurvivalData
    profile: se.ProfileLikelihood
    # `profile.at` at each stop of the slider: round values, and the estimate.
    stops: pd.DataFrame
    parabola: tuple[Numbers, Numbers]
    decimals: int
    value_axis: Axis
    height_axis: Axis
    time_axis: Axis
    density_axis: Axis

    @property
    def values(self) -> Numbers:
        return self.stops[self.profile.parameter].to_numpy(dtype=float)

    def nearest(self, value: float | None) -> float:
        best = self.profile.estimate
        wanted = best.value + _REACH * best.std_error if value is None else value
        inside = np.clip(wanted, self.values[0], self.values[-1])
        return float(self.values[np.abs(self.values - inside).argmin()])

    def text(self, value: float) -> str:
        """The estimate has two more decimals, which tell it from the round stops beside it."""
        if self.decimals > 8:
            return words.trimmed(value, 6)
        return words.fixed(value, self.decimals + 2 * (value == self.profile.estimate.value))

    def number(self, value: float) -> str:
        """An estimate or a limit, with enough digits for the standard error to show."""
        best = self.profile.estimate
        digits = 2 + math.ceil(math.log10(max(abs(best.value) / best.std_error, 2)))
        return words.number(value, digits)

    def law(self, value: float) -> se.Distribution:
        return _law(self.profile, self.stops[self.values == value].iloc[0])


def survey(study: Study, place: int, family: str, parameter: str) -> Hill:
    data = study.patients(place)
    if not data.n_events:
        raise InputError(
            f"There are no events{study.within(place)}, so the log-likelihood has no maximum: it "
            "keeps rising as the hazard falls towards 0. Choose data with at least one event."
        )
    profile = se.profile_likelihood(data, family, parameter, conf_level=CONF_LEVEL)
    best = profile.estimate
    positive = "log-wald" in profile.to_frame()["interval"].tolist()
    title = words.capitalised(parameter) if len(profile.fit.parameters) == 1 else parameter
    if family == "exponential" and study.unit:
        title = f"{title} (per {study.unit.removesuffix('s')})"
    axis = axes.value_axis(title, [_span(best, positive=positive)], include=None)
    step = axes.round_step(axis.high - axis.low, _MOST_STOPS)
    multiples = np.arange(round(axis.low / step), round(axis.high / step) + 1)
    values = np.array([float(f"{k * step:.12g}") for k in multiples if k > 0 or not positive])
    values = np.sort(np.append(values[np.abs(values - best.value) > step / 50], best.value))
    everywhere = profile.at(values)
    stops = everywhere.loc[np.isfinite(everywhere.to_numpy()).all(axis=1), :]
    top = profile.fit.log_likelihood
    heights = [top - _DEEPEST_FALL, top, stops["log_likelihood"].max()]
    height_axis = axes.value_axis("Log-likelihood", [heights], include=None)
    # The slider stops where its point would leave the figure.
    stops = stops[stops["log_likelihood"] >= height_axis.low].reset_index(drop=True)
    return Hill(
        data,
        profile,
        stops,
        (values, everywhere["quadratic"].to_numpy()),
        max(0, -math.floor(math.log10(step) + 1e-9)),
        _legible(axis),
        height_axis,
        _legible(study.axis, most=6),
        _density_axis(profile, stops, data),
    )


def _span(best: se.Estimate, *, positive: bool) -> list[float]:
    margin = _REACH * best.std_error
    if not positive:
        ends = [best.value - margin, best.value + margin, best.conf_low, best.conf_high]
        return list(np.clip(ends, best.value - 3 * margin, best.value + 3 * margin))
    factor = math.exp(min(margin / best.value, math.log(_WIDEST_FACTOR)))
    high = min(np.fmax(best.value * factor, best.conf_high), best.value * _WIDEST_FACTOR)
    return [max(best.value - margin, 0), best.conf_low, high]


def _legible(axis: Axis, most: int = 7) -> Axis:
    """Fewer ticks, for a figure of half the page's width."""
    room = min(most, 44 // (max(map(len, axis.tick_labels)) + 1))
    every = math.ceil(len(axis.ticks) / max(room, 2))
    return replace(axis, ticks=axis.ticks[::every], tick_labels=axis.tick_labels[::every])


def _law(profile: se.ProfileLikelihood, row: pd.Series[float]) -> se.Distribution:
    return se.distribution(profile.fit.family, **{n: row[n] for n in profile.fit.parameters})


def _density_axis(
    profile: se.ProfileLikelihood, stops: pd.DataFrame, data: se.SurvivalData
) -> Axis:
    """High enough for the events at every stop, though a density may be infinite at 0."""
    times = np.quantile(data.time[data.event], np.linspace(0, 1, 41))
    densities = [_law(profile, row).at(times)["density"] for _, row in stops.iterrows()]
    axis = _legible(axes.value_axis("Events: the height of the density f", densities), most=4)
    if max(map(len, axis.tick_labels)) <= _LABEL_ROOM:
        return axis
    unit = 10.0 ** math.floor(math.log10(axis.ticks[1]) + 1e-9)
    labels = tuple(words.trimmed(tick / unit) for tick in axis.ticks)
    return replace(axis, title=f"{axis.title} (× {words.number(unit, 1)})", tick_labels=labels)
