"""Sessions that run at once on one server keep their own numbers."""

from concurrent.futures import ThreadPoolExecutor

from benchmarks.classroom import Record, attend
from benchmarks.classroom_pupil import Pupil, curve_cells
from tests.browser.server import Server


def test_sessions_at_once_get_their_own_numbers_and_a_swap_would_be_seen():
    pupils, record = [Pupil(number, 60) for number in range(3)], Record()
    with Server() as server, ThreadPoolExecutor(3) as pool:
        tabs = list(pool.map(lambda pupil: attend(server.port, pupil, 0, record), pupils))
        assert (record.errors, record.wrong, len(record.checked)) == ([], [], 33)
        reply = tabs[0].go("Survival curves")
        for tab in tabs:
            tab.close()
    own, other, _ = pupils
    assert "shows Ward 000" in other.faults(reply, [])
    own.medians[1] += 0.11
    assert len(list(own.faults(reply, curve_cells(own)))) == 1
