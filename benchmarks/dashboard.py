"""Time from click to redrawn figure on every analysis topic, beside a bare Streamlit page.

python -m benchmarks.dashboard
python -m benchmarks.dashboard --rows 1000 --page cox hazard --clicks 15
"""

from __future__ import annotations

import argparse
import math
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.dashboard_clock import Redraw, put_back, show_control, timed
from benchmarks.dashboard_study import AXIS, FIT_ALL, PLACES, PLAN, Change, Place, registry_csv
from benchmarks.reporting import hardware, table_head, table_row
from survdash.saved.file import SavedAnalysis
from tests.browser.chromium import chromium
from tests.browser.driver import Dashboard
from tests.browser.server import Server, streamlit_run

SMALL, LARGE = 1_000, 1_000_000
VIEWPORT = (1280, 1200)
BARE_LIST = Change("Median", ("500", "1000", "1500", "2000"))
HEAD = table_head(
    "Page", "Change", "Figure, s", "Bare, s", "Ratio", "Whole page, s", "Largest figure"
)


@dataclass(frozen=True)
class Result:
    place: Place
    change: Change
    ours: list[Redraw]
    bare: list[Redraw]
    figure_bytes: int

    def row(self) -> str:
        ours, bare = (median(each.figure for each in times) for times in (self.ours, self.bare))
        ratio = math.ceil(100 * ours / bare) / 100
        return table_row(
            self.place.name,
            "End of the time axis" if self.change is AXIS else self.change.label,
            f"{ours:.2f}",
            f"{bare:.2f}",
            f"{ratio:.2f}×",
            f"{median(each.page for each in self.ours):.2f}",
            f"{math.ceil(self.figure_bytes / 1000)} kB" if self.figure_bytes else "no figure",
        )


class Yardstick:
    """The bare page, changed by the same kind of control as the page that it is compared with."""

    def __init__(self, tab: Dashboard) -> None:
        self._tab = tab
        self._turns = {AXIS: 0, BARE_LIST: 0}

    def timed_like(self, change: Change) -> Redraw:
        own = BARE_LIST if isinstance(change.values[0], str) else AXIS
        self._turns[own] += 1
        return timed(self._tab, own, self._turns[own] - 1)


def figure_sizes(tab: Dashboard) -> list[int]:
    """A list that gains the size of each message that carries a figure to this tab."""
    sizes: list[int] = []

    def received(frame: bytes | str) -> None:
        if isinstance(frame, bytes):
            element = ForwardMsg.FromString(frame).delta.new_element
            if element.HasField("plotly_chart"):
                sizes.append(len(frame))

    tab.page.on("websocket", lambda socket: socket.on("framereceived", received))
    return sizes


def measure(
    tab: Dashboard, bare: Yardstick, places: Sequence[Place], *, looks: bool, clicks: int
) -> Iterator[Result]:
    sizes, page = figure_sizes(tab), None
    tab.open()
    for place in places:
        if place.page != page:
            page = place.page
            tab.go(page.title)
        if place.topic and place is not next(p for p in PLACES if p.page == page):
            sizes.clear()
            tab.choose("Topic", place.topic)
        if FIT_ALL in tab.text():
            tab.click(FIT_ALL)
        change = place.look if looks else place.analysis
        show_control(tab, change)
        pairs = [(timed(tab, change, turn), bare.timed_like(change)) for turn in range(clicks)]
        ours, theirs = map(list, zip(*pairs, strict=True))
        yield Result(place, change, ours, theirs, max(sizes, default=0))
        put_back(tab, change)
        sizes.clear()


def _options(argv: Sequence[str] | None) -> tuple[argparse.Namespace, list[Place]]:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument(
        "--rows",
        type=int,
        nargs="+",
        default=[SMALL, LARGE],
        help=f"up to {SMALL:,} rows the analysis is changed, and above that the display",
    )
    parser.add_argument("--page", nargs="+", default=[""], help="words in a page's or topic's name")
    parser.add_argument("--clicks", type=int, default=9, help="on each page (default: 9)")
    options = parser.parse_args(argv)
    places = [p for p in PLACES if any(word.lower() in p.name.lower() for word in options.page)]
    if not places:
        parser.error(f"no such page. Choose from: {'; '.join(p.name for p in PLACES)}")
    if options.clicks < 1 or min(options.rows) < 1:
        parser.error("--clicks and --rows must be at least 1")
    return options, places


def main(argv: Sequence[str] | None = None) -> None:
    options, places = _options(argv)
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        data, plan = folder / "registry.csv", folder / "plan.json"
        plan.write_bytes(SavedAnalysis(plan=PLAN).to_bytes())
        # Away from the project, the bare page has Streamlit's default settings.
        script = shutil.copy(Path(__file__).with_name("dashboard_bare.py"), folder)
        private = ("--server.address=127.0.0.1", "--browser.gatherUsageStats=false")
        print(f"{hardware()}; Chromium {browser.version}. Medians of {options.clicks} clicks.")
        with (
            Server(*private, command=streamlit_run(script), cwd=folder) as bare_server,
            Dashboard(browser, bare_server.url, viewport=VIEWPORT) as bare_tab,
        ):
            bare = Yardstick(bare_tab.open())
            for rows in options.rows:
                data.write_bytes(registry_csv(rows))
                looks = rows > SMALL
                print(f"\n{rows:,} rows\n")
                print(HEAD, flush=True)
                with (
                    Server(data, "--plan", plan) as server,
                    Dashboard(browser, server.url, viewport=VIEWPORT) as tab,
                ):
                    for result in measure(tab, bare, places, looks=looks, clicks=options.clicks):
                        print(result.row(), flush=True)


if __name__ == "__main__":
    main()
