"""Whether the groups' hazards stay in proportion: ratios of cumulative hazards over time."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.plan.methods import HazardVariance
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis, Band, Chart, Layer, LegendEntry, Line
from survdash.sections.blocks.section import Block, Note, ResultTable, Section, Sentence
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.figure import MOST_BANDS_BY_DEFAULT
from survdash.sections.shared.rate_scale import row_estimate
from survdash.sections.shared.reference import group_reference_notes

TITLE = "Proportionality"
MOST_IN_A_SENTENCE = 3
HINT = (
    "A roughly level line suggests proportional hazards, so that one hazard ratio sums up the "
    "comparison. A steady rise or fall suggests that the ratio changes with time. The start rests "
    "on few events and always jumps about, and a stretch without events is always level. "
    "This is a visual check, not a test."
)


@per_cohort
def _ratios(
    cohort: Cohort, variance: HazardVariance, conf_level: float
) -> tuple[se.CumulativeHazardRatio, dict[str, pd.DataFrame]]:
    """The result, and the steps of each group that has any."""
    result = se.cumulative_hazard_ratio(
        cohort.data,
        cohort.group,
        reference=cohort.reference,
        variance=variance,
        conf_level=conf_level,
    )
    return result, {
        str(label): rows for label, rows in result.to_frame().groupby("group", sort=False)
    }


def _chart(cohort: Cohort, steps: dict[str, pd.DataFrame], x: Axis, level: float) -> Chart:
    banded = len(steps) <= MOST_BANDS_BY_DEFAULT
    layers: list[Layer] = [Line(np.array([x.low, x.high]), np.ones(2), dash="dot", guide=True)]
    covered, legend = [np.array([0.5, 2.0])], []
    for label, rows in steps.items():
        time, ratio, low, high = rows[["time", "estimate", "conf_low", "conf_high"]].to_numpy().T
        colour, name = cohort.labels.index(label), f"{label} ÷ {cohort.reference}"
        layers.append(Line(time, ratio, name, colour, step=True))
        legend.append(LegendEntry(name, colour))
        covered.append(ratio[(time >= x.low) & (time <= x.high)])
        if banded:
            layers.append(Band(time, low, high, name, colour, step=True))
            # The early band may leave the frame: its far ends would flatten the line.
            covered.append(np.array([np.median(low), np.median(high)]))
    caption = (
        f"Nelson-Aalen cumulative hazard relative to {cohort.reference}, by {cohort.group_title}, "
        "from the time that both groups have had an event until follow-up of either ends. "
        "The dotted line marks equal cumulative hazards."
    )
    if banded:
        caption += f" {words.shading(level)}"
    y = axes.log_axis("Cumulative hazard ratio, log scale", covered)
    return Chart(
        "cumulative-hazard-ratio",
        x,
        y,
        tuple(layers),
        tuple(legend),
        caption=caption,
        shading=words.shading(level),
    )


def _sentence(cohort: Cohort, label: str, rows: pd.DataFrame, level: float) -> str:
    """Quotes a quarter and three quarters of the way through the steps: both ends are noisy."""
    parts = (
        f"{words.estimate_text(row_estimate(row), words.bounded_ratio, level)} at "
        f"{words.time_text(row['time'], cohort.unit)}"
        for _, row in rows.iloc[sorted({len(rows) // 4, 3 * len(rows) // 4})].iterrows()
    )
    return (
        f"The ratio of the cumulative hazard of {label} to that of {cohort.reference} was "
        f"{words.listed(parts)}."
    )


def _table(cohort: Cohort, values: pd.DataFrame, level: float) -> ResultTable:
    def present(rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Group": rows["group"],
                words.in_unit("Time", cohort.unit): rows["time"].map(words.trimmed),
                "At risk": rows["n_risk"].map(words.count),
                "At risk in reference": rows["n_risk_reference"].map(words.count),
                f"Ratio ({words.ci_name(level)})": words.with_limits_column(
                    rows, words.bounded_ratio
                ),
            }
        )

    title = f"Cumulative hazard relative to {cohort.reference}"
    return ResultTable("cumulative-hazard-ratios", title, values, present)


@with_cohort_facts("hazard")
def proportionality_section(cohort: Cohort, plan: Plan) -> Section:
    level, variance = plan.methods.conf_level, plan.methods.hazard_variance
    result, steps = _ratios(cohort, variance, level)
    if not steps:
        problems = (Note(notice, "problem") for notice in result.notices)
        return Section(TITLE, (*problems, *group_reference_notes(cohort)))
    x, axis_notes = axes.time_axis(cohort, plan)
    blocks: list[Block] = [_chart(cohort, steps, x, level)]
    if len(steps) <= MOST_IN_A_SENTENCE:
        blocks += [Sentence(_sentence(cohort, *group, level)) for group in steps.items()]
    blocks += [*map(Note, result.notices), *axis_notes, Note(HINT, "hint")]
    at_ticks = result.at(x.ticks).dropna(subset="estimate").reset_index(drop=True)
    if len(at_ticks):
        blocks.append(_table(cohort, at_ticks, level))
    method = (
        "Proportionality of hazards was inspected by plotting the ratio of each group's "
        f"Nelson-Aalen cumulative hazard to that of {cohort.reference}, with pointwise "
        f"{words.trimmed(100 * level)}% confidence intervals from the {variance.title()} variance "
        "on the log scale."
    )
    return Section(TITLE, tuple(blocks), (method,))
