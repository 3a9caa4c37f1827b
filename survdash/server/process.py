"""Settings of the server's own process, for many short runs in many threads."""

from __future__ import annotations

import ctypes
import gc
import importlib
import os
import sys

# From glibc's malloc.h.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_MIB = 2**20


def tune() -> None:
    """Call it before numpy and Arrow are imported, which read their settings once."""
    # Between our small matrix products, BLAS's spare threads would spin on other people's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # Every click runs in a new thread, and heaps kept for each thread give little memory back.
        mallopt(_ARENA_MAX, 1)
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
        # A column's memory serves the next column. housekeeping.py returns it to the system.
        mallopt(_MMAP_THRESHOLD, 32 * _MIB)
        mallopt(_TRIM_THRESHOLD, 256 * _MIB)


def load_libraries() -> None:
    """Before there are any data, so that all garbage collections can pass over what is loaded."""
    importlib.import_module("survdash.ui.frame")
    gc.collect()
    gc.freeze()
