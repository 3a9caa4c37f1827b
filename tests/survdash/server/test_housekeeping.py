import asyncio
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from survdash.server import housekeeping


def run(coroutine):
    """In a thread, because Playwright may have left a loop running in this one."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, coroutine).result()


def disconnected(name):
    state = {"workspace": "patients"}
    return SimpleNamespace(
        session=SimpleNamespace(id=name, session_state=state, flush_browser_queue=list)
    )


@pytest.fixture
def waiting(monkeypatch):
    monkeypatch.setattr(housekeeping, "LOST_CONNECTION_SECONDS", 0.01)
    storage = housekeeping.WaitingSessions(lambda name: storage.delete(name))  # noqa: PLW0108
    return storage


def test_a_lost_session_is_emptied_on_time_unless_it_comes_back(waiting):
    lost, back = disconnected("lost"), disconnected("back")

    async def happen():
        waiting.save(lost)
        waiting.save(back)
        assert waiting.get("back") is back
        waiting.delete("back")
        await asyncio.sleep(0.05)

    run(happen())
    assert waiting.list() == []
    assert lost.session.session_state == {}
    assert back.session.session_state == {"workspace": "patients"}


def test_too_many_waiting_sessions_lose_the_one_nearest_its_end(waiting, monkeypatch):
    monkeypatch.setattr(housekeeping, "MOST_WAITING", 2)
    monkeypatch.setattr(housekeeping, "LOST_CONNECTION_SECONDS", 1000)

    async def happen():
        waiting.save(disconnected("asleep"))
        housekeeping._close_code.set(housekeeping.GOING_AWAY)
        waiting.save(disconnected("closed"))
        housekeeping._close_code.set(1006)
        waiting.save(disconnected("offline"))
        await asyncio.sleep(0)

    run(happen())
    assert [info.session.id for info in waiting.list()] == ["asleep", "offline"]


@pytest.mark.parametrize("protected", [False, True])
def test_a_download_outlasts_other_peoples_clicks_but_not_its_time(monkeypatch, protected):
    files = MediaFileManager(MemoryMediaFileStorage("/media"))
    if protected:
        housekeeping.keep_downloads_until_fetched(files)
    address = files.execute_deferred(files.add_deferred(lambda: b"1,2", "text/csv", "place"))

    def survives_clicks():
        for _ in range(3):
            files.remove_orphaned_files()
        return files.read_file(address.rpartition("/")[2]) is not None

    assert survives_clicks() == protected
    monkeypatch.setattr(housekeeping, "DOWNLOAD_SECONDS", 0)
    assert not survives_clicks()
