"""The dashboard, with Nelson-Aalen estimates that never finish."""

import sys
import threading

import survengine as se
from survdash.server import launch

if __name__ == "__main__":
    se.nelson_aalen = lambda *_, **__: threading.Event().wait()
    launch.serve(None, port=int(sys.argv[1]), host=None, open_browser=False)
