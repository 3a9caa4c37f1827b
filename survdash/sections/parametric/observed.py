"""What the data show without a model. Every figure of the page takes its yardstick from here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.notices.message import Message
from survdash.plan.hazard import Hazard
from survdash.plan.methods import Methods
from survdash.plan.parametric import ModelView
from survdash.sections.blocks.chart import Line, Numbers
from survdash.sections.blocks.section import Note
from survdash.sections.shared.curves.estimates import StepEstimate, estimates, observed_spans
from survdash.sections.shared.hazard.estimates import smoothed_alike
from survdash.sections.shared.turnbull.estimates import curves, last_seen

NEEDS_EXACT_TIMES = (
    "There is no smoothed hazard and no table of numbers at risk: both need the time of each "
    "event, and here events are known only to lie between two examinations."
)


@dataclass(frozen=True, eq=False)
class Observed:
    # As it stands in a legend, and in a sentence.
    name: str
    phrase: str
    # A group without a curve is left out, and `failures` says why.
    lines: dict[str, Line]
    failures: dict[str, str]
    # The outlines of the stretches in which a curve is undetermined.
    boxes: dict[str, tuple[Line, ...]] = field(default_factory=dict)


def group_data(cohort: Cohort) -> Mapping[str, se.SurvivalData | se.IntervalData]:
    return cohort.interval_groups or cohort.groups


def spans(cohort: Cohort) -> dict[str, tuple[float, float]]:
    """From each group's first entry to its last follow-up or examination."""
    if cohort.intervals is None:
        return observed_spans(cohort)
    return {label: (0.0, last) for label, last in last_seen(cohort).items()}


def observed(cohort: Cohort, view: ModelView, methods: Methods) -> Observed:
    if cohort.intervals is not None:
        return _turnbull(cohort, view)
    return (
        _smoothed_hazards(cohort, methods.conf_level)
        if view == "hazard"
        else _steps(cohort, view, methods)
    )


def gap_notes(cohort: Cohort, methods: Methods) -> list[Note]:
    """A Kaplan-Meier curve that ran out of patients would pass for a model that fits badly."""
    if cohort.intervals is not None or cohort.data.entry is None:
        return []
    return [
        Note(
            Message(
                f"Kaplan-Meier curve{f' for {label}' if cohort.group_title else ''}: ",
                notice,
                " Set that landmark before judging a model by this curve.",
            )
        )
        for label, estimate in estimates(cohort, "kaplan-meier", methods).by_group.items()
        for notice in estimate.notices
        if notice.code == "risk_set_empties"
    ]


def interval_notes(cohort: Cohort) -> list[Note]:
    if cohort.intervals is None:
        return []
    stopped = [
        Note(f"{label}, Turnbull's estimate: {notice}")
        for label, curve in curves(cohort).items()
        for notice in curve.notices
        if notice.code == "not_converged"
    ]
    return [*stopped, Note(NEEDS_EXACT_TIMES, "hint")]


@per_cohort
def _turnbull(cohort: Cohort, view: ModelView) -> Observed:
    phrase = "Turnbull's estimate" if view == "survival" else "−log of Turnbull's estimate"
    lines, boxes = {}, {}
    for label, curve in ({} if view == "hazard" else curves(cohort)).items():
        lines[label], boxes[label] = _turnbull_lines(curve, view)
    return Observed("Turnbull", phrase, lines, {}, boxes)


def _turnbull_lines(curve: se.TurnbullCurve, view: ModelView) -> tuple[Line, tuple[Line, ...]]:
    """The curve where it is known, and the latest and earliest course that it can take."""
    lower, upper, after = curve.to_frame()[["lower", "upper", "estimate"]].to_numpy().T
    levels = np.r_[1.0, after]
    if view != "survival":
        levels = -np.log(np.where(levels > 0, levels, np.nan))
    before, after, ends = levels[:-1], levels[1:], np.isfinite(upper)
    is_box = ends & (lower < upper)
    drawn = np.column_stack([lower < upper, ends])

    def path(first: float, at_lower: Numbers, at_upper: Numbers) -> Numbers:
        return np.concatenate([[first], np.column_stack([at_lower, at_upper])[drawn]])

    def course(within: Numbers | float, *, guide: bool) -> Line:
        y = path(levels[0], np.where(is_box, within, before), after)
        return Line(path(0.0, lower, upper), y, step=True, guide=guide)

    edges = (before, after) if is_box.any() else ()
    return course(np.nan, guide=False), tuple(course(edge, guide=True) for edge in edges)


@per_cohort
def _steps(cohort: Cohort, view: ModelView, methods: Methods) -> Observed:
    survival, lines = view == "survival", {}
    for label, estimate in estimates(cohort, "kaplan-meier", methods).by_group.items():
        if isinstance(estimate, StepEstimate):
            steps = estimate.steps("survival" if survival else "cumulative-hazard")
            corner = steps["n_event"].to_numpy() > 0
            corner[-1] = True
            x, y = (steps[name].to_numpy()[corner] for name in ("time", "estimate"))
            start = observed_spans(cohort)[label][0]
            lines[label] = Line(np.r_[start, x], np.r_[float(survival), y], step=True)
    phrase = "the Kaplan-Meier curve" if survival else "−log of the Kaplan-Meier curve"
    return Observed("Kaplan-Meier", phrase, lines, {})


@per_cohort
def _smoothed_hazards(cohort: Cohort, level: float) -> Observed:
    alike = smoothed_alike(cohort, Hazard().kernel, None, level).by_group
    lines, failures = {}, {}
    for label, data in cohort.groups.items():
        hazard = alike.get(label) or se.smoothed_hazard(data)
        curve = hazard.to_frame()
        if curve["estimate"].notna().any():
            lines[label] = Line(curve["time"].to_numpy(float), curve["estimate"].to_numpy(float))
        else:
            failures[label] = " ".join(["No smoothed hazard is drawn.", *hazard.notices])
    return Observed("Smoothed hazard", "the kernel-smoothed hazard", lines, failures)
