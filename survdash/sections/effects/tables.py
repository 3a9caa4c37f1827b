"""Each group's value and its contrasts with the reference group."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.shared.curves.tables import value_format
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.means import wording


def _values(effects: se.GroupEffects, end: str, **contrasts: pd.DataFrame) -> pd.DataFrame:
    own = effects.to_frame()
    values: dict[Hashable, Any] = {"group": None, "start": effects.start, end: effects.time}
    values |= own.items()
    if len(own) > 1:
        values["reference"] = str(effects.reference)
        for name, rows in contrasts.items():
            # The reference group has no row, and takes the NaN at the end.
            places = pd.Index(rows["group"]).get_indexer(pd.Index(own["group"]))
            for column in rows.columns[1:]:
                heading = f"{name}_{column}".removesuffix("_estimate")
                values[heading] = np.append(rows[column].to_numpy(), np.nan)[places]
    return pd.DataFrame(values)


def _own_columns(rows: pd.DataFrame, heading: str, show: words.Format) -> dict[str, list[str]]:
    return {
        "Group": list(rows["group"]),
        "At risk": [words.count(n) for n in rows["n_risk"]],
        heading: words.with_limits_column(rows, show),
    }


def _contrast_columns(
    rows: pd.DataFrame, name: str, heading: str, p_heading: str, show: words.Format
) -> dict[str, list[str]]:
    if name not in rows:
        return {}
    is_reference = rows["group"] == rows["reference"]
    cells = zip(is_reference, words.with_limits_column(rows, show, name), strict=True)
    return {
        heading: ["reference" if reference else cell for reference, cell in cells],
        p_heading: ["" if math.isnan(p) else words.p_number(p) for p in rows[f"{name}_p_value"]],
    }


def _footnote(cohort: Cohort, effects: se.GroupEffects, explanation: str) -> str:
    parts = [f"At risk: at {words.time_text(effects.time, cohort.unit)}.", explanation]
    if len(cohort.labels) > 2:
        parts.append("P-values are not adjusted for multiple comparisons.")
    return " ".join(filter(None, parts))


def means_table(cohort: Cohort, means: se.GroupEffects) -> ResultTable:
    in_unit = f", in {cohort.unit}" if cohort.unit else ""
    meaning = wording.mean_meaning(
        cohort, wording.stretch(cohort, means.start, means.time) + in_unit
    )
    return _means_table(cohort, means, "restricted-means", wording.mean_name(cohort), meaning)


def free_of_all_table(cohort: Cohort, means: se.GroupEffects) -> ResultTable:
    in_unit = f", in {cohort.unit}" if cohort.unit else ""
    meaning = f"The average time before the first event of any kind{in_unit}."
    return _means_table(cohort, means, "restricted-means-any-event", wording.FREE_OF_ALL, meaning)


def _means_table(
    cohort: Cohort, means: se.GroupEffects, name: str, title: str, meaning: str
) -> ResultTable:
    ci, show = words.ci_name(means.conf_level), wording.mean_time

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            _own_columns(rows, f"Mean ({ci})", show)
            | _contrast_columns(rows, "difference", f"Difference ({ci})", "p", show)
            | _contrast_columns(rows, "ratio", f"Ratio ({ci})", "p, ratio", words.fixed)
        )

    return ResultTable(
        name,
        f"{title} {wording.stretch(cohort, means.start, means.time)}",
        _values(means, "horizon", difference=means.differences(), ratio=means.ratios()),
        present,
        _footnote(cohort, means, meaning),
    )


def survival_table(cohort: Cohort, plan: Plan, survival: se.GroupEffects) -> ResultTable:
    ci, quantity = words.ci_name(survival.conf_level), quantity_name(cohort, "survival")
    gap = wording.gap_format(plan)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            _own_columns(rows, f"{quantity} ({ci})", value_format(plan, "survival"))
            | _contrast_columns(rows, "difference", f"Difference ({ci})", "p", gap)
        )

    when = words.time_text(survival.time, cohort.unit)
    points = "Differences are in percentage points." if plan.style.percent else ""
    return ResultTable(
        "survival-difference",
        f"{quantity} at {when}{wording.among(cohort, survival.start)}",
        _values(survival, "time", difference=survival.differences()),
        present,
        _footnote(cohort, survival, points),
    )
