"""The end of each curve, where few remain at risk: how it is drawn, and how little it rests on."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Axis, Band, Dash, Layer, Line, Marks, Numbers
from survdash.sections.blocks.section import Note
from survdash.sections.shared.curves.estimates import HAZARD_VIEWS

MOST_TAILS_IN_A_SENTENCE = 2
TAIL_NAMES = {"keep": "Leave as it is", "dash": "Dash", "cut": "Cut"}


@per_cohort
def tails(cohort: Cohort) -> dict[str, se.ThinTail]:
    """Only the groups that have one."""
    found = {label: se.thin_tail(data) for label, data in cohort.groups.items()}
    return {label: tail for label, tail in found.items() if not math.isnan(tail.start)}


def drawn_until(cohort: Cohort, plan: Plan, label: str) -> float:
    tail = tails(cohort).get(label)
    return tail.start if tail and plan.curves.tail == "cut" else math.inf


def _part(layer: Line | Band, low: float, high: float) -> Layer | None:
    """The stretch between two times, with a point on each so that neighbours join."""
    if not layer.x.size:
        return None
    low, high = max(low, layer.x[0]), min(high, layer.x[-1])
    if low > high:
        return None
    # A step at `low` belongs to the stretch before, unless the curve starts there.
    inside = ((layer.x > low) | (low == layer.x[0])) & (layer.x <= high)
    before = [] if low == layer.x[0] else [low]
    after = [] if high in layer.x or high in before else [high]

    def cut(values: Numbers) -> Numbers:
        def at(times: list[float]) -> Numbers:
            if layer.step:
                return values[np.searchsorted(layer.x, times, side="right") - 1]
            return np.interp(times, layer.x, values)

        return np.concatenate([at(before), values[inside], at(after)])

    x = np.concatenate([before, layer.x[inside], after])
    if isinstance(layer, Band):
        return replace(layer, x=x, low=cut(layer.low), high=cut(layer.high))
    return replace(layer, x=x, y=cut(layer.y))


def _tail_dash(plan: Plan) -> Dash:
    # Dashes may already tell an overlay from the main curve, or one group from another.
    overlaid = set(plan.curves.overlays) - {plan.curves.estimator}
    return "dot" if overlaid or plan.style.palette == "black-and-white" else "dash"


def split_at_tail(layer: Layer, start: float, plan: Plan, dash: Dash) -> list[Layer | None]:
    cut = plan.curves.tail == "cut"
    if isinstance(layer, Marks):
        kept = layer.x <= start
        return [replace(layer, x=layer.x[kept], y=layer.y[kept]) if cut else layer]
    if isinstance(layer, Band):
        # Split like its line, whose read-out takes the limits from the matching band.
        return [_part(layer, -math.inf, start), None if cut else _part(layer, start, math.inf)]
    if not cut and layer.dash != "solid":
        return [layer]
    thin = None if cut else _part(replace(layer, dash=dash), start, math.inf)
    return [_part(layer, -math.inf, start), thin]


def with_tails(cohort: Cohort, plan: Plan, layers: list[Layer]) -> list[Layer]:
    """The groups' layers with each tail kept, dashed or cut."""
    if plan.curves.tail == "keep":
        return layers
    starts: dict[int | None, float] = {
        cohort.labels.index(label): tail.start for label, tail in tails(cohort).items()
    }
    parts = (
        split_at_tail(layer, starts[layer.colour], plan, _tail_dash(plan))
        if layer.colour in starts
        else [layer]
        for layer in layers
    )
    return [layer for part in parts for layer in part if layer is not None]


def _few(cohort: Cohort) -> str:
    whole = "a group" if len(cohort.labels) > 1 else "patients"
    if cohort.data.entry is not None:
        whole = "a group's peak number" if len(cohort.labels) > 1 else "the peak number"
    return f"fewer than 10% of {whole} remain at risk"


def _in_view(cohort: Cohort, x: Axis) -> dict[str, se.ThinTail]:
    return {label: tail for label, tail in tails(cohort).items() if tail.start < x.high}


def tail_caption(cohort: Cohort, plan: Plan, x: Axis) -> str:
    if plan.curves.tail == "keep" or not _in_view(cohort, x):
        return ""
    if plan.curves.tail == "cut":
        return f"Curves stop once {_few(cohort)}; the tests and tables use all follow-up."
    if _tail_dash(plan) == "dash":
        return f"Curves are dashed once {_few(cohort)}."
    subject = "The first method's curves" if plan.curves.overlays else "Curves"
    return f"{subject} are dotted once {_few(cohort)}."


def tail_notes(cohort: Cohort, plan: Plan) -> list[Note]:
    if plan.curves.tail != "dash" or plan.style.palette != "black-and-white":
        return []
    text = (
        "In black and white the third group's curve is dotted all along, so a dotted tail is "
        "easily misread. Cut the tail, or use colour."
    )
    return [Note(text, "hint")] if len(cohort.labels) > 2 else []


def _movement(plan: Plan, tail: se.ThinTail) -> float:
    """One more event's effect on the chosen estimate: on survival, or else on the hazard."""
    return tail.hazard_rise if plan.curves.estimator == "nelson-aalen" else tail.survival_drop


def _effect(plan: Plan, shown: list[se.ThinTail]) -> str:
    sizes = [_movement(plan, tail) for tail in shown]
    if plan.curves.estimator == "nelson-aalen":
        return f"raise the cumulative hazard by {words.listed(words.number(s, 2) for s in sizes)}"
    view = plan.curves.view
    moved = "raise the estimate" if view == "incidence" else "lower the estimate"
    moved += " of survival" if view in HAZARD_VIEWS else ""
    scale, unit = (100, " percentage points") if plan.style.percent else (1, "")
    return f"{moved} by {words.listed(words.number(scale * s, 2) for s in sizes)}{unit}"


def _when(time: float, unit: str | None) -> str:
    # Rounded like the medians beside it.
    return f"{words.duration(time)} {unit}" if unit and time != 1 else words.time_text(time, unit)


def tail_sentence(cohort: Cohort, plan: Plan, x: Axis) -> str | None:
    """None for a model, whose curve does not hang on the patients left at any one time."""
    found = {label: tail for label, tail in _in_view(cohort, x).items() if tail.survival_drop > 0}
    if not found or plan.curves.estimator not in {"kaplan-meier", "nelson-aalen"}:
        return None
    lead = words.capitalised(_few(cohort))
    if len(found) > MOST_TAILS_IN_A_SENTENCE:
        lead += f" at the end of {len(found)} curves; this matters most"
        found = dict([max(found.items(), key=lambda item: _movement(plan, item[1]))])
    places = (
        f"after {_when(tail.start, cohort.unit)}"
        + (f" for {label}" if cohort.group_title else "")
        + f" ({words.counted(tail.n_risk, 'patient')})"
        for label, tail in found.items()
    )
    effect = _effect(plan, list(found.values()))
    order = ", respectively" if len(found) > 1 else ""
    return f"{lead} {words.listed(places)}. One more event there would {effect}{order}."
