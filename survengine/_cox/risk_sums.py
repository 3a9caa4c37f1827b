"""Sums weighted by exp(linear predictor) over risk sets, and their transposes.

Running sums are fast, but rows that enter late or belong to another stratum must be subtracted
from them, and one scale must suit all times. When risks differ so much that this would lose
digits, a segment tree takes over: it only adds, and gives each time a scale of its own.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from survengine._base import FloatArray, IntArray

_SMALLEST_TOTAL = 1e-100
_SPREAD_PER_ROW = 1e3  # largest over smallest total that subtraction can bear, for each row


@dataclass(frozen=True, eq=False)
class Spans:
    """Row i is at risk, with weight[i], at times first[i] to stop[i] - 1."""

    first: IntArray | None
    stop: IntArray
    weight: FloatArray
    n_times: int

    def weigh(self, predictor: FloatArray) -> RunningSums | TreeSums:
        """The sums for one value of the linear predictor."""
        sums = RunningSums(self, predictor)
        floor = _SMALLEST_TOTAL
        if self.first is not None:
            floor = sums.total.max() / (_SPREAD_PER_ROW * len(predictor))
        return sums if (sums.total > floor).all() else TreeSums(self, predictor)

    @cached_property
    def edges(self) -> tuple[IntArray, IntArray]:
        """In CSC layout, where each row joins and leaves a sum that runs from the last time."""
        ends = [self.stop] if self.first is None else [self.stop, self.first]
        index = self.n_times - np.column_stack(ends).ravel()
        return index, np.arange(0, len(index) + 1, len(ends))

    @cached_property
    def n_leaves(self) -> int:
        """The width of the tree. Node k has children 2k and 2k + 1, and time t is n_leaves + t."""
        return 1 << (self.n_times - 1).bit_length()

    @cached_property
    def cover(self) -> tuple[IntArray, IntArray]:
        """Pairs of a row and a node, such that a row's nodes cover its span exactly once."""
        rows = np.arange(len(self.stop))
        low = self.n_leaves + (np.zeros_like(rows) if self.first is None else self.first)
        high = self.n_leaves + self.stop
        found_rows, found_nodes = [], []
        while len(rows):
            left, right = (low & 1) > 0, (high & 1) > 0
            found_rows += [rows[left], rows[right]]
            found_nodes += [low[left], high[right] - 1]
            low, high = (low + 1) >> 1, high >> 1
            unfinished = low < high
            rows, low, high = rows[unfinished], low[unfinished], high[unfinished]
        return np.concatenate(found_rows), np.concatenate(found_nodes)


class RunningSums:
    """Row i counts weight[i]·exp(predictor[i] - shift[t]) at time t. `total` adds these up."""

    def __init__(self, spans: Spans, predictor: FloatArray) -> None:
        top = predictor.max()
        self._spans = spans
        self._risk = risk = spans.weight * np.exp(predictor - top)
        signed = risk if spans.first is None else np.column_stack([risk, -risk]).ravel()
        self._changes = sparse.csc_array((signed, *spans.edges), (spans.n_times + 1, len(risk)))
        self.shift: FloatArray = np.full(spans.n_times, top)
        self.total = self.by_time(np.ones(len(risk)))

    def by_time(self, values: FloatArray) -> FloatArray:
        """For each time, the weighted sum of the values of the rows at risk."""
        changes: FloatArray = self._changes @ values
        return np.cumsum(changes, axis=0, out=changes)[-2::-1]

    def by_row(self, values: FloatArray) -> FloatArray:
        """For each row, the weighted sum of the values of the times at which it is at risk."""
        running = np.cumulative_sum(values, include_initial=True)
        sums: FloatArray = running.take(self._spans.stop)
        if self._spans.first is not None:
            sums -= running.take(self._spans.first)
        sums *= self._risk
        return sums


class TreeSums:
    """As `RunningSums`, with `shift` the largest predictor in each risk set."""

    def __init__(self, spans: Spans, predictor: FloatArray) -> None:
        rows, nodes = spans.cover
        leaves = spans.n_leaves
        self._times = slice(leaves, leaves + spans.n_times)
        self._levels = [
            (slice(1 << depth, 2 << depth), slice(2 << depth, 4 << depth))
            for depth in range(leaves.bit_length() - 1)
        ]
        top = np.full(2 * leaves, predictor.min())
        risk = predictor.take(rows)
        np.maximum.at(top, nodes, risk)
        for parents, children in self._levels:
            np.maximum(top[children], top[parents].repeat(2), out=top[children])
        risk = np.exp(risk - top.take(nodes))
        risk *= spans.weight.take(rows)
        self._members = sparse.coo_array((risk, (nodes, rows)), shape=(len(top), len(predictor)))
        self._from_parent = np.exp(top[:leaves].repeat(2) - top)
        self.shift: FloatArray = top[self._times]
        self.total = self.by_time(np.ones(len(predictor)))

    def by_time(self, values: FloatArray) -> FloatArray:
        """For each time, the weighted sum of the values of the rows at risk."""
        sums: FloatArray = self._members @ values
        for parents, children in self._levels:
            sums[children] += (sums[parents].repeat(2, axis=0).T * self._from_parent[children]).T
        return sums[self._times]

    def by_row(self, values: FloatArray) -> FloatArray:
        """For each row, the weighted sum of the values of the times at which it is at risk."""
        sums = np.zeros(len(self._from_parent))
        sums[self._times] = values
        for parents, children in reversed(self._levels):
            scaled = sums[children] * self._from_parent[children]
            sums[parents] = scaled[::2] + scaled[1::2]
        return np.atleast_1d(self._members.T @ sums)
