"""Which of day, month and year comes first: from the user, from the file, or a question."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.dates.column import DateColumn, looks_like_dates
from survdash.intake.cells.dates.days import ORDERS, in_words
from survdash.intake.cells.dates.messages import ORDER_NAMES, which_rows
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.wording import joined, quoted
from survdash.notices import Notice
from survdash.plan.dates import DateOrder

FLAG = "--date-order"
_YEAR_LAST: tuple[DateOrder, ...] = ("dmy", "mdy")
# More rows than this against the chosen order, and none for it, are not slips of the hand.
_SHARE_OF_SLIPS = 0.2
# Without the user's word, far fewer pass for slips: for every three dates that show the other
# order, two more would be misread unseen.
_PROOFS_AGAINST_ONE_SLIP = 4
_PROOFS_AGAINST_EACH_SLIP = 15
# So many more impossible or backward dates rule out a reading of two-digit years.
_TELLING_FAULTS = 4

# The separator, and whether the year has two digits.
Shape = tuple[float, bool]


def settle_orders(
    ledger: Ledger, columns: Sequence[DateColumn], chosen: DateOrder | None
) -> list[DateOrder]:
    """One order for each column. The first column is the start."""
    year_first = chosen == "ymd" if chosen else _year_comes_first(ledger, columns)
    orders: list[DateOrder] = []
    for column in columns:
        counts, days = column.counts(ledger.kept), column.days
        year_last = counts[days.open & ~days.short_year].sum()
        if year_first and year_last <= counts[days.short_year].sum():
            orders.append("ymd")
        elif chosen in _YEAR_LAST and chosen is not None:
            _check_choice(ledger, column, chosen)
            orders.append(chosen)
        else:
            orders.append(_from_evidence(ledger, column, columns))
    _say_how_read(ledger, columns, orders)
    return orders


def proof(column: DateColumn) -> dict[DateOrder, Mask]:
    """The distinct days that can be read only day first, and only month first."""
    dmy, mdy = (column.days.open & ~np.isnan(column.days.readings[order]) for order in _YEAR_LAST)
    return {"dmy": dmy & ~mdy, "mdy": mdy & ~dmy}


def _votes(column: DateColumn, rows: Mask | slice = slice(None)) -> Counter[DateOrder]:
    """How many of `rows` prove each order. An order without proof is left out."""
    counts = column.counts(rows)
    return +Counter({order: int(counts[days].sum()) for order, days in proof(column).items()})


def _are_slips(against: int, proofs: int) -> bool:
    needed = _PROOFS_AGAINST_ONE_SLIP if against == 1 else _PROOFS_AGAINST_EACH_SLIP * against
    return proofs >= needed


def _without_slips(votes: Counter[DateOrder]) -> set[DateOrder]:
    return {order for order, n in votes.items() if not _are_slips(n, votes.total() - n)}


def _from_evidence(ledger: Ledger, column: DateColumn, chosen: Sequence[DateColumn]) -> DateOrder:
    counts, days = column.counts(ledger.kept), column.days
    doubtful = (counts > 0) & (np.abs(days.readings["dmy"] - days.readings["mdy"]) > 0)
    votes = _votes(column, ledger.kept)
    if not doubtful.any():
        # Nothing can be misread, so the dates that need no order speak for the column too.
        order = max(_YEAR_LAST, key=votes.__getitem__)
        against = votes.total() - votes[order]
        if not _are_slips(against, int(counts[column.readable].sum()) - against):
            raise _mixed(ledger, column)
    else:
        order = _for_doubtful_dates(ledger, column, doubtful, chosen)
    _check_choice(ledger, column, order)
    return order


def _for_doubtful_dates(
    ledger: Ledger, column: DateColumn, doubtful: Mask, chosen: Sequence[DateColumn]
) -> DateOrder:
    votes, shapes = _votes(column, ledger.kept), _shapes(column, doubtful)
    orders = _without_slips(votes)
    if not votes:
        orders = set().union(*map(_without_slips, _votes_elsewhere(ledger, column, chosen, shapes)))
        if len(orders) != 1:
            raise _question(ledger, column, doubtful, _YEAR_LAST)
    elif min(votes.values()) == 1 and (len(orders) > 1 or votes.total() == 1):
        # In a column of few dates, such as those of death, only the others can show up a slip.
        pooled = _without_slips(sum(_votes_elsewhere(ledger, column, chosen, shapes), votes))
        if len(pooled) == 1 and votes.total() - votes[min(pooled)] <= 1:
            orders = pooled
    if len(orders) > 1 or _written_like_slips(ledger, column, min(orders), shapes):
        raise _mixed(ledger, column)
    return min(orders)


def _written_like_slips(
    ledger: Ledger, column: DateColumn, order: DateOrder, shapes: set[Shape]
) -> bool:
    """Beside 05.13.2018 and 25/03/2018, 05.03.2018 is likelier to follow the first."""
    present, proofs = column.counts(ledger.kept) > 0, proof(column)
    sound = _shapes(column, present & proofs.pop(order))
    [against] = proofs.values()
    return bool(sound and (_shapes(column, present & against) - sound) & shapes)


def _mixed(ledger: Ledger, column: DateColumn) -> InputError:
    sides = [
        f"{ORDER_NAMES[order]} in {_rows_with(ledger, column, days)}"
        for order, days in proof(column).items()
    ]
    return InputError(
        f"Column {quoted(column.name)} mixes two date orders: {joined(sides)}. Dates such as "
        "03/04/2020 in it could be either. Write the whole column in one order.",
        flag=FLAG,
    )


def _shapes(column: DateColumn, among: Mask) -> set[Shape]:
    days = column.days
    return set(zip(days.separator[among].tolist(), days.short_year[among].tolist(), strict=True))


def _votes_elsewhere(
    ledger: Ledger, column: DateColumn, chosen: Sequence[DateColumn], shapes: set[Shape]
) -> Iterator[Counter[DateOrder]]:
    """From each other column whose dates are written in the same way."""
    frame = ledger.table.frame
    known = {other.name: other for other in chosen}
    for name, dtype in frame.dtypes.items():
        other = known.get(str(name))
        if other is None and dtype.kind == "O" and looks_like_dates(frame[name]):
            other = DateColumn.of(frame[name])
        if other is None or other is column:
            continue
        if shapes <= _shapes(other, (other.counts() > 0) & other.days.open):
            yield _votes(other)


def _check_choice(ledger: Ledger, column: DateColumn, chosen: DateOrder) -> None:
    counts, proofs = column.counts(ledger.kept), proof(column)
    against = column.days.open & np.isnan(column.days.readings[chosen])
    if not counts[against].any():
        return
    problem = (
        f"Column {quoted(column.name)} cannot be {ORDER_NAMES[chosen]} in "
        f"{_rows_with(ledger, column, against)}."
    )
    many = counts[against].sum() > max(1, _SHARE_OF_SLIPS * counts[column.days.open].sum())
    if many and not counts[proofs[chosen]].any():
        raise InputError(f"{problem} Choose another date order, or none.", flag=FLAG)
    ledger.notices.append(
        Notice(
            "date_order_contradicted",
            f"{problem} Check its other dates too: they may be in another order.",
        )
    )


def _year_comes_first(ledger: Ledger, columns: Sequence[DateColumn]) -> bool:
    """19/03/21 is a date from either end. The year is last if that makes better sense."""
    short = [(c, (c.counts(ledger.kept) > 0) & c.days.short_year) for c in columns]
    short = [(c, days & ~np.isnan(c.days.readings["ymd"])) for c, days in short]
    short = [(c, days & (c.days.readings["ymd"] != c.days.readings["dmy"])) for c, days in short]
    short = [(column, days) for column, days in short if days.any()]
    if not short:
        return False
    misfit = {order: _misfit(ledger, columns, order) for order in ORDERS}
    year_last = min(misfit["dmy"], misfit["mdy"])
    named_months = not any((days & column.days.open).any() for column, days in short)
    if _is_far_better(misfit["ymd"], year_last):
        return True
    # With separators the year is seldom first. Among six digits it often is.
    if any(column.has_six_digits for column in columns):
        if _is_far_better(year_last, misfit["ymd"]):
            return False
    elif year_last < misfit["ymd"] or (named_months and year_last[0] == misfit["ymd"][0]):
        return False
    for column, days in short:
        either = days & ~np.isnan(np.fmax(*(column.days.readings[o] for o in _YEAR_LAST)))
        if 2 * either.sum() > days.sum():
            raise _question(ledger, column, either, ORDERS)
    return misfit["ymd"] <= year_last


def _is_far_better(misfit: tuple[int, float], other: tuple[int, float]) -> bool:
    return misfit[0] + _TELLING_FAULTS <= other[0] and misfit[1] <= other[1]


def _misfit(ledger: Ledger, columns: Sequence[DateColumn], order: DateOrder) -> tuple[int, float]:
    """The dates that are impossible or precede their start, then the time that all dates span."""
    faults, seen = 0, []
    start = columns[0].days.readings[order][columns[0].codes[ledger.kept]]
    for column in columns:
        day, counts = column.days.readings[order], column.counts(ledger.kept)
        faults += int(counts[column.readable & np.isnan(day)].sum())
        faults += int((day[column.codes[ledger.kept]] < start).sum())
        seen.append(day[(counts > 0) & ~np.isnan(day)])
    days = np.concatenate(seen)
    return faults, float(np.ptp(days)) if len(days) else np.inf


def _question(
    ledger: Ledger, column: DateColumn, doubtful: Mask, orders: Sequence[DateOrder]
) -> ChoiceNeededError:
    cell, code = column.example(doubtful, ledger.kept)
    days = {order: column.days.readings[order][code] for order in orders}
    ways = [f"{in_words(day)} ({order})" for order, day in days.items() if not np.isnan(day)]
    return ChoiceNeededError(
        f"In column {quoted(column.name)}, {cell} could be {joined(ways, 'or')}. "
        "Choose the order of day, month and year.",
        flag=FLAG,
    )


def _rows_with(ledger: Ledger, column: DateColumn, days: Mask) -> str:
    rows = which_rows(column.cells.index, days[column.codes] & ledger.kept)
    return f"{rows} ({column.example(days, ledger.kept)[0]})"


def _say_how_read(ledger: Ledger, columns: Sequence[DateColumn], orders: list[DateOrder]) -> None:
    mattered: dict[DateOrder, list[tuple[DateColumn, Mask]]] = {}
    for column, order in zip(columns, orders, strict=True):
        readings = column.days.readings
        doubtful = (column.counts(ledger.kept) > 0) & column.days.open
        doubtful &= np.abs(readings[order] - readings["mdy" if order == "dmy" else "dmy"]) > 0
        if doubtful.any():
            mattered.setdefault(order, []).append((column, doubtful))
    for order, found in mattered.items():
        column, doubtful = found[0]
        cell, code = column.example(doubtful, ledger.kept)
        where = f" in {joined(quoted(c.name) for c, _ in found)}" if len(mattered) > 1 else ""
        ledger.notices.append(
            Notice(
                "date_order",
                f"Dates{where} are read as {ORDER_NAMES[order]}, so {cell} is "
                f"{in_words(column.days.readings[order][code])}.",
                where=where,
                order=ORDER_NAMES[order],
            )
        )
