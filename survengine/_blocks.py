"""Work on long arrays in blocks that stay in the processor's cache, and on several cores.

The blocks depend only on the length, so sums are made in the same order on any number of cores.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

BLOCK = 1 << 15
WORTH_THREADS = 150_000  # rows
_MOST_THREADS = 4  # More would mostly wait for memory, and for each other.


def blocks(length: int, size: int = BLOCK, start: int = 0) -> list[slice]:
    """Successive slices that cover `start` to `length`."""
    return [slice(first, min(first + size, length)) for first in range(start, length, size)]


def shares(length: int) -> list[slice]:
    """A long stretch for each thread that there might be, or one for all if it is short."""
    return blocks(length, WORTH_THREADS if length < WORTH_THREADS else -(-length // _MOST_THREADS))


def in_blocks(work: Callable[[slice], Result], length: int, size: int = BLOCK) -> list[Result]:
    """The result of `work` for each block, in order."""
    return side_by_side(work, blocks(length, size), rows=length)


def side_by_side(
    work: Callable[[Item], Result], items: Sequence[Item], *, rows: int
) -> list[Result]:
    """The result of `work` for each item, in order. `rows` is how many they cover together."""
    spare = min(len(items), n_threads(rows)) - 1
    if spare < 1:
        return [work(item) for item in items]
    waiting, results = list(reversed(range(len(items)))), {}

    def work_through() -> None:
        while True:
            try:
                index = waiting.pop()
            except IndexError:
                return
            results[index] = work(items[index])

    # No thread outlives the call, so the caller may fork. The context holds numpy's errstate.
    with ThreadPoolExecutor(spare) as pool:
        others = [pool.submit(copy_context().run, work_through) for _ in range(spare)]
        work_through()
    for other in others:
        other.result()
    return [results[index] for index in range(len(items))]


def n_threads(rows: int) -> int:
    """How many to use for so many rows. OMP_NUM_THREADS lowers it, as it does for numpy's BLAS."""
    if rows < WORTH_THREADS:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores or 1, _MOST_THREADS, max(int(asked), 1) if asked.isdecimal() else cores or 1)
