"""The timescale step: the reported unit, the landmark and the horizon."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from survdash.cohort.outcome import Outcome
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.durations import Numbers
from survdash.intake.ledger import Ledger, Mask
from survdash.notices import Notice
from survdash.plan.base import DAYS_PER_UNIT, TimeUnit
from survdash.plan.selection import Timescale
from survdash.plan.times import in_unit, round_unit

# Relative, and the same as the engine's rule for tied times.
_ROUNDING = 1.5e-8


def on_timescale(outcome: Outcome, timescale: Timescale, ledger: Ledger | None = None) -> Outcome:
    """Rows that are never at risk between the landmark and the horizon are filtered out."""
    outcome = _converted(outcome, timescale.unit)
    landmark, horizon = timescale.landmark, timescale.horizon
    if ledger is None or not ledger.kept.any():
        return outcome
    if outcome.upper is not None and (landmark or horizon):
        name = "landmark" if landmark else "horizon"
        raise InputError(
            f"A {name} cannot be used with a lower and an upper bound: when the bounds lie on "
            f"both sides of it, nobody knows whether the event came before the {name}. Remove it.",
            flag=f"only one of --{name} and --lower",
        )
    if landmark and horizon and horizon * (1 - 2 * _ROUNDING) <= landmark:
        raise InputError(
            f"The horizon ({moment(horizon, outcome.unit)}) must be later than the landmark "
            f"({moment(landmark, outcome.unit)}). Both count from the original start of follow-up.",
            flag="--horizon",
        )
    if landmark:
        outcome = _reaching_landmark(_snapped(outcome, landmark), landmark, ledger)
    if horizon:
        outcome = _censored_at(_snapped(outcome, horizon), horizon, ledger)
    if landmark:
        entry = None if outcome.entry is None else np.maximum(outcome.entry - landmark, 0)
        outcome = replace(outcome, time=outcome.time - landmark, entry=entry)
    return outcome


def moment(time: float, unit: TimeUnit | None) -> str:
    """ "6 months", or "time 6" when the unit is unknown. 730.5 days are "2 years"."""
    if unit is not None:
        own = round_unit([time], unit)
        time, unit = in_unit(time, unit, own), own
    number = np.format_float_positional(time, 6, fractional=False, trim="-")
    if unit is None:
        return f"time {number}"
    return f"{number} {unit.removesuffix('s') if number == '1' else unit}"


def time_title(timescale: Timescale, unit: TimeUnit | None) -> str:
    if timescale.landmark:
        return f"{(unit or 'time').capitalize()} since the landmark at " + moment(
            timescale.landmark, unit
        )
    return f"Time ({unit})" if unit else "Time"


def _converted(outcome: Outcome, unit: TimeUnit | None) -> Outcome:
    if unit is None or unit == outcome.unit:
        return outcome
    if outcome.unit is None:
        raise ChoiceNeededError(
            f"To report in {unit}, say whether the file's times are in days, weeks, "
            "months or years.",
            flag="--unit",
        )
    old, new = DAYS_PER_UNIT[outcome.unit], DAYS_PER_UNIT[unit]
    # Dividing last keeps 14 days at exactly 2 weeks.
    return replace(
        outcome,
        time=outcome.time * old / new,
        entry=None if outcome.entry is None else outcome.entry * old / new,
        upper=None if outcome.upper is None else outcome.upper * old / new,
        unit=unit,
    )


def _snapped(outcome: Outcome, bound: float) -> Outcome:
    """Rounding in a change of unit must not move a patient across the bound."""

    def snap(times: Numbers) -> Numbers:
        return np.where(np.abs(times - bound) <= _ROUNDING * bound, bound, times)

    entry = None if outcome.entry is None else snap(outcome.entry)
    return replace(outcome, time=snap(outcome.time), entry=entry)


def _patients(outcome: Outcome, rows: Mask) -> int:
    return int(np.count_nonzero(rows) if outcome.count is None else outcome.count[rows].sum())


def _competing(outcome: Outcome, rows: Mask) -> int:
    return 0 if outcome.causes is None else _patients(outcome, rows & outcome.causes.competing)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _reaching_landmark(outcome: Outcome, landmark: float, ledger: Ledger) -> Outcome:
    when = moment(landmark, outcome.unit)
    ended = ledger.kept & (outcome.time <= landmark)
    if np.array_equal(ended, ledger.kept):
        raise InputError(
            f"Nobody is followed beyond the landmark at {when}: the longest follow-up ends at "
            f"{moment(outcome.time[ended].max(), outcome.unit)}. Choose an earlier landmark.",
            flag="--landmark",
        )
    ledger.filter_out(ended)
    left, events = _patients(outcome, ended), _patients(outcome, ended & outcome.event)
    rivals = _competing(outcome, ended)
    competing = f"{rivals:,} had a competing event, " if rivals else ""
    who = (
        f"leaves out {_counted(left, 'patient')} whose follow-up had ended by then "
        f"({events:,} {outcome.event_name}, {competing}{left - events - rivals:,} censored)"
        if left
        else "leaves out nobody"
    )
    notice = f"The landmark at {when} {who}. Time now counts from the landmark."
    if outcome.entry is not None and (
        late := _patients(outcome, ledger.kept & (outcome.entry > landmark))
    ):
        notice += f" Entry is still delayed for {_counted(late, 'patient')} who joined after it."
    code = "landmark" if left else "landmark_keeps_all"
    ledger.notices.append(Notice(code, notice, patients=_counted(left, "patient")))
    return outcome


def _censored_at(outcome: Outcome, horizon: float, ledger: Ledger) -> Outcome:
    when = moment(horizon, outcome.unit)
    if outcome.entry is not None and (late := ledger.kept & (outcome.entry >= horizon)).any():
        if np.array_equal(late, ledger.kept):
            raise InputError(
                f"Nobody enters before the horizon at {when}. Choose a later horizon.",
                flag="--horizon",
            )
        ledger.filter_out(late)
        entrants = _counted(_patients(outcome, late), "patient")
        ledger.notices.append(
            Notice(
                "entered_after_horizon",
                f"The horizon leaves out {entrants} who entered at or after {when}.",
                patients=entrants,
            )
        )
    beyond = ledger.kept & (outcome.time > horizon)
    rivals = _competing(outcome, beyond)
    competing = f" and {_counted(rivals, 'later competing event')}" if rivals else ""
    patients = _counted(_patients(outcome, beyond), "patient")
    events = _counted(_patients(outcome, beyond & outcome.event), "later event") + competing
    ledger.notices.append(
        Notice(
            "horizon",
            f"The horizon at {when} shortens the follow-up of {patients} and censors {events}.",
            patients=patients,
            events=events,
        )
        if beyond.any()
        else Notice(
            "horizon_censors_nothing",
            f"Nobody is followed beyond the horizon at {when}, so it censors nothing.",
        )
    )
    return replace(
        outcome,
        time=np.minimum(outcome.time, horizon),
        event=outcome.event & ~beyond,
        causes=outcome.causes and outcome.causes.only(~beyond),
    )
