"""The topic "Check the model" of Cox regression."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.errors import InputError
from survdash.sections.cox import checks
from survdash.ui import common_controls, controls, state
from survdash.ui.topics.cox_covariates import choose_covariates


def _pick(label: str, path: str, options: list[str], chosen: str | None) -> None:
    if len(options) > 1:
        controls.select_value(label, path, chosen, options, partial(state.choose, path))


def draw_choices(cohort: Cohort) -> None:
    choose_covariates(cohort)
    plan = state.plan()
    # Without a model there is nothing to choose from, and the section says why.
    with suppress(InputError, se.SurvivalError):
        _pick("Effect over time of", "cox_checks.term", *checks.term_choice(cohort, plan))
        _pick("Whole range of", "cox_checks.against", *checks.number_choice(cohort, plan))
    if fold := controls.fold("Test"):
        with fold:
            controls.select(
                "Time scale",
                "cox_checks.transform",
                checks.TRANSFORM_NAMES,
                help="The test looks for a steady change on this scale. Kaplan-Meier, the default "
                "in R, keeps a few late events from deciding it. Choose before you look.",
            )
    common_controls.methods()
