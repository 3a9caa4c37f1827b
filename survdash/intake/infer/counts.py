"""Columns that say how many patients each row stands for."""

from __future__ import annotations

import numpy as np

from survdash.cohort.checks import count_like_columns, sampled_numbers
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.vocabulary import words
from survdash.intake.infer.headers import ID_WORDS, Header
from survdash.intake.ledger import Ledger
from survdash.intake.table import Table
from survdash.intake.wording import listed, rows
from survdash.plan import Plan

_WHO = words("patient patients subject subjects case cases people individuals")
_HOW_MANY = words("n count counts number num no freq frequency")


def possible_counts(table: Table, plan: Plan) -> list[str]:
    """Unused columns that would change the results as counts, unless rows are single patients."""
    if any(Header.of(name).has(ID_WORDS) for name in table.frame.columns):
        return []
    found = {name: sampled_numbers(table, name) for name in count_like_columns(table, plan)}
    return [
        name
        for name, numbers in found.items()
        # A bare N with zeros in it is the nodal stage.
        if numbers.max() > 1 and (numbers.min() > 0 or Header.of(name).words != {"n"})
    ]


def is_clearly_a_count(table: Table, name: str) -> bool:
    """True of "n_patients" and SQL's "COUNT(*)". A bare "count" may be one of cells."""
    header, numbers = Header.of(name), np.sort(sampled_numbers(table, name))
    named = (header.has(_WHO) and header.has(_HOW_MANY)) or name.lower().startswith("count(")
    serial_numbers = len(numbers) > 2 and (np.diff(numbers) == 1).all()
    return named and not serial_numbers


def ask_count(names: list[str]) -> ChoiceNeededError:
    return ChoiceNeededError(
        f"Does column {listed(names, 'or')} say how many patients each row stands for?",
        flag="--count or --no-count",
    )


def excluded_patient_notices(ledger: Ledger, counts: Numbers | None) -> list[str]:
    """One excluded row of a count table may be thousands of patients."""
    if counts is None:
        return []
    excluded = counts[ledger.excluded_positions()]
    known = excluded[np.isfinite(excluded) & (excluded > 0) & (excluded == np.floor(excluded))]
    if not len(known):
        return []
    patients = f"{known.sum():,.0f} patient{'s' * int(known.sum() > 1)}"
    return [f"The exclusions leave out {patients}, counted in {rows(len(known))}."]
