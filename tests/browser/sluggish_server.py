"""The dashboard on a busy computer: a typed choice, and then its page, each take a second."""

import sys
import threading
import time

from survdash.server import hooks, housekeeping, launch
from survdash.ui import controls

typed = threading.Event()


def slowly(setter, value, attempt=controls._attempt):
    if isinstance(value, str) and value.startswith("slow"):
        typed.set()
        time.sleep(1)
    return attempt(setter, value)


def start_slowly(message, install=hooks.install):
    if typed.is_set():
        typed.clear()
        time.sleep(1)
    install(message)


if __name__ == "__main__":
    controls._attempt = slowly
    hooks.install = start_slowly
    # Streamlit's own rounds then drop the last run's downloads while the next run is under way.
    housekeeping.ROUND_SECONDS = 0.1
    launch.serve(None, port=int(sys.argv[1]), host=None, open_browser=False)
