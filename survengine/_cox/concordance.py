"""Harrell's concordance with the infinitesimal-jackknife standard error, in n log n."""

from __future__ import annotations

import math

import numpy as np

from survengine._base import FloatArray, IntArray
from survengine._risk_spans import RiskSpans


def concordance(
    layout: RiskSpans, predictor: FloatArray, case_weight: FloatArray
) -> tuple[float, FloatArray]:
    """The share of comparable pairs in which the higher predictor has the event first.

    An event is compared with everyone else in its risk set but those with an event at that time.
    A pair counts as the product of its case weights (Harrell and others 1982). Returns the share,
    and the influence on it of one patient of each row of the data.
    """
    rank = np.unique(predictor[layout.rows], return_inverse=True)[1]
    case_weight = case_weight[layout.rows]
    weight = case_weight if layout.weight is None else case_weight * layout.weight
    order = np.argsort(layout.event_index, kind="stable")
    events, time = layout.event_rows[order], layout.event_index[order]
    end = layout.stop.copy()
    end[events] -= 1

    # Each row against the events that it outlived.
    earlier = _running(np.bincount(time)).astype(np.intp)
    low = np.zeros_like(end) if layout.first is None else earlier[layout.first]
    lead, pairs = _compare(rank[events], weight[events], low, earlier[end], rank)
    lead = -lead

    # Each event against the rows that outlive it: those that end later, less those yet to enter.
    for edge, sign in ((end, 1), (layout.first, -1)):
        if edge is not None:
            order = np.argsort(edge, kind="stable")
            low = np.searchsorted(edge[order], time, side="right")
            high = np.full_like(low, len(rank))
            ahead, compared = _compare(rank[order], weight[order], low, high, rank[events])
            lead[events] += sign * ahead
            pairs[events] += sign * compared

    n_pairs = float(weight @ pairs) / 2
    influence = np.full(len(rank), math.nan)
    if not n_pairs:
        return math.nan, influence
    somers_d = float(weight @ lead) / 2 / n_pairs
    influence[layout.rows] = case_weight * (lead - somers_d * pairs) / (2 * n_pairs)
    return (1 + somers_d) / 2, influence


def _running(values: FloatArray | IntArray) -> FloatArray:
    return np.cumulative_sum(values, dtype=np.float64, include_initial=True)


def _compare(
    rank: IntArray, weight: FloatArray, low: IntArray, high: IntArray, own: IntArray
) -> tuple[FloatArray, FloatArray]:
    """For each range low:high, the weight ranked below `own` less that above, and all its weight.

    A wavelet matrix: bit by bit from the top, the items are split by that bit of their rank, and
    each range follows the items that still agree with `own`.
    """
    running = _running(weight)
    whole = running.take(high) - running.take(low)
    n_bits = int(max(rank.max(), own.max())).bit_length()
    inside, lead = whole, np.zeros(len(own))
    for bit in reversed(range(n_bits)):
        is_set = (rank & (1 << bit)) > 0
        # Where each boundary between items goes, among those with the bit clear and with it set.
        n_set = np.cumulative_sum(is_set, dtype=np.intp, include_initial=True)
        n_clear = np.arange(len(n_set)) - n_set
        destination = np.concatenate([n_clear, n_clear[-1] + n_set])
        order = np.concatenate([np.flatnonzero(~is_set), np.flatnonzero(is_set)])
        rank, weight = rank.take(order), weight.take(order)
        running = _running(weight)
        side = (own >> bit) & 1
        low, high = (destination.take(end + side * len(n_set)) for end in (low, high))
        agreeing = running.take(high) - running.take(low)
        lead += (2 * side - 1) * (inside - agreeing)
        inside = agreeing
    return lead, whole
