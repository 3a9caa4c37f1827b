"""A class on one local server, each member with a file of their own.

python -m benchmarks.classroom
python -m benchmarks.classroom --sessions 60 --rows 20000 --pause 8
"""

from __future__ import annotations

import argparse
import math
import random
import time
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from statistics import median

import psutil

from benchmarks.classroom_pupil import VISITS, Pupil, data_cells
from benchmarks.classroom_tab import Reply, Tab
from benchmarks.dashboard_clock import timed
from benchmarks.dashboard_study import FIT_ALL, Change
from benchmarks.reporting import hardware, table_head, table_row
from survdash.server import housekeeping
from survdash.ui.show import FAULT
from tests.browser.driver import Dashboard
from tests.browser.server import Server

SINGLE_USERS = 3
SINGLE_PAUSE = 0.2
SINGLE_CLICKS_IN_CHROMIUM = 8
FORGOTTEN_AFTER = housekeeping.CLOSED_TAB_SECONDS + 3 * housekeeping.ROUND_SECONDS
VIEW = Change("View", ("1 − survival", "Survival"))
METHOD = (
    "The sessions use Streamlit's websocket, upload and download routes as a browser does, because "
    "that many Chromium tabs would starve the server. They are timed to the last message of a "
    "redraw, and each click is compared with the same click by a user who is alone. One more "
    "session is a real Chromium tab, timed to the painted figure."
)

Click = tuple[str, int]  # a page, and a step of the visit to it


@dataclass
class Record:
    seconds: list[tuple[Click, float]] = field(default_factory=list)
    in_chromium: list[float] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)

    def check(self, where: str, faults: Sequence[str]) -> None:
        self.checked.append(where)
        if faults:
            self.wrong.append(f"{where} {'; '.join(faults)}")

    def check_for_errors(self, where: str, reply: Reply) -> None:
        if (
            reply.of_kind("exception")
            or FAULT in reply.text
            or "sd-note sd-problem" in reply.markup
        ):
            self.errors.append(f"{where} shows an error")


def attend(port: int, pupil: Pupil, pause: float, record: Record) -> Tab | None:
    """Upload, visit every page and download a table. The tab is left open."""
    chance = random.Random(pupil.ward)
    try:
        time.sleep(chance.uniform(0, 2 * pause))
        tab = Tab(port)
        reply = tab.upload(pupil.file_name, pupil.content)
        record.check_for_errors(pupil.ward, reply)
        record.check(f"{pupil.ward}: Data", list(pupil.faults(reply, data_cells(pupil))))
        for page in chance.sample(list(VISITS), len(VISITS)):
            where = f"{pupil.ward}: {page}"
            for turn, step in enumerate(VISITS[page]):
                time.sleep(pause * chance.uniform(0.5, 1.5))
                reply = step.click(tab)
                if any(each.button.label == FIT_ALL for each in reply.of_kind("button")):
                    reply = tab.click(FIT_ALL)
                record.seconds.append(((page, turn), reply.seconds))
                record.check_for_errors(where, reply)
                faults = list(pupil.faults(reply, step.cells(pupil)))
                record.check(where, faults + ["has no figure"] * (not reply.figures))
            if page == "Survival curves":
                address = tab.download_address()
                time.sleep(pause / 5)  # a slow network, while the others go on clicking
                saved = tab.fetch(address).decode()
                own = zip(pupil.labels, pupil.counts, strict=True)
                rows = [f'"{label}",{n},{deaths},' for label, (n, deaths) in own]
                record.check(where, [f"download lacks {row}" for row in rows if row not in saved])
    except Exception as error:  # noqa: BLE001 - counted and printed
        record.errors.append(f"{pupil.ward}: {error!r}")
        return None
    return tab


