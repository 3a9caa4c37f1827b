"""Exclusions that depend on the outcome, and so bias every estimate in a known direction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from survdash.cohort.cell_notices import WHERE_TO_SAY
from survdash.cohort.status import says_unknown
from survdash.errors import ChoiceNeededError
from survdash.intake.cells.labels import labels_of_code
from survdash.intake.cells.values import is_missing
from survdash.intake.infer.date_roles import dated
from survdash.intake.infer.date_words import words_for_death, words_for_no_event
from survdash.intake.infer.status_coding import known_values, status_key, status_labels
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.table import Table
from survdash.plan.data import Columns

LOPSIDED = "The exclusions depend on the outcome"
# Shares of the patients with one outcome.
_NEARLY_ALL, _WORTH_A_WARNING, _WORTH_IT_ALONE = 0.9, 0.02, 0.1
_FEWEST_FOR_A_STOP = 3


def lopsided_notices(ledger: Ledger, columns: Columns) -> Iterator[str]:
    """Raises ChoiceNeededError if next to nobody with one of the two outcomes is left."""
    excluded = np.zeros_like(ledger.kept)
    excluded[ledger.excluded_positions()] = True
    if not excluded.any() or not ledger.kept.any():
        return
    sides = _apparent_outcomes(ledger.table, columns)
    if sides is None:
        return
    lost = [int((side & excluded).sum()) for side in sides]
    total = [int((side & (excluded | ledger.kept)).sum()) for side in sides]
    if not all(total):
        return
    shares = np.divide(lost, total)
    worse = int(shares.argmax())
    excess = shares.max() - shares.min()
    if shares.max() < 2 * shares.min() or excess < (
        _WORTH_A_WARNING if lost[worse] > 1 else _WORTH_IT_ALONE
    ):
        return
    reason = Counter(ledger.reasons_of(sides[worse])).most_common(1)[0][0]
    account = (
        f"{LOPSIDED}: they take {lost[0]:,} of the {total[0]:,} rows with the event and "
        f"{lost[1]:,} of the {total[1]:,} without it, so survival is likely to look "
        f"{('better', 'worse')[worse]} than it is. The commonest reason: {reason}."
    )
    remedy = f"Complete those cells, or say what they mean {WHERE_TO_SAY}."
    if shares.max() < _NEARLY_ALL or lost[worse] < _FEWEST_FOR_A_STOP:
        yield f"{account} {remedy}"
    elif worse == 1 and columns.shape == "duration" and columns.last_seen_time is None:
        raise ChoiceNeededError(
            f"{account} Patients without the event need a time too: until their last contact. If "
            f"another column holds it, choose that as the time to last contact. {remedy}",
            flag="--last-seen",
        )
    else:
        raise ChoiceNeededError(f"{account} {remedy}", flag="--read-as")


def _apparent_outcomes(table: Table, columns: Columns) -> tuple[Mask, Mask] | None:
    """The rows that seem to have had the event, and those that seem not to, usable or not."""
    if (status := columns.event) is not None:
        coded = (
            code for each in columns.event_values for code in labels_of_code(table, status, each)
        )
        wanted = {status_key(value) for value in (*columns.event_values, *coded)}
        labels = status_labels(table, status)
        event = labels.where(lambda label: status_key(label) in wanted)
        known = labels.where(known_values(labels, status).__contains__)
        return event, (known | ((labels.codes < 0) & columns.blank_censored)) & ~event
    if columns.all_events:
        return None
    if (end := columns.dates.end) is not None:
        filled = dated(table, end).filled | words_for_death(table, end)
        everyone = np.ones_like(filled)
        spared = is_missing(table.frame[end]) & ~says_unknown(table, end, ~filled)
        spared |= words_for_no_event(table, end, None, everyone)
        # Beside blanks, "unknown" is a death without a date. Without any, it is the survivors'.
        event = ~spared if 4 * spared.sum() > (~spared & ~filled).sum() else filled
        return event, ~event
    if columns.time is not None and columns.last_seen_time is not None:
        undated = is_missing(table.frame[columns.time])
        return ~undated, undated
    return None
