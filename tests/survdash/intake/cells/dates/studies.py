"""Follow-up from a table written in a line, or from whole columns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survdash.cohort.follow_up import read_follow_up
from survdash.intake.ledger import Ledger
from survdash.intake.table import Table
from survdash.plan.dates import Dates
from survdash.plan.reading import Reading


@dataclass
class Read:
    days: list
    events: list
    excluded: dict
    notices: str


def follow(columns, **choices):
    """Columns start, end, seen and status take those parts. In text, | ends a row and ; a cell."""
    if isinstance(columns, str):
        header, *lines = (line.split(";") for line in columns.split("|"))
        columns = dict(zip(header, zip(*lines, strict=True), strict=True))
    frame = pd.DataFrame(columns)
    frame.index += 2
    ledger = Ledger(Table("trial.csv", frame, "", Reading()))
    parts = {"start": "start", "end": "end", "last_seen": "seen"}
    dates = Dates(**{part: name for part, name in parts.items() if name in frame} | choices)
    status = np.array(frame["status"] == "1") if "status" in frame else None
    days, event = read_follow_up(ledger, dates, status)
    return Read(
        days[ledger.kept].tolist(),
        event[ledger.kept].tolist(),
        dict(ledger.excluded().to_numpy().tolist()),
        " ".join(ledger.notices),
    )
