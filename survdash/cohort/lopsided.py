"""Exclusions that depend on the outcome, and so bias every estimate in a known direction."""

from __future__ import annotations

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
from survdash.notices import Notice
from survdash.notices.message import Message
from survdash.plan.data import Columns

# Shares of the patients with one outcome.
_NEARLY_ALL, _WORTH_A_WARNING, _WORTH_IT_ALONE = 0.9, 0.02, 0.1
_FEWEST_FOR_A_STOP = 3


def lopsided_notices(ledger: Ledger, columns: Columns) -> Iterator[Notice]:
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
    reason = ledger.faults_of(sides[worse]).most_common(1)[0][0]
    bias = (
        f"The exclusions depend on the outcome: they take {lost[0]:,} of the {total[0]:,} rows "
        f"with the event and {lost[1]:,} of the {total[1]:,} without it, so survival is likely to "
        f"look {('better', 'worse')[worse]} than it is."
    )
    account = f"{bias} The commonest reason: {reason}. "
    remedy = Message("Complete those cells, or say what they mean ", WHERE_TO_SAY, ".")
    if shares.max() < _NEARLY_ALL or lost[worse] < _FEWEST_FOR_A_STOP:
        yield Notice("lopsided_exclusions", account, remedy, bias=bias)
    elif worse == 1 and columns.shape == "duration" and columns.last_seen_time is None:
        needed = (
            "Patients without the event need a time too: until their last contact. If another "
            "column holds it, choose that as the time to last contact. "
        )
        raise ChoiceNeededError(Message(account, needed, remedy), flag="--last-seen", about="cells")
    else:
        raise ChoiceNeededError(Message(account, remedy), flag="--read-as", about="cells")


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
