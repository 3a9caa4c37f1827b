"""The heights that patients contribute, and the log-likelihood curve."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Chart, Layer, LegendEntry, Line, Marks
from survdash.sections.learn.likelihood.hill import CONF_LEVEL, Hill

MOST_STEMS = 150
_EVENT, _CENSORED, _ENTRY, _INTERVAL, _SLIDER = 1, 0, 3, 2, 1
_PLOT_HEIGHT = 250


def _stems(terms: pd.DataFrame, kind: str, colour: int) -> tuple[Layer, ...]:
    rows = terms[terms["kind"] == kind]
    if rows.empty:
        return ()
    shown = np.linspace(0, len(rows) - 1, min(len(rows), MOST_STEMS)).round().astype(int)
    time, height = (rows[name].to_numpy(dtype=float)[shown] for name in ("time", "height"))
    ends = np.column_stack([np.zeros_like(height), height, np.full_like(height, np.nan)])
    name = words.capitalised(kind)
    return (
        Line(
            np.repeat(time, 3),
            ends.ravel(),
            name,
            colour,
            dash="dot" if kind == "entry" else "solid",
            guide=True,
        ),
        Marks(time, height, name, colour, "ring" if kind == "entry" else "dot", patient_rows=True),
    )


def _sum(terms: pd.DataFrame, kind: str) -> str:
    return words.fixed(terms.loc[terms["kind"] == kind, "total"].sum())


def height_charts(hill: Hill, law: se.Distribution, terms: pd.DataFrame) -> tuple[Chart, Chart]:
    time = np.linspace(hill.time_axis.low, hill.time_axis.high, 241)
    curves = law.at(time).replace(np.inf, np.nan)

    def chart(name: str, y: Axis, stems: tuple[Layer, ...], remark: str) -> Chart:
        curve = Line(time, curves[name].to_numpy(), words.capitalised(name))
        layers = (curve, *stems)
        return Chart(f"likelihood-{name}", hill.time_axis, y, layers, remarks=(remark,), panel=True)

    events = words.counted(hill.data.n_events, "event")
    censored = f"{words.count(hill.data.n - hill.data.n_events)} censored"
    survivors = f"{censored}: sum of ln S = {_sum(terms, 'censored')}"
    if entries := _stems(terms, "entry", _ENTRY):
        survivors += f"; entries (○) add {_sum(terms, 'entry')}"
    return (
        chart(
            "density",
            hill.density_axis,
            _stems(terms, "event", _EVENT),
            f"{events}: sum of ln f = {_sum(terms, 'event')}",
        ),
        chart(
            "survival",
            axes.probability_axis("Censored: the height of survival S", percent=False),
            (*_stems(terms, "censored", _CENSORED), *entries),
            survivors,
        ),
    )


def hill_chart(hill: Hill, value: float, log_likelihood: float) -> Chart:
    profile, x, floor = hill.profile, hill.value_axis, hill.height_axis.low
    best, top = profile.estimate, profile.fit.log_likelihood
    curve = "Log-likelihood" if len(profile.fit.parameters) == 1 else "Profile"
    interval = words.ci_name(CONF_LEVEL)
    ends = np.array([best.conf_low, best.conf_high])
    # With a limit missing, the bar runs as far as the curve was followed.
    bar = np.where(np.isnan(ends), hill.values[[0, -1]], ends)
    cutoff = np.full(2, profile.cutoff)
    layers = (
        Line(np.array([x.low, x.high]), cutoff, dash="dot", guide=True),
        Line(np.full(2, best.value), np.array([floor, top]), dash="dot", guide=True),
        Line(*hill.parabola, "Parabola", dash="dash"),
        Line(hill.values, hill.stops["log_likelihood"].to_numpy(), curve, _CENSORED),
        Line(bar, cutoff, interval, _INTERVAL),
        Marks(np.array([best.value]), np.array([top]), "Maximum"),
        Line(np.full(2, value), np.array([floor, log_likelihood]), "Slider", _SLIDER),
        Marks(np.array([value]), np.array([log_likelihood]), "Slider", _SLIDER, "ring"),
    )
    legend = (
        LegendEntry(curve, _CENSORED),
        LegendEntry("Parabola", dash="dash"),
        LegendEntry(interval, _INTERVAL),
    )
    return Chart("log-likelihood", x, hill.height_axis, layers, legend, plot_height=_PLOT_HEIGHT)
