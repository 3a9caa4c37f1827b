"""The tables under the survival curves."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, each_group, per_cohort
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.plan.methods import Methods
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.shared.curves.estimates import (
    HAZARD_VIEWS,
    ModelEstimate,
    StepEstimate,
    estimates,
    is_extrapolated,
    observed_spans,
)
from survdash.sections.shared.curves.wording import quantity_name

UNKNOWN = se.Estimate(math.nan, math.nan, math.nan)
VALUES = ["estimate", "std_error", "conf_low", "conf_high"]
_COUNTS = {"time": "time", "n_risk": "n_risk", "events_so_far": "n_event"}


def stacked(frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One frame for all groups, with the label in a first column `group`."""
    joined = pd.concat(frames.values(), ignore_index=True)
    codes = np.repeat(np.arange(len(frames)), [len(frame) for frame in frames.values()])
    joined.insert(0, "group", pd.Series(pd.Categorical.from_codes(codes, pd.Index(list(frames)))))
    return joined


def estimate_columns(name: str, estimate: se.Estimate) -> dict[str, float]:
    return {
        name: estimate.value,
        f"{name}_conf_low": estimate.conf_low,
        f"{name}_conf_high": estimate.conf_high,
    }


def value_format(plan: Plan, view: View) -> words.Format:
    if view in HAZARD_VIEWS:
        return lambda value: words.fixed(value, 3)
    return words.percent if plan.style.percent else words.proportion


def follow_up(cohort: Cohort, methods: Methods) -> dict[str, se.Estimate]:
    """Empty with delayed entry, where exit times are not lengths of follow-up."""
    if cohort.data.entry is not None:
        return {}
    options: dict[str, Any] = {
        "conf_type": methods.conf_type,
        "conf_level": methods.conf_level,
        "rule": methods.quantile_rule,
    }
    if cohort.cause is None:
        return each_group(cohort, se.median_follow_up, **options)
    # A competing event hides how long the patient would have been followed, as any event does.
    parts = cohort.any_event.split(cohort.group)
    return {label: se.median_follow_up(parts[label], **options) for label in cohort.labels}


@per_cohort
def _quantiles(cohort: Cohort, estimator: str, methods: Methods) -> pd.DataFrame:
    fitted, rows = estimates(cohort, estimator, methods).by_group, []
    followed = follow_up(cohort, methods)
    for label, data in cohort.groups.items():
        lower, median, upper = fitted[label].quartiles if label in fitted else (UNKNOWN,) * 3
        rows.append(
            {"group": label, "n": data.n, "events": data.n_events}
            | estimate_columns("median", median)
            | estimate_columns("lower_quartile", lower)
            | estimate_columns("upper_quartile", upper)
            | estimate_columns("follow_up", followed.get(label, UNKNOWN))
        )
    return pd.DataFrame(rows)


def follow_up_method(cohort: Cohort) -> str:
    """Completes "... by reverse Kaplan-Meier"."""
    return ", with competing events counted as events" * cohort.has_competing_events


def _median_footnotes(cohort: Cohort, values: pd.DataFrame) -> Iterator[str]:
    if values["median_conf_high"].isna().any():
        yield (
            "A median or a limit is “not reached” when the curve, or that edge of its confidence "
            "band, does not fall to 50%."
        )
    if cohort.data.entry is None:
        yield f"Follow-up is by reverse Kaplan-Meier{follow_up_method(cohort)}."
        if values["follow_up"].isna().any():
            yield "It is “not reached” when too few patients were censored to tell."


def quantile_tables(cohort: Cohort, plan: Plan) -> tuple[ResultTable, ResultTable]:
    """The medians, and the quartiles as a detail."""
    fitted = list(estimates(cohort, plan.curves.estimator, plan.methods).by_group)
    level = words.ci_name(plan.methods.conf_level)
    unit = f", {cohort.unit}" if cohort.unit else ""

    def cells(rows: pd.DataFrame, column: str) -> list[str]:
        texts = words.with_limits_column(rows, words.duration, column)
        return [
            text + ", extrapolated" * is_extrapolated(cohort, group, value)
            if group in fitted
            else words.NOT_ESTIMABLE
            for group, value, text in zip(rows["group"], rows[column], texts, strict=True)
        ]

    def present_medians(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {
            "Group": rows["group"],
            "Patients": rows["n"].map(words.count),
            "Events": rows["events"].map(words.count),
            f"Median{unit} ({level})": cells(rows, "median"),
        }
        if cohort.data.entry is None:
            shown[f"Median follow-up{unit}"] = rows["follow_up"].map(words.duration)
        return pd.DataFrame(shown)

    def present_quartiles(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Group": rows["group"],
                f"25% have had the event{unit} ({level})": cells(rows, "lower_quartile"),
                f"75% have had the event{unit} ({level})": cells(rows, "upper_quartile"),
            }
        )

    values = _quantiles(cohort, plan.curves.estimator, plan.methods)
    footnote = " ".join(_median_footnotes(cohort, values))
    return (
        ResultTable(
            "medians", "Medians", values.filter(regex="^(?!.*quartile)"), present_medians, footnote
        ),
        ResultTable(
            "quartiles",
            "Quartiles",
            lambda: values.filter(regex="group|quartile"),
            present_quartiles,
            detail=True,
        ),
    )


