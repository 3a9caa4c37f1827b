"""Measure how the time and peak memory of every method grow with ten times the rows.

Run from the project root: python -m benchmarks.scaling
To add a row, list a call in scaling_cases.py.
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import statistics
import sys
import time
import tracemalloc
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from benchmarks.reporting import ONE_THREAD, hardware, table_head, table_row
from benchmarks.scaling_cases import CASES, Case, Inputs

_MOST_RUNS, _ENOUGH_SECONDS = 9, 0.5

_inputs = cache(Inputs)


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(case: Case, inputs: Inputs) -> Cost:
    """Tracing slows Python down, so memory has a run of its own."""
    seconds: list[float] = []
    while len(seconds) < _MOST_RUNS and sum(seconds) < _ENOUGH_SECONDS:
        prepared = len(vars(inputs))
        start = time.process_time()
        case.run(inputs)
        # A run that had to prepare a fit measures that fit.
        if len(vars(inputs)) == prepared:
            seconds.append(time.process_time() - start)
    tracemalloc.start()
    try:
        case.run(inputs)
        return Cost(statistics.median(seconds), tracemalloc.get_traced_memory()[1] / 1e6)
    finally:
        tracemalloc.stop()


def _growth(small: float, large: float) -> float:
    return large / small if small else math.nan


def cells(small: Cost, large: Cost) -> list[str]:
    slower = _growth(small.seconds, large.seconds)
    bigger = _growth(small.megabytes, large.megabytes)
    return [
        *(f"{1000 * cost.seconds:,.1f}" for cost in (small, large)),
        f"{slower:.1f}×",
        *(f"{cost.megabytes:,.1f}" for cost in (small, large)),
        f"{bigger:.1f}×",
    ]


def _row(rows: int, name: str) -> str:
    case = next(case for case in CASES if case.name == name)
    large = round(rows * case.share_of_rows)
    return table_row(name, *cells(*(measure(case, _inputs(n)) for n in (large // 10, large))))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="the larger of the two sizes")
    parser.add_argument(
        "--only", nargs="+", default=[""], help="run names that contain one of these"
    )
    options = parser.parse_args(arguments)
    names = [case.name for case in CASES if any(part in case.name for part in options.only)]
    if not names:
        parser.error(f"No method matches. Choose from: {'; '.join(case.name for case in CASES)}.")
    sizes = f"{options.rows // 10:,}", f"{options.rows:,}"
    times, memory = ([f"{unit} at {size}" for size in sizes] for unit in ("ms", "MB"))
    print(table_head("Method", *times, "Growth", *memory, "Growth"))
    start = time.perf_counter()
    os.environ.update(ONE_THREAD)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as worker:
        for row in worker.map(partial(_row, options.rows), names):
            print(row, flush=True)
    print(f"\nHardware: {hardware()}, numpy {np.__version__}.")
    print(f"The run took {time.perf_counter() - start:.0f} s.", file=sys.stderr)


if __name__ == "__main__":
    main()
