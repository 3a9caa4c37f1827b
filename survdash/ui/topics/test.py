"""The topic "Test" of Compare groups."""

from __future__ import annotations

from functools import partial

import streamlit as st

from survdash.cohort.cohort import Cohort
from survdash.cohort.variables import free_columns
from survdash.errors import InputError
from survdash.plan import Plan
from survdash.plan.compare import LARGEST_POWER, Score
from survdash.sections.blocks import axes, words
from survdash.sections.blocks.section import ResultTable, Section
from survdash.sections.compare import REMINDER, compare_section, several
from survdash.sections.shared.curves.estimates import HAZARD_VIEWS, estimates
from survdash.sections.shared.curves.figure import curves_chart
from survdash.sections.shared.curves.risk import table_at
from survdash.sections.shared.tests.chosen import TEST_NAMES
from survdash.ui import controls, show, state

TESTS = {key: words.capitalised(name) for key, name in TEST_NAMES.items()}
POWERS = {"compare.p": "Early emphasis, p", "compare.q": "Late emphasis, q"}


def on_screen(cohort: Cohort, plan: Plan) -> Section:
    """The test's finding, then the curves that it compares. A report has those already."""
    section = compare_section(cohort, plan)
    if section.summary["logrank"] is None:
        return section
    plain = plan.changed("curves.estimator", "kaplan-meier").changed("curves.overlays", ())
    if plan.curves.view in HAZARD_VIEWS:
        plain = plain.changed("curves.view", "survival")
    time, axis_notes = axes.time_axis(cohort, plain, table_at(cohort, plain))
    blocks = section.blocks
    at = next(n for n, block in enumerate(blocks) if isinstance(block, ResultTable))
    figure = curves_chart(cohort, plain, time)
    notes = (*estimates(cohort, "kaplan-meier", plan.methods).notes, *axis_notes)
    return section.with_blocks([*blocks[:at], figure, *notes, *blocks[at:]])


def _scores(cohort: Cohort) -> None:
    def choose(typed: str) -> None:
        values = controls.parse_numbers(typed)
        if values and len(values) != len(cohort.labels):
            raise InputError(
                f"Type one score for each of the {len(cohort.labels)} groups, in the order of "
                "the table. Nothing was changed."
            )
        pairs = zip(cohort.labels, values, strict=False)
        state.choose("compare.scores", [Score(group=label, value=value) for label, value in pairs])

    shown = ", ".join(
        f"{score:.12g}" for score in several.typed_scores(cohort, state.plan().compare) or ()
    )
    st.text_input(
        "Scores",
        placeholder=", ".join(map(str, range(1, len(cohort.labels) + 1))),
        help="One number for each group, in the order of the table, such as the doses.",
        **controls.bound("compare.scores", shown, choose),
    )


def draw_choices(cohort: Cohort) -> None:
    choices = state.plan().compare
    controls.select(
        "Test",
        "compare.test",
        TESTS,
        help="Log-rank is the usual choice, and counts all times alike. Gehan-Breslow, "
        "Tarone-Ware and Peto-Peto stress early differences. Fleming-Harrington can stress either.",
    )
    if choices.test == "fleming-harrington":
        for path, label in POWERS.items():
            # Not `controls.number`, whose box can be emptied: a power has no automatic value.
            bound = controls.bound(path, state.plan().get(path), partial(state.choose, path))
            st.number_input(label, 0.0, LARGEST_POWER, step=0.5, format="%g", **bound)
    show.caption(REMINDER)
    controls.multiselect(
        "Stratify by",
        "compare.strata",
        # A chosen column stays on offer, or it could not be taken out again.
        [*free_columns(cohort), *choices.strata],
        placeholder="No strata",
        help="Compares patients only with others of the same centre, stage or the like. "
        "For matched pairs, choose the column that names the pair.",
    )
    if len(cohort.labels) > 2:
        controls.checkbox(
            "Pairwise tests", "compare.pairwise", default=several.tests_pairs(cohort, choices)
        )
        trend = several.tests_trend(cohort, choices)
        controls.checkbox(
            "Test for trend",
            "compare.trend",
            default=trend,
            help="For groups with a natural order, such as stages or doses.",
        )
        if trend:
            _scores(cohort)
