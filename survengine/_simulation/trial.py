"""One seeded trial.

Teachers hand seeds out, so the mapping from a seed to patients must never change. It uses only
the raw output of PCG64, which numpy keeps fixed; its distributions carry no such promise.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from survengine._base import BoolArray, FloatArray, IntArray, Notice, SurvivalError
from survengine._columns import check_flag
from survengine._data import SurvivalData
from survengine._simulation.design import ARMS, TrialDesign, check_whole, require_design

# In the order that settles a tie.
OUTCOMES = ("event", "informative", "dropout", "closed", "unseen")
_DRAWS_PER_PATIENT = 8  # five are used; the rest let a design grow without changing old trials
_PROMPT_SHARE = 0.25  # without some entrants at 0, the first risk sets would be nearly empty
_LEAVES_AT = 0.8


class Patients(NamedTuple):
    """Everyone who was drawn, whether seen or not. `outcome` is a place in OUTCOMES."""

    treated: BoolArray
    enrolled: FloatArray
    entry: FloatArray
    time: FloatArray
    outcome: IntArray

    @property
    def seen(self) -> BoolArray:
        seen: BoolArray = self.outcome != OUTCOMES.index("unseen")
        return seen

    def data(self, *, with_entry: bool) -> SurvivalData:
        seen = self.seen
        entry = self.entry[seen] if with_entry else None
        return SurvivalData(self.time[seen], self.outcome[seen] == OUTCOMES.index("event"), entry)


@dataclass(frozen=True, eq=False)
class SimulatedTrial:
    """The patients who were seen: their `data`, with any entry times, and each one's `arm`."""

    data: SurvivalData
    arm: pd.Categorical = field(repr=False)
    notices: tuple[Notice, ...]
    _patients: Patients = field(repr=False)

    def to_frame(self, *, unseen: bool = False) -> pd.DataFrame:
        """A row for each patient of `data`, and on request for those who never entered.

        `enrolled` is calendar time since the trial opened; `entry` and `time` are study time.
        `outcome` is "event", "informative", "dropout", "closed" or "unseen".
        """
        check_flag(unseen, "unseen")
        patients = self._patients
        frame = pd.DataFrame(
            {
                "patient": np.arange(1, len(patients.time) + 1),
                "arm": _arms(patients.treated),
                "enrolled": patients.enrolled,
                "entry": patients.entry,
                "time": patients.time,
                "event": (patients.outcome == OUTCOMES.index("event")) | ~patients.seen,
                "outcome": pd.Categorical.from_codes(patients.outcome, pd.Index(OUTCOMES)),
            }
        )
        return frame if unseen else frame[patients.seen].reset_index(drop=True)


def simulate_trial(design: TrialDesign, *, seed: int) -> SimulatedTrial:
    """Draw one trial. A patient's luck depends on `seed` alone, so designs can be compared.

    Parameters
    ----------
    design : TrialDesign
        The trial's size, timing and true effect.
    seed : int
        Fixes the random numbers.

    Returns
    -------
    SimulatedTrial
        Its `data` are what an analyst would see.

    Examples
    --------
    >>> design = se.TrialDesign(100, control_median=12, accrual=6, follow_up=12)
    >>> se.simulate_trial(design, seed=1).data.n
    100
    """
    require_design(design)
    check_whole(seed, "seed", least=0)
    patients = draw_patients(design, seed, 0)
    seen = patients.seen
    if not seen.any():
        raise SurvivalError(
            "Every patient had the event before entering the trial. Draw more patients, or "
            "shorten the delay to entry."
        )
    notices: tuple[Notice, ...] = ()
    if missed := np.count_nonzero(~seen):
        message = (
            f"{missed:,} of the {design.n:,} patients had the event before they could enter, so "
            "the trial never saw them."
        )
        notices = (Notice(message, "unseen_patients"),)
    data = patients.data(with_entry=design.entry_delay > 0)
    return SimulatedTrial(data, _arms(patients.treated[seen]), notices, patients)


def draw_patients(design: TrialDesign, seed: int, repeat: int) -> Patients:
    for_event, for_enrolment, for_dropout, for_leaving, for_entry = _uniforms(design, seed, repeat)
    treated = np.arange(design.n) % 2 == 1
    # Times are whole ticks. Rounding events up keeps P(T > t) exact at every recorded time.
    ticks = 10.0**design.decimals
    enrolled = np.floor(for_enrolment * design.accrual * ticks)
    lateness = np.maximum(for_entry - _PROMPT_SHARE, 0) / (1 - _PROMPT_SHARE)
    entry = np.floor(lateness * design.entry_delay * ticks)
    event = np.ceil(design._event_times(for_event, treated) * ticks)
    leaves = for_leaving < design.informative_censoring
    mean_stay = 1 / design.dropout_rate if design.dropout_rate else np.inf
    stay = -np.log(for_dropout) * mean_stay
    closes = np.round((design.accrual + design.follow_up) * ticks)
    ends = np.stack(
        [
            event,
            np.where(leaves, entry + np.ceil(_LEAVES_AT * (event - entry)), np.inf),
            entry + np.ceil(stay * ticks),
            entry + np.maximum(closes - enrolled, 1),
        ]
    )
    seen = event > entry
    outcome = np.where(seen, ends.argmin(axis=0), OUTCOMES.index("unseen"))
    time = np.where(seen, ends.min(axis=0), event)
    return Patients(treated, enrolled / ticks, entry / ticks, time / ticks, outcome)


def _uniforms(design: TrialDesign, seed: int, repeat: int) -> FloatArray:
    """Five rows strictly between 0 and 1. Patient i has the same column whatever the design."""
    bits = np.random.PCG64(np.random.SeedSequence(int(seed), spawn_key=(repeat,)))
    raw = bits.random_raw((design.n, _DRAWS_PER_PATIENT)).T[:5]
    uniforms: FloatArray = ((raw >> np.uint64(12)).astype(np.float64, order="C") + 0.5) / 2.0**52
    return uniforms


def _arms(treated: BoolArray) -> pd.Categorical:
    labels: pd.Index = pd.Index(ARMS)
    return pd.Categorical.from_codes(treated.astype(np.int8), labels)
