"""The command's two streams, and how it ends when it is cut short."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress

FAILED = 1
NEEDS_THE_USER = 2
INTERRUPTED = 130  # as shells report Ctrl+C


def set_encoding() -> None:
    """Redirected, Windows would write its local code page, which has no χ²."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def is_disk_full(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


def exit_status(command: Callable[[], int]) -> int:
    """Runs the command. What is no fault of the program's ends it with one line."""
    try:
        try:
            return command()
        finally:
            _flush_output()
    except KeyboardInterrupt:
        _last_words("Stopped.")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has left
        return FAILED
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        remedy = " Free some space and run the command again." if is_disk_full(error) else ""
        _last_words(f"Could not finish: {error.strerror or error}{where}.{remedy}")
        return FAILED


def _flush_output() -> None:
    try:
        print(end="", flush=True)
    except OSError:
        # Python would otherwise try again on exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _last_words(text: str) -> None:
    with suppress(OSError):
        print(f"survdash: {text}", file=sys.stderr)
