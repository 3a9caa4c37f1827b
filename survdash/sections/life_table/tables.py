"""The life table in two parts, so that each fits the page, and its medians."""

from __future__ import annotations

import math

import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.life_table.figure import per_unit
from survdash.sections.shared.curves.tables import estimate_columns, stacked, value_format


def _interval(start: float, end: float) -> str:
    if math.isinf(end):
        return f"{words.trimmed(start)} or more"
    return f"{words.trimmed(start)} to <{words.trimmed(end)}".replace(" ", "\N{NO-BREAK SPACE}")


def _row_names(cohort: Cohort, rows: pd.DataFrame) -> dict[str, object]:
    intervals = list(map(_interval, rows["start"], rows["end"]))
    group = {"Group": rows["group"]} if cohort.group_title else {}
    return {**group, words.in_unit("Interval", cohort.unit): intervals}


def _survival_table(cohort: Cohort, plan: Plan, values: pd.DataFrame) -> ResultTable:
    show, ci = value_format(plan, "survival"), words.ci_name(plan.methods.conf_level)
    late = {"n_late_entry": "Late entries"} if values["n_late_entry"].any() else {}
    counts = {"n_start": "Entering", **late, "n_censor": "Censored", "n_event": "Events"}

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                **_row_names(cohort, rows),
                **{heading: rows[name].map(words.count) for name, heading in counts.items()},
                "Effective number": rows["n_effective"].map(lambda n: words.fixed(n, 1)),
                "Risk in interval": rows["event_probability"].map(show),
                f"Survival to end ({ci})": words.with_limits_column(rows, show, "survival"),
            }
        )

    footnote = (
        "The effective number is those entering, less half of the censored"
        f"{', plus half of the late entries' if late else ''}. Risk in interval is events divided "
        "by it: the probability of the event for someone who reaches the interval. Follow-up may "
        "end part of the way through a group's last interval, so read that row with care."
    )
    return ResultTable("life-table", "Life table", values, present, footnote)


def _hazard_table(cohort: Cohort, plan: Plan, values: pd.DataFrame) -> ResultTable:
    ci = words.ci_name(plan.methods.conf_level)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        columns = _row_names(cohort, rows)
        for view in ("hazard", "density"):
            estimates = words.with_limits_column(rows, words.number, view)
            columns[f"{per_unit(view, cohort)} ({ci})"] = estimates
            columns[f"SE of {view}"] = rows[f"{view}_std_error"].map(words.number)
        columns["SE of survival"] = rows["survival_std_error"].map(words.number)
        return pd.DataFrame(columns)

    return ResultTable(
        "life-table-hazard",
        "Hazard, density and standard errors",
        values.filter(regex="^(group|start|end|survival_std_error)$|^hazard|^density"),
        present,
        "Hazard and density refer to the middle of the interval.",
        detail=plan.life_table.view == "survival",
    )


def _medians_table(cohort: Cohort, plan: Plan, tables: dict[str, se.ActuarialTable]) -> ResultTable:
    heading = f"{words.in_unit('Median', cohort.unit)}, {words.ci_name(plan.methods.conf_level)}"

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        medians = words.with_limits_column(rows, words.duration, "median")
        return pd.DataFrame({"Group": rows["group"], heading: medians})

    values = pd.DataFrame(
        {"group": label} | estimate_columns("median", table.median)
        for label, table in tables.items()
    )
    return ResultTable("life-table-medians", "Interpolated medians", values, present, detail=True)


def life_tables(
    cohort: Cohort, plan: Plan, tables: dict[str, se.ActuarialTable]
) -> tuple[ResultTable, ...]:
    values = stacked({label: table.to_frame() for label, table in tables.items()})
    return (
        _survival_table(cohort, plan, values),
        _hazard_table(cohort, plan, values),
        _medians_table(cohort, plan, tables),
    )
