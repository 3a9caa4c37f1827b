"""A download holds what is on screen, even if the click itself ended an edit.

Such a click sends two messages: the new text, which reruns the page, and a request for the file as
the page was last drawn. Left alone, Streamlit answers with the old file, or has already dropped
it. Here a request names the button, and waits until the page has drawn that button again.
text_first.js keeps the two messages in that order.
"""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackendOperationRequest
from streamlit.proto.ForwardMsg_pb2 import BackendOperationResponse, DeferredFileResponsePayload
from streamlit.runtime.backend_operation_handler import DeferredFileHandler
from streamlit.runtime.media_file_manager import MediaFileManager, MediaFileMetadata
from streamlit.runtime.media_file_storage import MediaFileKind

from survdash import private_log

PAUSE_SECONDS = 0.05
LONGEST_WAIT_SECONDS = 170.0  # the browser gives up at 180
NOT_READY = "The page was still changing, so no file was made. Click again when it has finished."
TEXT_FIRST = Path(__file__).with_name("text_first.js").read_text("utf-8")


@dataclass(frozen=True, eq=False)
class _Offer:
    """A download button as one run drew it."""

    make: Callable[[], bytes]
    media_type: str
    file_name: str | None
    run: threading.Thread

    def __call__(self) -> bytes:
        return self.make()


class _Downloads:
    def __init__(self, files: MediaFileManager, sessions: Any, fault_message: str) -> None:
        self._files, self._sessions, self._fault_message = files, sessions, fault_message
        self._register = files.add_deferred

    def offer(
        self,
        make: Callable[[], bytes],
        media_type: str,
        coordinates: str,
        file_name: str | None = None,
        *,
        element_id: str,
    ) -> str:
        """Gives the browser the button's name to ask by, which is the same in every run."""
        # A run that a later click has replaced ends on this read, and so offers nothing stale.
        st.session_state.get("workspace")
        offer = _Offer(make, media_type, file_name, threading.current_thread())
        self._register(offer, media_type, coordinates, file_name, element_id=element_id)
        return element_id

    async def answer(
        self, request: BackendOperationRequest, session_id: str
    ) -> BackendOperationResponse:
        response = BackendOperationResponse(request_id=request.request_id)
        try:
            if offer := await self._latest(session_id, request.deferred_file.file_id):
                url = await asyncio.to_thread(self._make_file, offer)
                response.deferred_file.CopyFrom(DeferredFileResponsePayload(url=url))
            else:
                response.error_msg = NOT_READY
        except Exception as error:  # noqa: BLE001 - its message could quote the data
            private_log.report(error)
            response.error_msg = self._fault_message
        return response

    async def _latest(self, session_id: str, button: str) -> _Offer | None:
        deadline = time.monotonic() + LONGEST_WAIT_SECONDS
        while time.monotonic() < deadline:
            if not (tab := self._sessions.get_active_session_info(session_id)):
                break
            runner, offer = tab.session._scriptrunner, self._drawn(session_id, button)
            if runner is None or (offer and offer.run is runner._script_thread):
                return offer
            await asyncio.sleep(PAUSE_SECONDS)
        return None

    def _drawn(self, session_id: str, button: str) -> _Offer | None:
        files = self._files
        with files._lock:
            for file_id in files._files_by_session_and_coord.get(session_id, {}).values():
                entry = files._deferred_callables.get(file_id)
                if entry and entry["element_id"] == button:
                    return entry["callable"] if isinstance(entry["callable"], _Offer) else None
        return None

    def _make_file(self, offer: _Offer) -> str:
        """Makes the file. It belongs to no run, so housekeeping.py soon deletes it."""
        content, files, kind = offer(), self._files, MediaFileKind.DOWNLOADABLE
        with files._lock:
            file_id = files._storage.load_and_get_id(
                content, offer.media_type, kind, offer.file_name
            )
            files._file_metadata[file_id] = MediaFileMetadata(kind)
            return files._storage.get_url(file_id)


def send_text_first() -> None:
    """Called by each page."""
    st.html(f'<script class="sd-script">{TEXT_FIRST}</script>', unsafe_allow_javascript=True)


def start(server: runtime.Runtime, fault_message: str) -> None:
    downloads = _Downloads(server.media_file_mgr, server._session_mgr, fault_message)
    server.media_file_mgr.add_deferred = downloads.offer  # type: ignore[method-assign, assignment]
    DeferredFileHandler.handle = downloads.answer  # type: ignore[method-assign, assignment]
