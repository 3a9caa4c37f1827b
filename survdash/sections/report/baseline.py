"""The baseline table: each chosen characteristic, by group and over all patients."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import survengine as se
from survdash.cohort import variables
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.errors import InputError
from survdash.intake.cells.headers import Header
from survdash.intake.cells.vocabulary import words as vocabulary
from survdash.intake.wording import quoted
from survdash.notices.message import Message, message_of
from survdash.plan import Plan
from survdash.plan.cox import Covariate
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Block, Note, ResultTable
from survdash.sections.report import identifying
from survdash.sections.shared.cox import columns

# The summary of fewer patients than this would be their own values.
SMALLEST_GROUP = 3
METHOD = (
    "Baseline characteristics were described by counts and percentages or by medians and "
    "quartiles, without tests."
)
_USUAL = vocabulary("age sex gender alter geschlecht âge sexe edad sexo età sesso")
_PLAIN = _USUAL | vocabulary(
    """years yrs y in at patient baseline diagnosis surgery operation transplant admission entry
    enrolment enrollment inclusion randomisation randomization"""
)


def offered_columns(cohort: Cohort, allowed: tuple[str, ...] = ()) -> list[str]:
    grouped_by = columns.grouping_column(cohort)
    usable = (name for name in columns.usable_columns(cohort) if name != grouped_by)
    return [name for name in usable if not identifying.holds(cohort, name, allowed)]


def chosen_columns(cohort: Cohort, plan: Plan) -> tuple[str, ...]:
    if plan.report.baseline is not None:
        return tuple(dict.fromkeys(plan.report.baseline))
    modelled = {covariate.column for covariate in plan.cox.covariates}
    return tuple(
        name
        for name in columns.usable_columns(cohort)
        if name in modelled or (Header.of(name).has(_USUAL) and Header.of(name).words <= _PLAIN)
        if name != columns.grouping_column(cohort)
        if not identifying.holds(cohort, name, plan.report.allowed_columns)
    )


def baseline_blocks(cohort: Cohort, plan: Plan) -> tuple[Block, ...]:
    """A column that the Cox model takes as a number, or as categories, is described as such."""
    kinds = {covariate.column: covariate.kind for covariate in plan.cox.covariates}
    chosen = (Covariate(column=name, kind=kinds.get(name)) for name in chosen_columns(cohort, plan))
    return _blocks(cohort, tuple(chosen), plan.report.allowed_columns)


def _read(cohort: Cohort, chosen: Covariate, allowed: tuple[str, ...]) -> variables.Variable:
    identifying.refuse_identifying(cohort, [chosen.column], allowed)
    variable = columns.read_covariate(cohort, chosen)
    if variable.missing.all():
        raise InputError(Message(f"No patient has a value for {quoted(chosen.column)}."))
    return variable


@per_cohort
def _blocks(
    cohort: Cohort, chosen: tuple[Covariate, ...], allowed: tuple[str, ...]
) -> tuple[Block, ...]:
    read, notes = {}, []
    for one in chosen:
        try:
            variable = _read(cohort, one, allowed)
        except InputError as error:
            left_out = f"{quoted(one.column)} is left out of the baseline table."
            notes.append(Note(f"{left_out} {message_of(error).finding}".strip(), "problem"))
            continue
        read[one.column] = variable.values
        notes += [Note(notice.finding) for notice in variable.notices]
        if unreadable := int(variable.unreadable.sum()):
            where = f"{quoted(one.column)} is not a number in {words.counted(unreadable, 'row')}"
            notes.append(Note(f"{where}, which the baseline table counts as missing."))
    if read and cohort.follow_up.n < SMALLEST_GROUP:
        return (Note("There are too few patients for a baseline table."),)
    return (_table(cohort, pd.DataFrame(read)), *notes) if read else tuple(notes)


def _table(cohort: Cohort, frame: pd.DataFrame) -> ResultTable:
    weight = cohort.follow_up.weight
    counts = np.ones(len(frame)) if weight is None else weight
    members = [(label, cohort.group.codes == code) for code, label in enumerate(cohort.labels)]
    members = [*(members if len(members) > 1 else []), (ALL_PATIENTS, np.ones(len(frame), bool))]
    shown = [(label, rows) for label, rows in members if counts[rows].sum() >= SMALLEST_GROUP]
    parts = [se.baseline_summary(frame[rows], weight=counts[rows]).to_frame() for _, rows in shown]
    # The groups stand side by side, so that any run of rows can be presented by itself.
    prefixes = [f"group_{place}" for place in range(1, len(shown))] + ["all"]
    lines = pd.DataFrame(_lines(parts[-1]), columns=["variable", "level", "statistic", "source"])
    values = lines.drop(columns="source")
    headings = []
    for prefix, (label, rows), part in zip(prefixes, shown, parts, strict=True):
        own = part.iloc[lines["source"]].reset_index(drop=True)
        gaps = lines["statistic"] == "missing"
        own["n"] = own["n"].mask(gaps, own["n_missing"])
        numbers = own[["proportion", "median", "q1", "q3"]].astype(float).mask(gaps)
        named = pd.concat([own["n"], numbers], axis=1).add_prefix(f"{prefix}_")
        values = pd.concat([values.assign(**{prefix: label}), named], axis=1)
        headings.append(f"{label} (n = {words.count(counts[rows].sum())})")

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        cells = [
            [_label(row), *(_cell(row, prefix) for prefix in prefixes)]
            for row in rows.to_dict("records")
        ]
        return pd.DataFrame(cells, columns=["Characteristic", *headings])

    footnote = "Values are n (%) or median (quartiles), among the patients who have a value."
    if len(shown) < len(members):
        footnote += f" Groups of fewer than {SMALLEST_GROUP} patients count only in the total."
    return ResultTable("baseline", "Baseline characteristics", values, present, footnote)


def _lines(overall: pd.DataFrame) -> Iterator[tuple[object, object, str, object]]:
    for name, rows in overall.groupby("variable", sort=False):
        for place, level in rows["level"].items():
            yield name, level, "median" if pd.isna(level) else "count", place
        if rows["n_missing"].iloc[0]:
            yield name, None, "missing", rows.index[0]


def _label(row: dict[Any, Any]) -> str:
    if row["statistic"] == "count":
        return f"{row['variable']}: {row['level']}"
    return f"{row['variable']}, {row['statistic']}"


def _cell(row: dict[Any, Any], prefix: str) -> str:
    n, share = words.count(row[f"{prefix}_n"]), row[f"{prefix}_proportion"]
    if row["statistic"] != "median":
        return n if math.isnan(share) else f"{n} ({words.percent(share)})"
    median, q1, q3 = (row[f"{prefix}_{name}"] for name in ("median", "q1", "q3"))
    return words.with_limits(median, q1, q3, lambda value: words.trimmed(value, 4))
