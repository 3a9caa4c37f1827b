"""Tables of conditional survival and of residual life."""

from __future__ import annotations

import pandas as pd

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.shared.curves.tables import value_format
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.means.wording import among, mean_time, state_name


def _texts(cohort: Cohort, rows: pd.DataFrame, columns: dict[str, list[str]]) -> pd.DataFrame:
    group = {"Group": list(rows["group"])} if cohort.group_title else {}
    return pd.DataFrame(group | columns)


def survival_table(cohort: Cohort, plan: Plan, values: pd.DataFrame, start: float) -> ResultTable:
    quantity, show = quantity_name(cohort, "survival"), value_format(plan, "survival")
    ci = words.ci_name(plan.methods.conf_level)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        columns = {
            words.in_unit("Time", cohort.unit): [words.trimmed(time) for time in rows["time"]],
            "At risk": [words.count(n) for n in rows["n_risk"]],
            f"{quantity} ({ci})": words.with_limits_column(rows, show),
        }
        return _texts(cohort, rows, columns)

    footnote = f"Times are on the original scale, not counted from {words.trimmed(start)}."
    title = f"{quantity}{among(cohort, start)}"
    return ResultTable("conditional-survival", title, values, present, footnote if start else "")


def residual_table(cohort: Cohort, plan: Plan, values: pd.DataFrame, horizon: float) -> ResultTable:
    still = words.in_unit(f"Still {state_name(cohort)} at", cohort.unit)
    left = f"Mean further {cohort.unit or 'time'} ({words.ci_name(plan.methods.conf_level)})"

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        columns = {
            still: [words.trimmed(time) for time in rows["time"]],
            "Still followed": [words.count(n) for n in rows["n_followed"]],
            left: words.with_limits_column(rows, mean_time),
        }
        return _texts(cohort, rows, columns)

    title = f"Restricted mean residual life up to {words.time_text(horizon, cohort.unit)}"
    return ResultTable("residual-life", title, values.assign(horizon=horizon), present)
