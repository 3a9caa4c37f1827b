"""The tables under Turnbull's curves."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.curves import View
from survdash.plan.methods import QuantileRule
from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.shared.curves.estimates import FAMILY_NAMES
from survdash.sections.shared.curves.tables import stacked, value_format
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.turnbull.estimates import (
    curves,
    families,
    last_seen,
    models,
    shown_view,
    values_at,
)
from survdash.sections.turnbull.wording import between, quantile_text

QUANTILES = {"median": 0.5, "lower_quartile": 0.25, "upper_quartile": 0.75}
RANGE_NOTE = "“Between”: all values in the range fit equally well; not a confidence interval."


@per_cohort
def _quantiles(cohort: Cohort, rule: QuantileRule) -> pd.DataFrame:
    rows = []
    for label, data in cohort.interval_groups.items():
        row = {"group": label, "n": data.n, "events": data.n_events}
        for name, p in QUANTILES.items():
            found = curves(cohort)[label].quantile(p, rule=rule)
            row[name] = found.value
            row |= {f"{name}_earliest": found.earliest, f"{name}_latest": found.latest}
        rows.append(row)
    return pd.DataFrame(rows)


def _quantile_cells(rows: pd.DataFrame, name: str) -> list[str]:
    pairs = zip(rows[f"{name}_earliest"], rows[f"{name}_latest"], strict=True)
    return [quantile_text(*pair) for pair in pairs]


def quantile_tables(cohort: Cohort, plan: Plan) -> tuple[ResultTable, ResultTable]:
    """The medians, and the quartiles as a detail."""

    def present_medians(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Group": rows["group"],
                "Patients": rows["n"].map(words.count),
                "Events": rows["events"].map(words.count),
                words.in_unit("Median", cohort.unit): _quantile_cells(rows, "median"),
            }
        )

    def present_quartiles(rows: pd.DataFrame) -> pd.DataFrame:
        shown = {
            words.in_unit(f"{p:.0%} have had the event", cohort.unit): _quantile_cells(rows, name)
            for name, p in QUANTILES.items()
            if name != "median"
        }
        return pd.DataFrame({"Group": rows["group"], **shown})

    values = _quantiles(cohort, plan.methods.quantile_rule)
    reached = np.isfinite(values["median_latest"])
    notes = [RANGE_NOTE] if (reached & values["median"].isna()).any() else []
    if not reached.all():
        notes.append("“Not reached”: the curve does not fall that far.")
    medians, quartiles = values.filter(regex="^(?!.*quartile)"), values.filter(regex="group|quart")
    return (
        ResultTable("medians", "Medians", medians, present_medians, " ".join(notes)),
        ResultTable("quartiles", "Quartiles", quartiles, present_quartiles, detail=True),
    )


@per_cohort
def _values_at(
    cohort: Cohort,
    view: View,
    times: tuple[float, ...],
    overlays: tuple[str, ...],
    conf_level: float,
) -> pd.DataFrame:
    frames = {}
    for label, curve in curves(cohort).items():
        values = values_at(curve, times, view)
        values["past_follow_up"] = values["time"] > last_seen(cohort)[label]
        for family in overlays:
            fit = models(cohort, family, conf_level)[0].get(label)
            fitted = np.full((len(times), 3), np.nan)
            if fit is not None:
                fitted = fit.at(times)[["estimate", "conf_low", "conf_high"]].to_numpy()
            columns = [family, f"{family}_conf_low", f"{family}_conf_high"]
            values[columns] = fitted if view == "survival" else 1 - fitted[:, [0, 2, 1]]
        frames[label] = values
    return stacked(frames)


def at_times_table(cohort: Cohort, plan: Plan, times: tuple[float, ...]) -> ResultTable:
    view, level = shown_view(plan), plan.methods.conf_level
    quantity, show = quantity_name(cohort, view), value_format(plan, view)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        beyond = rows["past_follow_up"]
        pairs = zip(rows["estimate_min"], rows["estimate_max"], strict=True)
        cells = pd.Series([between(low, high, show) for low, high in pairs], rows.index)
        shown = {
            "Group": rows["group"],
            words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
            quantity: cells.mask(beyond & rows["estimate"].isna(), words.NOT_ESTIMABLE),
        }
        for family in families(plan):
            cells = pd.Series(words.with_limits_column(rows, show, family), rows.index)
            heading = f"{words.capitalised(FAMILY_NAMES[family])} model ({words.ci_name(level)})"
            shown[heading] = cells.mask(beyond & rows[family].notna(), cells + ", extrapolated")
        return pd.DataFrame(shown)

    values = _values_at(cohort, view, times, families(plan), level)
    unknown, late = values["estimate"].isna(), values["past_follow_up"]
    notes = [RANGE_NOTE] if (unknown & ~late).any() else []
    if (unknown & late).any():
        notes.append("A curve is not estimable past its group's last follow-up.")
    title = f"{quantity} at chosen times"
    return ResultTable(f"{view}-at-times", title, values, present, " ".join(notes))


@per_cohort
def _all_values(cohort: Cohort, view: View) -> pd.DataFrame:
    values = stacked({label: curve.to_frame() for label, curve in curves(cohort).items()})
    if view == "incidence":
        values["estimate"] = 1 - values["estimate"]
    # Those who outlast follow-up have no time at which the curve reaches its end.
    return values.assign(estimate=values["estimate"].mask(np.isinf(values["upper"])))


def _when(lower: float, upper: float) -> str:
    if math.isinf(upper):
        return f"after {words.trimmed(lower)}"
    if lower == upper:
        return f"at {words.trimmed(upper)}"
    return f"after {words.trimmed(lower)}, by {words.trimmed(upper)}"


def full_table(cohort: Cohort, plan: Plan) -> ResultTable:
    view = shown_view(plan)
    show = value_format(plan, view)

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        when = [_when(*pair) for pair in zip(rows["lower"], rows["upper"], strict=True)]
        return pd.DataFrame(
            {
                "Group": rows["group"],
                words.in_unit("Time of the event", cohort.unit): when,
                "Estimated share of patients": rows["mass"].map(show),
                f"{quantity_name(cohort, view)} afterwards": rows["estimate"].map(show),
            }
        )

    values = _all_values(cohort, view)
    return ResultTable(f"{view}-estimates", "All estimates", values, present, detail=True)
