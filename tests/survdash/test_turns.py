import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from survdash import turns as module
from survdash.sections.blocks.section import Note, ResultTable, Section
from survdash.turns import Turns

FOR_EVER = 600


def wait_for_queue(turns, length):
    deadline = time.monotonic() + 60
    while len(turns._waiting) < length:
        assert time.monotonic() < deadline
        time.sleep(0.001)


def click(turns, done, name):
    with turns.take():
        done.append(name)


def test_clicks_are_served_one_at_a_time_in_order():
    turns, done = Turns(FOR_EVER), []
    with ThreadPoolExecutor(4) as pool, turns.take():
        for name in range(4):
            pool.submit(click, turns, done, name)
            wait_for_queue(turns, name + 1)
        turns.give_way()
        with turns.take():
            done.append("first")
    assert done == ["first", 0, 1, 2, 3]


@pytest.mark.parametrize("at_once", [False, True])
def test_a_long_run_lets_newcomers_pass(monkeypatch, at_once):
    monkeypatch.setattr(module, "SET_BACK_SECONDS", FOR_EVER)
    turns, done = Turns(FOR_EVER), []
    with ThreadPoolExecutor(1) as pool, turns.take():
        pool.submit(click, turns, done, "quick")
        wait_for_queue(turns, 1)
        if not at_once:
            turns._running.allowance = 0
        turns.give_way(at_once=at_once)
        done.append("slow")
    assert done == ["quick", "slow"]


def test_a_run_that_never_gives_way_holds_nobody_up():
    turns, done = Turns(0.01), []
    with ThreadPoolExecutor(3) as pool, turns.take():
        for waiting in [pool.submit(click, turns, done, name) for name in range(3)]:
            waiting.result(60)
    assert sorted(done) == [0, 1, 2]


def test_a_run_that_fails_ends_its_turn():
    turns, done = Turns(FOR_EVER), []
    with pytest.raises(KeyError), turns.take():
        raise KeyError
    other = threading.Thread(target=click, args=(turns, done, "next"), daemon=True)
    other.start()
    other.join(60)
    assert done == ["next"]


def test_one_page_that_waits_does_not_hold_up_another_page():
    entered, released = threading.Event(), threading.Event()

    def slowly():
        entered.set()
        released.wait()
        return pd.DataFrame()

    def table_of(source):
        table = ResultTable("name", "title", source, pd.DataFrame)
        return Section("", (), later=lambda: [Note(str(len(table.values)))]).blocks

    with ThreadPoolExecutor(2) as pool:
        try:
            pool.submit(table_of, slowly)
            assert entered.wait(60)
            assert pool.submit(table_of, pd.DataFrame).result(20) == (Note("0"),)
        finally:
            released.set()
