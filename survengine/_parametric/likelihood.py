"""The censored log-likelihood of a stated distribution, term by term."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from survengine._base import Notice, SurvivalError
from survengine._data import SurvivalData, require_data
from survengine._display import result_repr
from survengine._parametric.distribution import Distribution
from survengine._parametric.fit import check_events_at_zero

_KINDS = ("event", "censored", "entry")


@dataclass(frozen=True, eq=False)
class LikelihoodTerms:
    """What each patient adds to the log-likelihood. `likelihood_terms` makes one."""

    log_likelihood: float
    notices: tuple[Notice, ...]
    _terms: pd.DataFrame = field(repr=False)

    __repr__ = result_repr

    def to_frame(self) -> pd.DataFrame:
        """A row for each time and kind ("event", "censored" or "entry"), in order of time.

        `height` is the density at an event and survival otherwise. `each` is what one patient
        adds: ln(height), or minus that for a late entry. `total` is `n` times `each`.
        """
        return self._terms.copy()


@np.errstate(all="ignore")
def likelihood_terms(data: SurvivalData, distribution: Distribution) -> LikelihoodTerms:
    """The log-likelihood of the data under a `distribution`, and the terms that sum to it.

    Parameters
    ----------
    data : SurvivalData
        The patients' follow-up.
    distribution : Distribution
        The result of `distribution`.

    Returns
    -------
    LikelihoodTerms
        `to_frame()` has the terms, and `log_likelihood` their sum.

    Examples
    --------
    >>> data = se.SurvivalData([1, 2, 3, 5, 8], [1, 1, 0, 1, 0])
    >>> model = se.distribution("exponential", rate=1)
    >>> round(se.likelihood_terms(data, model).log_likelihood, 3)
    -19.0
    """
    require_data(data)
    if not isinstance(distribution, Distribution):
        raise SurvivalError(
            f"distribution is a {type(distribution).__name__}. Make one first, such as "
            "distribution('exponential', rate=0.1)."
        )
    model, theta, table = distribution._model, distribution._theta, data._risk_sets
    check_events_at_zero(model, float(table.n_event[table.time == 0].sum()))
    entry = np.empty(0) if table.entry_time is None else table.entry_time
    late = np.diff(table.entered)[entry > 0] if entry.size else entry
    times = table.time, table.time, entry[entry > 0]
    time, n = np.concatenate(times), np.concatenate([table.n_event, table.n_censor, late])
    kind = np.repeat(np.arange(len(_KINDS)), [part.size for part in times])
    used = np.flatnonzero(n)
    used = used[np.argsort(time[used], kind="stable")]
    time, n, kind = time[used], n[used], kind[used]

    log_height = np.zeros(time.size)
    is_event = kind == _KINDS.index("event")
    survived = ~is_event & (time > 0)
    log_height[is_event] = model.log_density(time[is_event], theta)
    log_height[survived] = model.log_survival(time[survived], theta)
    each = np.where(kind == _KINDS.index("entry"), -log_height, log_height)
    terms = pd.DataFrame(
        {
            "time": time,
            "kind": pd.Categorical.from_codes(kind, pd.Index(_KINDS)),
            "n": n.astype(np.int64),
            "height": np.exp(log_height),
            "each": each,
            "total": n * each,
        }
    )
    notices = []
    if not np.isfinite(each).all():
        message = (
            "These parameters make some of the times too unlikely for the logarithm to be "
            "written as a number. Check the unit of time."
        )
        notices.append(Notice(message, "out_of_range"))
    return LikelihoodTerms(float(np.sum(n * each)), tuple(notices), terms)
