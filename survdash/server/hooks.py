"""Put this folder's changes to Streamlit in place, however the server was started."""

from __future__ import annotations

import threading

from streamlit import runtime

from survdash.server import downloads, housekeeping, internals, interrupting, privacy

_installed = threading.Lock()


def install(fault_message: str) -> None:
    """Called by each page. The message is shown when a download cannot be made."""
    internals.check()
    # Streamlit's AppTest runs pages with a stand-in for the server.
    if not runtime.exists() or type(server := runtime.get_instance()) is not runtime.Runtime:
        return
    privacy.keep_private()
    privacy.keep_output_private()
    if _installed.acquire(blocking=False):
        housekeeping.start(server)
        interrupting.start()
        downloads.start(server, fault_message)
