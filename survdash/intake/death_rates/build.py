"""From an uploaded schedule to a life table. What the values mean is never guessed in doubt."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

import survengine as se
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import wording
from survdash.intake.death_rates.ages import band_widths
from survdash.intake.death_rates.columns import RateColumns, named_kind, named_scale
from survdash.intake.death_rates.rows import Schedule, is_open, named_rows
from survdash.notices import Notice

# A last age from here on, with a probability of 1, is a published table's "and over".
OLD_AGE = 80
HIGHEST_RATE = 10


def with_meaning(columns: RateColumns, schedules: Sequence[Schedule]) -> RateColumns:
    """Fills in what the column names say, as far as the values bear it out."""
    kinds = {named_kind(name) for name in columns.values}
    scales = {100 if each.percent else named_scale(each.column) for each in schedules}
    kind = kinds.pop() if len(kinds) == 1 else None
    per = scales.pop() if len(scales) == 1 else None
    if kind == "rate" and any(each.values[-1] == per for each in schedules):
        kind = None  # it is probabilities that end in exactly 1
    trial = replace(columns, kind=kind or "probability", per=per, bands=True)
    for schedule in schedules[: len(columns.values)]:
        try:
            doubtful = _unusual(life_table(schedule, trial)[0]) is not None
        except (InputError, se.SurvivalError):
            # A few wrong cells are better named than taken for another scale.
            doubtful = per is None or float(np.mean(schedule.values > per)) > 0.1
        if doubtful:
            per = None
    return replace(columns, kind=kind, per=per)


def life_table(schedule: Schedule, columns: RateColumns) -> tuple[se.PeriodLifeTable, list[str]]:
    """The table, and all that its reader must be told."""
    if columns.kind is None or columns.per is None:
        questions = {
            "Are they probabilities of dying or yearly death rates?": columns.kind,
            "Per how many people are they?": columns.per,
        }
        asked = " ".join(text for text, answer in questions.items() if answer is None)
        raise ChoiceNeededError(
            f"The file does not settle what its values mean. {asked} Choose in the empty lists."
        )
    if schedule.percent and columns.per != 100:
        raise InputError("The cells have percent signs, so the values must be per 100.")
    widths = band_widths(schedule.ages, schedule.rows, bands=columns.bands)
    values, notices = _checked(schedule, schedule.values / columns.per, columns)
    starts, widths = [age.start for age in schedule.ages[: len(values)]], widths[: len(values)]
    last, row = schedule.ages[len(values) - 1], schedule.rows[len(values) - 1]
    if len(values) < 2:
        raise InputError(f"Only row {row} has a value. A life table needs at least two ages.")
    is_probability = columns.kind == "probability"
    looks_open = values[-1] == 1 if is_probability else widths[-1] > 1
    if is_open(last) and is_probability and values[-1] < 1:
        if max(widths[:-1]) > 1:
            raise InputError(
                f"Everyone in the open band of row {row} dies in it, yet its probability is below "
                "1. The values look like yearly death rates: choose that, or correct the row."
            )
        widths[-1] = 1.0
        notices.append(
            Notice(
                "open_age_as_one_year",
                f"Row {row} is {last.start}+, but its probability is below 1, so it is read as the "
                f"probability of dying within a year at age {last.start}.",
            )
        )
    elif looks_open and last.upper is None and not is_open(last) and last.start >= OLD_AGE:
        widths[-1] = math.inf
        notices.append(
            Notice(
                "last_age_open", f"The last age, in row {row}, is read as {last.start} and over."
            )
        )
    if widths[-1] == math.inf and values[-1] == 0:
        raise InputError(f"The open band in row {row} has a death rate of 0. Correct or remove it.")
    table = se.period_life_table(starts, values, width=widths, kind=columns.kind)
    if direction := _unusual(table):
        doubt = (
            f"Read this way, mortality is far {direction} than in human populations. Check whether "
            "the values are probabilities or yearly rates, and per how many people."
        )
        notices.insert(0, Notice("unusual_mortality", doubt))
    return table, [*notices, *table.notices]


def _checked(
    schedule: Schedule, values: NDArray[np.float64], columns: RateColumns
) -> tuple[NDArray[np.float64], list[Notice]]:
    rows, name = np.array(schedule.rows), f"Column {wording.quoted(schedule.column)}"
    is_probability, notices = columns.kind == "probability", []
    given = np.flatnonzero(~np.isnan(values))
    if not len(given):
        raise InputError(f"{name} has no values. Choose another column.")
    if trailing := rows[given[-1] + 1 :].tolist():
        notices.append(
            Notice(
                "oldest_ages_empty",
                f"Left out, with no value at the oldest ages: {named_rows(trailing)}.",
            )
        )
    values, rows = values[: given[-1] + 1], rows[: given[-1] + 1]
    if empty := rows[np.isnan(values)].tolist():
        raise InputError(
            f"{name} has no value in {named_rows(empty)}. Survivors cannot be carried across a "
            "gap: fill it in."
        )
    if high := rows[values > (1 if is_probability else HIGHEST_RATE)].tolist():
        limit = "a probability above 1" if is_probability else f"over {HIGHEST_RATE} deaths a year"
        raise InputError(
            f"{name} gives {limit} per person in {named_rows(high)}. Correct the cells, or choose "
            "per how many people the values are."
        )
    inner = values[1:-1]
    if spikes := rows[1:-1][
        (inner > 0.01) & (inner > 10 * np.fmax(values[:-2], values[2:]))
    ].tolist():
        notices.append(
            Notice(
                "rate_spike",
                f"The value in {named_rows(spikes)} is over 10 times those on either side. "
                "It is used as given: check its decimal point.",
            )
        )
    return values, notices


def _unusual(table: se.PeriodLifeTable) -> str | None:
    """A screen for a wrong scale, against a rough modern hazard. It enters no result."""
    usable = np.isfinite(table.width) & np.isfinite(table.hazard) & (table.age < 100)
    middle = table.age[usable] + table.width[usable] / 2
    if not len(middle):
        return None
    rough = 0.0003 + 0.00003 * np.exp(0.095 * middle) + 0.005 * (middle < 1)
    ratio = table.hazard[usable] / rough
    if np.median(ratio) > 20:
        return "higher"
    # Populations differ least in old age, so yearly values taken for five-year ones show there.
    old = ratio[middle > 75]
    return "lower" if np.median(ratio) < 0.1 or (len(old) and np.median(old) < 0.3) else None
