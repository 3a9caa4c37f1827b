"""Harrell's concordance with the infinitesimal-jackknife standard error, in n log n."""

from __future__ import annotations

import math

import numpy as np

from survengine._base import FloatArray, IntArray
from survengine._blocks import blocks
from survengine._risk_spans import RiskSpans

_BLOCK = 1 << 14  # ranges that stay in the processor's cache
_SORTED_BITS = 5


def concordance(layout: RiskSpans, predictor: FloatArray) -> tuple[float, float]:
    """The share of comparable pairs in which the higher predictor has the event first.

    An event is compared with everyone else in its risk set but those with an event at that time.
    Returns the share and its standard error.
    """
    rank = np.unique(predictor[layout.rows], return_inverse=True)[1]
    weight = np.ones(len(rank)) if layout.weight is None else layout.weight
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
    if not n_pairs:
        return math.nan, math.nan
    somers_d = float(weight @ lead) / 2 / n_pairs
    influence = (lead - somers_d * pairs) / (2 * n_pairs)
    return (1 + somers_d) / 2, math.sqrt(weight @ influence**2)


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
    # Ranges that agree in their first bits follow the same items, which then stay in the cache.
    turn = np.argsort((own >> max(n_bits - _SORTED_BITS, 0)).astype(np.uint8), kind="stable")
    low, high, own, rank = low[turn], high[turn], own[turn], rank.astype(np.int32)
    inside, lead = whole[turn], np.zeros(len(own))
    is_plain = bool((weight == 1).all())  # Then a range's weight is its length.
    # Where each boundary between items goes, among those with the bit clear and with it set.
    destination = np.zeros((2, len(rank) + 1), np.int32)
    for bit in reversed(range(n_bits)):
        is_set = (rank & (1 << bit)) > 0
        np.cumsum(is_set, out=destination[1, 1:])
        destination[1, 0] = 0
        np.subtract(np.arange(len(rank) + 1, dtype=np.int32), destination[1], out=destination[0])
        destination[1] += destination[0, -1]
        order = np.concatenate([np.flatnonzero(~is_set), np.flatnonzero(is_set)])
        rank = rank.take(order)
        if not is_plain:
            weight = weight.take(order)
            running = _running(weight)
        for at in blocks(len(own), _BLOCK):
            side = (own[at] >> bit) & 1
            offset = side * destination.shape[1]
            low[at], high[at] = (destination.take(end[at] + offset) for end in (low, high))
            agreeing = (
                high[at] - low[at] if is_plain else running.take(high[at]) - running.take(low[at])
            )
            lead[at] += (2 * side - 1) * (inside[at] - agreeing)
            inside[at] = agreeing
    lead[turn] = lead.copy()
    return lead, whole
