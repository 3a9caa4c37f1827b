"""Slips of the hand and gaps in the notes. Each spoils one row, and says what may become of it."""

import datetime
from dataclasses import dataclass, replace

from tests.clinic_sheets import words
from tests.clinic_sheets.study import LISTED
from tests.clinic_sheets.words import pick


@dataclass(frozen=True)
class Swapped:
    """A date that is typed with its day and month in each other's place."""

    date: datetime.date


def spoil(rng, record):
    """Spoil at most one row in fifteen. Returns what was done, for the report."""
    if record.rounding or rng.random() < 0.55:
        return []
    slips = [_status_blank, _status_unknown, _status_misspelt] * bool(record.column("status"))
    if record.column("start"):
        slips += [_start_blank, _start_unreadable, _ends_before_start, _year_mistyped]
        slips += [_other_date_order, _end_unknown, _end_blank]
    if record.column("death") and record.column("status"):
        slips += [_end_blank, _alive_with_date_of_death]
    if not record.column("start"):
        slips += [_end_blank, _end_unknown, _time_negative]
    count = rng.randint(1, min(5, len(record.fates) // 15))
    done = []
    for row in rng.sample(range(len(record.fates)), count):
        slip = rng.choice(slips)
        if fate := slip(rng, record, row):
            record.fates[row] = fate
            done.append(slip.__name__.strip("_").replace("_", " "))
    return done


def _end(record, row):
    """The column that ends this patient's follow-up."""
    died = record.fates[row].died
    roles = ("death", "time to death") if died else ("last seen", "time to contact")
    return next(filter(None, map(record.column, (*roles, "end", "time"))))


def _doubtful(record, row):
    return replace(record.fates[row], may_be_listed=True)


def _without_status(record, row, cell):
    record.column("status").cells[row] = cell
    told_elsewhere = record.column("death") or record.column("time to death")
    return _doubtful(record, row) if told_elsewhere else LISTED


def _status_blank(rng, record, row):
    return _without_status(record, row, None)


def _status_unknown(rng, record, row):
    return _without_status(record, row, pick(rng, words.UNKNOWN))


def _status_misspelt(rng, record, row):
    cells = record.column("status").cells
    word = str(cells[row]).strip()
    if len(word) < 4 or word[-1] == word[-2]:
        return None
    cells[row] = word[:-2] + word[-1] + word[-2]
    return _doubtful(record, row)


def _start_blank(rng, record, row):
    record.column("start").cells[row] = None
    return LISTED


def _start_unreadable(rng, record, row):
    cells = record.column("start").cells
    year = cells[row].year
    cells[row] = rng.choice(
        [pick(rng, words.UNKNOWN), f"early {year}", f"31/02/{year}", f"?{year}"]
    )
    return LISTED


def _ends_before_start(rng, record, row):
    start = record.column("start").cells[row]
    _end(record, row).cells[row] = start - datetime.timedelta(days=rng.randint(10, 300))
    return LISTED


def _year_mistyped(rng, record, row):
    cells = _end(record, row).cells
    cells[row] = f"{cells[row].year + 1000}-{cells[row]:%m-%d}"
    return LISTED


def _other_date_order(rng, record, row):
    cells = record.column("start").cells
    if cells[row].day <= 12:
        return None  # Nobody could tell.
    cells[row] = Swapped(cells[row])
    return _doubtful(record, row)


def _end_unknown(rng, record, row):
    _end(record, row).cells[row] = pick(rng, words.UNKNOWN)
    return LISTED


def _end_blank(rng, record, row):
    if record.fates[row].died and not record.column("status"):
        return None  # It would look like a survivor's row.
    _end(record, row).cells[row] = None
    return LISTED


def _alive_with_date_of_death(rng, record, row):
    if record.fates[row].died:
        return None
    last_seen = record.column("last seen").cells[row]
    record.column("death").cells[row] = last_seen + datetime.timedelta(days=rng.randint(5, 90))
    return LISTED


def _time_negative(rng, record, row):
    _end(record, row).cells[row] = -rng.randint(1, 20)
    return LISTED
