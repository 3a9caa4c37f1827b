"""The tables of the hazard rate."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.hazard.wording import rate, rate_unit
from survdash.sections.shared.curves.tables import stacked
from survdash.sections.shared.hazard.estimates import piecewise, smoothed, values_at
from survdash.sections.shared.rate_scale import RateScale, rate_scale

Columns = Callable[[pd.DataFrame], dict[str, Any]]


def _scaled(scale: RateScale, frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return scale.applied(stacked(frames))


def _presenter(cohort: Cohort, columns: Columns) -> Callable[[pd.DataFrame], pd.DataFrame]:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = pd.DataFrame(columns(rows), index=rows.index)
        if cohort.group_title:
            shown.insert(0, cohort.group_title, rows["group"], allow_duplicates=True)
        return shown

    return present


def _time(value: float) -> str:
    return words.trimmed(value, 4)


def _hazard_column(rows: pd.DataFrame, plan: Plan) -> dict[str, list[str]]:
    heading = f"Hazard ({words.ci_name(plan.methods.conf_level)})"
    return {heading: words.with_limits_column(rows, rate)}


def _curve_columns(cohort: Cohort, plan: Plan) -> Columns:
    share = words.percent if plan.style.percent else words.proportion
    return lambda rows: {
        words.in_unit("Time", cohort.unit): rows["time"].map(_time),
        **_hazard_column(rows, plan),
        "Smoothed survival": rows["survival"].map(share),
    }


def at_times_table(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> ResultTable:
    frames = values_at(cohort, plan, times)
    footnote = f"The hazard is in {rate_unit(cohort, plan)}."
    if any(frame["estimate"].hasnans for frame in frames.values()):
        footnote += " It is not estimable outside the smoothed range, or where no one is at risk."
    present = _presenter(cohort, _curve_columns(cohort, plan))
    values = partial(_scaled, rate_scale(cohort, plan), frames)
    return ResultTable("hazard-at-times", "Smoothed hazard", values, present, footnote)


def curve_table(cohort: Cohort, plan: Plan) -> ResultTable:
    curves = smoothed(cohort, plan).by_group
    frames = {label: curve.to_frame() for label, curve in curves.items()}
    values = partial(_scaled, rate_scale(cohort, plan), frames)
    present = _presenter(cohort, _curve_columns(cohort, plan))
    footnote = f"The hazard is in {rate_unit(cohort, plan)}."
    title = "Every point of the smoothed hazard"
    return ResultTable("smoothed-hazard", title, values, present, footnote, detail=True)


def smoothing_table(cohort: Cohort, plan: Plan) -> ResultTable:
    records = []
    for label, curve in smoothed(cohort, plan).by_group.items():
        used = curve.to_frame()["bandwidth"]
        records.append((label, curve.start, curve.end, used.min(), used.max()))
    names = ["group", "start", "end", "bandwidth_min", "bandwidth_max"]

    def columns(rows: pd.DataFrame) -> dict[str, Any]:
        return {
            words.in_unit("Smoothed range", cohort.unit): _spans(rows["start"], rows["end"]),
            words.in_unit("Bandwidth", cohort.unit): _spans(
                rows["bandwidth_min"], rows["bandwidth_max"]
            ),
        }

    values = pd.DataFrame(records, columns=names)
    present = _presenter(cohort, columns)
    return ResultTable("hazard-smoothing", "Smoothing used", values, present, detail=True)


def _spans(starts: pd.Series, ends: pd.Series) -> list[str]:
    return [
        _time(start) if math.isclose(start, end) else words.limits(start, end, _time)
        for start, end in zip(starts, ends, strict=True)
    ]


def piecewise_table(cohort: Cohort, plan: Plan) -> ResultTable:
    results, scale = piecewise(cohort, plan).by_group, rate_scale(cohort, plan)

    def columns(rows: pd.DataFrame) -> dict[str, Any]:
        return {
            words.in_unit("Interval", cohort.unit): _spans(rows["start"], rows["end"]),
            "Events": rows["n_event"].map(words.count),
            scale.person_time_heading: rows["person_time"].map(words.duration),
            **_hazard_column(rows, plan),
        }

    return ResultTable(
        "piecewise-hazard",
        "Hazard in each interval",
        lambda: _scaled(scale, {label: result.to_frame() for label, result in results.items()}),
        _presenter(cohort, columns),
        f"The hazard is in {rate_unit(cohort, plan)}, with exact Poisson limits. An event at the "
        "end of an interval counts in that interval.",
        detail=True,
    )
