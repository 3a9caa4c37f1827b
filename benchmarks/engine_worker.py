"""Time one Python program on one job. engine_worker.R does the same for R.

Arguments: PROGRAM JOB FOLDER LIMIT. Each line printed is a name and its values.
"""

from __future__ import annotations

import faulthandler
import os
import sys
import time
from importlib import metadata
from pathlib import Path

import numpy as np

from benchmarks.engine_calls import CALLS, Answer
from benchmarks.study import Study

# engine_worker.R repeats these five.
PROCESSOR_TIME = "BENCHMARK_PROCESSOR_TIME"  # an environment variable
WARM_UP_ROWS = 500
MOST_RUNS, ENOUGH_SECONDS = 7, 2.0
CHECKED_DAYS = np.arange(100, 3001, 100)

MEMORY_LIMIT = 12 * 2**30


def at_checked_days(answer: Answer) -> Answer:
    """Programs list different times, so curves are compared as step functions."""
    times, *columns = np.hstack([np.array(block, dtype=float) for block in answer["curves"]])
    starts = np.flatnonzero(np.diff(times, prepend=np.inf) < 0)
    curves = zip(starts, np.split(times, starts[1:]), strict=True)
    rows = [start + np.searchsorted(own, CHECKED_DAYS, "right") - 1 for start, own in curves]
    names = "estimate", "conf_low", "conf_high"
    return {name: column[rows] for name, column in zip(names, columns, strict=True)}


def _version(program: str) -> str:
    if program == "survdash":  # It runs from the checkout, installed or not.
        from survdash import __version__

        return __version__
    return metadata.version(program)


def main(program: str, job: str, folder: str, limit: str) -> None:
    if sys.platform == "linux":
        import resource

        # A table of rows by times would otherwise take the whole machine down.
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    print("version", _version(program), flush=True)
    call, study = CALLS[program][job], Study.load(Path(folder))
    call(study.head(WARM_UP_ROWS))
    clock = time.process_time if PROCESSOR_TIME in os.environ else time.perf_counter
    seconds: list[float] = []
    while len(seconds) < MOST_RUNS and sum(seconds) < ENOUGH_SECONDS:
        # Unlike a signal, this ends the process in the middle of compiled code too.
        faulthandler.dump_traceback_later(float(limit), exit=True)
        start = clock()
        answer = call(study)
        seconds.append(clock() - start)
    faulthandler.cancel_dump_traceback_later()
    for name, values in (at_checked_days(answer) if job == "km" else answer).items():
        print(name, *np.ravel(values).tolist())
    print("seconds", min(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
