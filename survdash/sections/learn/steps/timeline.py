"""A line for each patient, coloured by where they stand at one time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import survengine as se
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import (
    Axis,
    Chart,
    Dash,
    Layer,
    LegendEntry,
    Line,
    Marks,
    Numbers,
)
from survdash.sections.learn.steps.board import PLOT_HEIGHT
from survdash.sections.learn.steps.study import Study

MOST_LINES = 45


@dataclass(frozen=True, eq=False)
class Queue:
    """The patients in the order in which they leave: at a tie, events first."""

    data: se.SurvivalData
    rows: NDArray[np.intp]
    time: Numbers
    # How many patients stand in the queue up to and including each row.
    through: NDArray[np.int64]

    @classmethod
    def of(cls, data: se.SurvivalData) -> Queue:
        rows = np.lexsort((~data.event, data.time))
        counts = np.ones(len(rows), np.int64) if data.weight is None else data.weight[rows]
        rows, counts = rows[counts > 0], counts[counts > 0]
        return cls(data, rows, data.time[rows], np.cumsum(counts))

    def drawn(self, now: float) -> NDArray[np.intp]:
        """A row for each line: everyone, or evenly spaced patients with one event at `now`."""
        ranks = np.linspace(1, self.data.n, min(self.data.n, MOST_LINES)).round()
        places = np.searchsorted(self.through, ranks)
        if not ((self.time[places] == now) & self.data.event[self.rows[places]]).any():
            first = np.searchsorted(self.time, now)
            places[np.abs(places - first).argmin()] = first
        return self.rows[places]


def _strokes(start: Numbers, end: Numbers, level: Numbers) -> tuple[Numbers, Numbers]:
    x = np.column_stack([start, end, end]).ravel()
    return x, np.column_stack([level, level, np.full(len(level), np.nan)]).ravel()


def timeline(study: Study, place: int, queue: Queue, now: float) -> Chart:
    data, rows, colour = queue.data, queue.drawn(now), study.colour(place)
    end, event = data.time[rows], data.event[rows]
    start = np.zeros(len(rows)) if data.entry is None else data.entry[rows]
    level = np.arange(len(rows), 0.0, -1)
    waiting = (start >= now) & (data.entry is not None)
    left, falling = end < now, (end == now) & event

    counts = se.risk_table(data, [now]).to_dict("records")[0]
    had_it = counts["n_event"] - counts["n_event_before"]
    gone = counts["n_event_before"] + counts["n_censor_before"]
    states: list[tuple[str, int, NDArray[np.bool_], int | None, Dash]] = [
        ("At risk", counts["n_risk"], ~(left | waiting | falling), colour, "solid"),
        (f"{words.capitalised(study.noun)} now", had_it, falling, None, "solid"),
        ("No longer at risk", gone, left, None, "dot"),
    ]
    if data.entry is not None:
        states.append(("Yet to enter", counts["n_not_entered"], waiting, colour, "dash"))

    y = Axis("Patients, shortest time first", 0.5, len(rows) + 0.5, (), ())
    layers: list[Layer] = [Line(np.full(2, now), np.array([y.low, y.high]), guide=True)]
    for name, _, chosen, pen, dash in states:
        strokes = _strokes(start[chosen], end[chosen], level[chosen])
        layers += [
            Line(*strokes, name, pen, dash=dash, guide=dash != "solid"),
            Marks(end[chosen & event], level[chosen & event], name, pen, "cross"),
            Marks(end[chosen & ~event], level[chosen & ~event], name, pen, "ring"),
        ]
    caption = f"× {study.noun}, ○ censored. Those whose line ends now still count as at risk."
    if data.entry is not None:
        caption += " A line starts at entry, and the patient is at risk only after that."
    if data.n > len(rows):
        caption = (
            f"{len(rows)} of the {words.count(data.n)} patients are drawn, evenly spaced and with "
            f"one {study.noun} at this time. All numbers count everyone. {caption}"
        )
    return Chart(
        "patient-timeline",
        study.axis,
        y,
        tuple(layer for layer in layers if len(layer.x)),
        tuple(LegendEntry(f"{name}: {words.count(n)}", c, dash) for name, n, _, c, dash in states),
        caption=caption,
        plot_height=PLOT_HEIGHT,
    )
