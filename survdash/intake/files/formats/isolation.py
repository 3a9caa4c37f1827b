"""Run a native reader in a process of its own.

A damaged file can make such a library abort, loop, take all the memory or print cells. None of
that may reach a server that holds other sessions. Data cross in pipes, never in files.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from survdash.errors import InputError

Progress = Callable[[float], None]
Result = TypeVar("Result")

MEMORY_BYTES = 8 * 2**30
SECONDS = 60
SECONDS_PER_MEGABYTE = 20
_START = f"from {__name__} import serve; serve()"


def isolated(
    reader: Callable[..., Result], content: bytes, *options: Any, progress: Progress, failure: str
) -> Result:
    """`reader(content, *options, progress)`. Any fault but an InputError is told as `failure`."""
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _START],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
    ) as child:
        watchdog = threading.Timer(
            SECONDS + SECONDS_PER_MEGABYTE * len(content) / 2**20, child.kill
        )
        watchdog.daemon = True
        watchdog.start()
        try:
            with suppress(OSError), cast("IO[bytes]", child.stdin) as request:
                pickle.dump((reader, content, options), request)
            while isinstance(reply := _receive(cast("IO[bytes]", child.stdout)), float):
                progress(reply)
        finally:
            watchdog.cancel()
            child.kill()
    if reply is None:
        raise InputError(failure)
    if isinstance(reply, InputError):
        raise reply
    return cast("Result", reply[0])


def _receive(replies: IO[bytes]) -> Any:
    try:
        return pickle.load(replies)
    except (EOFError, pickle.UnpicklingError):
        return None


def serve() -> None:
    """The child's side. It replies with shares done, then an InputError or `(result,)`."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _limit_resources()

    def send(reply: object) -> None:
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()

    reader, content, options = pickle.load(sys.stdin.buffer)
    try:
        send((reader(content, *options, lambda share: send(float(share))),))
    except InputError as error:
        send(error)
    except MemoryError:
        send(
            InputError(
                "The file needs more memory than a reader may use: it is too large, or damaged. "
                "Save a copy with only the rows and columns that you need."
            )
        )


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put patients on disk.
        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, MEMORY_BYTES)):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (most, most))
