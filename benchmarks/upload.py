"""Time a large CSV file in Chromium, from choosing it to its first drawn curve."""

from __future__ import annotations

import argparse
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from playwright.sync_api import Browser, Page

from benchmarks.reporting import hardware, table_head, table_row
from benchmarks.study import SEED, simulate
from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import likely_columns, suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan
from survdash.sections.curves import curves_section
from tests.browser.chromium import chromium
from tests.browser.server import Server

Figures = dict[str, float]

ARMS = ("Placebo", "Low dose", "High dose")
# Seconds that a person spends finding the file, between the page's opening and the clock's start.
CHOOSING = 3

# The page keeps the time itself, so that none of Playwright's delays is counted.
_STOPWATCH = """
const frame = () => new Promise(requestAnimationFrame);
const until = async find => { while (!find()) await frame(); return find(); };
const lines = () => [...document.querySelectorAll('.js-plotly-plot path.js-line')]
    .filter(line => line.checkVisibility()).map(line => line.getAttribute('d')).join('');
const button = text => [...document.querySelectorAll('button')].find(b => b.textContent === text);
const painted = async () => { await frame(); return performance.now(); };
"""
_WATCH_AN_UPLOAD = f"""() => {{ {_STOPWATCH}
    performance.clearResourceTimings();
    document.addEventListener('change', async () => {{
        const start = performance.now();
        (await until(() => button('Show the curves'))).click();
        const shown = performance.now();
        await until(lines);
        const drawn = await painted();
        const sent = performance.getEntriesByType('resource')
            .find(request => request.name.includes('upload_file')).responseEnd;
        window.stages = {{
            transfer: sent - start, data: shown - sent, drawn: drawn - shown, total: drawn - start
        }};
    }}, {{capture: true, once: true}});
}}"""

_SECONDS = {
    "transfer": "Transfer to the server",
    "data": "Until the Data page offers the curves",
    "read": "– read",
    "suggest": "– suggest",
    "cohort": "– cohort",
    "drawn": "From that click to the drawn curve",
    "curve": "– curve",
    "total": "**From file to curve**",
}


def write_registry(path: Path, rows: int, *, whole_days: bool) -> str:
    """Returns what the dashboard must say of the file, if it reads it rightly."""
    study = simulate(rows, whole_days=whole_days)
    age, sex, stage, bmi = study.covariates.T[:4]
    numbers = np.random.default_rng(SEED).permutation(rows).tolist()
    columns = {
        "patient_id": [f"P{number:07}" for number in numbers],
        "time_days": study.time.round(6),
        "status": study.event.astype(int),
        "arm": np.take(ARMS, study.group),
        "age": (62 + 8 * age).round(),
        "sex": np.where(sex > 0, "F", "M"),
        "stage": np.take(["I", "II", "III", "IV"], np.digitize(stage, [-0.7, 0, 0.7])),
        "bmi": (27 + 3 * bmi).round(1),
    }
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return f"{rows:,} patients: {study.event.sum():,} had the event"


def stages_alone(path: Path) -> Figures:
    """Processor time of the server's stages, in this process."""
    seconds: Figures = {}

    @contextmanager
    def timed(stage: str) -> Iterator[None]:
        start = time.process_time()
        yield
        seconds[stage] = time.process_time() - start

    content = path.read_bytes()
    with timed("read"):
        table = read_table(content, path.name)
    with timed("suggest"):
        plan = suggest(table, Plan()).plan.changed("grouping.columns", (likely_columns(table).arm,))
    with timed("cohort"):
        cohort = build_cohort(table, plan)
    with timed("curve"):
        curves_section(cohort, plan)
    return seconds


@contextmanager
def opened_in(browser: Browser, url: str) -> Iterator[Page]:
    """With an empty cache, as on a first visit."""
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.goto(url)
        yield page


def peak_gb(pid: int) -> float:
    """The most that a process has held in memory. NaN outside Linux."""
    status = Path(f"/proc/{pid}/status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+)", status.read_text())
    return int(found[1]) * 1024 / 1e9 if found else np.nan


def first_upload(browser: Browser, path: Path, read_back: str) -> Figures:
    """To a server that has just been started."""
    with Server() as server, opened_in(browser, server.url) as page:
        chooser = page.get_by_test_id("stFileUploaderDropzoneInput")
        chooser.wait_for(state="attached")
        page.wait_for_timeout(CHOOSING * 1000)
        page.evaluate(_WATCH_AN_UPLOAD)
        chooser.set_input_files(path)
        stages = page.wait_for_function("window.stages", polling=250).json_value()
        text = page.locator("body").inner_text()
        if missing := [words for words in (read_back, *ARMS) if words not in text]:
            raise SystemExit(f"The file was misread: the page does not show {missing}.")
        return {name: ms / 1000 for name, ms in stages.items()} | {"peak": peak_gb(server.pid)}


def measure(browser: Browser, path: Path, read_back: str, repeats: int) -> Figures:
    """The median of each time, and the largest peak."""
    alone = pd.DataFrame([stages_alone(path) for _ in range(repeats)])
    uploads = pd.DataFrame([first_upload(browser, path, read_back) for _ in range(repeats)])
    medians = {str(name): runs.median() for name, runs in alone.join(uploads).items()}
    return medians | {"peak": uploads["peak"].max(), "size": path.stat().st_size / 1e6}


def _peak_memory(figures: Figures) -> str:
    return "measured on Linux only" if np.isnan(peak := figures["peak"]) else f"{peak:.2f} GB"


def report(files: dict[str, Figures]) -> Iterator[str]:
    def row(title: str, cell: Callable[[Figures], str]) -> str:
        return table_row(title, *map(cell, files.values()))

    yield table_head("Stage", *(f"{name}, {each['size']:.0f} MB" for name, each in files.items()))
    for key, title in _SECONDS.items():
        yield table_row(title, *(f"{each[key]:.2f} s" for each in files.values()))
    yield row("Peak server memory", _peak_memory)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="uploads of each file")
    options = parser.parse_args(arguments)
    files = {}
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "registry.csv")
        for name, whole_days in ("Whole days", True), ("Continuous", False):
            read_back = write_registry(path, options.rows, whole_days=whole_days)
            files[name] = measure(browser, path, read_back, options.repeats)
    print(*report(files), sep="\n")
    print(
        f"\n{options.rows:,} rows of 8 columns. Medians of {options.repeats} uploads, each to a "
        f"new server and an empty browser cache, {CHOOSING} s after the page opens. Stages marked "
        f"– are processor time, outside the server.\n{hardware()}"
    )


if __name__ == "__main__":
    main()
