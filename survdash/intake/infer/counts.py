"""Columns that say how many patients each row stands for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from survdash.errors import ChoiceNeededError
from survdash.intake.cells.headers import COUNT_WORDS, ID_WORDS, Header, headers_of
from survdash.intake.cells.sampling import sampled_numbers
from survdash.intake.cells.vocabulary import words
from survdash.intake.table import Table
from survdash.intake.wording import listed
from survdash.plan import Plan

_WHO = words("patient patients subject subjects case cases people individuals")
_HOW_MANY = words("n count counts number num no freq frequency")
_COUNTED = words("patients subjects cases people individuals")
_COUNT_SIGNS = COUNT_WORDS | _COUNTED | words("number cnt total")
_COUNT_NAMES = _COUNT_SIGNS | words("no num of")


def count_like_columns(table: Table, plan: Plan) -> Iterator[str]:
    """Unused columns of whole numbers that are named like a count, while the choice is open."""
    if plan.columns.count is not None or plan.columns.no_count:
        return
    used = plan.columns.in_use | set(plan.grouping.columns)
    for header in headers_of(table):
        name = header.name
        counts = header.words <= _COUNT_NAMES and header.has(_COUNT_SIGNS)
        counts |= header.words in ({"patient", "count"}, {"subject", "count"}, {"case", "count"})
        if name not in used and (counts or header.words == {"weight"}):
            numbers = sampled_numbers(table, name)
            # Nobody in a study weighs 1, and nearly every table of counts has a 1 or a 2.
            if len(numbers) and (numbers % 1 == 0).all() and (counts or numbers.min() <= 2):
                yield name


def possible_counts(table: Table, plan: Plan) -> list[str]:
    """Unused columns that would change the results as counts, unless rows are single patients."""
    if any(header.has(ID_WORDS) for header in headers_of(table)):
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
