"""The tables under the figure of cumulative incidence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.methods import Methods
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.competing import estimates
from survdash.sections.competing.figure import NAIVE
from survdash.sections.shared.cox import ratios
from survdash.sections.shared.curves.tables import VALUES


def value_format(plan: Plan) -> words.Format:
    return words.percent if plan.style.percent else words.proportion


def _stacked(curves: Sequence[estimates.Curve], frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    values, sizes = pd.concat(frames, ignore_index=True), [len(frame) for frame in frames]
    labels = {"cause": [c.cause for c in curves], "group": [c.group_label for c in curves]}
    for name, each in labels.items():
        values.insert(0, name, pd.Series(pd.Categorical(each).repeat(sizes)))
    return values


def _first_column(cohort: Cohort, plan: Plan, rows: pd.DataFrame) -> dict[str, object]:
    if estimates.by_group(cohort, plan):
        return {"Group": rows["group"]}
    return {"Event": rows["cause"]}


def at_times_table(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> ResultTable:
    """`times` are distinct and in order."""
    curves, frames = estimates.shown_curves(cohort, plan), []
    for curve in curves:
        found = estimates.incidence(cohort, plan.methods, curve.group)[curve.cause].at(times)
        frame = {name: found[name].to_numpy() for name in ("time", "n_risk")}
        frame["events_so_far"] = found["n_event"].to_numpy().cumsum()
        frame |= {name: found[name].to_numpy() for name in VALUES}
        if plan.competing.kaplan_meier:
            survival = estimates.kaplan_meier(cohort, curve).at(times)["estimate"]
            frame["one_minus_kaplan_meier"] = 1 - survival.to_numpy()
        frames.append(pd.DataFrame(frame))
    values, show = _stacked(curves, frames), value_format(plan)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        level = words.ci_name(plan.methods.conf_level)
        shown = _first_column(cohort, plan, rows) | {
            words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
            "At risk": rows["n_risk"].map(words.count),
            "Events so far": rows["events_so_far"].map(words.count),
            f"Cumulative incidence ({level})": words.with_limits_column(rows, show),
        }
        if plan.competing.kaplan_meier:
            shown[NAIVE] = rows["one_minus_kaplan_meier"].map(show)
        return pd.DataFrame(shown)

    subject = curves[0].cause if estimates.by_group(cohort, plan) else curves[0].group_label
    unknown = values["estimate"].isna().any()
    return ResultTable(
        "cumulative-incidence-at-times",
        f"{subject}: cumulative incidence at chosen times",
        values,
        present,
        "A curve is not estimable past its group's last follow-up." if unknown else "",
    )


@per_cohort
def _all_values(
    cohort: Cohort, methods: Methods, curves: tuple[estimates.Curve, ...]
) -> pd.DataFrame:
    frames = [estimates.incidence(cohort, methods, c.group)[c.cause].to_frame() for c in curves]
    return _stacked(curves, frames)


def full_table(cohort: Cohort, plan: Plan) -> ResultTable:
    show = value_format(plan)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        limits = zip(rows["conf_low"], rows["conf_high"], strict=True)
        shown = _first_column(cohort, plan, rows) | {
            words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
            "At risk": rows["n_risk"].map(words.count),
            "Events": rows["n_event"].map(words.count),
            "Competing": rows["n_competing"].map(words.count),
            "Censored": rows["n_censor"].map(words.count),
            "Incidence": rows["estimate"].map(show),
            "Standard error": rows["std_error"].map(show),
            words.ci_name(plan.methods.conf_level): [words.limits(*pair, show) for pair in limits],
        }
        return pd.DataFrame(shown)

    values = partial(_all_values, cohort, plan.methods, tuple(estimates.shown_curves(cohort, plan)))
    return ResultTable(
        "cumulative-incidence-estimates", "All estimates", values, present, detail=True
    )


def outcomes_table(cohort: Cohort) -> ResultTable:
    counts = estimates.outcome_counts(cohort)

    def values() -> pd.DataFrame:
        # The prefix keeps a user's label from taking the name of one of our columns.
        events = counts.add_prefix("events_").reset_index(drop=True)
        patients = [data.n for data in cohort.groups.values()]
        rows = pd.DataFrame({"group": cohort.labels, "n": patients}).join(events)
        return rows.assign(censored=rows["n"] - events.sum(axis=1))

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        shown = rows[["group"]].join(rows.iloc[:, 1:].map(words.count))
        return shown.set_axis(["Group", "Patients", *counts.columns, "Censored"], axis=1)

    return ResultTable("competing-outcomes", "What came first", values, present)


def gray_table(result: se.GrayResult, title: str) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Event": rows["cause"],
                "χ²": rows["statistic"].map(words.fixed),
                "df": rows["df"].map(words.count),
                "p": rows["p_value"].map(words.p_number),
            }
        )

    footnote = "Asks whether the probability of having had the event differs between the groups."
    return ResultTable("gray-tests", title, result.to_frame, present, footnote)


def _ratio_cells(row: ratios.Row) -> tuple[str, str]:
    if row["group"] == row["reference"]:
        return "1 (reference)", ""
    estimate = se.Estimate(row["hazard_ratio"], row["conf_low"], row["conf_high"])
    if math.isnan(row["p_value"]) or not ratios.is_shown(estimate):
        return words.NOT_ESTIMABLE, ""
    show = ratios.ratio_format(estimate)
    cell = words.with_limits(estimate.value, estimate.conf_low, estimate.conf_high, show)
    return cell, words.p_number(row["p_value"])


def ratios_table(values: pd.DataFrame, title: str, conf_level: float) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        cells = [_ratio_cells(row) for row in rows.to_dict("records")]
        return pd.DataFrame(
            {
                "Event": rows["cause"],
                "Group": rows["group"],
                "Events": rows["events"].map(words.count),
                f"Hazard ratio ({words.ci_name(conf_level)})": [ratio for ratio, _ in cells],
                "p": [p_value for _, p_value in cells],
            }
        )

    footnote = (
        "Asks how fast each event comes to patients who are still free of all of them. It can "
        "disagree with the curves: a group that meets a competing event sooner has fewer "
        "patients left to have the other."
    )
    return ResultTable("cause-specific-hazard-ratios", title, values, present, footnote)
