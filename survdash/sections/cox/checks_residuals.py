"""Figures and tables of a Cox model's residuals."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.cox import Cox
from survdash.plan.cox_checks import Transform
from survdash.plan.methods import Ties
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, LegendEntry, Line, Marks, Numbers
from survdash.sections.blocks.section import Block, Heading, Note, ResultTable
from survdash.sections.shared.cox.model import Design, design, estimated_terms, fit_at_any_level

MOST_POINTS = 600
TIME_TICKS = 7
# Ticks on a transformed time scale are at least this share of the axis apart.
TICK_GAP = 0.07
MARGIN = 0.015
POINT_COLOUR = 0


def _with_rows(cohort: Cohort, model: Design, values: pd.DataFrame) -> pd.DataFrame:
    """Puts the spreadsheet's row numbers in place of positions in the model's data."""
    positions = cohort.positions[model.kept][values.index]
    values.insert(0, "row", cohort.table.frame.index.take(positions).to_numpy())
    return values.reset_index(drop=True)


@per_cohort
def _schoenfeld(
    cohort: Cohort, choices: Cox, ties: Ties, term: str, transform: Transform
) -> tuple[se.SchoenfeldResiduals, pd.DataFrame]:
    fit = fit_at_any_level(cohort, choices, ties)
    result = se.schoenfeld_residuals(fit, term, transform=transform)
    return result, _with_rows(cohort, design(cohort, choices), result.to_frame())


@per_cohort
def _schoenfeld_line(
    cohort: Cohort, choices: Cox, ties: Ties, level: float, term: str, transform: Transform
) -> pd.DataFrame:
    result, _ = _schoenfeld(cohort, choices, ties, term, transform)
    return replace(result, conf_level=level).smooth()


@per_cohort
def _martingale(
    cohort: Cohort, choices: Cox, ties: Ties, name: str
) -> tuple[se.MartingaleResiduals, pd.DataFrame]:
    model = design(cohort, choices)
    per = next(term.per for term in model.terms if term.name == name)
    result = se.martingale_residuals(fit_at_any_level(cohort, choices, ties))
    rows = result.to_frame().assign(value=per * model.covariates[name].to_numpy())
    return result, _with_rows(cohort, model, rows)


@per_cohort
def _martingale_line(
    cohort: Cohort, choices: Cox, ties: Ties, level: float, name: str
) -> pd.DataFrame:
    result, rows = _martingale(cohort, choices, ties, name)
    return replace(result, conf_level=level).smooth(rows["value"])


def _drawn_rows(points: pd.DataFrame) -> NDArray[np.intp]:
    """All rows, or a fixed random sample: even steps could fall in with the order of the file."""
    if len(points) <= MOST_POINTS:
        return np.arange(len(points))
    return np.random.default_rng(0).choice(len(points), MOST_POINTS, replace=False)


def _scatter(
    name: str,
    x: Axis,
    y_title: str,
    points: pd.DataFrame,
    line: pd.DataFrame,
    *,
    guide: tuple[float, str],
    caption: str,
) -> Chart:
    """`points` has the columns `x`, `residual` and `n`. `guide` is a level and its name."""
    across, up = points[["x", "residual"]].to_numpy()[_drawn_rows(points)].T
    grid, estimate, low, high = line[["x", "estimate", "conf_low", "conf_high"]].to_numpy().T
    if len(across) < len(points):
        caption += (
            f" A random {len(across):,} of {len(points):,} points are drawn; the line uses all."
        )
    if points["n"].max() > 1:
        caption += " A point may stand for several patients."
    layers = (
        Band(grid, low, high, "Smoothed"),
        Marks(across, up, "Residual", POINT_COLOUR, patient_rows=True),
        Line(np.array([x.low, x.high]), np.full(2, guide[0]), guide[1], dash="dash", guide=True),
        Line(grid, estimate, "Smoothed"),
    )
    legend = (
        LegendEntry("Residual", POINT_COLOUR, symbol="dot"),
        LegendEntry("Smoothed"),
        LegendEntry(guide[1], dash="dash"),
    )
    y = axes.value_axis(y_title, [up, estimate], include=guide[0])
    return Chart(name, x, y, layers, legend, caption=caption)


def _stretched_axis(title: str, times: Numbers, clock: Numbers) -> Axis:
    """Round times as labels, at their places on the transformed scale."""
    span = clock[-1] - clock[0] or 1.0
    wanted = np.interp(np.linspace(clock[0], clock[-1], TIME_TICKS), clock, times)
    # Ages from 70 to 75 need more digits than days from 5 to 900.
    digits = 2 + int(np.log10(times[-1] / (times[-1] - times[0]))) if times[-1] > times[0] else 6
    ticks: dict[float, str] = {}
    for time in (float(f"{time:.{digits}g}") for time in wanted):
        place = float(np.interp(time, times, clock))
        if times[0] <= time <= times[-1] and all(place - tick >= TICK_GAP * span for tick in ticks):
            ticks[place] = words.trimmed(time)
    low, high = clock[0] - MARGIN * span, clock[-1] + MARGIN * span
    return Axis(title, low, high, tuple(ticks), tuple(ticks.values()))


def _table(cohort: Cohort, name: str, title: str, values: pd.DataFrame) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        cells = {
            "Row": rows["row"].map(str),
            words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
        }
        if "value" in rows:
            cells["Event"] = rows["event"].map({True: "Yes", False: "No"})
            cells["Value"] = rows["value"].map(words.trimmed)
        if cohort.data.weight is not None:
            cells["Patients"] = rows["n"].map(words.count)
        return pd.DataFrame(cells | {"Residual": rows["residual"].map(words.number)})

    return ResultTable(name, title, values, present, detail=True, patient_rows=True)


def _band_name(plan: Plan) -> str:
    return f"pointwise {words.trimmed(100 * plan.methods.conf_level)}% band"


def schoenfeld_blocks(
    cohort: Cohort, plan: Plan, term: str, scale: str
) -> tuple[list[Block], list[Block]]:
    """The figure of one term, and the details that go under the table of tests."""
    ties, level, transform = plan.methods.ties, plan.methods.conf_level, plan.cox_checks.transform
    result, events = _schoenfeld(cohort, plan.cox, ties, term, transform)
    notes: list[Block] = [*map(Note, result.notices)]
    if events.empty:
        return [], notes
    line = _schoenfeld_line(cohort, plan.cox, ties, level, term, transform)
    covariate = next(
        row["covariate"] for row in estimated_terms(cohort, plan.cox, ties) if row["term"] == term
    )
    source = next(found for found in design(cohort, plan.cox).terms if found.name == covariate)
    label = f"{term} against {source.levels[0]}" if source.levels else source.label
    times, clock = events[["time", "transformed_time"]].to_numpy().T
    if transform == "identity":
        x = axes.value_axis(cohort.time_title, [times], include=None)
    else:
        x = _stretched_axis(f"{cohort.time_title}, {scale.replace(' time', '')}", times, clock)
    caption = (
        f"Scaled Schoenfeld residuals for {label}, one for each event, with a spline and its "
        f"{_band_name(plan)}. Under proportional hazards the spline stays near the dashed line, "
        f"the fitted log hazard ratio ({words.number(result.coef)})."
    )
    points = events.rename(columns={"transformed_time": "x"})
    guide = (result.coef, "Fitted by the model")
    chart = _scatter(
        "schoenfeld", x, "Log hazard ratio", points, line, guide=guide, caption=caption
    )
    table = _table(cohort, "schoenfeld-residuals", "Scaled Schoenfeld residuals", events)
    return [replace(chart, title=f"Effect over time of {label}")], [*notes, table]


def martingale_blocks(cohort: Cohort, plan: Plan, name: str) -> list[Block]:
    _, rows = _martingale(cohort, plan.cox, plan.methods.ties, name)
    line = _martingale_line(cohort, plan.cox, plan.methods.ties, plan.methods.conf_level, name)
    caption = (
        f"Martingale residuals (observed minus expected events) against {name}, with a spline and "
        f"its approximate {_band_name(plan)}. A spline near 0 supports one hazard ratio for every "
        "step. A clear bend suggests using the logarithm or categories instead."
    )
    x = axes.value_axis(name, [rows["value"]], include=None)
    points, guide = rows.rename(columns={"value": "x"}), (0.0, "As the model expects")
    return [
        Heading(f"Does one hazard ratio suit the whole range of {name}?"),
        _scatter(
            "martingale", x, "Martingale residual", points, line, guide=guide, caption=caption
        ),
        _table(cohort, "martingale-residuals", "Martingale residuals", rows),
    ]
