"""Folds of choices that several pages share."""

from __future__ import annotations

from functools import partial

from survdash.cohort.cohort import Cohort
from survdash.cohort.cuts import point_text
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.methods import PROGRAM_NAMES, Program
from survdash.plan.selection import Closed
from survdash.sections.blocks import words
from survdash.sections.shared.curves.tail import TAIL_NAMES
from survdash.ui import controls, show, state, typed_times

CONF_LEVELS = (0.8, 0.9, 0.95, 0.975, 0.99)


def report_unit() -> None:
    plan = state.plan()
    options: dict[str | None, str] = {unit: unit for unit in DAYS_PER_UNIT}
    if plan.changed("timescale.unit", None).reported_unit is None:
        options[None] = "The file's own unit"
    controls.select_value(
        "Show results in",
        "timescale.unit",
        plan.reported_unit,
        options,
        partial(state.choose, "timescale.unit"),
        help="Converts the times on every page. Times that you typed keep their meaning.",
    )


def time_axis(cohort: Cohort) -> None:
    if fold := controls.fold("Time axis"):
        with fold:
            if cohort.unit is None:
                show.caption("To convert the time unit, say on the Data page what it is.")
            else:
                report_unit()
            typed_times.one("From", "time_axis.start")
            typed_times.one("To", "time_axis.end")
            typed_times.one("Tick spacing", "time_axis.tick_spacing")


def _match(program: Program) -> None:
    state.choose("methods", state.plan().methods.matching(program))


def methods() -> None:
    if fold := controls.fold("Methods"):
        with fold:
            controls.select_value(
                "Match",
                "methods.program",
                state.plan().methods.program,
                PROGRAM_NAMES,
                _match,
                placeholder="Your own choices",
                help="Sets the interval type, the median rule and the method for ties to that "
                "program's defaults, on every page.",
            )
            levels = sorted({*CONF_LEVELS, state.plan().methods.conf_level})
            controls.select(
                "Confidence level",
                "methods.conf_level",
                {level: f"{words.trimmed(100 * level)}%" for level in levels},
            )
            controls.select(
                "Interval type",
                "methods.conf_type",
                {"log": "Log", "log-log": "Log-log", "plain": "Plain"},
                help="The scale on which intervals for survival are symmetric.",
            )
            controls.select(
                "Median on a flat stretch",
                "methods.quantile_rule",
                {"midpoint": "Its midpoint", "first": "Its first time"},
                help="Matters only where the curve sits exactly on 50%.",
            )
            controls.select(
                "Ties in Cox models", "methods.ties", {"efron": "Efron", "breslow": "Breslow"}
            )
            controls.select(
                "Nelson-Aalen variance",
                "methods.hazard_variance",
                {"poisson": "Poisson, Σ d/n²", "binomial": "Binomial, Σ d(n−d)/n³"},
            )


def thin_tail() -> None:
    controls.select(
        "Tail with under 10% at risk",
        "curves.tail",
        TAIL_NAMES,
        help="The end of a curve rests on few patients. This changes only the figure.",
    )


def cut_sides(
    label: str, key: str, closed: Closed, points: tuple[float, ...], setter: controls.Setter
) -> None:
    """Which band takes a value that is on a cut point."""
    point = point_text(points[0]) if len(points) == 1 else "cut point"
    options = {"right": f"≤ {point}, > {point}", "left": f"< {point}, ≥ {point}"}
    controls.select_value(label, key, closed, options, setter)


def reference_group(cohort: Cohort) -> None:
    if len(cohort.labels) > 1:
        controls.select_value(
            "Reference group",
            "grouping.reference",
            cohort.reference,
            cohort.labels,
            partial(state.choose, "grouping.reference"),
            help="The group that the others are compared with, as in a hazard ratio.",
        )
