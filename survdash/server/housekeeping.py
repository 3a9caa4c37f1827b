"""When the server forgets a tab's data. docs/privacy.md states these times.

Left alone, Streamlit drops a disconnected session only when another one disconnects, cannot tell a
closed tab from a lost connection, and deletes a download after any two clicks by anybody.
"""

from __future__ import annotations

import asyncio
import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from weakref import WeakKeyDictionary

from starlette.websockets import WebSocketDisconnect
from streamlit import runtime
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.session_manager import SessionInfo, SessionStorage

from survdash import private_log

# Not at once, because the Back button can bring back a page that has said goodbye.
CLOSED_TAB_SECONDS = 20.0
LOST_CONNECTION_SECONDS = 30 * 60.0
DOWNLOAD_SECONDS = 20.0
ROUND_SECONDS = 2.0
# For what outlives its session, such as a long fit that was under way when the tab closed.
RELEASE_ANYWAY_SECONDS = 5 * 60.0
MOST_WAITING = 128
GOING_AWAY = 1001  # a browser's close code when its page is closed, reloaded or left

# Each connection is served by one task, which sees the close and then stores the session.
_close_code: ContextVar[int | None] = ContextVar("close_code", default=None)
_release_wanted = threading.Event()


class WaitingSessions(SessionStorage):
    """Sessions without a connection, each closed on time unless its tab comes back."""

    def __init__(self, close: Callable[[str], None]) -> None:
        self._close = close
        self._waiting: dict[str, tuple[SessionInfo, asyncio.TimerHandle]] = {}

    def get(self, session_id: str) -> SessionInfo | None:
        found = self._waiting.get(session_id)
        return found[0] if found else None

    def save(self, session_info: SessionInfo) -> None:
        session_id, loop = session_info.session.id, asyncio.get_running_loop()
        closed = _close_code.get() == GOING_AWAY
        seconds = CLOSED_TAB_SECONDS if closed else LOST_CONNECTION_SECONDS
        self.delete(session_id)
        self._waiting[session_id] = session_info, loop.call_later(seconds, self._end, session_id)
        # Later, because Streamlit holds a lock here.
        loop.call_soon(self._limit)

    def delete(self, session_id: str) -> None:
        if found := self._waiting.pop(session_id, None):
            found[1].cancel()

    def list(self) -> list[SessionInfo]:
        return [info for info, _ in self._waiting.copy().values()]

    def _end(self, session_id: str) -> None:
        session = self._waiting[session_id][0].session
        self._close(session_id)
        # Streamlit's sending loop keeps hold of the last session that it served.
        session.session_state.clear()
        session.flush_browser_queue()
        release_soon()

    def _limit(self) -> None:
        by_deadline = sorted(self._waiting, key=lambda each: self._waiting[each][1].when())
        for session_id in by_deadline[:-MOST_WAITING]:
            self._end(session_id)


def start(server: runtime.Runtime) -> None:
    _note_close_codes()
    server._session_mgr._session_storage = WaitingSessions(server.close_session)  # type: ignore[attr-defined]
    keep_downloads_until_fetched(server.media_file_mgr)
    threading.Thread(target=_do_rounds, args=(server.media_file_mgr,), daemon=True).start()


def release_soon() -> None:
    """Data have been let go. Their memory goes back to the system, outside anybody's click."""
    _release_wanted.set()


def forget_upload(file_id: str) -> None:
    """Streamlit would keep every upload until the session ends."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]


def forget_downloads() -> None:
    """Before a fragment that holds all of a page's downloads. Streamlit does it on full runs."""
    if runtime.exists():
        runtime.get_instance().media_file_mgr.clear_session_refs()


def keep_downloads_until_fetched(files: MediaFileManager) -> None:
    """In a class, two other people's clicks can come before the browser has asked for its file."""
    unclaimed = files._get_inactive_file_ids
    since: WeakKeyDictionary[object, float] = WeakKeyDictionary()

    def long_unclaimed() -> set[str]:
        now, records = time.monotonic(), files._file_metadata
        ids = unclaimed()
        return {i for i in ids if now - since.setdefault(records[i], now) >= DOWNLOAD_SECONDS}

    files._get_inactive_file_ids = long_unclaimed  # type: ignore[method-assign]


def _note_close_codes() -> None:
    construct = WebSocketDisconnect.__init__

    def noted(self: WebSocketDisconnect, code: int = 1000, reason: str | None = None) -> None:
        construct(self, code, reason)
        _close_code.set(code)

    WebSocketDisconnect.__init__ = noted  # type: ignore[method-assign]


def _do_rounds(files: MediaFileManager) -> None:
    released = time.monotonic()
    while True:
        wanted = _release_wanted.is_set()
        if wanted:
            _release_wanted.clear()
        # The wait lets the click that asked for the release finish first.
        time.sleep(ROUND_SECONDS)
        try:
            files.remove_orphaned_files()
            if wanted or time.monotonic() - released > RELEASE_ANYWAY_SECONDS:
                _release_memory()
                released = time.monotonic()
        except Exception as error:  # noqa: BLE001 - later rounds must still happen
            private_log.report(error)


def _release_memory() -> None:
    gc.collect()
    # Both allocators keep freed pages for reuse until they are told otherwise.
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
