"""Sorting 64-bit keys quickly on every processor.

On some processors (AMD's Zen 4, for one) the AVX-512 instruction with which numpy partitions is
so slow that a long sort takes six times as long as it should. Up to 256 keys are sorted without
partitioning, so there the keys are first dealt into short runs. The result is the same.
"""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from timeit import repeat

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survengine._blocks import n_threads, side_by_side

Keys = NDArray[np.int64]

_WORTH_DEALING = 50_000
_KEYS_PER_BUCKET = 24
_KEYS_PER_RUN = 192  # leaves room below 256 for the bucket that ends a run
_SLOW = 7  # a long sort over short ones: about 1 to 3 where all is well, and 15 where not


def sort_keys(keys: Keys) -> Keys:
    """The keys in increasing order. The argument may be overwritten."""
    if len(keys) >= _WORTH_DEALING and _long_sorts_are_slow():
        return _sort_in_runs(keys)
    if n_threads(len(keys)) > 1:
        half = len(keys) // 2
        keys.partition(half)
        side_by_side(np.ndarray.sort, [keys[:half], keys[half:]], rows=len(keys))
    else:
        keys.sort()
    return keys


@cache
def _long_sorts_are_slow() -> bool:
    keys = np.random.default_rng(0).integers(1 << 62, size=1 << 14)
    long = min(repeat(lambda: np.sort(keys), number=1, repeat=3))
    short = min(repeat(lambda: np.sort(keys.reshape(-1, 128)), number=1, repeat=3))
    return long > _SLOW * short


def _sort_in_runs(keys: Keys) -> Keys:
    # The range comes from a sample without its extremes, so that a few zeros cannot stretch it.
    sample = np.sort(keys[:: len(keys) // 2000 + 1])
    low, high = int(sample[len(sample) // 200]), int(sample[-1])
    shift = ((high - low) // (len(keys) // _KEYS_PER_BUCKET + 2)).bit_length()
    n_buckets = (high >> shift) - (low >> shift) + 1
    bucket = keys.clip(low, high)
    bucket >>= shift
    bucket -= low >> shift
    # Turning a matrix with one key in each column into rows is a counting sort by bucket.
    columns = keys, bucket, np.arange(len(keys) + 1)
    rows = sparse.csc_array(columns, shape=(n_buckets, len(keys))).tocsr()
    dealt: Keys = rows.data
    cuts = rows.indptr[np.searchsorted(rows.indptr, np.arange(0, len(keys), _KEYS_PER_RUN))]
    for start, end in pairwise([*cuts.tolist(), len(keys)]):
        dealt[start:end].sort()
    return dealt
