"""Time survengine beside other survival programs, and check that the answers are equal.

Run from the project root: python -m benchmarks.engine
"""

from __future__ import annotations

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks.engine_calls import CALLS
from benchmarks.engine_worker import PROCESSOR_TIME
from benchmarks.reporting import ONE_THREAD, hardware, table_head, table_row
from benchmarks.study import simulate

HERE = Path(__file__).parent
OURS, R = "survdash", "R"
TITLES = {OURS: "survengine", "survival": "Rust survival", R: "R survival"}
PEERS = (*(program for program in CALLS if program != OURS), R)
TIMES = {"days": "whole days", "continuous": "continuous"}
TOLERANCE = 1e-6
FEWEST_ROWS = 5000  # With fewer, a curve may end before the last day on which it is checked.
_STARTING_SECONDS = 30  # For imports, loading the data and the warm-up, beyond the time limit.


JOBS = {
    "km": "Kaplan-Meier with intervals, 3 groups",
    "logrank": "Log-rank, 3 groups",
    "weibull": "Weibull fit",
    "cox": "Cox, 10 covariates, Efron",
}


@dataclass(frozen=True)
class Run:
    seconds: float | None = None
    answer: Mapping[str, Sequence[float]] = field(default_factory=dict)
    version: str = ""
    why_not: str = ""  # Why there is no time.


def peer_python(environment: Path) -> Path:
    """The environment's interpreter. A missing environment is made, with the pinned peers."""
    python = environment.absolute() / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        print(f"Installing the peers in {environment}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        requirements = HERE / "peers-requirements.txt"
        subprocess.run([python, "-m", "pip", "install", "-q", "-r", requirements], check=True)
    return python


def run_process(command: Sequence[str | Path], limit: float) -> Run:
    too_slow = f"over {limit:g} s"
    try:
        done = subprocess.run(
            command,
            cwd=HERE.parent,
            capture_output=True,
            text=True,
            timeout=limit + _STARTING_SECONDS,
            check=False,
        )
    except FileNotFoundError:
        return Run(why_not="not installed")
    except subprocess.TimeoutExpired:
        return Run(why_not=too_slow)
    lines = {words[0]: words[1:] for words in map(str.split, done.stdout.splitlines()) if words}
    version = " ".join(lines.pop("version", ()))
    if done.returncode:
        signs = {
            "Timeout (": too_slow,
            "MemoryError": "out of memory",
            "PackageNotFoundError": "not installed",
            "there is no package": "not installed",
        }
        why = next((why for sign, why in signs.items() if sign in done.stderr), "failed")
        if why == "failed":
            print(done.stderr[-2000:], file=sys.stderr)
        return Run(version=version, why_not=why)
    seconds = float(lines.pop("seconds")[0])
    if seconds > limit:
        return Run(version=version, why_not=too_slow)
    return Run(seconds, {name: list(map(float, words)) for name, words in lines.items()}, version)


def run(program: str, job: str, data: Path, python: Path, limit: float) -> Run:
    if program == R:
        return run_process(["Rscript", HERE / "engine_worker.R", job, data], limit)
    if job not in CALLS[program]:
        return Run(why_not="not offered")
    interpreter = sys.executable if program == OURS else python
    worker = "benchmarks.engine_worker"
    return run_process([interpreter, "-m", worker, program, job, data, str(limit)], limit)


def difference(ours: Run, theirs: Run) -> float:
    """The largest relative difference among the peer's numbers; infinite if any has no match."""
    gaps = []
    for name, values in theirs.answer.items():
        own = np.array(ours.answer.get(name, ()))
        if len(own) != len(values):
            return math.inf
        gaps.append(np.max(np.abs(np.array(values) / own - 1)))
    return float(np.max(gaps)) if gaps and np.isfinite(gaps).all() else math.inf


def cell(ours: Run, theirs: Run) -> str:
    if theirs.seconds is None:
        return theirs.why_not
    if ours.seconds is None:
        return f"{theirs.seconds:.3g} (unchecked)"
    gap = difference(ours, theirs)
    return f"{theirs.seconds:.3g}" + ("" if gap <= TOLERANCE else f" (differs by {gap:.0e})")


def lead(ours: Run, peers: Sequence[Run]) -> str:
    """The fastest peer's time over ours, rounded down. A peer whose answer differs still counts."""
    times = [peer.seconds for peer in peers if peer.seconds is not None]
    if ours.seconds is None or not times:
        return "not measured"
    if all(difference(ours, peer) > TOLERANCE for peer in peers):
        return "**no peer agrees**"
    return f"{math.floor(10 * min(times) / ours.seconds) / 10:.1f}×"


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--job", choices=JOBS, action="append", help="may be repeated")
    parser.add_argument("--times", choices=TIMES, action="append", help="may be repeated")
    parser.add_argument("--peer", choices=PEERS, action="append", help="may be repeated")
    parser.add_argument("--limit", type=float, default=15, help="seconds allowed for one call")
    parser.add_argument(
        "--processor-time", action="store_true", help="on one thread, for a busy machine"
    )
    parser.add_argument(
        "--environment",
        type=Path,
        default=HERE / ".peers",
        help="the peers' virtual environment, which is made if it is missing",
    )
    options = parser.parse_args(arguments)
    if options.rows < FEWEST_ROWS or options.limit <= 0:
        parser.error(f"--rows must be at least {FEWEST_ROWS}, and --limit above 0.")
    return options


def main(arguments: Sequence[str] | None = None) -> None:
    options = _options(arguments)
    if options.processor_time:
        os.environ.update(ONE_THREAD | {PROCESSOR_TIME: "1"})
    peers = options.peer or PEERS
    python = Path() if set(peers) == {R} else peer_python(options.environment)
    titles = {program: TITLES.get(program, program) for program in (OURS, *peers)}
    start = time.perf_counter()
    versions: dict[str, str] = {}
    print(f"Seconds for {options.rows:,} rows.\n")
    print(table_head("Job", "Times", *titles.values(), "Against the fastest"))
    with tempfile.TemporaryDirectory() as scratch:
        folders = {kind: Path(scratch) / kind for kind in options.times or TIMES}
        for kind, folder in folders.items():
            folder.mkdir()
            simulate(options.rows, whole_days=kind == "days").save(folder)
        for job in options.job or JOBS:
            for kind, folder in folders.items():
                runs = {name: run(name, job, folder, python, options.limit) for name in titles}
                versions |= {titles[name]: r.version for name, r in runs.items() if r.version}
                ours, *others = runs.values()
                own = ours.why_not or f"{ours.seconds:.3g}"
                cells = [cell(ours, other) for other in others]
                print(
                    table_row(JOBS[job], TIMES[kind], own, *cells, lead(ours, others)), flush=True
                )
    print(f"\nA time without a remark is for an answer within {TOLERANCE:g} of survengine's.")
    print(f"Versions: {', '.join(f'{name} {version}' for name, version in versions.items())}.")
    print(f"Hardware: {hardware()}, numpy {np.__version__}.")
    print(f"The run took {time.perf_counter() - start:.0f} s.", file=sys.stderr)


if __name__ == "__main__":
    main()
