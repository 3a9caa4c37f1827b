"""The design of a simulated trial, and the survival that it implies."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._base import FloatArray, SurvivalError
from survengine._columns import check_choice, read_asked_times

ARMS = ("Control", "Treatment")
EFFECTS = ("proportional", "delayed", "crossing")
_MOST_TICKS = 1e7  # beyond this, SurvivalData would merge neighbouring times as rounding error


@dataclass(frozen=True)
class TrialDesign:
    """`n` patients, allocated in turn to "Control" and "Treatment". All times share one unit.

    Parameters
    ----------
    n : int
        The number of patients in both arms together.
    control_median : float
        The median of the control arm's survival, which is exponential.
    accrual : float
        Patients enrol evenly over this long.
    follow_up : float
        The trial closes this long after enrolment ends.
    hazard_ratio : float
        Of treatment over control.
    effect : {"proportional", "delayed", "crossing"}
        The ratio holds throughout, or only from `change_time`. Before that it is 1 ("delayed") or
        its inverse ("crossing").
    change_time : float, optional
        When an effect that is not proportional changes.
    dropout_rate : float
        The hazard of leaving for reasons unrelated to the event.
    informative_censoring : float
        The share of patients who leave four fifths of the way from entry to their event.
    entry_delay : float
        A quarter of patients enrol at their time 0 and the rest evenly up to this much later.
        Those whose event comes first are never seen. No kind of leaving or late entry changes
        anyone's time to the event.
    decimals : int
        The places to which times are recorded.

    Examples
    --------
    >>> design = se.TrialDesign(200, control_median=12, accrual=6, follow_up=12, hazard_ratio=0.7)
    >>> se.simulate_trial(design, seed=1).data.n
    200
    """

    n: int
    _: KW_ONLY
    control_median: float
    accrual: float
    follow_up: float
    hazard_ratio: float = 1.0
    effect: str = "proportional"
    change_time: float | None = None
    dropout_rate: float = 0.0
    informative_censoring: float = 0.0
    entry_delay: float = 0.0
    decimals: int = 2

    def __post_init__(self) -> None:
        check_whole(self.n, "n", least=2)
        check_whole(self.decimals, "decimals", least=0)
        check_choice(self.effect, "effect", EFFECTS)
        for name in ("control_median", "hazard_ratio"):
            _check_amount(getattr(self, name), name, zero=False)
        for name in ("accrual", "follow_up", "dropout_rate", "entry_delay"):
            _check_amount(getattr(self, name), name, zero=True)
        if self.effect != "proportional" or self.change_time is not None:
            _check_amount(self.change_time, "change_time", zero=False)
        share = self.informative_censoring
        if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= share <= 1:
            raise SurvivalError(
                f"informative_censoring is {share!r}. Give a share of patients from 0 to 1."
            )
        length = self.accrual + self.follow_up
        if length < 10.0**-self.decimals:
            raise SurvivalError(
                "The trial closes as soon as it opens. Give a longer accrual or follow_up, or "
                "more decimals."
            )
        if math.log10(length + self.entry_delay) + self.decimals > math.log10(_MOST_TICKS):
            raise SurvivalError(
                "Times would have more than 7 digits. Give fewer decimals or a longer unit of time."
            )

    def survival(self, times: ArrayLike) -> pd.DataFrame:
        """The true probability of being event-free: a row for each time, a column for each arm."""
        asked = read_asked_times(times)
        rate, early, change = self._hazards()
        before = np.minimum(asked, change)
        treated = early * before + self.hazard_ratio * (asked - before)
        columns = np.exp(-rate * np.column_stack([asked, treated]))
        return pd.DataFrame(columns, pd.Index(asked, name="time"), list(ARMS))

    def _event_times(self, uniform: FloatArray, treated: ArrayLike) -> FloatArray:
        """The times at which each patient's true survival falls to `uniform`."""
        rate, early, change = self._hazards()
        untreated = -np.log(uniform) / rate
        before = np.minimum(untreated, early * change)
        return np.where(
            treated, before / early + (untreated - before) / self.hazard_ratio, untreated
        )

    def _hazards(self) -> tuple[float, float, float]:
        """The control hazard, the early hazard ratio, and the time until which that holds."""
        early = 1 / self.hazard_ratio if self.effect == "crossing" else 1.0
        change = 0.0 if self.effect == "proportional" else self.change_time or 0.0
        return math.log(2) / self.control_median, early, change


def check_whole(value: object, name: str, *, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise SurvivalError(f"{name} is {value!r}. Give a whole number that is {least} or more.")


def require_design(design: object) -> None:
    if not isinstance(design, TrialDesign):
        raise SurvivalError(
            f"design is a {type(design).__name__}. Build it with TrialDesign(n, ...) first."
        )


def _check_amount(value: object, name: str, *, zero: bool) -> None:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not 0 <= number < math.inf or (number == 0 and not zero):
        wanted = "that is 0 or more" if zero else "above 0"
        raise SurvivalError(f"{name} is {value!r}. Give a number {wanted}.")