class Classroom:
    def __init__(self, browser_tab: Dashboard, server: Server, rows: int) -> None:
        self._tab, self._port, self._rows = browser_tab, server.port, rows
        self._process = psutil.Process(server._process.pid)
        self._own = Pupil(0, rows)
        self._enrolled = self._turn = 0
        browser_tab.open()
        browser_tab.upload(self._own.file_name, self._own.content)
        browser_tab.go("Survival curves")

    def megabytes(self) -> float:
        processes = [self._process, *self._process.children(recursive=True)]
        return float(sum(each.memory_info().rss for each in processes) / 1e6)

    def _new_pupil(self) -> Pupil:
        self._enrolled += 1
        return Pupil(self._enrolled, self._rows)

    def _click_in_chromium(self, record: Record) -> None:
        record.in_chromium.append(timed(self._tab, VIEW, self._turn).figure)
        self._turn += 1
        record.check("Chromium", list(self._own.faults_in_text(self._tab.text())))

    def alone(self) -> Record:
        record = Record()
        for user in range(1 + SINGLE_USERS):
            if tab := attend(self._port, self._new_pupil(), SINGLE_PAUSE, record):
                tab.close()
            if user == 0:  # who waited for each page's imports
                record.seconds.clear()
        left = time.monotonic()
        for _ in range(SINGLE_CLICKS_IN_CHROMIUM):
            self._click_in_chromium(record)
        time.sleep(max(0, left + FORGOTTEN_AFTER - time.monotonic()))
        return record

    def wave(self, sessions: int, pause: float, record: Record) -> tuple[float, float]:
        """The server's megabytes at their peak, and after everyone has left."""
        pupils, peak = [self._new_pupil() for _ in range(sessions)], 0.0
        with ThreadPoolExecutor(sessions) as pool:
            running = [pool.submit(attend, self._port, pupil, pause, record) for pupil in pupils]
            next_click = time.monotonic() + pause
            while not all(each.done() for each in running):
                peak = max(peak, self.megabytes())
                # Only while the class is nearly full, or the quiet end would flatter it.
                if time.monotonic() > next_click and sum(e.done() for e in running) <= sessions / 5:
                    next_click = time.monotonic() + pause
                    self._click_in_chromium(record)
                time.sleep(0.1)
        for each in running:
            if tab := each.result():
                tab.close()
        time.sleep(FORGOTTEN_AFTER)
        return peak, self.megabytes()


def percentile_95(values: Sequence[float]) -> float:
    return sorted(values)[math.ceil(0.95 * len(values)) - 1]


def speed_row(measure: str, alone: Sequence[float], pairs: Sequence[tuple[float, float]]) -> str:
    """Each pair is a redraw's seconds in the class, and those of the same click alone."""
    if not pairs:
        return table_row(measure, "none was timed")
    seconds, ratios = [s for s, _ in pairs], [s / single for s, single in pairs]
    return table_row(
        measure,
        f"{len(pairs)} timed; median {median(seconds):.2f} s, alone {median(alone):.2f} s; "
        f"95th percentile {percentile_95(seconds):.2f} s and {percentile_95(ratios):.1f}×",
    )


def memory_rows(
    before: float, first: tuple[float, float], second: tuple[float, float]
) -> list[str]:
    def described(peak: float, after: float) -> str:
        return f"{peak:.0f} MB at the peak, {after:.0f} after {FORGOTTEN_AFTER:.0f} s"

    return [
        table_row("Resident memory", f"{before:.0f} MB before, {described(*first)}"),
        table_row("A second class", described(*second)),
    ]


def result_rows(alone: Record, full: Record) -> list[str]:
    by_click = defaultdict(list)
    for click, seconds in alone.seconds:
        by_click[click].append(seconds)
    errors, wrong = alone.errors + full.errors, alone.wrong + full.wrong
    replies = f"{len(wrong)} of {len(alone.checked) + len(full.checked)} replies"
    pairs = [(s, median(by_click[click])) for click, s in full.seconds if click in by_click]
    painted = [(seconds, median(alone.in_chromium)) for seconds in full.in_chromium]
    return [
        table_row("Errors", str(len(errors))),
        table_row("Wrong or mixed-up data", replies),
        speed_row("Redraws", [seconds for _, seconds in alone.seconds], pairs),
        speed_row("Redraws in Chromium", alone.in_chromium, painted),
    ]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Time a class on one local server.")
    parser.add_argument("--sessions", type=int, default=30)
    parser.add_argument("--rows", type=int, default=1000, help="in the smallest file")
    parser.add_argument("--pause", type=float, default=5, help="mean seconds between clicks")
    options = parser.parse_args(arguments)
    server, full = Server(), Record()
    with Dashboard.launch(server) as browser_tab:
        room = Classroom(browser_tab, server, options.rows)
        greeting = server.output()
        alone = room.alone()
        before = room.megabytes()
        first, second = (room.wave(options.sessions, options.pause, full) for _ in range(2))
        full.errors += browser_tab.problems
        if logged := server.output().removeprefix(greeting).strip():
            full.errors.insert(0, f"The server printed: {logged[:2000]}")
        browser_tab.problems.clear()
    print(
        f"Two classes of {options.sessions} sessions, one after the other. Each session has its "
        f"own file of just over {options.rows:,} rows, and clicks every {options.pause / 2:g} to "
        f"{1.5 * options.pause:g} s on {len(VISITS)} pages. {METHOD}\n\n{hardware()}\n"
    )
    print(table_head("Measure", "Result"))
    print(*result_rows(alone, full), *memory_rows(before, first, second), sep="\n")
    failures = alone.errors + full.errors + alone.wrong + full.wrong
    for failure in failures[:20]:
        print(f"- {failure}")
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
