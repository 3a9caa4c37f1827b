"""The end of a curve, where so few remain at risk that one event moves it far.

One more event among n at risk lowers the Kaplan-Meier estimate S by S/n.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survengine._base import Notice, SurvivalError
from survengine._data import SurvivalData, require_data


@dataclass(frozen=True)
class ThinTail:
    """The tail is the follow-up after `start`. Without one, `n_risk` is 0 and the rest is NaN."""

    start: float
    n_risk: int  # just after `start`
    survival_drop: float  # of the Kaplan-Meier estimate, from one more event just after `start`
    hazard_rise: float  # of the Nelson-Aalen estimate, from the same event
    notices: tuple[Notice, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """One row: start, n_risk, survival_drop and hazard_rise."""
        names = ("start", "n_risk", "survival_drop", "hazard_rise")
        return pd.DataFrame({name: [getattr(self, name)] for name in names})


def thin_tail(data: SurvivalData, *, fraction: float = 0.1) -> ThinTail:
    """Where the number at risk falls for good below `fraction` of its peak.

    Without delayed entry the peak is everyone. With it, a thin start or middle is not a tail.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    fraction : float
        A proportion between 0 and 1.

    Returns
    -------
    ThinTail
        Its `start` is NaN if follow-up ends before that.

    Examples
    --------
    >>> data = se.SurvivalData(np.arange(1, 41), [1] * 40)
    >>> se.thin_tail(data).start
    37.0
    """
    require_data(data)
    if not isinstance(fraction, float | np.floating) or not 0 < fraction < 1:
        raise SurvivalError(
            f"fraction is {fraction!r}. Give a proportion between 0 and 1, such as 0.1."
        )
    table = data._risk_sets
    # Between exits the number at risk can only rise, so the exit times hold all its peaks.
    # Dividing keeps 7 of 100 equal to 0.07, which multiplying would not.
    last = int(np.flatnonzero(table.n_risk / table.n_risk.max() >= fraction)[-1])
    if last == len(table.time) - 1:
        message = "Follow-up ends before the number at risk falls that low."
        return ThinTail(math.nan, 0, math.nan, math.nan, (Notice(message, "no_tail"),))
    start, through = float(table.time[last]), slice(last + 1)
    entries = -1 if table.entry_time is None else np.searchsorted(table.entry_time, start, "right")
    left = int(table.entered[entries] - (table.n_event + table.n_censor)[through].sum())
    if not left:
        message = f"No one is at risk just after time {start:.10g}, although others enter later."
        return ThinTail(start, 0, math.nan, math.nan, (Notice(message, "risk_set_empties"),))
    survival = float(np.prod(1 - table.n_event[through] / table.n_risk[through]))
    return ThinTail(start, left, survival / left, 1 / left)
