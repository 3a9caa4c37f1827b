"""The five functions as panels on one time axis, tied together by the marked time."""

from __future__ import annotations

import math

import numpy as np

from survdash.plan.lessons.distributions import LAST_TIME
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, Line, Marks, Numbers
from survdash.sections.learn.distributions.reading import Reading

FUNCTIONS = {
    "density": "Density f(t)",
    "distribution_function": "Distribution function F(t)",
    "survival": "Survival S(t)",
    "hazard": "Hazard h(t)",
    "cumulative_hazard": "Cumulative hazard H(t)",
}
_FIXED_TOPS = {"density": 0.2, "hazard": 0.6, "cumulative_hazard": 6.0}
# The curve, whatever goes with the marked time, and the prediction interval.
_CURVE, _MARKER, _INTERVAL = 0, 1, 2
# Shares of the time axis, crowded near 0, where a curve may be steepest.
_GRID = np.union1d(np.linspace(0, 1, 241), np.geomspace(1e-6, 0.1, 80))
_NEAR_ZERO = 0.01


def panels(reading: Reading, *, fitted: bool) -> tuple[Chart, ...]:
    x = _axis("Time t", _fitted_end(reading) if fitted else LAST_TIME)
    landmarks = [t for t in (reading.time, *reading.interval) if t <= x.high]
    curves = reading.law.at(np.union1d(x.high * _GRID, landmarks))
    time = curves["time"].to_numpy()
    charts = []
    for name, title in FUNCTIONS.items():
        values = curves[name].to_numpy()
        top = _peak(time, values) if fitted and name in _FIXED_TOPS else _FIXED_TOPS.get(name, 1.0)
        y = _axis(title, top)
        explanation, remark = _explain(name, reading, time, values)
        marker = np.array([reading.time])
        layers = (
            *explanation,
            Line(marker.repeat(2), np.array([0, y.high]), colour=_MARKER, guide=True),
            Line(time, values, title, _CURVE),
            Marks(marker, np.array([reading.at_marker[name]]), "Marked time", _MARKER),
        )
        charts.append(Chart(name.replace("_", "-"), x, y, layers, remarks=(remark,), panel=True))
    return tuple(charts)


def leaves_axes(reading: Reading) -> bool:
    """Whether the fixed axes hide a marked value, the density's peak or most of the events."""
    peak = reading.law.at(LAST_TIME * _GRID)["density"].max()
    heights = [("density", peak), *((name, reading.at_marker[name]) for name in _FIXED_TOPS)]
    # No axis would show an infinite height.
    too_high = any(_FIXED_TOPS[name] < height < math.inf for name, height in heights)
    return too_high or reading.median > LAST_TIME


def _explain(
    name: str, reading: Reading, time: Numbers, values: Numbers
) -> tuple[list[Layer], str]:
    """What a panel shades or points out, and the line that says so."""
    t, at, ends = reading.time, reading.at_marker, time[[0, -1]]

    def under(where: np.ndarray, label: str, colour: int) -> Band:
        return Band(time[where], np.zeros(where.sum()), values[where], label, colour)

    def stated(symbol: str, function: str) -> str:
        return f"{symbol}({words.trimmed(t)}) = {words.number(at[function])}"

    match name:
        case "density":
            remark = f"Shaded area: {stated('F', 'distribution_function')}"
            return [under(time <= t, "F(t)", _MARKER)], remark
        case "hazard":
            remark = f"Shaded area: {stated('H', 'cumulative_hazard')}"
            return [under(time <= t, "H(t)", _MARKER)], remark
        case "survival":
            mean = "infinite" if math.isinf(reading.mean) else words.duration(reading.mean)
            layers: list[Layer] = [under(time >= 0, "Mean", _CURVE)]
            if plateau := reading.law.share_without_event:
                layers.append(Line(ends, np.full(2, plateau), dash="dash", guide=True))
            return layers, f"Shaded area, to ∞: mean {mean}"
        case "distribution_function":
            return _quantiles(reading, float(time[-1]))
        case _:
            remark = f"Slope: {stated('h', 'hazard')}"
            if math.isinf(at["hazard"]):
                return [], remark
            rise = at[name] + at["hazard"] * (ends - t)
            return [Line(ends, rise, colour=_MARKER, dash="dash", guide=True)], remark


def _quantiles(reading: Reading, end: float) -> tuple[list[Layer], str]:
    layers: list[Layer] = []
    remarks = []
    low, high = reading.interval
    if low < end:
        span = np.array([low, np.fmin(high, end)])
        layers.append(Band(span, np.zeros(2), np.ones(2), "Prediction interval", _INTERVAL))
        remarks.append(f"band: middle {reading.level}%")
    if reading.median <= end:
        x, y = np.array([0, reading.median, reading.median]), np.array([0.5, 0.5, 0])
        layers += [
            Line(x, y, dash="dot", guide=True),
            Marks(x[1:2], y[1:2], "Median", None, "ring"),
        ]
        remarks.append("ring: median")
    return layers, words.capitalised("; ".join(remarks)) or "Few events by this time"


def _axis(title: str, top: float) -> Axis:
    """From 0, with the few ticks that a panel has room for."""
    step = axes.round_step(top, 4)
    ticks = tuple(float(f"{n * step:.12g}") for n in range(math.ceil(top / step - 1e-9) + 1))
    return Axis(title, 0, ticks[-1], ticks, tuple(map(_tick_label, ticks)))


def _tick_label(tick: float) -> str:
    if tick == 0 or 0.005 <= tick < 1e4:
        return f"{tick:g}"
    return f"{tick:.1e}".replace(".0e", "e").replace("e+0", "e").replace("e-0", "e−")


def _fitted_end(reading: Reading) -> float:
    """Far enough for nearly all events, unless a long tail would squeeze the rest out of sight."""
    law = reading.law
    ever = 1 - law.share_without_event
    return max(min(law.quantile(0.995 * ever), 6 * law.quantile(0.5 * ever)), reading.time)


def _peak(time: Numbers, values: Numbers) -> float:
    """The highest value, away from time 0 if the curve is infinite there."""
    shown = time >= _NEAR_ZERO * time[-1] if math.isinf(values[0]) else time >= 0
    return float(values[shown].max())
