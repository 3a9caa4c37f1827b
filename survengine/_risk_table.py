"""Numbers at risk, events and censorings at chosen times."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survengine._columns import read_asked_times
from survengine._data import SurvivalData, require_data


def risk_table(data: SurvivalData, times: ArrayLike) -> pd.DataFrame:
    """The counts at each of `times`, in the order asked.

    `n_event` and `n_censor` are cumulative up to and including the time. `n_event_before` and
    `n_censor_before` stop short of it, so they, `n_risk` and `n_not_entered` add up to n.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    times : array-like
        One time or several, in any order.

    Returns
    -------
    DataFrame
        A row for each of `times`.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 2, 4], [1, 1, 0, 0])
    >>> se.risk_table(data, [0, 2, 3, 5])["n_risk"].tolist()
    [4, 3, 1, 0]
    """
    require_data(data)
    asked = read_asked_times(times)
    table = data._risk_sets
    before, through = table.locate(asked)
    counts = {
        "n_risk": table.at_risk(asked),
        "n_event": table.total_events[through],
        "n_censor": table.total_censored[through],
        "n_event_before": table.total_events[before],
        "n_censor_before": table.total_censored[before],
    }
    gone = counts["n_event_before"] + counts["n_censor_before"]
    counts["n_not_entered"] = table.entered[-1] - counts["n_risk"] - gone
    return pd.DataFrame({"time": asked} | {k: v.astype(np.int64) for k, v in counts.items()})
