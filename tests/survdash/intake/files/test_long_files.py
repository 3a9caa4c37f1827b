"""The quicker ways that long files take give the answers of the plain ways."""

import numpy as np
import pandas as pd

from survdash.intake.files.read import read_table
from tests.cohorts import from_csv

ROWS = 120_000


def registry(**replaced):
    lines = [f"P{at * 7919 % ROWS},{at % 500 + 1},{at % 2}" for at in range(ROWS)]
    for row, line in replaced.items():
        lines[int(row.removeprefix("row")) - 2] = line
    return "\n".join(["patient,time,status", *lines, ""])


def test_rows_keep_their_order_and_numbers():
    frame = read_table(registry(row100000="").encode(), "long.csv").frame
    places = np.delete(np.arange(ROWS), 100_000 - 2)
    assert np.array_equal(frame.index, places + 2)
    assert np.array_equal(frame["time"], places % 500 + 1)


def test_one_late_row_of_another_width_is_named():
    table = read_table(registry(row119000="P,1,5,1").encode(), "long.csv")
    assert list(table.damaged) == [119_000]
    assert len(table.frame) == ROWS


def test_one_late_repeat_and_one_late_typo_are_named():
    cohort, _ = from_csv(registry(row110000="X,1O,1", row119000="p0,5,1"))
    assert cohort.excluded.to_numpy().tolist() == [[110_000, "time is not a number (1O)"]]
    assert any("in 1 row (see rows 2 and 119000)" in notice for notice in cohort.notices)


def test_timestamps_with_gaps_give_each_rows_follow_up():
    minutes = np.arange(60_000)
    start = np.datetime64("2015-01-01T00:00:30") + minutes.astype("timedelta64[m]")
    days, died = minutes % 900 + 1, minutes % 3 > 0
    end = (start + days.astype("timedelta64[D]")).astype(str)
    columns = {"diagnosed": start.astype(str), "died": np.where(died, end, ""), "last_seen": end}
    columns["died"][50_000] = "?"
    cohort, _ = from_csv(pd.DataFrame(columns).to_csv(index=False))
    assert cohort.excluded["row"].tolist() == [50_002]
    assert np.array_equal(cohort.data.time, np.delete(days, 50_000))
    assert np.array_equal(cohort.data.event, np.delete(died, 50_000))
