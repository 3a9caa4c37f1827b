"""Compare groups: a Wald test on one quantity of a family fitted to each group."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Chart, Line
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.parametric import figures
from survdash.sections.parametric.fits import (
    FamilyFits,
    censoring_methods,
    family_fits,
    fit_method,
    fit_notes,
)
from survdash.sections.parametric.model_tables import (
    MARK_NOTE,
    TAIL_NOTE,
    estimate_row,
    finite_cells,
    marked,
    mean_time,
)
from survdash.sections.parametric.observed import gap_notes, group_data, interval_notes, spans
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT
from survdash.sections.shared.curves.tables import VALUES, value_format
from survdash.sections.shared.curves.wording import (
    MOST_MEDIANS_IN_A_SENTENCE,
    quantity_name,
)
from survdash.sections.shared.event_words import time_to_event
from survdash.sections.shared.tests.logrank import statistic_text

TITLE = "Groups under a parametric model"
SUMMARIES = {"median": "Median", "mean": "Mean", "survival": "Survival at a time"}


@dataclass(frozen=True)
class _Quantity:
    key: str
    # As it stands in a sentence.
    phrase: str
    show: words.Format
    unit: str | None = None
    time: float | None = None


def quantities(cohort: Cohort, plan: Plan) -> dict[str, str]:
    """What can be compared under the chosen family."""
    fits = family_fits(cohort, plan.parametric.family, plan.methods.conf_level).by_group
    return SUMMARIES | {n: f"Parameter: {n}" for fit in fits.values() for n in fit.parameters}


def tested_quantity(cohort: Cohort, plan: Plan) -> str:
    """The median stands in for a parameter that belongs to a family chosen earlier."""
    chosen = plan.parametric.test_quantity
    return chosen if chosen in quantities(cohort, plan) else "median"


def _middle_time(cohort: Cohort) -> float:
    firsts, lasts = zip(*spans(cohort).values(), strict=True)
    middle = (max(firsts) + min(lasts)) / 2 or 1.0
    step = axes.round_step(abs(min(lasts) - max(firsts)) or middle, 10, cohort.unit)
    return float(f"{max(round(middle / step), 1) * step:.12g}")


def _quantity(cohort: Cohort, plan: Plan) -> _Quantity:
    key = tested_quantity(cohort, plan)
    if key == "survival":
        time = plan.parametric.test_time or _middle_time(cohort)
        name = quantity_name(cohort, "survival").lower()
        phrase = f"{name} at {words.time_text(time, cohort.unit)}"
        return _Quantity(key, phrase, value_format(plan, "survival"), time=time)
    if key in SUMMARIES:
        phrase = f"{key} {time_to_event(cohort)}"
        return _Quantity(key, phrase, mean_time if key == "mean" else words.duration, cohort.unit)
    return _Quantity(key, f"the parameter {key}", words.number)


def _estimate(fit: se.ParametricFit, quantity: _Quantity) -> se.Estimate:
    if quantity.key in {"median", "mean"}:
        return fit.mean() if quantity.key == "mean" else fit.quantile(0.5)
    if quantity.time is None:
        row = fit.to_frame().set_index("parameter").loc[[quantity.key], VALUES]
    else:
        row = fit.at([quantity.time])[VALUES]
    value, std_error, low, high = row.to_numpy(float)[0].tolist()
    return se.Estimate(value, low, high, std_error)


def _extrapolated(cohort: Cohort, label: str, quantity: _Quantity, value: float) -> bool:
    time = value if quantity.key == "median" else quantity.time
    first, last = spans(cohort)[label]
    return time is not None and not first <= time <= last


def _table(
    cohort: Cohort, plan: Plan, quantity: _Quantity, found: dict[str, se.Estimate]
) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        unit = f", {quantity.unit}" if quantity.unit else ""
        heading = f"Estimate{unit} ({words.ci_name(plan.methods.conf_level)})"
        return pd.DataFrame(
            {
                "Group": rows["group"],
                "Patients": rows["n"].map(words.count),
                "Events": rows["events"].map(words.count),
                heading: marked(finite_cells(rows, quantity.show), rows),
            }
        )

    data = group_data(cohort)
    values = pd.DataFrame(
        {"group": label, "n": data[label].n, "events": data[label].n_events}
        | estimate_row(estimate)
        | {"extrapolated": _extrapolated(cohort, label, quantity, estimate.value)}
        for label, estimate in found.items()
    )
    footnote = MARK_NOTE if values["extrapolated"].any() else TAIL_NOTE * (quantity.key == "mean")
    title = words.capitalised(quantity.phrase)
    return ResultTable("model-by-group", title, values, present, footnote)


def _estimates_sentence(
    cohort: Cohort, plan: Plan, name: str, quantity: _Quantity, found: dict[str, se.Estimate]
) -> str:
    level = plan.methods.conf_level
    parts = (
        (
            "infinite"
            if math.isinf(estimate.value)
            else words.estimate_text(estimate, quantity.show, level, quantity.unit or "")
        )
        + f" for {label}"
        + " (extrapolated)" * _extrapolated(cohort, label, quantity, estimate.value)
        for label, estimate in found.items()
    )
    return f"By the {name} model, {quantity.phrase} was {words.listed(parts)}."


def _test_sentence(cohort: Cohort, fits: FamilyFits, phrase: str, test: se.ParametricTest) -> str:
    labels = list(fits.by_group)
    between = f"the {len(labels)} groups"
    if len(labels) == 2 or len(labels) < len(cohort.labels):
        between = words.listed(labels)
    finding = (
        f"evidence of a difference in {phrase} between {between} "
        f"({statistic_text(test.statistic, test.df, test.p_value)})"
    )
    if test.p_value < words.SIGNIFICANCE:
        return f"The Wald test gave {finding}."
    return f"The Wald test gave no clear {finding}, which does not show that they are alike."


def _chart(drawing: figures.Drawing, time: float | None) -> Chart:
    bands = len(drawing.labels) <= MOST_BANDS_BY_DEFAULT
    chart = figures.fit_chart(drawing, "survival", "model-groups", bands=bands)
    if time is None or not chart.x.low <= time <= chart.x.high:
        return chart
    guide = Line(np.array([time, time]), np.array([0.0, 1.0]), "Time of the test", guide=True)
    caption = f"{chart.caption} The upright line marks the time of the test."
    return replace(chart, layers=(*chart.layers, guide), caption=caption)


@per_cohort
def _test(
    _: Cohort, fits: tuple[tuple[str, se.ParametricFit], ...], quantity: str, time: float | None
) -> se.ParametricTest:
    return se.wald_test(dict(fits), quantity, time=time)


@with_cohort_facts("survival")
def groups_section(cohort: Cohort, plan: Plan) -> Section:
    fits = family_fits(cohort, plan.parametric.family, plan.methods.conf_level)
    if len(fits.by_group) < 2:
        problem = Note(f"The test needs a {fits.name} fit in two groups or more.", "problem")
        return Section(TITLE, (problem, *fit_notes(cohort, fits)))
    quantity = _quantity(cohort, plan)
    found = {label: _estimate(fit, quantity) for label, fit in fits.by_group.items()}
    test = _test(cohort, tuple(fits.by_group.items()), quantity.key, quantity.time)
    time, axis_notes = figures.time_axis(cohort, plan)
    drawing = figures.Drawing(cohort, plan, [fits], cohort.labels, time)
    blocks: list[Block] = [_chart(drawing, quantity.time)]
    if len(found) <= MOST_MEDIANS_IN_A_SENTENCE:
        blocks.append(Sentence(_estimates_sentence(cohort, plan, fits.name, quantity, found)))
    if not math.isnan(test.p_value):
        blocks.append(Sentence(_test_sentence(cohort, fits, quantity.phrase, test)))
    blocks += [*(Note(notice) for notice in test.notices), *fit_notes(cohort, fits), *axis_notes]
    blocks += [*gap_notes(cohort, plan.methods), *interval_notes(cohort)]
    blocks.append(_table(cohort, plan, quantity, found))
    hint = "The test holds only if the model fits. Choose what to compare before looking."
    blocks.append(Note(hint, "hint"))
    methods = (
        fit_method(cohort, fits, plan.methods.conf_level),
        *censoring_methods(cohort),
        f"Groups were compared by a Wald test on {quantity.phrase}, on the scale of its interval.",
    )
    return Section(TITLE, tuple(blocks), methods)
