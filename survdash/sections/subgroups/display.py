"""The forest plot and tables of a subgroup analysis."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

import survengine as se
from survdash.sections.blocks import words
from survdash.sections.blocks.forest import Forest, ForestRow, ratio_axis, ratio_cell
from survdash.sections.blocks.section import ResultTable

OVERALL = "Overall"
NOT_TESTABLE = "not testable"
_SHORT_REASONS = {"no_patients": "no patients", "no_events": "no events"}

Row = dict[Any, Any]


def estimate(row: Row) -> se.Estimate:
    return se.Estimate(row["hazard_ratio"], row["conf_low"], row["conf_high"])


def _cells(row: Row) -> tuple[str, str, str]:
    def share(suffix: str) -> str:
        return f"{words.count(row[f'n_event{suffix}'])}/{words.count(row[f'n{suffix}'])}"

    ratio = _SHORT_REASONS.get(row["reason"]) or ratio_cell(estimate(row))
    return share(""), share("_reference"), ratio


def _p_cell(p_value: float) -> str:
    return NOT_TESTABLE if math.isnan(p_value) else words.p_number(p_value)


def subgroup_forest(result: se.SubgroupHazardRatios, cuts: str) -> Forest:
    overall, *levels = result.to_frame().to_dict("records")
    rows = [ForestRow(OVERALL, _cells(overall), (estimate(overall),), "total")]
    for test in result.interactions().to_dict("records"):
        name = test["variable"]
        label = f"{name} ({words.count(test['n_missing'])} missing)" if test["n_missing"] else name
        rows.append(ForestRow(label, ("", "", "", _p_cell(test["p_value"])), kind="heading"))
        rows += [
            ForestRow(row["level"], _cells(row), (estimate(row),))
            for row in levels
            if row["variable"] == name
        ]
    ci = words.ci_name(result.conf_level)
    compared, reference = str(result.compared), str(result.reference)
    columns = (compared, reference, f"Hazard ratio ({ci})", "p for interaction")
    axis = ratio_axis("Hazard ratio, log scale", rows)
    ends = [(e.conf_low, e.conf_high) for row in rows for e in row.drawn.values()]
    cut = any(low < axis.low or high > axis.high for low, high in ends)
    caption = (
        f"Unadjusted hazard ratio of {compared} against {reference}, with its {ci}.",
        "Counts are events/patients.",
        "An arrow marks an interval that runs off the axis." if cut else "",
        cuts,
    )
    return Forest(
        "subgroups",
        axis,
        columns if levels else columns[:-1],
        tuple(rows),
        caption=" ".join(filter(None, caption)),
        label_heading="Subgroup",
        columns_before=2,
        # Not "better": the event may be a good one, such as recovery.
        sides=(f"Lower hazard for {compared}", f"Higher hazard for {compared}"),
    )


def ratios_table(result: se.SubgroupHazardRatios) -> ResultTable:
    values = result.to_frame().drop(columns="p_value")
    tests = result.interactions().set_index("variable")["p_value"]
    values.insert(2, "group", str(result.compared))
    values.insert(3, "reference", str(result.reference))
    values["interaction_p_value"] = values["variable"].map(tests).astype(float)
    opens_variable = ~values["variable"].duplicated()
    headings = [
        "Variable",
        "Subgroup",
        f"{result.compared}, events/patients",
        f"{result.reference}, events/patients",
        f"Hazard ratio ({words.ci_name(result.conf_level)})",
        "p for interaction",
    ]

    def texts(row: Row, first: bool) -> tuple[str, ...]:
        if row["variable"] is None:
            return OVERALL, "", *_cells(row), ""
        name, p_value = (
            (row["variable"], _p_cell(row["interaction_p_value"])) if first else ("", "")
        )
        return name, row["level"], *_cells(row), p_value

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        # A variable that runs over a page is named again.
        firsts = [n == 0 or opens_variable[index] for n, index in enumerate(rows.index)]
        return pd.DataFrame(map(texts, rows.to_dict("records"), firsts), columns=headings)

    footnote = (
        f"Unadjusted Cox models. Below 1, {result.compared} has the lower hazard. Intervals and "
        "p-values are not adjusted for multiple comparisons."
    )
    return ResultTable("subgroups", "Hazard ratios by subgroup", values, present, footnote)


def interactions_table(result: se.SubgroupHazardRatios) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Variable": rows["variable"],
                "Patients without a value": rows["n_missing"].map(words.count),
                "χ²": rows["statistic"].map(words.fixed),
                "df": rows["df"].map(words.count),
                "p": rows["p_value"].map(_p_cell),
            }
        )

    footnote = "Likelihood-ratio tests of one common hazard ratio against one for each subgroup."
    values = result.interactions()
    return ResultTable("interactions", "Interaction tests", values, present, footnote, detail=True)
