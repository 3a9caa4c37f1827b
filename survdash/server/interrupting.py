"""A choice made while a page is still working replaces that work.

Streamlit lets a click inside a fragment wait for the run under way, and forgets it if the user
then changes page. A run of the whole page starts at once.
"""

from __future__ import annotations

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession


def start() -> None:
    request_rerun = AppSession.request_rerun

    def at_once(self: AppSession, client_state: ClientState | None) -> None:
        if client_state is not None and self._scriptrunner is not None:
            client_state.ClearField("fragment_id")
        request_rerun(self, client_state)

    AppSession.request_rerun = at_once  # type: ignore[method-assign]