@per_cohort
def _values_at(
    cohort: Cohort, estimator: str, methods: Methods, view: View, times: tuple[float, ...]
) -> pd.DataFrame:
    frames = {}
    for label, estimate in estimates(cohort, estimator, methods).by_group.items():
        counts, values = se.risk_table(cohort.groups[label], times), estimate.at(times, view)
        columns = {name: counts[source].to_numpy() for name, source in _COUNTS.items()}
        columns |= {name: values[name].to_numpy() for name in VALUES}
        if isinstance(estimate, ModelEstimate):
            columns["extrapolated"] = np.array(times) > observed_spans(cohort)[label][1]
        frames[label] = pd.DataFrame(columns)
    return stacked(frames)


def at_times_table(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> ResultTable:
    view = plan.curves.view
    quantity = quantity_name(cohort, view)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        cells = words.with_limits_column(rows, value_format(plan, view))
        if "extrapolated" in rows:
            flags = zip(cells, rows["extrapolated"], strict=True)
            cells = [f"{cell}, extrapolated" if beyond else cell for cell, beyond in flags]
        return pd.DataFrame(
            {
                "Group": rows["group"],
                words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
                "At risk": rows["n_risk"].map(words.count),
                "Events so far": rows["events_so_far"].map(words.count),
                f"{quantity} ({words.ci_name(plan.methods.conf_level)})": cells,
            }
        )

    values = _values_at(cohort, plan.curves.estimator, plan.methods, view, times)
    footnotes = []
    if plan.curves.risk_rows == "at-risk-censored-events":
        footnotes.append("Unlike the risk table, “Events so far” includes events at that time.")
    if values["estimate"].isna().any():
        footnotes.append("A curve is not estimable past its group's last follow-up.")
    return ResultTable(
        f"{_stem(view)}-at-times",
        f"{quantity} at chosen times",
        values,
        present,
        " ".join(footnotes),
    )


def _stem(view: View) -> str:
    return "cumulative-hazard" if view in HAZARD_VIEWS else view


@per_cohort
def _all_values(cohort: Cohort, estimator: str, methods: Methods, view: View) -> pd.DataFrame:
    frames = {}
    for label, estimate in estimates(cohort, estimator, methods).by_group.items():
        if isinstance(estimate, StepEstimate):
            frames[label] = estimate.steps(view)
        else:
            counts = se.kaplan_meier(cohort.groups[label]).to_frame()
            values = estimate.at(counts["time"].to_numpy(), view).drop(columns="time")
            frames[label] = counts[["time", "n_risk", "n_event", "n_censor"]].join(values)
    return stacked(frames)


def full_table(cohort: Cohort, plan: Plan) -> ResultTable:
    view = plan.curves.view
    show = value_format(plan, view)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        limits = zip(rows["conf_low"], rows["conf_high"], strict=True)
        return pd.DataFrame(
            {
                "Group": rows["group"],
                words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
                "At risk": rows["n_risk"].map(words.count),
                "Events": rows["n_event"].map(words.count),
                "Censored": rows["n_censor"].map(words.count),
                quantity_name(cohort, view): rows["estimate"].map(show),
                "Standard error": rows["std_error"].map(show),
                words.ci_name(plan.methods.conf_level): [words.limits(*p, show) for p in limits],
            }
        )

    values = partial(_all_values, cohort, plan.curves.estimator, plan.methods, view)
    return ResultTable(f"{_stem(view)}-estimates", "All estimates", values, present, detail=True)


def parameters_table(cohort: Cohort, plan: Plan) -> ResultTable | None:
    fitted = estimates(cohort, plan.curves.estimator, plan.methods).by_group
    fits = {label: e.fit for label, e in fitted.items() if isinstance(e, ModelEstimate)}
    if not fits:
        return None

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        heading = f"Estimate ({words.ci_name(plan.methods.conf_level)})"
        return pd.DataFrame(
            {
                "Group": rows["group"],
                "Parameter": rows["parameter"],
                heading: words.with_limits_column(rows, words.number),
                "Standard error": rows["std_error"].map(words.number),
            }
        )

    values = stacked({label: fit.to_frame() for label, fit in fits.items()})
    formula = next(iter(fits.values())).formula
    return ResultTable("parameters", "Model parameters", values, present, formula)
