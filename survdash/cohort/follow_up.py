"""Days of follow-up, and whether they end in the event, from columns of dates."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from survdash.cohort.cell_notices import ask_what_it_means, no_event_rows
from survdash.cohort.checks import require_column
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.dates.clock import SECONDS_PER_DAY
from survdash.intake.cells.dates.days import day_number, in_words, today
from survdash.intake.cells.dates.messages import which_rows
from survdash.intake.cells.dates.moments import Moments, read_moments
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.headers import Header
from survdash.intake.cells.values import is_missing
from survdash.intake.cells.vocabulary import RELAPSE_WORDS
from survdash.intake.ledger import Ledger, Mask
from survdash.intake.wording import quoted, rows
from survdash.notices import Notice
from survdash.plan.base import DAYS_PER_UNIT
from survdash.plan.dates import Dates

_CENTURY = 100 * DAYS_PER_UNIT["years"]


@dataclass(frozen=True, eq=False)
class _Exit:
    """A column, and the rows whose follow-up ends at its date."""

    moments: Moments
    rows: Mask
    role: str


def read_follow_up(
    ledger: Ledger, dates: Dates, event: Mask | None, competing: Mask | None = None
) -> tuple[Numbers, Mask]:
    """A value for every row of the table. `event` is from the status column, if there is one.

    The mask that is returned holds the competing events too.
    """
    names = _chosen_columns(ledger, dates, has_status=event is not None)
    read = {moments.name: moments for moments in read_moments(ledger, names, dates.order)}
    start = read[names[0][0]]
    end, last_seen = (None if name is None else read[name] for name in (dates.end, dates.last_seen))
    latest = _latest_day(ledger, start)
    _exclude_unusable(ledger, start, np.ones_like(ledger.kept), "start date", latest)
    cut_off = np.inf if dates.cut_off is None else day_number(dates.cut_off)
    ledger.exclude(start.day > cut_off, "start date is after the cut-off", showing=start.name)

    competing = np.zeros_like(ledger.kept) if competing is None else competing
    if end is not None and end is not last_seen:
        fillers = no_event_rows(ledger, end.name, None if event is None else ~event)
        end = replace(end, blank=end.blank | fillers)
        if event is None and last_seen is not None:
            end = _placeholders_as_blanks(ledger, end)
    if end is None or last_seen is None or end is last_seen:
        only = end or read[names[1][0]]
        event = ~only.blank if event is None else event | competing
        undated = _undated(ledger, only, event, cut_off) if last_seen is None else event & False
        exits = [_Exit(only, ~undated, "last-seen date" if end is None else "end date")]
    else:
        if event is None:
            event = at_end = ~end.blank
        else:
            dated = _competing_at_end(ledger, end, last_seen, competing)
            at_end = _reconciled(ledger, end, last_seen, event | dated)
            event = event | competing
        exits = [_Exit(end, at_end, "end date"), _Exit(last_seen, ~at_end, "last-seen date")]
    for way in exits:
        missing = way.rows & event & way.moments.blank
        _exclude_aloud(ledger, missing, "status is an event but its date is missing")
        _exclude_unusable(ledger, way.moments, way.rows, way.role, latest)

    days, cut = _elapsed(ledger, start, exits, cut_off)
    if len(exits) > 1:
        _notice_seen_after(ledger, exits[0].moments, exits[1].moments, event)
    if latest < cut_off < np.inf:
        ledger.notices.append(
            Notice(
                "cut_off_in_future",
                f"The cut-off, {in_words(cut_off)}, is in the future. Check it.",
            )
        )
    return days, event & ~cut


def _chosen_columns(ledger: Ledger, dates: Dates, *, has_status: bool) -> list[tuple[str, str]]:
    if dates.start is None:
        raise ChoiceNeededError("Choose the column that holds the start date.", flag="--start")
    if dates.end is None and not (has_status and dates.last_seen is not None):
        raise ChoiceNeededError("Choose the column that holds the date of the event.", flag="--end")
    flags: dict[str, str] = {}
    chosen = {"--start": dates.start, "--end": dates.end, "--last-seen": dates.last_seen}
    for flag, name in chosen.items():
        if name is None:
            continue
        require_column(ledger.table, name, flag)
        if name in flags and (name == dates.start or not has_status):
            raise InputError(
                f"Column {quoted(name)} is chosen as both the {flags[name][2:]} and the {flag[2:]} "
                "date. Choose a different column for one of them.",
                flag=flag,
            )
        flags.setdefault(name, flag)
    return list(flags.items())


def _placeholders_as_blanks(ledger: Ledger, end: Moments) -> Moments:
    """A program that cannot leave a date empty writes 00/00/0000 or the like for no event."""
    written = end.placeholder & ledger.kept
    if written.any():
        written &= ~is_missing(ledger.table.frame[end.name])  # "?" says that nobody knows
    count, beside_blanks = (
        rows(int(written.sum())),
        4 * (end.blank & ledger.kept).sum() > written.sum(),
    )
    if written.sum() < (3 if beside_blanks else 2):
        return end
    if beside_blanks:
        cell = quoted(str(ledger.table.frame[end.name][written].iloc[0]))
        raise ask_what_it_means(
            f"Does {cell} in column {quoted(end.name)} ({count}) mean that there was no event?"
        )
    ledger.notices.append(
        Notice(
            "placeholder_for_no_event",
            f"In column {quoted(end.name)}, a placeholder is read as no event, like a blank "
            f"({count}).",
            rows=count,
        )
    )
    return replace(end, blank=end.blank | written, placeholder=end.placeholder & ~written)


def _latest_day(ledger: Ledger, start: Moments) -> float:
    """Tomorrow, which is already today somewhere; no limit if the whole study lies ahead."""
    latest = day_number(today()) + 1
    if (start.day > latest).sum() <= (start.day <= latest).sum():
        return latest
    ledger.notices.append(
        Notice(
            "starts_in_future",
            "Most start dates are in the future. They are used as they stand, as for dates that "
            "were shifted to hide identities.",
        )
    )
    return np.inf


def _exclude_aloud(
    ledger: Ledger, where: Mask, reason: str, *, showing: str | None = None, advice: str = ""
) -> None:
    """For faults that seldom strike at random, so that leaving the rows out may bias the result."""
    if (where := where & ledger.kept).any():
        numbers = which_rows(ledger.table.frame.index, where)
        text = f"Excluded because the {reason}: {numbers}. {advice}".strip()
        ledger.notices.append(Notice("faulty_dates", text))
        ledger.exclude(where, reason, showing=showing)


def _exclude_unusable(
    ledger: Ledger, moments: Moments, used: Mask, role: str, latest: float
) -> None:
    name = moments.name
    ledger.exclude(used & moments.blank, f"{role} is missing")
    _exclude_aloud(
        ledger,
        used & moments.placeholder,
        f"{role} is a placeholder",
        showing=name,
        advice="If it stands for no date, empty those cells.",
    )
    unreadable = used & np.isnan(moments.day)
    _exclude_aloud(ledger, unreadable, f"{role} is not a full, valid date", showing=name)
    _exclude_aloud(ledger, used & (moments.day > latest), f"{role} is in the future", showing=name)


def _undated(ledger: Ledger, end: Moments, event: Mask, cut_off: float) -> Mask:
    """Without a last-seen column: the rows that have no end and are censored at the cut-off."""
    undated = ~event & end.blank & ledger.kept
    if not undated.any():
        return undated
    count = rows(int(undated.sum()))
    if np.isfinite(cut_off):
        ledger.notices.append(
            Notice(
                "followed_to_cut_off",
                f"Patients with no date in {quoted(end.name)} ({count}) are censored at the "
                f"cut-off, {in_words(cut_off)}. This assumes that they were all followed until "
                "then.",
                rows=count,
            )
        )
        return undated
    if _is_for_events_only(ledger, end, event):
        raise ChoiceNeededError(
            f"Column {quoted(end.name)} is blank in {count}, so their follow-up has no end. "
            "Choose the column with the date they were last seen, or give a cut-off date if all "
            "were followed until then.",
            flag="--last-seen",
        )
    return np.zeros_like(undated)


def _is_for_events_only(ledger: Ledger, end: Moments, event: Mask) -> bool:
    censored = ~event & ledger.kept
    return bool(2 * (censored & end.blank).sum() >= censored.sum())


def _competing_at_end(ledger: Ledger, end: Moments, last_seen: Moments, competing: Mask) -> Mask:
    """The competing events that `end` dates. A column of relapse dates dates no death."""
    undated = competing & end.blank & ledger.kept
    if undated.any():
        ledger.notices.append(
            Notice(
                "competing_undated",
                f"Competing events with no date in {quoted(end.name)} ({rows(int(undated.sum()))}) "
                f"are dated by {quoted(last_seen.name)}.",
            )
        )
    if 2 * undated.sum() >= (competing & ledger.kept).sum():
        return np.zeros_like(competing)
    return competing & ~end.blank


def _reconciled(ledger: Ledger, end: Moments, last_seen: Moments, event: Mask) -> Mask:
    """The rows that end at `end`, once the status has been held against both dates."""
    numbers = ledger.table.frame.index
    events_only = _is_for_events_only(ledger, end, event)
    dated = ~event & ~np.isnan(end.day)
    unreadable = ~event & np.isnan(end.day) & ~end.blank & ~end.placeholder
    _exclude_aloud(
        ledger,
        dated & (np.abs(end.day - last_seen.day) > 0),
        "status is censored but there is an end date, and it is not the last-seen date",
        showing=end.name,
        advice="Correct the status, or make the two dates agree.",
    )
    if events_only and (doubtful := dated & ledger.kept).any():
        ledger.notices.append(
            Notice(
                "censored_with_date",
                f"The status is censored but {quoted(end.name)} has a date in "
                f"{which_rows(numbers, doubtful)}. Follow-up is censored there; check the status.",
            )
        )
    if (ignored := ~event & end.placeholder & ~last_seen.blank & ledger.kept).any():
        ledger.notices.append(
            Notice(
                "placeholder_ignored",
                f"A placeholder in {quoted(end.name)} is read as no date where the status is "
                f"censored ({rows(int(ignored.sum()))}).",
            )
        )
    return event | unreadable | (dated & last_seen.blank)


def _notice_seen_after(ledger: Ledger, end: Moments, last_seen: Moments, event: Mask) -> None:
    later = event & (last_seen.day > end.day) & ledger.kept
    if later.any() and not Header.of(end.name).has(RELAPSE_WORDS):
        ledger.notices.append(
            Notice(
                "seen_after_event",
                f"The last-seen date is after the event in "
                f"{which_rows(ledger.table.frame.index, later)}. "
                "The date of the event is used. If the event is death, check both dates.",
            )
        )


def _elapsed(
    ledger: Ledger, start: Moments, exits: list[_Exit], cut_off: float
) -> tuple[Numbers, Mask]:
    """Days from the start to the exit or the cut-off, and the rows that the cut-off ends."""
    timed = _times_count(ledger, start, exits)
    days = cut_off - start.day
    if timed:
        days += np.nan_to_num(1 - start.clock / SECONDS_PER_DAY)
    cut = np.ones_like(ledger.kept)
    shortened = np.zeros_like(cut)
    for way in exits:
        end = way.moments
        length = end.day - start.day
        if timed:
            seconds = end.clock - start.clock - np.nan_to_num(end.offset - start.offset)
            length += np.nan_to_num(seconds) / SECONDS_PER_DAY
            _notice_lone_zones(ledger, start, way)
        reason = f"{way.role} is before the start date"
        _exclude_aloud(ledger, way.rows & (length < 0), reason, showing=end.name)
        _check_century(ledger, way.rows & (start.short_year | end.short_year), length)
        within = way.rows & (end.day <= cut_off)
        days = np.where(within, length, days)
        cut &= ~within
        shortened |= way.rows & (end.day > cut_off)
    if count := int((shortened & ledger.kept).sum()):
        ledger.notices.append(
            Notice(
                "censored_at_cut_off",
                f"Follow-up past the cut-off, {in_words(cut_off)}, is censored there "
                f"({rows(count)}).",
                rows=rows(count),
            )
        )
    return np.where(ledger.kept, days, np.nan), cut


def _times_count(ledger: Ledger, start: Moments, exits: list[_Exit]) -> bool:
    """Hours for deaths beside whole days for survivors would put same-day ties out of order."""
    used = [(start, ledger.kept), *((way.moments, way.rows & ledger.kept) for way in exits)]
    timed = {m.name: bool((m.clock[where] >= 0).any()) for m, where in used if where.any()}
    without = [name for name, has_times in timed.items() if not has_times]
    if without and any(timed.values()):
        ledger.notices.append(
            Notice(
                "times_of_day_ignored",
                f"Times of day are ignored, because column {quoted(without[0])} has none.",
            )
        )
    return not without


def _notice_lone_zones(ledger: Ledger, start: Moments, way: _Exit) -> None:
    lone = way.rows & ledger.kept & (np.isnan(start.offset) != np.isnan(way.moments.offset))
    if lone.any():
        ledger.notices.append(
            Notice(
                "lone_time_zone",
                f"Only one of the start date and the {way.role} has a known time zone in "
                f"{which_rows(ledger.table.frame.index, lone)}. Both are taken to be in that zone.",
            )
        )


def _check_century(ledger: Ledger, short_year: Mask, days: Numbers) -> None:
    advice = "Write the years with four digits."
    reason = "century of a two-digit year is in doubt"
    _exclude_aloud(ledger, short_year & (days >= _CENTURY), reason, advice=advice)
    if (long := short_year & (days > _CENTURY / 2) & ledger.kept).any():
        ledger.notices.append(
            Notice(
                "century_in_doubt",
                f"Follow-up is over 50 years in {which_rows(ledger.table.frame.index, long)}, so a "
                f"two-digit year may be in the wrong century. {advice}",
            )
        )
