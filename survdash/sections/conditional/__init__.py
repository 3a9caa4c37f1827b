"""The outlook of patients who have already come some way: survival, and the time left."""

from __future__ import annotations

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort.cohort import Cohort, per_cohort
from survdash.errors import InputError
from survdash.notices.message import advised, labelled
from survdash.plan import Plan
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.chart import Axis
from survdash.sections.blocks.section import Block, Heading, Note, Section, Sentence
from survdash.sections.conditional import figures, tables
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.curves.risk import table_at
from survdash.sections.shared.curves.tables import stacked, value_format
from survdash.sections.shared.curves.wording import quantity_name
from survdash.sections.shared.means import times, wording
from survdash.sections.shared.means.estimates import notes_of, restricted_means
from survdash.sections.shared.means.figure import curves_from

TITLE = "Conditional survival"
FIGURE_POINTS = 400


def conditional_times(cohort: Cohort, plan: Plan) -> tuple[float, float]:
    """The start and the horizon: the user's, or round ones."""
    first, chosen = times.shared_span(cohort)[0], plan.conditional
    usual = times.default_horizon(cohort, first)
    start = chosen.start
    if start is None:
        end = min(usual, chosen.horizon or usual)
        start = times.part_way(cohort, first, end, 1 / 3) if end > first else first
    return start, chosen.horizon or (
        usual if usual > start else times.default_horizon(cohort, start)
    )


@per_cohort
def _residual_lives(
    cohort: Cohort, starts: tuple[float, ...], horizon: float, conf_level: float
) -> dict[str, se.ResidualLife]:
    return {
        label: se.restricted_mean_residual_life(data, starts, horizon, conf_level=conf_level)
        for label, data in cohort.groups.items()
    }


def _survival_values(
    cohort: Cohort, plan: Plan, x: Axis, start: float, horizon: float
) -> pd.DataFrame:
    asked = sorted({horizon, *(tick for tick in x.ticks if start < tick < horizon)})
    frames = {}
    for label, drawn in curves_from(cohort, start, plan.methods).items():
        rows = drawn.curve.at(asked).drop(columns=["n_event", "n_censor"])
        if any(notice.code == "late_start" for notice in drawn.curve.notices):
            # That curve is conditional on a later time than the one in the table's title.
            rows[["estimate", "std_error", "conf_low", "conf_high"]] = np.nan
        frames[label] = rows.assign(start=start)
    return stacked(frames)


def _residual_blocks(
    cohort: Cohort, plan: Plan, x: Axis, means: se.GroupEffects
) -> tuple[list[Block], pd.DataFrame]:
    start, horizon, level = means.start, means.time, means.conf_level
    starts = tuple(sorted({start, *(tick for tick in x.ticks if tick < horizon)}))
    listed = _residual_lives(cohort, starts, horizon, level)
    values = stacked({label: life.to_frame() for label, life in listed.items()})
    values = values[(values["n_followed"] > 0) | (values["time"] == start)].reset_index(drop=True)
    table = tables.residual_table(cohort, plan, values, horizon)
    found = wording.each_group(cohort, plan, means.to_frame(), wording.mean_time, cohort.unit)
    if not found:
        return [], table.values
    grid = np.linspace(min(x.low, start), horizon, FIGURE_POINTS)
    lives = _residual_lives(cohort, tuple(np.union1d(grid, starts).tolist()), horizon, level)
    sentence = (
        f"The mean further time {wording.time_spent(cohort)} before "
        f"{words.time_text(horizon, cohort.unit)}{wording.among(cohort, start)} {found}."
    )
    chart = figures.residual_chart(cohort, plan, x, lives, horizon)
    # The figure also shows starts before the chosen one, which an earlier gap can spoil.
    gaps = (
        Note(labelled(label, notice) if cohort.group_title else notice)
        for label, life in lives.items()
        for notice in life.notices
        if notice.code == "risk_set_empties"
    )
    return [Heading("Mean residual life"), chart, Sentence(sentence), *gaps, table], table.values


@with_cohort_facts("survival")
def conditional_section(cohort: Cohort, plan: Plan) -> Section:
    start, horizon = conditional_times(cohort, plan)
    if not curves_from(cohort, start, plan.methods):
        raise InputError(
            advised(
                f"Follow-up ends at {words.time_text(cohort.last_time, cohort.unit)}, so no one "
                f"is at risk after {words.time_text(start, cohort.unit)}.",
                "Choose an earlier time.",
            )
        )
    means = restricted_means(cohort, start, horizon, plan.methods.conf_level)
    x, axis_notes = axes.time_axis(cohort, plan, table_at(cohort, plan))
    values = _survival_values(cohort, plan, x, start, horizon)
    blocks: list[Block] = [figures.survival_chart(cohort, plan, x, start, horizon)]
    until = words.time_text(horizon, cohort.unit)
    at_horizon, show = values[values["time"] == horizon], value_format(plan, "survival")
    if found := wording.each_group(cohort, plan, at_horizon, show):
        subject = f"{quantity_name(cohort, 'survival')} at {until}{wording.among(cohort, start)}"
        blocks.append(Sentence(f"{subject} {found}."))
    # Groups are not compared here.
    notices = tuple(notice for notice in means.notices if notice.code != "no_variance")
    residual, lives = _residual_blocks(cohort, plan, x, means)
    blocks += [*notes_of(notices), *axis_notes, tables.survival_table(cohort, plan, values, start)]
    methods = (
        (
            "Conditional survival was estimated by the Kaplan-Meier method among patients still "
            f"{wording.state_name(cohort)} and followed after "
            f"{words.time_text(start, cohort.unit)}."
        ),
        (
            f"Restricted mean residual life was the area under such a curve up to {until}, with "
            f"{words.trimmed(100 * plan.methods.conf_level)}% confidence intervals from "
            "Greenwood's variance."
        ),
    )
    summary = {
        "conditional_survival": values.to_dict("records"),
        "residual_life": lives.to_dict("records"),
    }
    return Section(TITLE, tuple(dict.fromkeys([*blocks, *residual])), methods, summary)
